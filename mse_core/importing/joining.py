"""One series from all the files' columns, joined by year."""

import math
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.importing.catches import total_catch, without_zeros
from mse_core.importing.formats.contents import Contents, Track, by_name
from mse_core.importing.formats.tabular import note_empty_surveys
from mse_core.stocks.roles import spoken, without_error_words
from mse_core.stocks.series import AREA_PREFIX, ERROR_PREFIX, Series
from mse_core.tables.report import Report, shown, spans

Yearly = Mapping[int, float]


def join(contents: Contents, report: Report) -> Series | None:
    for track in contents.tracks:
        if not track.values:
            report.note(track.file, _('"{name}" has no values.'), name=shown(track.name))
    tracks = [track for track in contents.tracks if track.values]
    count = sum(track.role in ("index", "effort") for track in tracks) + len(contents.surveys)
    limits.check(_("Indices"), count, limits.INDICES)
    catch = total_catch(tracks, contents, report)
    if not catch:
        return None
    years = sorted(catch)

    def aligned(name: str, values: Yearly) -> Array:
        if outside := values.keys() - catch.keys():
            text = _('"{name}" has values in {years}, which have no catch. They were left out.')
            report.note("", text, name=shown(name), years=spans(outside))
        return np.array([values.get(year, np.nan) for year in years])

    def having(role: str) -> list[Track]:
        return [track for track in tracks if track.role == role]

    sources = by_name(having("index"))
    indices: dict[str, Yearly] = {name: track.values for name, track in sources.items()}
    for name, track in by_name(having("effort")).items():
        name = track.group or ("CPUE" if len(having("effort")) == 1 else f"CPUE {name}")
        name += " CPUE" * (name in indices)
        sources[name], indices[name] = track, _per_effort(track, having("catch"), catch, report)
    said = len(report.notes)
    indices |= {name + " survey" * (name in indices): v for name, v in _surveys(contents, report)}
    kept = {name: aligned(name, values) for name, values in indices.items()}
    kept = {name: values for name, values in kept.items() if np.isfinite(values).any()}
    contents.index_notes, errors = report.notes[said:], {}
    left_out = {column.name for column in contents.columns if column.role == "ignore"} - {*sources}
    for track in having("se") + having("cv"):
        if {track.name.removeprefix(ERROR_PREFIX), track.of} & left_out:
            report.note(track.file, _("Not used: {names}."), names=f'"{shown(track.name)}"')
        elif (name := _index_of(track, sources, report) or "") in kept:
            if name in errors:
                text = _('"{name}" has two series of errors. Give one of them another role.')
                report.problem(track.file, text, name=shown(name))
            values = _log_errors(track, indices[name], report)
            errors[name] = np.array([values.get(year, np.nan) for year in years])
    lengths = having("mean_length")
    for track in lengths[1:]:
        text = _('"{name}" is a second series of mean lengths. Give one of them another role.')
        report.problem(track.file, text, name=shown(track.name))
    if kept:
        names = shown(", ".join(f'"{name}"' for name in kept), 1000)
        report.note("", _("Read as indices of abundance: {names}."), names=names)
    return Series(
        years=np.array(years),
        catch=aligned("", catch),
        indices=kept,
        standard_errors=errors,
        area_catches={
            re.sub(f"(?i)^{re.escape(AREA_PREFIX)}", "", name): aligned(name, track.values)
            for name, track in by_name(having("area_catch")).items()
        },
        mean_length=aligned(lengths[0].name, lengths[0].values) if lengths else None,
    )


def _per_effort(effort: Track, catches: list[Track], total: Yearly, report: Report) -> Yearly:
    def fleet(track: Track) -> str:
        return (
            track.group
            or re.sub(r"\b(effort|esfuerzo|catch|captur\w+)\b", "", spoken(track.name)).strip()
        )

    own = [track for track in catches if fleet(effort) and fleet(track) == fleet(effort)]
    catch = own[0].values if len(own) == 1 else total
    text = _('An index was made by dividing {catch} by "{effort}".')
    what = f'"{shown(own[0].name)}"' if len(own) == 1 else _("the catch")
    report.note(effort.file, text, catch=what, effort=shown(effort.name))
    return {year: catch[year] / value for year, value in effort.values.items() if year in catch}


