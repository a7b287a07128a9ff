"""CMSY's ID file, which gives each stock's name and priors. Its catch file is a long table."""

from dataclasses import replace
from itertools import islice

from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents
from mse_core.tables.cells import is_missing, number, whole
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, shown
from mse_core.tables.text import Sheet

_RANGES = {"r": ("r.low", "r.hi"), "depletion": ("endb.low", "endb.hi")}
_RANGES |= {"first_depletion": ("stb.low", "stb.hi")}
_COLUMNS = {"stock": "stock", "yr": "year", "ct": "catch", "bt": "index"}


def known_roles(columns: list[Column]) -> dict[int, str]:
    """CMSY reads four columns of its catch file. Others hold workings, or a simulation's truth."""
    if not {column.header.lower() for column in columns} >= _COLUMNS.keys():
        return {}
    return {column.position: _COLUMNS.get(column.header.lower(), "ignore") for column in columns}


def id_header(sheet: Sheet) -> list[str] | None:
    rows = ([cell.lower() for cell in row] for _line, row in islice(sheet.filled(), 20))
    return next((row for row in rows if {"stock", "resilience"} <= set(row)), None)


def read_ids(sheet: Sheet, contents: Contents, report: Report) -> None:
    """Call this after the catches, which settle the stock."""
    # Early versions write r_low and endbio_low.
    header = [name.replace("bio_", "b_").replace("_", ".") for name in id_header(sheet) or []]
    records = (dict(zip(header, row, strict=False)) for _line, row in sheet.filled())
    record = next(
        (r for r in records if r.get("stock", "").lower() == contents.stock.lower()), None
    )
    if not contents.stock:
        return
    if record is None:
        text = _('There is no row for "{stock}", so no priors were read.')
        report.note(sheet.name, text, stock=shown(contents.stock))
        return
    given = {name: cell for name, cell in record.items() if not is_missing(cell)}
    given["btype"] = record.get("btype", "")  # Its "None" is no missing value.
    hints = contents.hints
    hints.name = given.get("name", hints.name)
    hints.resilience = given.get("resilience", "").lower().replace(" ", "_")
    hints.unit = hints.unit or "t"
    for name, ends in _RANGES.items():
        low, high = (number(given.get(end, "").replace(",", ".")) for end in ends)
        if low is not None and high is not None and 0 < low < high:
            hints.ranges[name] = (low, high)
        elif given.keys() & ends:
            text = _('"{low}" and "{high}" give no range, and were not used.')
            report.note(sheet.name, text, low=ends[0], high=ends[1])
    report.note(
        sheet.name, _("The name, the resilience and the ranges of r and depletion were read.")
    )
    _choose_data(sheet.name, given, contents, report)


def _choose_data(file: str, given: dict[str, str], contents: Contents, report: Report) -> None:
    """CMSY may use only some of the data, and its depletions are for the ends of that part."""
    years = [year for track in contents.tracks if track.role == "catch" for year in track.values]
    if not years:
        return
    first = whole(given.get("startyear", "")) or min(years)
    last = whole(given.get("endyear", "")) or max(years)
    unindexed = given.get("btype", "").lower() == "none"
    used = [
        replace(track, values={y: value for y, value in track.values.items() if first <= y <= last})
        for track in contents.tracks
        if not (unindexed and track.name.lower() == "bt" and track.values)
    ]
    if used != contents.tracks:
        text = _('{file} leaves out some data, by "StartYear", "EndYear" or "btype". Which to use?')
        text = text.format(file=file)
        choices = {"all": _("All the data"), "cmsy": _("Only the data that CMSY would use")}
        answer = report.ask("cmsy_data", text, choices, "all") or "all"
        report.note("", "{text} {answer}.", text=text, answer=choices[answer])
        if answer == "cmsy":
            contents.tracks = used
            years = [year for year in years if first <= year <= last]
    ends = {"first_depletion": (first, min), "depletion": (last, max)}
    for name, (year, end) in ends.items():
        if year != end(years, default=year) and name in contents.hints.ranges:
            del contents.hints.ranges[name]
            text = _('"{low}" and "{high}" are for {year}, not {end}, and were not used.')
            low, high = _RANGES[name]
            report.note(file, text, low=low, high=high, year=year, end=end(years))
