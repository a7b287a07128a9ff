"""Operating models. Importing a kind's module registers it."""

from mse_core.models import life_history, production

__all__ = ["life_history", "production"]
