"""Management Strategy Evaluation: the science behind MSE Explorer."""

from typing import TYPE_CHECKING, Any

from mse_core.catalogue import load_stock
from mse_core.decisions.advice.tac import advise
from mse_core.decisions.checking import check
from mse_core.decisions.emulation.stand_in import emulate
from mse_core.decisions.evaluation import evaluate
from mse_core.decisions.reference.estimate import reference
from mse_core.decisions.search.best import find_best
from mse_core.decisions.search.equal_terms import hindsight
from mse_core.decisions.search.frontier import frontier
from mse_core.decisions.search.tuning import tune
from mse_core.errors import InputError
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Rule
from mse_core.procedures.registry import register
from mse_core.settings import setting

if TYPE_CHECKING:
    from mse_core.importing import import_stock, read_age_data, read_assessment

__all__ = [
    "InputError",
    "Observed",
    "Rule",
    "advise",
    "check",
    "emulate",
    "evaluate",
    "find_best",
    "frontier",
    "hindsight",
    "import_stock",
    "load_stock",
    "read_age_data",
    "read_assessment",
    "reference",
    "register",
    "setting",
    "tune",
]


def __getattr__(name: str) -> Any:
    """The readers are slow to load, and most programs import no files."""
    if name not in ("import_stock", "read_age_data", "read_assessment"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from mse_core import importing

    return getattr(importing, name)
