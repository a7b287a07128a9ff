"""The checks of the fit behind an OM."""

from mse_core.fitting.catch_at_age.checks import Checks
from mse_core.fitting.catch_at_age.store import StoredFit
from mse_core.models.catch_at_age.accepted import main_ages


def checks_of(fit: StoredFit) -> Checks:
    """With F over the same ages as in the OM."""
    return Checks(fit.modes, fit.posterior, main_ages(fit.estimate))
