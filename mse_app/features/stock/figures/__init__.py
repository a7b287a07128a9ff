"""The figures of the Stock page."""
