"""Tables of yearly data: wide, long, or with the years across. Also JABBA, SPiCT and CMSY."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats import several
from mse_core.importing.formats.contents import Contents, Track, Verdict
from mse_core.importing.formats.guessing import (
    MEASURES,
    MOST_SERIES,
    SAMPLE,
    glanced,
    layout_of,
    names_in,
    telling_name,
    weigh,
    witness,
    years_of,
)
from mse_core.importing.formats.verdicts import confirmed, note_roles, overruled, show
from mse_core.stocks.roles import CATCH_CV, SAMPLE_SIZE, file_role, spoken
from mse_core.tables.cells import Time, is_missing, share_of_year
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, quoted, shown, spans
from mse_core.tables.text import Sheet
from mse_core.tables.values import decimal_mark, numbers, times

Records = list[tuple[int, Time, float]]  # A row, its time and its value.

# No model uses these, so a cell such as "no advice" is passed over.
_KEPT = ("tac", "advice", "reference", "timing")
_SUMMARY = {
    "ssb": r"(ssb|spawning (stock )?biomass)( (t|kt|mt|tonnes|tons|est\w*|median|mean))*$",
    "fbar": r"(f ?bar|mean f|f)( ?(ages? )?\d+ \d+)?( (est\w*|median|mean))?$",
}


def read_yearly(
    sheet: Sheet,
    columns: list[Column],
    contents: Contents,
    report: Report,
    known: Mapping[int, str | Verdict] | None = None,
    group: str = "",
    mark: str | None = None,
) -> None:
    """Add a table's series to `contents`. `known` has a format's roles, by position."""
    fixed = {at: by_format(r) if isinstance(r, str) else r for at, r in (known or {}).items()}
    columns, verdicts = _judged(sheet, columns, fixed, contents, report)

    def having(*wanted: str) -> list[Column]:
        return [column for column in columns if verdicts[column.position].role in wanted]

    if not columns:
        return
    if not (clocks := having("year")):
        raise InputError(_('No column holds the years. Head one "year", or give it that role.'))
    kept = [column for column in having("ignore") if _of_sampling(column.header)]
    note_roles([(c, verdicts[c.position]) for c in columns if c not in kept], report)
    if names := quoted(column.name for column in kept):
        report.note(sheet.name, _("Only a fit by age uses {names}."), names=names)
    whens = {clock.position: times(clock, report) for clock in clocks}
    limits.check(_("Series"), len(measures := having(*MEASURES)), MOST_SERIES)
    mark = mark or decimal_mark(measures, sheet.delimiter, report)
    count = len(columns[0].cells)
    labels, seasons = names_in(having("label"), count), names_in(having("season"), count)
    limits.check(_("Series"), len(set(labels)) * len(measures), MOST_SERIES)
    for column in having(*MEASURES, *_KEPT):
        clock, verdict = _clock_of(column, clocks), verdicts[column.position]
        is_kept = verdict.role in _KEPT
        values = glanced(column.cells, mark) if is_kept else numbers(column, mark, report)
        rows: dict[str, Records] = defaultdict(list)
        for at, value in enumerate(values.tolist()):
            if when := whens[clock.position][at]:
                part = when.part + seasons[at].lower()
                rows[labels[at]].append((at, when._replace(part=part), value))
            elif is_missing(clock.cells[at]) and not math.isnan(value) and not is_kept:
                report.problem(clock.place(at), _("The year is missing."))
        if verdict.role == "value":
            named = _labelled(sheet, column, rows, contents, report)
        else:
            alone = verdict.role == "index" and len(having("index")) == 1
            named = {
                label: (label if alone and label else f"{column.name} {label}".strip(), verdict)
                if len(rows) > 1
                else (column.name, verdict)
                for label in rows
            }
        for label, (name, own) in named.items():
            track = Track(name, own.role, {}, column, group or label, own.of, own.kind)
            _keep(track, rows[label], clock, contents, report)
    for column in having("ignore"):
        years = [when and when.year for when in whens[_clock_of(column, clocks).position]]
        if (result := _summarised(column.header)) and len(set(years)) == len(years):
            pairs = zip(years, glanced(column.cells, mark).tolist(), strict=True)
            contents.summary.setdefault(result, {y: x for y, x in pairs if y and x > 0})
        if (fact := _of_sampling(column.header)) and len(set(years)) == len(years):
            pairs = zip(years, glanced(column.cells, mark).tolist(), strict=True)
            contents.sampling[fact] = {y: x for y, x in pairs if y and x > 0}


def _of_sampling(header: str) -> tuple[str, str] | None:
    """What a fit by age reads in a column that other models pass over, and whose it is."""
    if re.fullmatch(CATCH_CV, text := spoken(header)):
        return "cv", "catch"
    owner, count = re.subn(rf"\b({SAMPLE_SIZE})\b", "", text)
    return ("aged", owner.strip()) if count else None


def _summarised(header: str) -> str | None:
    """Which of an assessment's yearly results the column is, by which its tables are checked."""
    return next((name for name, form in _SUMMARY.items() if re.match(form, spoken(header))), None)


