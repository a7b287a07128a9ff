"""Putting a rule in force, with all that was known about it then; and withdrawing it."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from mse_app.adoption.entries import Adoption, Goal, TestedModel, Withdrawal
from mse_app.adoption.record import Overtaken, Record, check_keeper
from mse_app.adoption.tested import copy_to_keep
from mse_app.storage.rooms import Room
from mse_app.storage.text import tidy
from mse_core import limits, specs
from mse_core.decisions.advice.checks import LEVEL, Expected, compare
from mse_core.decisions.advice.data import real_data
from mse_core.decisions.advice.for_rule import real_outline, with_series_for
from mse_core.decisions.advice.tac import why_no_advice
from mse_core.decisions.requests import mp_warnings, pooled, warnings_of
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, Gravity, gravest_first
from mse_core.errors import InputError
from mse_core.i18n import _, in_english
from mse_core.models.choose import model_entry
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import spec_of
from mse_core.progress import Progress, silent
from mse_core.stocks.stock import Stock

LONGEST_NAME = 80
LONGEST_REASON = 4000
YEARS_TO_REVIEW = 5
_FORESEEN_YEARS = 15  # From the adoption on.
_TRIES = 5


@dataclass(frozen=True)
class Terms:
    """What is said about a rule as it is adopted."""

    name: str = ""
    year: int | None = None
    review: date | str | None = None
    by: str = ""
    reason: str = ""


def put_in_force(
    study: Study,
    mp: str,
    objectives: Sequence[Objective],
    terms: Terms,
    room: Room | None = None,
    progress: Progress = silent,
) -> tuple[Adoption, list[Doubt]]:
    """The entry, and the warnings that went with it. Asking twice for the same makes one entry."""
    stock, procedure = study.stock, pooled(study).procedure(mp)
    check_keeper(stock)
    if reason := why_no_advice(procedure):
        raise InputError(reason, "mp")
    year = usual_year(study, Record.of(stock)) if terms.year is None else terms.year
    _check_year(study, year)
    stated = {
        "name": tidy(terms.name, _("Name of the rule"), LONGEST_NAME),
        "by": signature(terms.by),
        "reason": tidy(terms.reason, _("Reasons and conditions"), LONGEST_REASON, lines=True),
        "review": _read_review(terms.review, year),
    }
    progress(0, _("Testing the rule"))
    pool = study.pool(procedure, progress=progress)
    goals = [_goal(objective, objective.estimate(pool).value) for objective in objectives]
    doubts = warnings_of(study, *mp_warnings(study, procedure, pool))
    entry = Adoption.model_validate(
        stated
        | {
            "version": stock.id,
            "mp": mp,
            "rule": spec_of(procedure),
            "year": year,
            "room": room.code if room else "",
            "question": room.question if room else "",
            "fingerprint": stock.fingerprint,
            "oms": [_model(stock, om, study.weights[om]) for om in study.pooled],
            "size": study.size.model_dump(),
            "objectives": goals,
            "warnings": [*map(str, doubts)],
            "foreseen": _foreseen(study, procedure, year, progress),
        }
    )
    progress(1, _("Saving"))  # The last moment at which a cancel leaves nothing.
    return _stored(stock, entry), gravest_first([*doubts, *missed(entry, stock)])


def take_out_of_force(stock: Stock, reason: str, by: str = "") -> Withdrawal:
    reason = tidy(reason, _("Why"), LONGEST_REASON, is_needed=True)
    record = Record.of(stock)
    if not (rule := record.in_force):
        raise InputError(_("No rule is in force for this stock."))
    named = {"version": rule.version, "mp": rule.mp, "name": rule.name}
    return record.add(Withdrawal.model_validate(named | {"by": signature(by), "reason": reason}))


def missed(adoption: Adoption, stock: Stock) -> list[Doubt]:
    words = _("This rule misses an objective: {objective}.")
    return [
        Doubt("misses_objective", Gravity.MODERATE, words.format(objective=sentence))
        for goal in adoption.objectives
        for sentence, _figure in [goal.words(stock.unit)]
        if goal.met is False
    ]


def signature(by: str) -> str:
    return tidy(by, _("Your name"), LONGEST_NAME)


def usual_year(study: Study, record: Record) -> int:
    """The first that has no TAC yet."""
    return max([study.lead.years[0], *(year + 1 for year in record.tacs)])


def usual_review(year: int) -> date:
    return date(max(year, date.today().year) + YEARS_TO_REVIEW, 1, 1)


def _check_year(study: Study, year: int) -> None:
    first = int(real_data(study).table.index[0]) + 1
    last = study.lead.years[0] + limits.PROJECTION_YEARS - 1
    if not first <= year <= last:
        message = _("The rule's first year must be from {first} to {last}, not {year}.")
        raise InputError(message.format(first=first, last=last, year=year), "year")


def _read_review(given: date | str | None, year: int) -> date:
    if not (text := str(given or "").strip()):
        return usual_review(year)
    try:
        review = date.fromisoformat(f"{text}-01-01" if re.fullmatch(r"\d{4}", text) else text)
    except ValueError:
        message = _('The review date must be a year, or a day such as 2031-06-30, not "{text}".')
        raise InputError(message.format(text=text[:40]), "review") from None
    if review.year < year:
        message = _("The review cannot come before the rule's first year, {year}.")
        raise InputError(message.format(year=year), "review")
    return review


def _goal(objective: Objective, value: float) -> Goal:
    return Goal(
        objective=str(objective),
        name=objective.name,
        value=value if math.isfinite(value) else None,
        met=objective.is_met(value),
    )


def _model(stock: Stock, om: str, weight: float) -> TestedModel:
    label = in_english(model_entry(stock, om).label) or specs.split(om)[0]
    return TestedModel(om=om, label=label, weight=weight)


def _foreseen(
    study: Study, procedure: Procedure, year: int, progress: Progress
) -> dict[str, dict[int, tuple[float, float, float]]]:
    real, first = real_data(study), study.lead.years[0]
    real = with_series_for(procedure, real_outline(study, real, first), real, study)
    # With nothing to check, each range is that of its own year and series.
    before = replace(real, table=real.table.loc[: first - 1])
    years = range(first, min(max(first, year) + _FORESEEN_YEARS, first + limits.PROJECTION_YEARS))
    found: dict[str, dict[int, tuple[float, float, float]]] = {}
    for check in compare(study, procedure, before, years, Expected(LEVEL, 0), None, progress):
        found.setdefault(check.series, {})[check.year] = (check.low, check.median, check.high)
    return found


def _stored(stock: Stock, entry: Adoption) -> Adoption:
    files, unsigned = copy_to_keep(stock), {"number", "at", "by", "warnings"}
    for _try in range(_TRIES):
        record = Record.of(stock)
        rule = record.in_force
        if rule and rule.model_dump(exclude=unsigned) == entry.model_dump(exclude=unsigned):
            return rule
        with suppress(Overtaken):  # An adoption does not rest on the entries before it.
            return record.add(entry, files)
    raise Overtaken
