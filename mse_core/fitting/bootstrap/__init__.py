"""The production model fitted by least squares, with a bootstrap."""

from mse_core.fitting.bootstrap.fit import BootstrapFit

__all__ = ["BootstrapFit"]
