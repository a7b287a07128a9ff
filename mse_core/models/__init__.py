"""Operating models. Importing a kind's module registers it."""

from mse_core.models.assessment.model import Assessment
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.life_history.model import LifeHistory
from mse_core.models.production.model import Production

__all__ = ["Assessment", "CatchAtAge", "LifeHistory", "Production"]
