"""Fitting operating models to catches and indices."""
