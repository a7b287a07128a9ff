"""The role of each column of a table, from its header, its cells and its neighbours."""

import math
import re

from mse_core.stocks.roles import file_role, named_role, names_labels, spoken
from mse_core.tables.cells import COMMA, is_missing, is_number, names_years, number, time, whole
from mse_core.tables.columns import Column
from mse_core.tables.text import Sheet

MEASURES = ("catch", "area_catch", "index", "se", "cv", "effort", "mean_length", "value")
_QUARTER = re.compile(r"(q|t|qtr|quarter|trimestre) [1-4]")


def has_years(column: Column) -> bool:
    first = column.cells[:20]
    return names_years(column.header) or 2 * sum(bool(time(cell)) for cell in first) > len(first)


def is_numeric(column: Column) -> bool:
    filled = [cell for cell in column.cells[:2000] if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) >= len(filled)


def guess_roles(sheet: Sheet, columns: list[Column]) -> dict[int, str]:
    named = {column.position: named_role(column.header) for column in columns}
    if "year" not in named.values() and (first := next(filter(has_years, columns), None)):
        named[first.position] = "year"
    years = next((c.cells for c in columns if named[c.position] == "year"), [])
    years = [cell for cell in years if not is_missing(cell)]
    is_long = len(set(years)) < 0.75 * len(years)
    default = file_role(sheet.stem)
    has_catch = "catch" in named.values()
    has_total = any(column.header.lower() == "catch" for column in columns)
    is_headed = sum(bool(column.header) for column in columns) > 1
    roles = {}
    for column in columns:
        role, numeric = named[column.position], is_numeric(column)
        codes = len(set(years)) < len(years) and len(set(column.cells)) <= len(column.cells) / 2
        codes = codes and all(whole(cell) is not None for cell in column.cells[:2000])
        if role is None and not column.header and is_headed and (numeric or has_catch):
            role = "ignore"  # People do their sums beside a table.
        elif names_labels(column.header) and (not numeric or codes):
            role = "label"
        elif role == "stock" and numeric and not codes:
            role = "index"
        elif not numeric and role in (None, "value"):
            role = "label" if is_long else "ignore"
        elif has_total and column.header.lower().startswith("catch."):
            role = "area_catch"
        elif default in ("se", "cv") and role in (None, "index", "value"):
            role = default
        elif role is None and spoken(column.header) == "total":
            role = "catch" if has_catch or default in ("catch", None) else "ignore"
        elif role is None and not has_catch and _QUARTER.fullmatch(spoken(column.header)):
            role = default or "catch"
        elif role is None:
            role = "index" if has_catch else default or "index"
        roles[column.position] = role
    unnamed = [
        position for position, role in roles.items() if role == "index" and not named[position]
    ]
    parts = [column for column in columns if column.position in unnamed]
    totals = [column for column in columns if roles[column.position] == "catch"][:5]
    if any(_add_up_to(total, parts) for total in totals):
        roles |= dict.fromkeys(unnamed, "catch")
    if "label" in roles.values() and len(unnamed) == 1 and not set(named.values()) & set(MEASURES):
        roles[unnamed[0]] = "value"
    if "index" in roles.values():
        roles = {
            position: "ignore" if role == "effort" else role for position, role in roles.items()
        }
    return roles


def _add_up_to(total: Column, parts: list[Column]) -> bool:
    """As the catches of countries or fleets do, whose headers say nothing of catch."""

    def amount(cell: str) -> float:
        return max(number(cell) or number(cell, COMMA) or 0, 0)

    rows = zip(total.cells[:50], *(part.cells for part in parts), strict=False)
    sums = [(amount(cell), sum(map(amount, rest))) for cell, *rest in rows]
    agree = [math.isclose(given, added, rel_tol=0.02) for given, added in sums if given]
    return len(parts) > 1 and sum(agree) > len(agree) / 2
