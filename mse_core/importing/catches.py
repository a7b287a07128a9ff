"""The total catch in every year, from however many columns hold catches."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents, Track, by_name
from mse_core.importing.formats.sampled import are_shares
from mse_core.importing.formats.verdicts import UNSURE
from mse_core.importing.summing import Without, likely_total, tonnes_in
from mse_core.stocks.roles import unit_in
from mse_core.tables.report import Report, quoted, shown, spans

Catch = dict[int, float]

_WITHOUT = "without:"


def total_catch(tracks: list[Track], contents: Contents, report: Report) -> Catch:
    """Empty where a problem or a question stands in the way."""
    parts = [track for track in tracks if track.role == "catch"]
    unit, parts = _in_one_unit(parts, report)
    counted = _counted(parts, report) if parts else []
    catch = _sum(counted, report) if parts else _from_ages(contents, report)
    if not catch and not parts and not report.problems and not _may_give_catch(report):
        _ask_for_catch(contents, report)
    if not catch:
        return {}
    units = {unit or unit_in(track.name) for track in counted if not track.group}
    contents.hints.unit = contents.hints.unit or (units.pop() if len(units) == 1 else "")
    limits.check(_("Years of data"), max(catch) - min(catch) + 1, limits.DATA_YEARS)
    return _without_gaps(catch, parts, report)


def _in_one_unit(parts: list[Track], report: Report) -> tuple[str, list[Track]]:
    """Columns headed with different weights, all in the largest of them; and that unit, if so."""
    units = [unit_in(track.name) for track in parts]
    sizes = [tonnes_in(unit) for unit in units]
    if not all(sizes) or len(set(sizes)) < 2:
        return "", parts
    unit, converted = units[sizes.index(max(sizes))], []
    for track, size in zip(parts, sizes, strict=True):
        if size < max(sizes):
            text = _('"{name}" was converted to {unit}.')
            report.note(track.file, text, name=shown(track.name), unit=unit)
        values = {year: value / (max(sizes) / size) for year, value in track.values.items()}
        converted.append(replace(track, values=values))
    return unit, converted


def _may_give_catch(report: Report) -> bool:
    return any("catch" in q.choices or not q.key.startswith(UNSURE) for q in report.unanswered)


def _ask_for_catch(contents: Contents, report: Report) -> None:
    text = _('No catches were found. Head their column "catch", or give it that role.')
    if names := quoted(c.name for c in contents.columns if c.points):
        text += " " + _("The columns of numbers are: {names}.")
    report.problem("", text, names=names)


def _counted(parts: list[Track], report: Report) -> list[Track]:
    """The columns to add up. A total is never added to its own parts."""
    if len(parts) == 1:
        report.note(parts[0].file, _('"{name}" is the catch.'), name=shown(parts[0].name))
        return parts
    labels = list(by_name(parts))
    choices = {"sum": _("The sum of them all")} | {label: label for label in labels}
    once = {year: value for track in parts for year, value in track.values.items()}
    guess, is_sure = likely_total(parts)
    if guess == "once":
        choices["once"] = _("They repeat one catch: count it once")
    if isinstance(guess, Without):
        words = _('The sum, without "{name}"')
        choices |= {_WITHOUT + labels[at]: words.format(name=labels[at]) for at in guess.places}
        guess = _WITHOUT + labels[guess.places[0]]
    if isinstance(guess, int):
        total, guess = parts[guess], labels[guess]
        if lacking := once.keys() - total.values.keys():
            words = _('"{name}", or the sum of the others where it has no value')
            choices["fill"] = words.format(name=shown(total.name))
            if total.kind == "total" or len(lacking) > len(total.values):
                guess = "fill"
                is_sure = is_sure and total.kind == "total"
    names = quoted(labels, 600)
    text = _("Catches are in {names}. Which is the total?").format(names=names)
    answer = report.ask("catch", text, choices, guess if is_sure else None, guess)
    if answer == "fill":
        text = _('The catch is "{name}", but in {years} it is the sum of the other columns.')
        report.note("", text, name=shown(total.name), years=spans(lacking))
        rest = {year: sum(track.values.get(year, 0) for track in parts) for year in lacking}
        return [replace(total, values=total.values | rest)]
    if answer and answer not in labels and answer.startswith(_WITHOUT):
        left_out = labels.index(answer.removeprefix(_WITHOUT))
        del labels[left_out]
        parts, names, answer = parts[:left_out] + parts[left_out + 1 :], quoted(labels, 600), "sum"
    if answer == "sum":
        report.note("", _("The catch is the sum of {names}."), names=names)
        return parts
    if answer == "once":
        report.note("", _("{names} agree, so each year's catch counts only once."), names=names)
        return [replace(parts[0], values=once)]
    if answer:
        text = _('Of {names}, only "{name}" counts as the catch.')
        report.note("", text, names=names, name=shown(answer))
    return [parts[labels.index(answer)]] if answer else []


def _sum(parts: list[Track], report: Report) -> Catch:
    years = {year for track in parts for year in track.values}
    for track in parts:
        if lacking := years - track.values.keys():
            text = _('"{name}" adds nothing to the catch in {years}, where it has no value.')
            report.note(track.file, text, name=shown(track.name), years=spans(lacking))
    return {year: math.fsum(track.values.get(year, 0) for track in parts) for year in years}


def _from_ages(contents: Contents, report: Report) -> Catch:
    def table(name: str) -> Any:
        return contents.at_age.get(name, contents.by_age.get(name))

    numbers, weight = contents.at_age.get("catch_numbers"), table("catch_weight")
    if numbers is None and contents.fleets:
        each = (
            replace(contents, at_age=contents.at_age | own, fleets={})
            for own in contents.fleets.values()
        )
        catches = pd.DataFrame([_from_ages(one, report) for one in each])
        return dict(catches.sum(skipna=False).dropna().items())
    if numbers is not None and are_shares(numbers):
        return {}
    if {"total_catch_numbers", "total_catch_weight"} <= contents.at_age.keys():
        numbers, weight = table("total_catch_numbers"), table("total_catch_weight")
    n, f, m = contents.at_age.get("numbers"), contents.at_age.get("f"), table("m")
    text = _("No total catch was given, so it is the numbers caught times their weights.")
    if numbers is None and n is not None and f is not None and m is not None:
        numbers = n * (f / (f + m)).where(f != 0, 0) * -np.expm1(-(f + m))
        text = _("No total catch was given, so it was worked out from numbers, F, M and weights.")
    weight = table("stock_weight") if weight is None else weight
    if numbers is None or weight is None:
        return {}
    report.note("", text)
    weight = without_zeros(weight) if isinstance(weight, pd.DataFrame) else weight
    tonnage = (numbers * weight).reindex_like(numbers)
    sums = tonnage.sum(axis="columns", skipna=False)
    return dict(sums[np.isfinite(sums)].items())


def without_zeros(weights: pd.DataFrame) -> pd.DataFrame:
    """A weight of 0 means that none were weighed, so it takes its age's mean over the years."""
    weighed = weights.where(weights > 0)
    return weights.mask(weights == 0, weighed.mean().fillna(0), axis="columns")


def _without_gaps(catch: Catch, parts: list[Track], report: Report) -> Catch:
    years = sorted(catch)
    gaps = [year for year in range(years[0], years[-1]) if year not in catch]
    if not gaps or report.problems:  # A cell that could not be read leaves a gap too.
        return catch
    place = f'{parts[0].file}, "{shown(parts[0].name)}": ' if parts else ""
    text = _("{place}there is no catch for {years}. Correct the file, or say what to assume.")
    choices = {
        "interpolate": _("A straight line between the years on either side"),
        "zero": _("No fishing: a catch of zero"),
        "after": _("Use only the years after the last gap"),
    }
    answer = report.ask("missing_catch", text.format(place=place, years=spans(gaps)), choices)
    if answer is None:
        return catch
    report.note("", _("No catch for {years}. {what}."), years=spans(gaps), what=choices[answer])
    if answer == "after":
        return {year: value for year, value in catch.items() if year > gaps[-1]}
    line = np.interp(gaps, years, [catch[year] for year in years]) * (answer == "interpolate")
    return catch | dict(zip(gaps, line.tolist(), strict=True))
