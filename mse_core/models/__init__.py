"""Operating models. Importing a kind's module registers it."""

from mse_core.models import production

__all__ = ["production"]
