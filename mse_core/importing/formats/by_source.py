"""A long table of several fleets or surveys: a row for each of them, year and age."""

import re

import pandas as pd

from mse_core import limits
from mse_core.i18n import _
from mse_core.importing.formats.at_age import amounts, keyed_rows, named_quantity
from mse_core.importing.formats.contents import Contents
from mse_core.stocks.roles import spoken
from mse_core.tables.cells import is_number, names_ages, names_years
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, quoted, shown
from mse_core.tables.text import Sheet
from mse_core.tables.values import decimal_mark

_SOURCE = re.compile(
    r"(survey|fleet|index|source|gear|campagne|flottille|campana|flota)( name| id)?"
)
_VALUE = re.compile(r"value|obs\w*|prop\w*|shares?|percent\w*|counts?")
_COUNTS = ("numbers", "catch_numbers", "survey")


def is_by_source(columns: list[Column]) -> bool:
    """Its years and ages come more than once, or a column names their survey."""
    year, age, source = _keys(columns)
    if not (year and age and source):
        return False
    is_repeated = len({*zip(year.cells, age.cells, strict=True)}) < len(year.cells)
    is_named = named_quantity(source.header) == "survey" and not any(map(is_number, source.cells))
    return (is_repeated or is_named) and bool(_values(columns))


def _keys(columns: list[Column]) -> list[Column | None]:
    tests = names_years, names_ages, lambda header: _SOURCE.fullmatch(spoken(header))
    found = [[column for column in columns if test(column.header)] for test in tests]
    return [min(some, key=lambda column: len({*column.cells}), default=None) for some in found]


def _values(columns: list[Column]) -> dict[str, Column]:
    """Its column of numbers, and any of weights. Empty if it has no numbers."""
    keys, found = _keys(columns), dict[str, Column]()
    for column in (column for column in columns if not any(column is key for key in keys)):
        quantity = named_quantity(column.header) or ""
        if quantity.endswith("weight"):
            found.setdefault("catch_weight", column)
        elif quantity in _COUNTS or _VALUE.fullmatch(spoken(column.header)):
            found.setdefault("catch_numbers", column)
    return found if "catch_numbers" in found else {}


def read_by_source(sheet: Sheet, columns: list[Column], contents: Contents, report: Report) -> None:
    (year, age, source), values = _keys(columns), _values(columns)
    assert year and age and source
    spellings: dict[str, str] = {}
    owners = [spellings.setdefault(spoken(cell) or cell, cell) for cell in source.cells]
    names = [*spellings.values()]
    limits.check(_("Indices"), len(names), limits.INDICES)
    mark, kinds = decimal_mark([*values.values()], sheet.delimiter, report), {}
    choices = {"catch_numbers": _("Numbers in the catch"), "survey": _("Survey numbers")}
    for name in names:
        hints = map(named_quantity, (name, sheet.stem, source.header))
        text = _('{file}: what are the rows of "{name}"?').format(file=sheet.name, name=shown(name))
        offered = choices | {"ignore": _("Not used")}
        hint = next((hint for hint in hints if hint in choices), None)
        kinds[name] = report.ask(f"rows:{name}", text, offered, hint)
    for name, kind in kinds.items():
        rows = [at for at, cell in enumerate(owners) if cell == name]
        index = keyed_rows(year.only(rows), age.only(rows), report) if kind in choices else None
        if index is None:
            continue
        tables = {
            quantity: pd.Series(amounts(column.only(rows), mark, report), index).unstack()
            for quantity, column in values.items()
        }
        if kind == "survey":
            contents.surveys[title := name if name[:1].isalpha() else f"survey {name}"] = tables[
                "catch_numbers"
            ]
            contents.plus_groups |= {title} if "+" in "".join(age.only(rows).cells) else set()
        else:
            contents.fleets[name if name[:1].isalpha() else f"fleet {name}"] = tables
    used = year, age, source, *values.values()
    if unused := [column.name for column in columns if not any(column is one for one in used)]:
        report.note(sheet.name, _("Not used: {names}."), names=quoted(unused))
