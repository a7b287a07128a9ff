"""Fitting operating models to catches and indices."""

from mse_core.fitting.methods import FitSettings

__all__ = ["FitSettings"]