def by_format(role: str, kind: str = "") -> Verdict:
    return Verdict(role, _("The file's format says so."), kind=kind)


def _judged(
    sheet: Sheet,
    columns: list[Column],
    fixed: Mapping[int, Verdict],
    contents: Contents,
    report: Report,
) -> tuple[list[Column], dict[int, Verdict]]:
    """One stock's columns, and their verdicts by position. None while the stock is open."""
    columns = several.one_of_columns(sheet, columns, contents, report)
    layout = layout_of(columns) | dict(fixed)
    verdicts = {
        c.position: overruled(c, layout[c.position], report)
        for c in columns
        if c.position in layout
    }
    for column in columns:  # A column of numbers may have been named as the years or a label.
        given = overruled(column, Verdict("", ""), report)
        if given.role in ("year", "stock", "label", "season", "value"):
            verdicts[column.position] = given
    if not (chosen := several.one_of_rows(sheet, columns, verdicts, contents, report)):
        for column in columns:
            if column.position in verdicts:
                show(column, verdicts[column.position], contents)
        return [], {}
    clocks = [c for c in chosen if c.position in verdicts and verdicts[c.position].role == "year"]
    years = years_of(clocks[0].cells[:SAMPLE] if clocks else [""] * len(chosen[0].cells[:SAMPLE]))
    series = [c for c in chosen if c.position not in verdicts or c.position in fixed]
    series = [c for c in series if c not in clocks]
    samples = [replace(column, cells=column.cells[:SAMPLE]) for column in series]
    mark = decimal_mark(samples, sheet.delimiter, Report(report.answers))
    values = {column.position: glanced(column.cells, mark) for column in samples}
    witnesses = [
        witness(telling_name(c), values[c.position], fixed.get(c.position)) for c in series
    ]
    found = weigh(sheet, witnesses, years, contents)
    has_catch = any(column.meaning == "catch" for column in witnesses)
    other = "catch" if file_role(sheet.stem) == "catch" and not has_catch else "index"
    found = confirmed(series, found, other, report)
    verdicts |= {column.position: verdict for column, verdict in zip(series, found, strict=True)}
    for column in chosen:
        own = years_of(_clock_of(column, clocks).cells[:SAMPLE]) if len(clocks) > 1 else years
        show(column, verdicts[column.position], contents, own, values.get(column.position))
    return chosen, verdicts


def _labelled(
    sheet: Sheet, column: Column, rows: Mapping[str, Records], contents: Contents, report: Report
) -> dict[str, tuple[str, Verdict]]:
    """The series of a long table are judged as the columns of a wide one would be."""
    whens = sorted({when for records in rows.values() for _at, when, _value in records})[:SAMPLE]
    years = np.array([when.year for when in whens], float)
    parts, witnesses = [], []
    for label, records in rows.items():
        own = {when: value for _at, when, value in records}
        parts.append(
            replace(column.only([at for at, *_rest in records]), header=label or column.name)
        )
        witnesses.append(witness(parts[-1].name, np.array([own.get(w, np.nan) for w in whens])))
    other = "catch" if file_role(sheet.stem) == "catch" else "index"
    verdicts = confirmed(parts, weigh(sheet, witnesses, years, contents), other, report)
    for part, seen, verdict in zip(parts, witnesses, verdicts, strict=True):
        show(part, verdict, contents, years, seen.values)
    note_roles(list(zip(parts, verdicts, strict=True)), report)
    return {
        label: (part.name, verdict)
        for label, part, verdict in zip(rows, parts, verdicts, strict=True)
        if verdict.role in (*MEASURES[:-1], *_KEPT)
    }


