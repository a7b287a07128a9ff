"""The role of each column of a table, from its header, its cells and its neighbours."""

import math
import re

from mse_core.stocks.roles import file_role, named_role, names_labels, spoken
from mse_core.tables.cells import COMMA, is_missing, is_number, names_years, number, time, whole
from mse_core.tables.columns import Strip
from mse_core.tables.text import Sheet

MEASURES = ("catch", "area_catch", "index", "se", "cv", "effort", "mean_length", "value")
_QUARTER = re.compile(r"(q|t|qtr|quarter|trimestre) [1-4]")


def has_years(strip: Strip) -> bool:
    first = strip.cells[:20]
    return names_years(strip.header) or 2 * sum(bool(time(cell)) for cell in first) > len(first)


def is_numeric(strip: Strip) -> bool:
    filled = [cell for cell in strip.cells[:2000] if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) >= len(filled)


def guess_roles(sheet: Sheet, strips: list[Strip]) -> dict[int, str]:
    named = {strip.position: named_role(strip.header) for strip in strips}
    if "year" not in named.values() and (first := next(filter(has_years, strips), None)):
        named[first.position] = "year"
    years = next((s.cells for s in strips if named[s.position] == "year"), [])
    years = [cell for cell in years if not is_missing(cell)]
    is_long = len(set(years)) < 0.75 * len(years)
    default = file_role(sheet.stem)
    has_catch = "catch" in named.values()
    has_total = any(strip.header.lower() == "catch" for strip in strips)
    is_headed = sum(bool(strip.header) for strip in strips) > 1
    roles = {}
    for strip in strips:
        role, numeric = named[strip.position], is_numeric(strip)
        codes = len(set(years)) < len(years) and len(set(strip.cells)) <= len(strip.cells) / 2
        codes = codes and all(whole(cell) is not None for cell in strip.cells[:2000])
        if role is None and not strip.header and is_headed and (numeric or has_catch):
            role = "ignore"  # People do their sums beside a table.
        elif names_labels(strip.header) and (not numeric or codes):
            role = "label"
        elif role == "stock" and numeric and not codes:
            role = "index"
        elif not numeric and role in (None, "value"):
            role = "label" if is_long else "ignore"
        elif has_total and strip.header.lower().startswith("catch."):
            role = "area_catch"
        elif default in ("se", "cv") and role in (None, "index", "value"):
            role = default
        elif role is None and spoken(strip.header) == "total":
            role = "catch" if has_catch or default in ("catch", None) else "ignore"
        elif role is None and not has_catch and _QUARTER.fullmatch(spoken(strip.header)):
            role = default or "catch"
        elif role is None:
            role = "index" if has_catch else default or "index"
        roles[strip.position] = role
    unnamed = [
        position for position, role in roles.items() if role == "index" and not named[position]
    ]
    parts = [strip for strip in strips if strip.position in unnamed]
    totals = [strip for strip in strips if roles[strip.position] == "catch"][:5]
    if any(_add_up_to(total, parts) for total in totals):
        roles |= dict.fromkeys(unnamed, "catch")
    if "label" in roles.values() and len(unnamed) == 1 and not set(named.values()) & set(MEASURES):
        roles[unnamed[0]] = "value"
    if "index" in roles.values():
        roles = {
            position: "ignore" if role == "effort" else role for position, role in roles.items()
        }
    return roles


def _add_up_to(total: Strip, parts: list[Strip]) -> bool:
    """As the catches of countries or fleets do, whose headers say nothing of catch."""

    def amount(cell: str) -> float:
        return max(number(cell) or number(cell, COMMA) or 0, 0)

    rows = zip(total.cells[:50], *(part.cells for part in parts), strict=False)
    sums = [(amount(cell), sum(map(amount, rest))) for cell, *rest in rows]
    agree = [math.isclose(given, added, rel_tol=0.02) for given, added in sums if given]
    return len(parts) > 1 and sum(agree) > len(agree) / 2
