"""NOAA's Stock SMART: its workbook of time series, and the long table of the R package."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents, Verdict
from mse_core.importing.formats.exports import databases
from mse_core.importing.formats.exports.databases import by_code, code_of
from mse_core.importing.formats.several import choose_stock
from mse_core.importing.formats.tabular import by_format, read_yearly
from mse_core.importing.formats.witnesses import by_header
from mse_core.tables.cells import time
from mse_core.tables.columns import Column, cell_at, filled_on
from mse_core.tables.report import Report, shown
from mse_core.tables.text import MOST_CELLS, Sheet

Facts = dict[str, str]  # Of one series: its "parameter", "description", "unit" and so on.

_FACTS = {"stockname", "stockid", "assessmentid", "assessmentyear", "assessmentmonth"}
_FACTS |= {"parameter", "description", "unit"}
_VERSIONS = ("assessmentyear", "assessmentmonth", "assessmentid")
_LONG = ("stockname", "year", "value", "metric")
_UNUSED = {"fmort": "fishing", "recruitment": "recruits"}


def _head(sheet: Sheet) -> dict[str, tuple[int, list[str]]]:
    """The stacked header: each row by the word at its start, with its number."""
    rows = ((code_of(next(filter(None, r))), n, r) for n, r in islice(sheet.filled(), 30))
    return {code: (line, row) for code, line, row in rows if code in _FACTS}


def is_workbook(sheet: Sheet) -> bool:
    return _head(sheet).keys() >= {"stockname", "parameter"}


def is_long(columns: list[Column]) -> bool:
    return by_code(columns).keys() >= {*_LONG}


def read_workbook(sheet: Sheet, contents: Contents, report: Report) -> None:
    head = _head(sheet)
    parameters, last = head["parameter"][1], max(line for line, _row in head.values())
    first = next(at for at, cell in enumerate(parameters) if cell)
    places = [
        at for at, cell in enumerate(parameters) if at > first and code_of(cell) not in ("", "year")
    ]
    if not places:
        raise InputError(_("There is no table here. It needs a row of headers, then numbers."))
    facts: dict[int, Facts] = {at: {} for at in places}
    for code, (_line, row) in head.items():
        cells = [cell_at(row, at) for at in places]
        if code in ("stockname", *_VERSIONS):  # These may be merged across a stock's columns.
            cells = filled_on(cells)
        for at, cell in zip(places, cells, strict=True):
            facts[at][code] = cell
    stock = choose_stock(sheet.name, (own["stockname"] for own in facts.values()), contents, report)
    if not (facts := {at: own for at, own in facts.items() if own["stockname"] == stock}):
        return
    codes = [code for code in _VERSIONS if len({own.get(code) for own in facts.values()}) > 1]
    names = {at: " ".join(own[code] for code in codes) for at, own in facts.items()}
    ranks = [[own.get(code, "").zfill(4) for code in _VERSIONS[:2]] for own in facts.values()]
    chosen = databases.choose_assessment(sheet.name, names.values(), ranks, report)
    if not (facts := {at: own for at, own in facts.items() if names[at] == chosen}):
        return
    body = [(n, row) for n, row in sheet.filled() if n > last and any(map(time, row[: places[0]]))]
    limits.check(_("Cells"), len(body) * len(facts), MOST_CELLS)
    lines = [line for line, _row in body]
    years = [next(filter(time, row[: places[0]])) for _n, row in body]
    columns = [Column(sheet.name, "Year", years, lines, 0)]
    columns += [
        Column(sheet.name, "", [cell_at(row, at) for _n, row in body], lines, at + 1)
        for at in facts
    ]
    _read(sheet, columns, list(facts.values()), contents, report)


def read_long(sheet: Sheet, columns: list[Column], contents: Contents, report: Report) -> None:
    if columns := databases.one_stock(columns, ["stockname"], contents, report):
        ranks = by_code(columns).get("assessmentyear", columns[0]).cells
        columns = databases.one_assessment(columns, _VERSIONS, ranks, report)
    if not columns:
        return
    coded = by_code(columns)
    about = {"parameter": "metric", "description": "description", "unit": "units"}
    parts = {fact: coded[code].cells for fact, code in about.items() if code in coded}
    rows = list(zip(*parts.values(), strict=True))
    kinds = {row: str(at) for at, row in enumerate(dict.fromkeys(rows))}
    labels = replace(coded["metric"], cells=[kinds[row] for row in rows])
    facts = [dict(zip(parts, row, strict=True)) for row in kinds]
    _read(
        sheet, databases.widened(coded["year"], [labels], coded["value"]), facts, contents, report
    )


def _read(
    sheet: Sheet, columns: list[Column], facts: list[Facts], contents: Contents, report: Report
) -> None:
    """`columns` are the years, then one series for each of `facts`."""
    counts = Counter(own["parameter"] for own in facts)
    known, named = {0: by_format("year")}, columns[:1]
    for column, own in zip(columns[1:], facts, strict=True):
        name, about, unit = (own.get(code, "") for code in ("parameter", "description", "unit"))
        name = f"{name} {about} ({unit})" if counts[name] > 1 else name
        named.append(replace(column, header=name))
        known[column.position] = verdict = _verdict(code_of(own["parameter"]), about)
        if verdict.role != "ignore" and about:
            text = _('"{name}" is described as: {what}.')
            report.note(sheet.name, text, name=shown(name), what=shown(f"{about}, {unit}", 120))
        if verdict.role == "catch" and counts[own["parameter"]] == 1:
            contents.hints.unit = contents.hints.unit or re.sub("(?i)^metric tons$", "t", unit)
    read_yearly(sheet, named, contents, report, known)


def _verdict(parameter: str, description: str) -> Verdict:
    if parameter == "catch":
        return by_format("catch")
    if parameter == "index" or (
        parameter == "abundance" and re.search(r"(?i)index|survey|[cl]pue", description)
    ):
        return Verdict("index", _("The file describes it as an index."))
    if parameter == "abundance":
        why = _("It is an assessment's estimate, but Stock SMART gives no survey.")
        return Verdict("index", why, is_doubtful=True, kind="estimate")
    return by_header(_UNUSED.get(parameter, "other"))
