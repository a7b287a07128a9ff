"""A survey as the fit reads it. What its files leave open is asked, with an answer assumed."""

import re
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.data import Survey
from mse_core.i18n import N_, _
from mse_core.importing.aged.aligning import Grid, summed
from mse_core.importing.formats.sampled import Sampled, are_shares
from mse_core.stocks.roles import spoken
from mse_core.tables.report import Report, shown, spans

_FOLLOWS = {
    "fishable": N_("The weight of the fish that the fishery takes"),
    "spawners": N_("The weight of the spawners"),
    "biomass": N_("The weight of all the ages that it catches"),
    "numbers": N_("The number of all the ages that it catches"),
    "recruits": N_("The number of the youngest age"),
}
_STEADY = 0.9  # Of the years.
_HINTS = {"spawners": r"ssb|spawn\w*|eggs?|larva\w*|mlai|scai", "recruits": r"recruit\w*|yoy"}
_HINTS |= {"numbers": r"numbers?|counts?"}
_TIMES = {
    "0": N_("At the start of the year"),
    "0.125": N_("In the first quarter"),
    "0.375": N_("In the second quarter"),
    "0.5": N_("At mid-year, or all year round"),
    "0.625": N_("In the third quarter"),
    "0.875": N_("In the fourth quarter"),
}


def survey_from(
    name: str, given: Sampled, grid: Grid, biology: dict[str, Array], report: Report
) -> tuple[Survey, dict[str, Any]] | None:
    """With the settings of its fit that the files imply. None if it has nothing for these years."""
    at_age, ages, fit = grid.numbers(given.at_age), grid.ages, dict(given.fit)
    seen = ages[np.isfinite(at_age).any(axis=0)]
    if len(younger := given.at_age.columns[given.at_age.columns < ages[0]]):
        words = _('"{name}" has ages that the stock has not, which were left out: {ages}.')
        report.note("", words, name=shown(name), ages=spans(younger))
    # Its oldest fish may be in the model's plus group, without being all of that.
    is_short = (
        len(seen) > 1 and seen[-1] == ages[-1] and given.at_age.columns[-1] < grid.mix.columns[-1]
    )
    stated = grid.yearly(given.total)
    if is_short and stated is None and not _has_plus_group(name, given, report):
        at_age[:, -1], seen = np.nan, seen[:-1]
    if stated is None and not (at_age > 0).any():
        return None
    is_counted, plus_age = np.isin(ages, seen) if seen.size else np.full(len(ages), True), None
    if given.counted is not None:
        is_counted = np.isin(ages, np.minimum(given.counted, ages[-1]))
    elif seen.size and seen[-1] < ages[-1] and _has_plus_group(name, given, report):
        is_counted, plus_age = is_counted | (ages > seen[-1]), int(seen[-1])
    mass = grid.complete(given.weight, is_weight=True)
    mass = np.where(np.isnan(mass), biology["stock_weight"], mass)
    if stated is None:
        follows = "biomass" if _may_be_weighed(mass[:, is_counted], plus_age) else "numbers"
    else:
        follows = given.follows or _follows(name, bool(seen.size), report)
    each = {"spawners": mass * biology["maturity"], "numbers": 1.0, "recruits": ages == ages[0]}
    weight = np.broadcast_to(each.get(follows, mass) * is_counted, mass.shape).astype(float)
    if stated is None and are_shares(given.at_age):
        report.note(
            "", _('"{name}" has shares by age and no index, so it was not used.'), name=shown(name)
        )
        return None
    if stated is None:
        weight = weight * _steady_ages(at_age, weight)
        stated = summed(at_age, weight)
        text = _('"{name}" is its numbers times the weights in the stock, summed over ages.')
        if follows == "numbers":
            text = _('"{name}" is its numbers, summed over ages.')
        report.note("", text, name=shown(name))
    if len(seen) < 2:
        at_age, plus_age = np.full(mass.shape, np.nan), None
        selected = np.ones(len(ages)) if given.selected is None else given.selected.reindex(ages)
        shape = tuple(np.nan_to_num(selected).tolist())
        fit.setdefault("selectivity", "fishery" if follows == "fishable" else shape)
    if isinstance(shape := fit.get("selectivity", ()), tuple) and shape:
        fit["selectivity"] = shape[: len(ages)]
    timing = _timing(name, follows, biology, report) if given.timing is None else given.timing
    errors = grid.yearly(given.sd), grid.yearly(given.aged)
    return Survey(name, stated, weight, at_age, *errors, plus_age, timing), fit


def _may_be_weighed(weights: Array, plus_age: int | None) -> bool:
    """A sum by weight is not ruled by the youngest age, whose numbers are the least sure."""
    return weights.shape[1] > 1 and bool((weights > 0).all()) and plus_age is None


def _steady_ages(at_age: Array, weight: Array) -> Array:
    """Ages that it often lacks stay out of its total, where they would cost it whole years."""
    counts = np.isfinite(at_age).sum(axis=0)
    is_steady = (counts == 0) | (counts >= _STEADY * counts.max())
    whole, steady = (np.isfinite(summed(at_age, w)).sum() for w in (weight, weight * is_steady))
    return np.asarray(is_steady | (steady <= whole))


def _has_plus_group(name: str, given: Sampled, report: Report) -> bool:
    if given.has_plus_group is not None or given.at_age.shape[1] == 1:
        return bool(given.has_plus_group)
    text = _('Does age {age} in "{name}" include the older fish?')
    text = text.format(age=given.at_age.columns[given.at_age.notna().any()][-1], name=shown(name))
    return report.ask(f"plus:{name}", text, {"no": _("No"), "yes": _("Yes")}, "no") == "yes"


def _follows(name: str, is_aged: bool, report: Report) -> str:
    kinds = ("biomass", "numbers") if is_aged else _FOLLOWS
    choices = {kind: _(_FOLLOWS[kind]) for kind in kinds}
    hints = (kind for kind, form in _HINTS.items() if re.search(rf"\b({form})\b", spoken(name)))
    assumed = next((kind for kind in hints if kind in choices), next(iter(choices)))
    text = _('What does "{name}" measure?').format(name=shown(name))
    answer = report.ask(f"follows:{name}", text, choices, assumed) or assumed
    report.note("", "{question} {answer}.", question=text, answer=choices[answer])
    return answer


def _timing(name: str, follows: str, biology: dict[str, Array], report: Report) -> float:
    if follows == "spawners":
        return round(float(biology["m_before_spawning"].mean()), 4)
    choices = {share: _(words) for share, words in _TIMES.items()}
    text = _('When in the year is "{name}" taken?').format(name=shown(name))
    quarter = re.search(r"(?i)(?<![a-z])q([1-4])(?!\d)", name)
    assumed = str(int(quarter[1]) / 4 - 0.125) if quarter else "0.5"
    answer = report.ask(f"timing:{name}", text, choices, assumed) or assumed
    report.note("", "{question} {answer}.", question=text, answer=choices[answer])
    return float(answer)
