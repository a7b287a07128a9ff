"""A rule against the stock as it is today: its first decision, and the stock's reference levels."""

from dataclasses import dataclass

import numpy as np

from mse_app.results import summaries
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.scoring.estimates import quantiles
from mse_core.decisions.study import Study
from mse_core.i18n import _
from mse_core.procedures.binding import BOUND
from mse_core.procedures.constraints import Constraints
from mse_core.procedures.procedure import Adjusting, Procedure, Responsive
from mse_core.procedures.registry import spec_of
from mse_core.procedures.rules.curve import Curve
from mse_core.settings import BIOMASS_UNIT
from mse_core.simulation.full_runs import is_full
from mse_core.simulation.projection import Projection

_FEW_REFITS = 32
_NO_LIMITS = {name: each.default for name, each in Constraints.settings().items()}


@dataclass(frozen=True)
class FirstDecision:
    """Medians over the futures. Amounts are in the stock's unit."""

    year: int
    tac: float
    unlimited: float | None  # What the rule alone gives, if a limit overrides it in most futures.
    varies: bool = False  # Between futures, as with an assessment's error. Advice then differs.


@dataclass(frozen=True)
class Told:
    """A first decision in sentences, each of which may be empty."""

    stands: str  # Where the stock is today.
    decision: str  # With the field {tac}, so that a page can emphasise it.
    tac: str
    overridden: str


@dataclass(frozen=True)
class Standing:
    """Medians over the futures, in the stock's unit."""

    last_tac: float
    recent_catch: float
    msy: float
    bmsy: float
    unfished: float


@dataclass(frozen=True)
class Levels:
    """The stock's limit and target, on the scale of a rule's indicator."""

    limit: float
    target: float
    is_rough: bool = False  # A survey only stands in for the biomass.


def first_decision(study: Study, procedure: Procedure) -> FirstDecision:
    def make() -> FirstDecision:
        pool = summaries.pool(study, procedure)
        bound = pool.values(lambda run: None if run.outcomes is None else run.outcomes[0] >= BOUND)
        unlimited = None
        if bound is not None and pool.weights @ bound.mean(axis=1) > 0.5:
            free = _first_year(study, procedure.model_copy(update=_NO_LIMITS))
            unlimited = _median(study, [each.run.tac[0] for each in free])
        tac = _median(study, [run.tac[0] for run in pool.runs])
        varies = bool(np.ptp([run.tac[0] for run in pool.runs]) > 1e-3 * tac)
        return FirstDecision(pool.years[0], tac, unlimited, varies)

    return summaries.remembered(study, ["first decision", spec_of(procedure)], make)


def label(first: FirstDecision, unit: str) -> str:
    """For the small picture, whose line alone would hide that a limit overrides it."""
    if first.unlimited is None:
        return _("Today")
    return _("Today: limited to {tac}").format(tac=f"{numbers.amount(first.tac)} {unit}")


def told(rule: Procedure, first: FirstDecision, level: float | None, unit: str) -> Told:
    """Where the stock is today, the TAC that follows, and whether a limit overrides the rule."""

    def amount(value: float) -> str:
        return f"{numbers.amount(value)}\N{NO-BREAK SPACE}{unit}"

    stands = overridden = ""
    if level is not None and isinstance(rule, Responsive):
        subject, at = rule.say_level(float(f"{level:.2g}"), unit)
        stands = _("Today {indicator} is at about {level}.").format(indicator=subject, level=at)
    if rule.sets_effort:
        decision = _("The catch in {year} is about {tac}.")
    elif first.varies:
        decision = _("The TAC for {year} is about {tac}.")
    elif level is None or responds_at_once(rule):
        decision = _("The TAC for {year} is {tac}.")
    else:
        decision = _("The TAC for {year} is {tac}, the starting one: the rule responds later.")
    if first.unlimited:
        words = _("A limit overrides the rule, which alone would give {tac}.")
        overridden = words.format(tac=amount(first.unlimited))
    elif first.unlimited is not None:
        overridden = _("A limit overrides the rule, which alone would close the fishery.")
    return Told(stands, decision.replace("{year}", str(first.year)), amount(first.tac), overridden)


def responds_at_once(procedure: Procedure) -> bool:
    """False if its first TAC is a starting one, which reads no data."""
    if procedure.hold_years:
        return False
    is_adjusting = isinstance(procedure, Adjusting) and "adjust_first" not in procedure.unused()
    return not is_adjusting or getattr(procedure, "adjust_first", True)


def indicator(study: Study, procedure: Procedure) -> float | None:
    """The median of what the rule would read in its first year, even if it starts later."""
    if not isinstance(procedure, Responsive):
        return None
    # Without what cannot move the indicator, so that dragging a point reads nothing afresh.
    at_once = {"hold_years": 0, "adjust_first": True, "reviews": {}} | _NO_LIMITS
    if isinstance(procedure, Curve):
        at_once |= {"at": (0.0,), "gives": (0.0,), "scale": 1.0}
    reading = procedure.model_copy(
        update={n: v for n, v in at_once.items() if n in vars(procedure)}
    )

    def make() -> list[float | None]:
        read = [each.manager.data.indicator for each in _first_year(study, reading)]
        known = [values for values in read if values is not None and np.isfinite(values).all()]
        return [_median(study, known) if len(known) == len(read) else None]

    return summaries.remembered(study, ["indicator", spec_of(reading)], make)[0]


def standing(study: Study) -> Standing:
    def make() -> Standing:
        blocks = [ensemble.futures(0).block for ensemble in study.pooled.values()]
        figures = [
            (
                block.record.last_tac,
                np.nanmean(block.record.catch[-5:], axis=0),
                block.reference.msy,
                block.reference.bmsy,
                block.reference.k,
            )
            for block in blocks
        ]
        return Standing(*(_median(study, list(each)) for each in zip(*figures, strict=True)))

    return summaries.remembered(study, ["standing"], make)


def levels(study: Study, procedure: Procedure) -> Levels | None:
    """None where the indicator says nothing of the stock's size, as with a trend."""
    if not isinstance(procedure, Responsive) or procedure.reads_lengths:
        return None
    past, stock = summaries.past(study), standing(study)
    unit = procedure.declarations()["limits_above"].unit
    per_bmsy = {"× Bmsy": 1.0, "× unfished": stock.bmsy / stock.unfished, BIOMASS_UNIT: stock.bmsy}
    if unit == "× base years" and (years := getattr(procedure, "base_years", None)):
        last = getattr(procedure, "base_until", None) or past.years[-1]
        base = past.fans["b_bmsy"][summaries.MEDIAN, np.array(past.years) <= last][-years:]
        if (base > 0).any():
            per_bmsy[unit] = 1 / base[base > 0].mean()
    if unit not in per_bmsy:
        return None
    limit, target = (float(f"{per_bmsy[unit] * b:.3g}") for b in (past.limit, past.target or 1))
    return Levels(limit, target, unit == "× base years")


def _first_year(study: Study, procedure: Procedure) -> list[Projection]:
    """On the first block of each pooled OM."""
    if is_full(procedure):
        study = study.resized(replicates=min(study.size.replicates, _FEW_REFITS))
    projections = [Projection(ensemble, 0, procedure) for ensemble in study.pooled.values()]
    for projection in projections:
        projection.advance(0)
    return projections


def _median(study: Study, by_om: list[Array]) -> float:
    weights = np.array([study.weights[om] for om in study.pooled])
    values = np.array(np.broadcast_arrays(*map(np.atleast_1d, by_om)), float)
    return float(quantiles(values, weights / weights.sum(), np.array([0.5]))[0])
