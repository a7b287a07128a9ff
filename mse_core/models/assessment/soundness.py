"""What must hold of any accepted assessment, before a kernel that checks no bounds reads it."""

import math

import numpy as np

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.assessment.accepted import Accepted

MOST_AGES = 200  # Stock Synthesis models of rockfish pass 100.
MOST_CELLS = 20_000_000  # Years x steps x fleets x groups x ages.


def check_accepted(accepted: Accepted) -> None:
    """Raises InputError, naming the part that has the wrong shape or an impossible value."""
    a, fishing, spawning = accepted, accepted.fishing, accepted.spawning
    for name, counted in (("years", a.years), ("ages", a.ages)):
        is_listed = counted.ndim == 1 and counted.size > 0
        _require(name, is_listed and bool((np.diff(counted) == 1).all() and counted[0] % 1 == 0))
    years, ages, groups, steps = a.years.size, a.ages.size, len(a.groups), a.steps.size
    limits.check(_("Years of data"), years, limits.DATA_YEARS)
    limits.check(_("Ages"), ages, MOST_AGES)
    limits.check(_("Indices"), len(a.surveys), limits.INDICES)
    at_age, by_fleet = (years, groups, ages), (years, steps, len(fishing.fleets), groups, ages)
    limits.check(_("Cells"), math.prod(by_fleet), MOST_CELLS)
    _require("ages", ages > 1 and 0 <= a.ages[0] < MOST_AGES and 0 not in by_fleet)
    shapes: dict[str, tuple[Array, tuple[int, ...]]] = {
        "steps": (a.steps, (steps,)),
        "entry_step": (a.entry_step, (groups,)),
        "numbers": (a.numbers, at_age),
        "mortality": (a.mortality, (years, steps, groups, ages)),
        "stock_weight": (a.stock_weight, at_age),
        "maturity": (a.maturity, at_age),
        "spawning weight": (spawning.weight, at_age),
        "f_before": (spawning.f_before, at_age),
        "m_before": (spawning.m_before, at_age),
        "f": (fishing.f, by_fleet),
        "landed": (fishing.landed, by_fleet),
        "landings_weight": (fishing.landings_weight, by_fleet),
        "discards_weight": (fishing.discards_weight, by_fleet),
    }
    shapes |= {f"survey {name}": (s.weight, at_age) for name, s in a.surveys.items()}
    for name, (values, shape) in shapes.items():
        fits = values.ndim == len(shape) and all(
            size in (1, wanted) for size, wanted in zip(values.shape, shape, strict=True)
        )
        _require(name, fits and bool(np.isfinite(values).all() and (values >= 0).all()))
    yearly = {"ssb": a.ssb, "dead_catch": a.dead_catch, "reported_catch": a.reported_catch}
    for name, values in (yearly | {f"survey {n}": s.index for n, s in a.surveys.items()}).items():
        _require(name, values.shape == (years,) and not np.isinf(values).any())
    _require("steps", 0 <= spawning.step < steps and a.entry_step.max() < steps)
    _require("fbar_ages", a.ages[0] <= a.fbar_ages[0] <= a.fbar_ages[1] <= a.ages[-1])
    if (covariance := a.last_year.covariance) is not None:
        is_square = covariance.shape == (groups * ages,) * 2
        _require("covariance", is_square and bool(np.isfinite(covariance).all()))
    if (draws := a.last_year.iterations) is not None:
        fits = draws.ndim == 3 and draws.shape[:2] == (groups, ages) and draws.size > 0
        _require("iterations", fits and bool(np.isfinite(draws).all() and (draws >= 0).all()))
    if a.curve:
        _require("curve", 0 < a.curve.slope < math.inf and 0 < a.curve.scale < math.inf)
    for part in filter(None, (a.benchmark, a.forecast)):
        check_accepted(part)


def _require(part: str, holds: bool | np.bool_) -> None:
    if not holds:
        message = _(
            'The assessment\'s "{part}" has the wrong size, or a value that is missing or '
            "impossible. Check that the fit converged, and save it again."
        )
        raise InputError(message.format(part=part[:80]))
