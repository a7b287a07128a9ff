"""Operating models. Importing a kind's module registers it."""

from mse_core.models import assessment, life_history, production

__all__ = ["assessment", "life_history", "production"]
