"""Next year's TAC under an adopted MP, with its working and any exceptional circumstances."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from mse_core import limits
from mse_core.compute.workers import Workers
from mse_core.decisions.advice import caveats
from mse_core.decisions.advice.assessed_data import with_assessed
from mse_core.decisions.advice.assessor import Assessor, reads_assessment
from mse_core.decisions.advice.checks import (
    CATCH_TOLERANCE,
    LEVEL,
    Check,
    Expected,
    compare,
    empty_surveys,
    is_recent,
    missing,
)
from mse_core.decisions.advice.data import NewData, real_data
from mse_core.decisions.advice.for_rule import (
    applicable,
    real_outline,
    survey_year,
    tacs_set,
    with_series_for,
)
from mse_core.decisions.advice.options import CatchOption, catch_options
from mse_core.decisions.advice.replay import ReplayedYear, replay
from mse_core.decisions.advice.supplied import Assessed, Supplied, read_assessed
from mse_core.decisions.advice.working import Wording
from mse_core.decisions.evaluation import strict
from mse_core.decisions.idle_settings import idle_doubts
from mse_core.decisions.requests import pooled, warnings_of
from mse_core.decisions.study import MP, Study
from mse_core.doubts import Doubt, doubts_json
from mse_core.errors import InputError, located
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.models.samples import SAMPLED
from mse_core.procedures.forecasting import Forecasting
from mse_core.procedures.manager import check_procedure
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import rule_label, spec_of
from mse_core.progress import Progress, silent
from mse_core.simulation.full_runs import FUTURES, is_full
from mse_core.stocks.stock import Stock


@dataclass(frozen=True)
class Advice:
    year: int
    tac: float
    unit: str
    mp: str
    adopted: int
    previous_tac: float
    is_decision_year: bool
    steps: tuple[str, ...]
    exceptional: tuple[str, ...]  # Empty unless something is outside its interval, or missing.
    checks: tuple[Check, ...]  # Every new value, beside what was simulated.
    missing: dict[str, list[int]]  # The years, by series.
    warnings: tuple[Doubt, ...]  # About the rule and the models.
    unchecked: tuple[str, ...]  # What could not be compared with the simulations.
    options: tuple[CatchOption, ...] = ()  # Where there is a forecast.
    assessed: Supplied = field(default_factory=Supplied, compare=False)  # As a record can keep it.
    is_effort: bool = False  # Then `tac` is a multiple of the last historical year's effort.
    before_limits: float | None = None  # The rule's own figure, in a decision year.

    def as_json(self) -> dict[str, Any]:
        checks = [asdict(check) | {"outside": check.is_outside} for check in self.checks]
        tables = {"checks": checks, "options": [*map(asdict, self.options)]}
        assessed = {"assessed": replace(self.assessed, source=None).as_json()}
        return strict(vars(self) | tables | assessed | doubts_json(self.warnings))


def why_no_advice(procedure: Procedure) -> str:
    """The reason why an MP cannot be applied to real data; empty if it can."""
    stages = procedure, *procedure.stages().values()
    if all(reads_assessment(stage) for stage in stages if stage.needs_truth):
        return ""
    if procedure.sets_effort:
        words = _(
            "“{rule}” sets no quota and reads no data, so there is nothing to advise. To put a "
            "level of effort in force, draw a flat curve that sets effort."
        )
    else:
        words = _(
            "“{rule}” reads the true state of the stock, which only a simulation knows. "
            "Choose a rule that works from catches, surveys, lengths or an assessment."
        )
    return words.format(rule=rule_label(type(procedure)))


def _plain_label(column: str) -> str:
    return _(SAMPLED[column]) if column in SAMPLED else column


def give_advice(
    study: Study,
    procedure: Procedure,
    data: NewData | None = None,
    *,
    last_tac: float | None = None,
    adopted: int | None = None,
    year: int | None = None,
    level: float = LEVEL,
    catch_tolerance: float = CATCH_TOLERANCE,
    workers: Workers = None,
    progress: Progress = silent,
    label: Callable[[str], str] = _plain_label,
    past_tacs: Mapping[int, float] | None = None,
    assessed: Assessed = None,
    newest: Stock | None = None,
) -> Advice:
    """The TAC for `year`: by default, the one after the newest row of `data`.

    The MP was `adopted` for the stock's first projection year, unless told otherwise.
    `label` turns the name of a column into the one that sentences use. `past_tacs`, by year,
    are those that were really set: the replay goes on from each. `newest` is a later version of the
    stock, whose assessment is then the stock's own.
    """
    _check_request(procedure, last_tac, supplied := read_assessed(assessed))
    expected = Expected(level, catch_tolerance)
    real = real_data(study, data)
    adopted = study.lead.years[0] if adopted is None else adopted
    _check_year("adopted", adopted, real.table.index[0] + 1, study)
    assessor = Assessor(study, real, supplied, newest, adopted, progress)
    if year is None:
        after_data = survey_year(procedure, study, real.table) or (real.last_new_year or 0) + 1
        year = max(adopted, after_data, assessor.usual_year(procedure))
    _check_year("year", year, adopted, study)
    if (fuller := with_assessed(study, data, supplied, year)) is not data:
        real = real_data(study, fuller)
    outline = real_outline(study, real, adopted)
    with located(_('MP "{name}"').format(name=spec_of(procedure))):
        check_procedure(procedure, outline, study.size.years)
    real = with_series_for(procedure, outline, real, study)
    past_tacs = {**tacs_set(procedure, real, adopted, year), **(past_tacs or {})}
    record = real.record(study.stock, adopted)
    unrevised = real.unrevised.record(study.stock, adopted) if real.unrevised else None
    replayed = replay(
        procedure, outline, record, real, year, last_tac, past_tacs, unrevised, assessor
    )
    # The decisions since the last known TAC lead to this one, so their data are needed too.
    known = (
        [year - 1] if last_tac is not None else [y for y in past_tacs or () if adopted <= y < year]
    )
    leading = [step for step in replayed if step.year > max(known, default=0)]
    _check_last_tac(leading)
    gaps = missing(leading, real, study)
    untested = caveats.untested_doubts(study, procedure)
    if is_full(procedure):
        study = study.resized(replicates=min(study.size.replicates, FUTURES))
    in_force = range(adopted, adopted if untested else year + (procedure.data_lag() == 0))
    checks = compare(study, procedure, real, in_force, expected, workers, progress)
    due = year - max(procedure.data_lag(), 1)  # Nothing later is missed: the rule cannot have it.
    checks = [check for check in checks if check.year <= due or math.isfinite(check.value)]
    wording, step = Wording(real, study.stock.unit, label), replayed[-1]
    exceptional = [wording.outside(check, expected) for check in checks if check.is_outside]
    exceptional += [wording.missing(name, years) for name, years in gaps.items()]
    zeros, outside = empty_surveys(step, real), {(c.series, c.year) for c in checks if c.is_outside}
    for name, years in zeros.items():
        if unflagged := [y for y in years if is_recent(y, step) and (name, y) not in outside]:
            exceptional.append(wording.empty(name, unflagged))
    doubts = [*step.doubts, *(wording.empty_doubt(*item) for item in zeros.items())]
    doubts += [*procedure.doubts_under(outline), *caveats.limit_doubts(step)]
    doubts += caveats.landings_doubts(study)
    doubts += caveats.moved_base_doubts(study, procedure, adopted)
    doubts += idle_doubts(procedure, study.stock)
    if step.given:
        doubts += assessor.doubts(step.procedure, step.given, year)
    codes = {doubt.code for doubt in doubts}
    doubts += untested or [
        d
        for d in caveats.simulated_doubts(study, procedure, workers, progress)
        if d.code not in codes
    ]
    if step.is_held and not gaps:
        exceptional.append(_("The rule could give no TAC from these data."))
    steps = [*wording.steps(replayed, is_in_force=year - 1 in known)]
    options: tuple[CatchOption, ...] = ()
    if step.given:
        steps[1:1] = assessor.sentences(step.procedure, year)
    if step.given and step.choices:
        options = catch_options(step.choices, step.tac, step.previous, step.given.figures)
    return Advice(
        year,
        step.tac,
        _("× past effort") if procedure.advises_effort else study.stock.unit,
        spec_of(procedure),
        adopted,
        step.previous,
        step.is_decision,
        tuple(steps),
        tuple(exceptional),
        tuple(checks),
        gaps,
        warnings_of(study, *doubts),
        tuple(caveats.limits_of_the_checks(wording, checks, gaps, adopted, year)),
        options,
        assessor.kept(step.given),
        procedure.advises_effort,
        caveats.before_limits(step),
    )


def advise(
    stock: Stock,
    mp: MP,
    data: NewData | None = None,
    oms: Sequence[str] | None = None,
    *,
    assessed: Assessed = None,
    last_tac: float | None = None,
    adopted: int | None = None,
    year: int | None = None,
    level: float = LEVEL,
    catch_tolerance: float = CATCH_TOLERANCE,
    replicates: int | None = None,
    seed: int = 1,
    weights: Mapping[str, float] | None = None,
    workers: Workers = None,
    progress: Progress = silent,
) -> Advice:
    """The TAC that an MP sets from real data, with its working and any exceptional circumstances.

    Parameters
    ----------
    mp
        A rule object, or a text such as "index_slope:gain=0.4". It must not read the true stock.
    data
        New or revised values, laid over the stock's own: a file, a DataFrame or columns by name.
        It has `year`, and any of `catch`, `mean_length`, the indices, `tac`, `advice`, `landings`
        and `discards`; or length frequencies, as `year`, `length` and `numbers`. A list holds
        several such tables.
    assessed
        For a rule that reads an assessment: its figures, as {"biomass": 900, "bmsy": 1200, "fmsy":
        0.2}; what `read_assessment` made of its file; a Stock; or a list of one of those and
        figures to replace its own. By default it is the stock's own, while that is new enough;
        "own" carries it forward by the catches alone. A rule that fits by age fits the stock's data
        by age, with the totals in `data`; or those of a Stock, or of `read_age_data`, given here.
    last_tac
        The TAC in the year before `year`, in the stock's unit. By default, the MP is replayed from
        its adoption to find it.
    adopted
        The first year for which the MP set the TAC. By default, the first projection year.
    year
        The year to advise on. By default, the one after the newest row of `data`, or `adopted` if
        that is later.
    level
        The chance that no value since adoption is exceptional, if the OMs are right.
    catch_tolerance
        The share by which a catch may pass its simulated range: 0.1 is 10%.
    stock, oms, replicates, seed, weights, workers, progress
        As in `evaluate`, for the simulations that the data are checked against.

    Returns
    -------
    Advice
        The `tac` in the stock's unit, the `steps` to it, and what was `exceptional` or missing.
    """
    study = pooled(
        Study.of(stock, oms, RunSize.of(stock, replicates=replicates, seed=seed), weights)
    )
    return give_advice(
        study,
        applicable(study, mp),
        data,
        assessed=assessed,
        last_tac=last_tac,
        adopted=adopted,
        year=year,
        level=level,
        catch_tolerance=catch_tolerance,
        workers=workers,
        progress=progress,
    )


def _check_request(procedure: Procedure, last_tac: float | None, supplied: Supplied) -> None:
    if reason := why_no_advice(procedure):
        raise InputError(reason, "mp")
    if supplied and not any(map(reads_assessment, (procedure, *procedure.stages().values()))):
        message = _("“{rule}” reads no assessment, so leave that out.")
        raise InputError(message.format(rule=rule_label(type(procedure))), "assessed")
    if last_tac is not None and procedure.advises_effort:
        message = _("This rule sets effort, which is worked out from its adoption on: give no TAC.")
        raise InputError(message, "last_tac")
    if last_tac is not None and not 0 <= last_tac < math.inf:
        message = _("The last TAC must be a number from 0 up, not {value:g}.")
        raise InputError(message.format(value=last_tac), "last_tac")


def _check_last_tac(leading: Sequence[ReplayedYear]) -> None:
    """A TAC that rests on the last one cannot be replayed through assessments that are lost."""
    *earlier, step = leading
    if not any(past.is_blind for past in earlier):
        return
    rule, known = step.procedure, step.given and step.given.known
    assumes_it = isinstance(rule, Forecasting) and rule.intermediate == "tac" and rule.lag > 1
    is_forecast = assumes_it and known and known.year < step.year
    is_relative = rule.limits_change or rule.scales_tac or rule.advises_effort
    if is_forecast or is_relative or not step.given:
        message = _(
            "The TAC for {year} depends on the one before, which is not known. Give it as the "
            "last TAC (--last-tac)."
        )
        raise InputError(message.format(year=step.year), "last_tac")


def _check_year(name: str, year: int, first: int, study: Study) -> None:
    last = study.lead.years[0] + limits.PROJECTION_YEARS
    if year not in range(first, last + 1):
        message = _("{name} must be a year from {first} to {last}, not {year}.")
        raise InputError(message.format(name=name, first=first, last=last, year=year), name)