def _surveys(contents: Contents, report: Report) -> list[tuple[str, Yearly]]:
    indices: list[tuple[str, Yearly]] = []
    for name, table in contents.surveys.items():
        text = _('"{name}" is its numbers summed over ages, for want of weights in the stock.')
        if list(table.columns) == [-1]:
            text = _('"{name}" is a survey of biomass.')
        elif (weights := _stock_weights(contents, table)) is not None:
            if len(others := table.columns.difference(weights.columns)):
                words = _('"{name}" has ages that the stock has not, which were left out: {ages}.')
                report.note("", words, name=shown(name), ages=spans(others))
            table = table[weights.columns] * weights
            text = _('"{name}" is its numbers times the weights in the stock, summed over ages.')
        report.note("", text, name=shown(name))
        sums = table.sum(axis="columns", skipna=False)
        if len(lacking := sums.index[sums.isna()]):
            text = _('"{name}" lacks a number or a weight in {years}, which count as missing.')
            report.note("", text, name=shown(name), years=spans(lacking))
        note_empty_surveys("", name, sums.index[sums == 0].tolist(), report)
        indices.append((name, sums.dropna().to_dict()))
    return indices


def _stock_weights(contents: Contents, survey: pd.DataFrame) -> pd.DataFrame | None:
    """For the survey's years, and those of its ages that the stock has. None if there are none."""
    weights = contents.at_age.get("stock_weight")
    if weights is None and (by_age := contents.by_age.get("stock_weight")) is not None:
        weights = pd.DataFrame([by_age] * len(survey), survey.index)
    if weights is None:
        return None
    ages = survey.columns.intersection(weights.dropna(how="all", axis="columns").columns)
    if "numbers" in contents.at_age:
        ages = ages.intersection(contents.at_age["numbers"].columns)
    return without_zeros(weights).reindex(index=survey.index, columns=ages) if len(ages) else None


def _index_of(errors: Track, indices: dict[str, Track], report: Report) -> str | None:
    """The index that some errors belong to: by name, by survey, or as the column to their left."""

    bare = without_error_words
    beside = {name: t for name, t in indices.items() if t.file == errors.file}
    beside = {name: t for name, t in beside.items() if t.group == errors.group}
    to_left = [name for name, t in beside.items() if t.column.position < errors.column.position]
    candidates = [
        [name for name, t in beside.items() if t.name == errors.of],
        [name for name, t in indices.items() if errors.name.removeprefix(ERROR_PREFIX) == t.name],
        [name for name, t in indices.items() if bare(t.name) == bare(errors.name)],
        to_left[-1:] if errors.group or not bare(errors.name) else [],
        list(indices),
    ]
    guess = next((names[0] for names in candidates if len(names) == 1), None)
    choices = {name: name for name in indices} | {"ignore": _("Not used")}
    text = _('{file}: which index do the errors in "{name}" belong to?')
    text = text.format(file=errors.file, name=shown(errors.name))
    key = f"errors_of:{errors.file}:{errors.name}"
    if guess is None:
        guess = report.ask(key, text, choices, None if indices else "ignore")
    if guess == "ignore":
        report.note(errors.file, _("Not used: {names}."), names=f'"{shown(errors.name)}"')
    return guess


def _log_errors(errors: Track, index: Yearly, report: Report) -> Yearly:
    values = {year: value for year, value in errors.values.items() if year in index}
    choices = {
        "log": _("Standard errors of the log of the index"),
        "natural": _("Standard errors in the units of the index"),
        "cv": _("CVs, as fractions"),
        "percent": _("CVs, as percentages"),
    }
    large = bool(values) and float(np.median(list(values.values()))) > 1.5
    guess = [["log", "natural"], ["cv", "percent"]][errors.role == "cv"][large]
    text = _("{file}: how are the errors of the indices given?").format(file=errors.file)
    scale = report.ask(f"error_scale:{errors.file}", text, choices, guess) or guess
    report.note(errors.file, _("Errors were read as: {scale}."), scale=choices[scale])
    if scale == "log":
        return values
    divisors = (
        index if scale == "natural" else dict.fromkeys(index, 100 if scale == "percent" else 1)
    )
    cvs = {year: min(value / divisors[year], 1e6) for year, value in values.items()}
    return {year: math.sqrt(math.log1p(cv**2)) for year, cv in cvs.items()}
