"""CMSY's ID file, which gives each stock's name and priors. Its catch file is a long table."""

from itertools import islice

from mse_core.i18n import _
from mse_core.stocks.readers.cells import is_missing, number
from mse_core.stocks.readers.found import Found
from mse_core.stocks.readers.report import Report, shown
from mse_core.stocks.readers.text import Sheet

_RANGES = {"r": ("r.low", "r.hi"), "depletion": ("endb.low", "endb.hi")}
_RANGES |= {"first_depletion": ("stb.low", "stb.hi")}


def id_header(sheet: Sheet) -> list[str] | None:
    rows = ([cell.lower() for cell in row] for _line, row in islice(sheet.filled(), 20))
    return next((row for row in rows if {"stock", "resilience"} <= set(row)), None)


def read_ids(sheet: Sheet, found: Found, report: Report) -> None:
    """Call this after the catches, which settle the stock."""
    header = id_header(sheet) or []
    records = (dict(zip(header, row, strict=False)) for _line, row in sheet.filled())
    record = next((r for r in records if r.get("stock", "").lower() == found.stock.lower()), None)
    if not found.stock:
        return
    if record is None:
        text = _('There is no row for "{stock}", so no priors were read.')
        report.note(sheet.name, text, stock=shown(found.stock))
        return
    given = {name: cell for name, cell in record.items() if not is_missing(cell)}
    hints = found.hints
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
    text = _(
        "The name, the resilience and the ranges of r and depletion were read. All years and any "
        'index are kept, whatever "StartYear", "EndYear" and "btype" say.'
    )
    report.note(sheet.name, text)
