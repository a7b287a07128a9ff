"""What the databases' exports share: many stocks, each assessed many times, in coded columns."""

from collections.abc import Iterable, Mapping, Sequence

from mse_core import limits
from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.guessing import MOST_SERIES, names_in
from mse_core.importing.formats.several import one_of_column, rows_named
from mse_core.tables.cells import is_missing, words
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, shown


def code_of(header: str) -> str:
    """The same for "Low_StockSize" as for "low stock size"."""
    return "".join(words(header))


def by_code(columns: Iterable[Column]) -> dict[str, Column]:
    return {code_of(column.header): column for column in columns}


def first_of(columns: Mapping[str, Column], *codes: str) -> Column | None:
    """The first of these that has any value."""
    found = (columns[code] for code in codes if code in columns)
    return next((c for c in found if not all(map(is_missing, c.cells))), None)


def said(columns: Mapping[str, Column], *codes: str) -> str:
    """A fact that is repeated in every row."""
    column = first_of(columns, *codes)
    return next(cell for cell in column.cells if not is_missing(cell)) if column else ""


def choose_assessment(
    file: str, names: Iterable[str], ranks: Iterable[object], report: Report
) -> str | None:
    """The one of the highest rank is assumed, unless another equals it."""
    ranked = dict(
        sorted(zip(names, map(str, ranks), strict=True), key=lambda p: p[1], reverse=True)
    )
    best = next(iter(ranked))
    if len(ranked) == 1:
        report.given(ranked, "assessment")
        return best
    text = _("{file} holds {count} assessments of this stock. Which one do you want?")
    is_clear = list(ranked.values()).count(ranked[best]) == 1
    text, choices = text.format(file=file, count=len(ranked)), {name: name for name in ranked}
    if chosen := report.ask("assessment", text, choices, best if is_clear else None, best):
        text = _('Only the assessment "{name}" was read, out of {count}.')
        report.note(file, text, name=shown(chosen), count=len(ranked))
    return chosen


def one_stock(
    columns: list[Column], codes: Sequence[str], contents: Contents, report: Report
) -> list[Column]:
    stocks = first_of(by_code(columns), *codes)
    return one_of_column(columns, stocks, contents, report) if stocks else columns


def one_assessment(
    columns: list[Column], codes: Sequence[str], ranks: Sequence[object], report: Report
) -> list[Column]:
    """`codes` are the columns that may tell assessments apart. `ranks` has a rank for each row."""
    coded = by_code(columns)
    parts = [coded[code] for code in codes if code in coded and len({*coded[code].cells}) > 1]
    names = [" ".join(filter(None, row)) for row in zip(*(p.cells for p in parts), strict=True)]
    if not names:
        return columns
    return rows_named(columns, names, choose_assessment(columns[0].file, names, ranks, report))


def widened(years: Column, labels: Sequence[Column], values: Column) -> list[Column]:
    """A long table as the years, then a column for each label. A year given twice stays twice."""
    names = names_in(labels)
    limits.check(_("Series"), len({*names}), MOST_SERIES)
    cells: dict[str, dict[tuple[str, int], int]] = {name: {} for name in names}
    seen: dict[tuple[str, str], int] = {}
    for at, (name, year) in enumerate(zip(names, years.cells, strict=True)):
        seen[name, year] = seen.get((name, year), 0) + 1
        cells[name][year, seen[name, year]] = at
    rows = {key: at for own in cells.values() for key, at in own.items()}
    limits.check(_("Years of data"), len(rows), 4 * limits.DATA_YEARS)
    wide = [
        Column(
            years.file,
            years.header,
            [year for year, _n in rows],
            [years.lines[at] for at in rows.values()],
            0,
        )
    ]
    for position, (name, own) in enumerate(cells.items(), 1):
        texts = [values.cells[own[key]] if key in own else "" for key in rows]
        lines = [values.lines[own.get(key, at)] for key, at in rows.items()]
        wide.append(Column(values.file, name, texts, lines, position))
    return wide
