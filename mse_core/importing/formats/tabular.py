"""Tables of yearly data: wide, long, or with the years across. Also JABBA, SPiCT and CMSY."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.contents import ColumnRole, Contents, Track
from mse_core.importing.formats.guessing import MEASURES, guess_roles
from mse_core.stocks.roles import ROLES, file_role, named_role, spoken
from mse_core.tables.cells import Time, is_missing
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, shown, spans
from mse_core.tables.text import Sheet
from mse_core.tables.values import decimal_mark, numbers, times

_MOST_SERIES = 4 * limits.INDICES


def read_yearly(
    sheet: Sheet,
    columns: list[Column],
    contents: Contents,
    report: Report,
    known: Mapping[int, str] | None = None,
    group: str = "",
    mark: str | None = None,
) -> None:
    """Add a table's series to `found`. `known` has the roles that a format fixes, by position."""
    roles = guess_roles(sheet, columns) | dict(known or {})
    for column in columns:
        roles[column.position] = _role(
            column, column.name, roles[column.position], contents, report
        )
    if stocks := [column for column in columns if roles[column.position] == "stock"]:
        columns = _one_stock(columns, stocks[0], contents, report)

    def having(*wanted: str) -> list[Column]:
        return [column for column in columns if roles[column.position] in wanted]

    if not columns:
        return
    if not (clocks := having("year")):
        raise InputError(_('No column holds the years. Head one "year", or give it that role.'))
    if unused := having("ignore", "age"):
        names = shown(", ".join(f'"{column.name}"' for column in unused), 400)
        report.note(sheet.name, _("Not used: {names}."), names=names)
    whens = {clock.position: times(clock, report) for clock in clocks}
    limits.check(_("Series"), len(measures := having(*MEASURES)), _MOST_SERIES)
    mark = mark or decimal_mark(measures, sheet.delimiter, report)
    labels, seasons = _joined(having("label"), columns), _joined(having("season"), columns)
    limits.check(_("Series"), len(set(labels)) * len(measures), _MOST_SERIES)
    for column in measures:
        clock = _clock_of(column, clocks)
        rows: dict[str, list[tuple[int, Time, float]]] = defaultdict(list)
        for at, value in enumerate(numbers(column, mark, report).tolist()):
            if when := whens[clock.position][at]:
                part = when.part + seasons[at].lower()
                rows[labels[at]].append((at, when._replace(part=part), value))
            elif is_missing(clock.cells[at]) and not math.isnan(value):
                report.problem(clock.place(at), _("The year is missing."))
        for label, records in rows.items():
            name, role = column.name, roles[column.position]
            if role == "value":
                name = label or name
                guess = named_role(name) or file_role(sheet.stem) or "index"
                role = _role(
                    column.only([at for at, *_rest in records]), name, guess, contents, report
                )
                if role not in MEASURES[:-1]:
                    report.note(sheet.name, _("Not used: {names}."), names=f'"{shown(name)}"')
                    continue
            elif len(rows) > 1:
                alone = role == "index" and len(having("index")) == 1
                name = label if alone and label else f"{name} {label}".strip()
            track = Track(name, role, {}, column, group or label)
            contents.tracks.append(replace(track, values=_by_year(track, records, clock, report)))


def _role(column: Column, name: str, guess: str, contents: Contents, report: Report) -> str:
    key = f"role:{column.file}:{name}"
    role = report.given(ROLES, key, f"role:{name}") or guess
    sample = tuple(
        shown(cell) for cell in islice((cell for cell in column.cells if not is_missing(cell)), 3)
    )
    contents.columns.append(ColumnRole(key, column.file, name, role, sample))
    return role


def _one_stock(
    columns: list[Column], stocks: Column, contents: Contents, report: Report
) -> list[Column]:
    names = _joined([stocks], columns)
    choices = {name: name for name in names}
    chosen = names[0] if len(choices) == 1 else None
    text = _("{file} holds {count} stocks. Which one do you want?")
    chosen = report.ask("stock", text.format(file=stocks.file, count=len(choices)), choices, chosen)
    if chosen is None:
        return []
    if len(choices) > 1:
        text = _('Only "{stock}" was read, out of {count} stocks.')
        report.note(stocks.file, text, stock=shown(chosen), count=len(choices))
    contents.stock = contents.hints.name = chosen
    kept = [at for at, name in enumerate(names) if name == chosen]
    return [column.only(kept) for column in columns]


def _joined(parts: list[Column], columns: list[Column]) -> list[str]:
    """Each row's name. One that is left blank is that of the row above, as under a merged cell."""
    names = [""] * len(columns[0].cells)
    for column in parts:
        above, spellings = "", dict[str, str]()
        for at, cell in enumerate(column.cells):
            above = spellings.setdefault(cell.lower(), cell) or above
            names[at] = f"{names[at]} {above}".strip()
    return names


def _clock_of(column: Column, clocks: list[Column]) -> Column:
    """SPiCT pairs obsI with timeI. Otherwise a column goes by the years to its left."""
    paired = re.sub("^obs", "time", spoken(column.header))
    left = [clock for clock in clocks if clock.position < column.position] or clocks[:1]
    names = (paired, paired.rstrip(" 0123456789"))
    return next((c for name in names for c in clocks if spoken(c.header) == name), left[-1])


def _by_year(
    track: Track, records: list[tuple[int, Time, float]], clock: Column, report: Report
) -> dict[int, float]:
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
