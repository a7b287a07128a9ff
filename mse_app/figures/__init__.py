"""Figures, as plain functions of results. They are dicts: validated objects cost too much."""
