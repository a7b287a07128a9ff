"""The total catch in every year, from however many columns hold catches."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mse_core import limits
from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents, Track, by_name
from mse_core.stocks.roles import spoken, unit_in
from mse_core.tables.report import Report, shown, spans

Catch = dict[int, float]

_TOTALS = {"catch", "catches", "captura", "capturas", "capture", "captures", "prises"}


def total_catch(tracks: list[Track], contents: Contents, report: Report) -> Catch:
    """Empty where a problem or a question stands in the way."""
    parts = [track for track in tracks if track.role == "catch"]
    catch = _sum(_counted(parts, report), report) if parts else _from_ages(contents, report)
    if not catch and not parts and not report.problems and not report.unanswered:
        _ask_for_catch(tracks, report)
    if not catch:
        return {}
    units = {unit_in(track.name) for track in parts if not track.group}
    contents.hints.unit = contents.hints.unit or (units.pop() if len(units) == 1 else "")
    limits.check(_("Years of data"), max(catch) - min(catch) + 1, limits.DATA_YEARS)
    return _without_gaps(catch, parts, report)


def _ask_for_catch(tracks: list[Track], report: Report) -> None:
    text = _('No catches were found. Head their column "catch", or give it that role.')
    if names := shown(", ".join(f'"{track.name}"' for track in tracks), 400):
        text += " " + _("The columns of numbers are: {names}.")
    report.problem("", text, names=names)


def _counted(parts: list[Track], report: Report) -> list[Track]:
    """The columns to add up. A total is never added to its own parts."""
    if len(parts) == 1:
        report.note(parts[0].file, _('"{name}" is the catch.'), name=shown(parts[0].name))
        return parts
    labels = list(by_name(parts))
    choices = {"sum": _("The sum of them all")} | {label: label for label in labels}
    guess: str | None = "sum"
    once = {year: value for track in parts for year, value in track.values.items()}
    overlap = sum(len(track.values) for track in parts) > len(once)
    totals = [at for at, track in enumerate(parts) if _is_total(track)]
    if len({unit_in(t.name) for t in parts if not t.group} - {""}) > 1:
        guess = None
    elif overlap and all(track.values.items() <= once.items() for track in parts):
        guess, choices["once"] = "once", _("They repeat one catch: count it once")
    elif len({t.file for t in parts}) > 1 and any(t.group != "VPA" for t in parts):
        guess = None if overlap else "sum"
    elif overlap:
        possible = totals or range(len(parts) if len(parts) > 2 else 0)
        sums = (labels[at] for at in possible if _adds_up(parts, parts[at]))
        guess = next(sums, None if totals else "sum")
    names = shown(", ".join(f'"{label}"' for label in labels), 600)
    text = _("Catches are in {names}. Which is the total?").format(names=names)
    answer = report.ask("catch", text, choices, guess)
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


def _is_total(track: Track) -> bool:
    name = spoken(track.name.partition("(")[0])
    return name in _TOTALS or bool({"total", "totale", "totales", "all"} & set(name.split()))


def _adds_up(parts: list[Track], total: Track) -> bool:
    others = [track.values for track in parts if track is not total]
    return all(
        math.isclose(value, sum(other.get(year, 0) for other in others), rel_tol=0.02)
        for year, value in total.values.items()
    )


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
    tonnage = (numbers * weight).reindex_like(numbers)
    sums = tonnage.sum(axis="columns", skipna=False)
    return dict(sums[np.isfinite(sums)].items())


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