def _keep(
    track: Track, records: Records, clock: Column, contents: Contents, report: Report
) -> None:
    given = [(at, when, value) for at, when, value in records if value >= 0]
    if track.role == "reference":
        contents.reference_points.update((track.name, value) for *_rest, value in given[-1:])
    elif track.role in _KEPT:
        values = {when.year: value for _at, when, value in given}
        contents.tracks += [replace(track, values=values)] * bool(values)
    else:
        contents.tracks.append(replace(track, values=_by_year(track, records, clock, report)))
    shares = [share_of_year(clock.cells[at]) for at, *_rest in given if track.role == "index"]
    if shares and not np.isnan(shares).any() and any(shares):
        contents.timing[track.name] = float(np.mean(shares))


def _clock_of(column: Column, clocks: list[Column]) -> Column:
    """SPiCT pairs obsI with timeI. Otherwise a column goes by the years to its left."""
    paired = re.sub("^obs", "time", spoken(column.header))
    left = [clock for clock in clocks if clock.position < column.position] or clocks[:1]
    names = (paired, paired.rstrip(" 0123456789"))
    return next((c for name in names for c in clocks if spoken(c.header) == name), left[-1])


def _by_year(track: Track, records: Records, clock: Column, report: Report) -> dict[int, float]:
    seen: dict[tuple[int, str], int] = {}
    parts: dict[int, list[float]] = defaultdict(list)
    zeros = []
    for at, when, value in records:
        if math.isnan(value) and (track.group or when.part):
            continue
        if (first := seen.setdefault((when.year, when.part), at)) != at:
            text = _("{year} comes twice; see also {other}. Remove or correct one.")
            other = (_("column {number}") if clock.across else _("row {number}")).format(
                number=clock.lines[first]
            )
            report.problem(clock.place(at), text, year=shown(clock.cells[at]), other=other)
        elif value < 0:
            text = _("{value} is negative. Correct it, or write NA if it is missing.")
            report.problem(track.column.place(at), text, value=track.column.cells[at])
        elif value == 0 and track.role not in ("catch", "area_catch", "index"):
            zeros.append(when.year)
        elif not math.isnan(value):
            parts[when.year].append(value)
    blank = {when.year for _at, when, _value in records} - parts.keys()
    ends = [year for year in blank if parts and not min(parts) < year < max(parts)]
    if ends and track.role == "catch" and not report.problems:
        text = _('"{name}" has no value in {years}.')
        report.note(track.file, text, name=shown(track.name), years=spans(ends))
    if zeros:
        text = _('"{name}" is 0 in {years}. The models cannot use a zero, so it counts as missing.')
        report.note(track.file, text, name=shown(track.name), years=spans(zeros))
    if track.role == "index":
        note_empty_surveys(track.file, track.name, [y for y in parts if not any(parts[y])], report)
    if max(map(len, parts.values()), default=1) == 1:
        return {year: values[0] for year, values in parts.items()}
    return _whole_years(track, parts, report)


def note_empty_surveys(file: str, name: str, years: list[int], report: Report) -> None:
    if years:
        text = _(
            '"{name}" is 0 in {years}, which counts as a survey that found nothing. '
            "If there was no survey, leave those cells empty."
        )
        report.note(file, text, name=shown(name), years=spans(years))


def _whole_years(track: Track, parts: dict[int, list[float]], report: Report) -> dict[int, float]:
    name = shown(track.name)
    if track.role not in ("catch", "area_catch", "effort"):
        report.note(track.file, _('"{name}" was averaged within each year.'), name=name)
        return {year: math.fsum(values) / len(values) for year, values in parts.items()}
    most = max(map(len, parts.values()))
    text = _('"{name}" comes in up to {count} parts a year, such as quarters. They were added up.')
    report.note(track.file, text, name=name, count=most)
    if short := [year for year, values in parts.items() if len(values) < most]:
        text = _('{file}: "{name}" has fewer than {count} parts in {years}. Is each a whole year?')
        choices = {"keep": _("Yes: add up what there is"), "drop": _("No: treat them as missing")}
        text = text.format(file=track.file, name=name, count=most, years=spans(short))
        if answer := report.ask(f"partial_years:{track.file}:{track.name}", text, choices):
            report.note("", "{text} {answer}.", text=text, answer=choices[answer])
        if answer == "drop":
            parts = {year: values for year, values in parts.items() if len(values) == most}
    return {year: math.fsum(values) for year, values in parts.items()}
