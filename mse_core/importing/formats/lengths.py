"""Length frequencies by year: a column for each length class, or a row for each year and class."""

import re
from itertools import islice

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.at_age import amounts
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.guessing import glanced, has_years, is_numeric
from mse_core.stocks.roles import meaning_of, spoken
from mse_core.tables.columns import Column
from mse_core.tables.report import Report
from mse_core.tables.text import Sheet
from mse_core.tables.values import decimal_mark, times

_LENGTH = r"\b(lengths?|len|lfd?|lfq|cal|longueurs?|tailles?|tallas?|longitud(es)?|lngt ?class)\b"
_COUNT = (
    r"\b(n|no|numbers?|counts?|freq\w*|frecuencia|effectifs?|nombre|numeros?|canum|value|data)\b"
)
_CLASS = re.compile(
    r"(?i)(?:l|len|length|cl|x)?[ _.]?(\d+(?:[.,]\d+)?)(?: ?[-–] ?[\d.,]+)? ?(?:\+|cm|mm)?"
)
_MOST_CLASSES, _OLDEST_FIRST_AGE = 1000, 7


def _classes(columns: list[Column]) -> dict[float, Column]:
    """By the lower end of each, where the headers are lengths."""
    matches = ((_CLASS.fullmatch(column.header), column) for column in columns)
    return {float(match[1].replace(",", ".")): column for match, column in matches if match}


def _long(columns: list[Column]) -> tuple[Column, Column] | None:
    """The lengths and the counts. Mean lengths, by contrast, come once a year or a fleet."""
    numeric = [column for column in columns if is_numeric(column) and not has_years(column)]
    if any(meaning_of(c.header) in ("age", "catch", "index") for c in numeric):
        return None
    lengths = [
        c
        for c in numeric
        if re.search(_LENGTH, spoken(c.header)) and "mean" not in spoken(c.header)
    ]
    counts = [c for c in numeric if re.search(_COUNT, spoken(c.header)) and c not in lengths]
    years = next(filter(has_years, columns)).cells
    return (
        (lengths[0], counts[0]) if lengths and counts and len({*years}) < len(years) / 2 else None
    )


def is_by_length(sheet: Sheet, columns: list[Column]) -> bool:
    if not any(map(has_years, columns)):
        return False
    classes = sorted(_classes(columns))
    if len(classes) < max(len(columns) - 3, 3):
        return _long(columns) is not None
    corner = " ".join(row[0] for _line, row in islice(sheet.filled(), 3))
    text = spoken(f"{sheet.stem} {corner}")
    if re.search(r"\b(ages?|edad(es)?)\b", text) or any(
        meaning_of(c.header) == "catch" for c in columns
    ):
        return False
    is_even = len(classes) > 5 and len({*np.diff(classes).round(6)}) == 1
    return bool(re.search(_LENGTH, text)) or (is_even and classes[0] > _OLDEST_FIRST_AGE)


def read_by_length(sheet: Sheet, columns: list[Column], contents: Contents, report: Report) -> None:
    clock = next(filter(has_years, columns))
    years = [when.year if when else np.nan for when in times(clock, report)]
    if len(classes := _classes(columns)) < 3 and (long := _long(columns)):
        mark = decimal_mark(long, sheet.delimiter, report)
        lengths, counts = (amounts(column, mark, report) for column in long)
        limits.check(_("Length classes"), len(np.unique(lengths)), _MOST_CLASSES)
        table = pd.Series(counts).groupby([np.array(years), lengths]).sum().unstack()
    else:
        limits.check(_("Length classes"), len(classes), _MOST_CLASSES)
        mark = decimal_mark(list(classes.values()), sheet.delimiter, report)
        table = pd.DataFrame({at: amounts(column, mark, report) for at, column in classes.items()})
        table = table.groupby(np.array(years)).sum()
    if contents.lengths is not None:
        raise InputError(_("Another file also holds length frequencies. Leave one out."))
    keep_lengths(table, contents)


def keep_lengths(table: pd.DataFrame, contents: Contents) -> None:
    """Years without a fish measured are left out."""
    table = table.fillna(0).sort_index().sort_index(axis="columns")
    if not (table := table[table.any(axis="columns")]).empty:
        contents.lengths = table.set_axis(table.index.astype(int))


def from_rows(
    classes: list[str], rows: dict[int, list[str]], mark: str, contents: Contents
) -> None:
    """As MSEtool gives them: a row of classes, which may end with a last edge, then each year's."""
    ends = glanced(classes[:_MOST_CLASSES], mark)
    counts = {year: pd.Series(glanced(cells[: len(ends)], mark)) for year, cells in rows.items()}
    table = pd.DataFrame(counts).T.dropna(axis="columns", how="all").clip(lower=0)
    if not table.empty and (np.diff(ends[table.columns]) > 0).all():
        keep_lengths(table.set_axis(ends[table.columns], axis="columns"), contents)
