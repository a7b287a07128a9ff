"""The parts of the Hindsight page."""
