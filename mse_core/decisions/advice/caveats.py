"""What must be said beside a TAC: limits that bound it, risks, and what was not checked."""

from collections.abc import Iterator, Mapping, Sequence

from mse_core import numbers
from mse_core.compute.workers import Workers
from mse_core.decisions.advice.checks import (
    Check,
)
from mse_core.decisions.advice.replay import ReplayedYear
from mse_core.decisions.advice.working import Wording
from mse_core.decisions.requests import mp_warnings
from mse_core.decisions.rule_doubts import decision_doubts
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.actions import AGREED_ACTION
from mse_core.procedures.manager import BEFORE_LIMITS, check_procedure
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import NO_FISHING
from mse_core.progress import Progress
from mse_core.tables.report import spans

_RUINOUS = 0.25  # A chance of collapse that nobody should be left to overlook.
_ROUGH_REPLICATES = 200


def before_limits(step: ReplayedYear) -> float | None:
    if not step.is_decision or step.is_held:
        return None
    return next(note for note in step.notes if note.label == BEFORE_LIMITS).values[""]


def limit_doubts(step: ReplayedYear) -> Iterator[Doubt]:
    is_acted = any(doubt.code == AGREED_ACTION for doubt in step.doubts)
    if (proposed := before_limits(step)) is not None and not is_acted:
        yield from decision_doubts(step.procedure, step.previous, proposed, step.tac)


def landings_doubts(study: Study) -> Iterator[Doubt]:
    if study.lead.outline.counts_landings:
        sentence = _("This TAC is for landings. Discards come on top of it.")
        advice = _("Give new catches and past TACs as landings too.")
        yield Doubt("tac_is_landings", Gravity.MODERATE, sentence, advice)


def moved_base_doubts(study: Study, procedure: Procedure, adopted: int) -> Iterator[Doubt]:
    """Base years end just before adoption, and the simulations adopt in their first year."""
    has_base = "base_years" in procedure.settings().keys() - procedure.unused().keys()
    first = study.lead.years[0]
    if has_base and adopted != first and getattr(procedure, "base_until", None) is None:
        sentence = _(
            "The rule was tested from {first} and adopted for {adopted}, so its base years are "
            "not those that were tested."
        ).format(first=str(first), adopted=str(adopted))
        advice = _("Fix its base in its settings, or test it on a version with the newer years.")
        yield Doubt("base_years_moved", Gravity.MODERATE, sentence, advice)


def untested_doubts(study: Study, procedure: Procedure) -> list[Doubt]:
    try:
        for ensemble in study.ensembles.values():
            check_procedure(procedure, ensemble.outline, study.size.years)
    except InputError as reason:
        sentence = _("This stock's models cannot simulate the rule, so its risk is not known.")
        return [Doubt("rule_untested", Gravity.MODERATE, sentence, str(reason))]
    return []


def simulated_doubts(
    study: Study, procedure: Procedure, workers: Workers, progress: Progress
) -> Iterator[Doubt]:
    rough = study.resized(replicates=min(study.size.replicates, _ROUGH_REPLICATES))
    yield from mp_warnings(rough, procedure, pool := rough.pool(procedure, workers, progress))
    measure = parse_measure("p_collapse")
    if (chance := measure.estimate(pool).value) <= _RUINOUS:
        return
    unfished = measure.estimate(rough.pool(rough.procedure(NO_FISHING))).value
    if chance - unfished > _RUINOUS or unfished <= _RUINOUS:
        words = _("In the simulations, this rule collapses the stock in about {share} of futures.")
        code, advice = "rule_collapses_stock", _("Choose a safer rule.")
    else:
        words = _(
            "In the simulations, the stock counts as collapsed in about {share} of futures, and "
            "in {unfished} even with no fishing."
        )
        code, advice = "stock_collapsed_anyway", _("Judge the rule by how the stock rebuilds.")
    shares = {"share": numbers.percent(chance), "unfished": numbers.percent(unfished)}
    yield Doubt(code, Gravity.GRAVE, words.format(**shares), advice)


def limits_of_the_checks(
    wording: Wording,
    checks: Sequence[Check],
    gaps: Mapping[str, list[int]],
    adopted: int,
    year: int,
) -> Iterator[str]:
    """What was not compared, so that no flag is not taken for a clean bill."""
    real = wording.real
    first_year = real.modelled.first_year
    if checks and adopted != first_year:
        words = _(
            "The simulations start the rule in {first}, not {year}: their intervals are rough."
        )
        yield words.format(first=first_year, year=adopted)
    checked = {(check.series, check.year): check.value for check in checks}
    for name in real.table.columns:
        given = real.table[name].dropna().index
        new = [y for y in given if adopted <= y < year and (name, y) not in checked]
        if new:
            words = _("The models have nothing to compare with {series} for {years}.")
            yield words.format(series=wording.label(name), years=spans(new))
        blank = [y for n, y in checked if n == name and y not in (*given, *gaps.get(name, ()))]
        if blank:
            words = _("No {series} was given for {years}, so it was not checked.")
            yield words.format(series=wording.label(name), years=spans(blank))
