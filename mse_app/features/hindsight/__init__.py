"""The Hindsight page."""
