"""Tables of reference points, which have no years: ICES SAG's, RAM Legacy's, or a list by name."""

from itertools import islice

from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.exports import ram_legacy, sag
from mse_core.importing.formats.exports.databases import code_of
from mse_core.importing.formats.guessing import glanced
from mse_core.stocks.roles import meaning_of
from mse_core.tables.cells import names_years, time
from mse_core.tables.columns import cell_at
from mse_core.tables.report import Report
from mse_core.tables.text import Sheet

_TOP_ROWS = 30


def _is_point(name: str) -> bool:
    return meaning_of(name.removesuffix("best")) == "reference"


def _rows(sheet: Sheet) -> list[list[str]]:
    """A header, then a row for each stock. None for any other kind of table."""
    top = [row for _line, row in islice(sheet.filled(), _TOP_ROWS)]
    if any(names_years(cell) for row in top for cell in row[:200]):
        return []
    for at, row in enumerate(top[:-1]):
        if (sum(map(_is_point, row[:200])) > 1 and not time(top[at + 1][0])) or (
            sum(map(_is_point, row[:200])) > 1 and code_of(row[0]).startswith(("assess", "stock"))
        ):
            return [row for _line, row in islice(sheet.filled(), at, None)]
    listed = [row[:2] for row in top if 1 < sum(map(bool, row)) < 5 and _is_point(row[0])]
    return [list(part) for part in zip(*listed, strict=True)] if len(listed) > len(top) / 2 else []


def is_table(sheet: Sheet) -> bool:
    return bool(_rows(sheet))


def read_table(sheet: Sheet, contents: Contents, report: Report) -> None:
    """Call this after the catches, which settle the stock."""
    header, *rows = _rows(sheet)
    codes = [code_of(name) for name in header]
    stocks = [
        at for at, code in enumerate(codes) if code in (*sag.STOCKS, *ram_legacy.STOCKS, "stock")
    ]
    if stocks and contents.stock:
        rows = [row for row in rows if contents.stock in (cell_at(row, at) for at in stocks)]
    if len(rows) != 1:
        text = _("It has {count} rows for this stock, where one is needed, so it was not read.")
        return report.note(sheet.name, text, count=len(rows))
    pairs = zip(header, glanced(rows[0]).tolist(), strict=False)
    contents.reference_points |= {name: x for name, x in pairs if x > 0 and _is_point(name)}
    return None
