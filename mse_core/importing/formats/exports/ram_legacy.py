"""Extracts of the RAM Legacy database: timeseries_values_views, or the long table timeseries."""

import re

from mse_core.importing.formats.contents import Contents, Verdict
from mse_core.importing.formats.exports import databases
from mse_core.importing.formats.exports.databases import by_code, code_of, first_of, said
from mse_core.importing.formats.tabular import by_format, read_yearly
from mse_core.importing.formats.witnesses import by_header
from mse_core.tables.cells import is_missing
from mse_core.tables.columns import Column
from mse_core.tables.report import Report
from mse_core.tables.text import Sheet

STOCKS = ("stockid", "stocklong")
_LONG = ("tsyear", "tsid", "tsvalue")
_CATCHES = ("tcbest", "tc", "tl")  # The best first: total catch, then total landings.
_ROLES = {"survb": "index", "cpue": "index", "effort": "effort", "tac": "tac"}
_ROLES |= {"cadvised": "advice", "year": "year", "tsyear": "year"}
_UNUSED = [
    ("ratio", r"\w+div\w+"),
    ("estimate", r"(tb|ssb|tn)(best)?"),
    ("fishing", r"(f|er)(best)?"),
    ("recruits", r"r"),
    ("other", r"tc(best)?|tl|recc|cpair|assessid|stockid|stocklong"),
]
_UNITS = {"MT": "t", "E00": "fish", "E03": "thousand fish", "E06": "million fish"}


def is_ram(columns: list[Column]) -> bool:
    codes = by_code(columns).keys()
    is_wide = "tcbest" in codes or (codes & {*STOCKS, "assessid"} and codes & {*_CATCHES})
    return codes >= {*_LONG} or bool(is_wide and codes & {"year", "tsyear"})


def read_ram(sheet: Sheet, columns: list[Column], contents: Contents, report: Report) -> None:
    if columns := databases.one_stock(columns, STOCKS, contents, report):
        ids = by_code(columns).get("assessid", columns[0]).cells
        # An id holds its first and last years, as in NEFSC-CODGB-1978-2014-SMITH.
        ends = [re.findall(r"-(\d{4})(?=-|$)", name)[-1:] for name in ids]
        columns = databases.one_assessment(columns, ["assessid"], ends, report)
    if not columns:
        return
    coded = by_code(columns)
    contents.hints.name = said(coded, "stocklong") or contents.hints.name
    if is_long := coded.keys() >= {*_LONG}:
        year, name, value = (coded[code] for code in _LONG)
        columns = databases.widened(year, [name], value)
    columns = [column for column in columns if not all(map(is_missing, column.cells))]
    # In the long table a name ends in its unit, as in TC-MT. Weights go before numbers.
    by_unit = sorted(columns, key=lambda column: column.header.endswith("-MT"))
    coded = {_metric(column): column for column in by_unit}
    known = {c.position: v for c in columns if (v := _verdict(_metric(c), is_long))}
    if catch := first_of(coded, *_CATCHES):
        known[catch.position] = by_format(
            "catch", "landings" if _metric(catch) == "tl" else "total"
        )
        unit = catch.header.partition("-")[2]
        contents.hints.unit = contents.hints.unit or _UNITS.get(unit, unit)
        landings = coded.get("tl", catch)
        if landings is not catch and landings.header.partition("-")[2] == unit:
            known[landings.position] = by_format("catch", "landings")
    read_yearly(sheet, columns, contents, report, known)


def _metric(column: Column) -> str:
    return code_of(column.header.partition("-")[0])


def _verdict(metric: str, is_long: bool) -> Verdict | None:
    """The long table has hundreds of metrics. In the wide one, any other column is the user's."""
    if role := _ROLES.get(re.sub(r"(?<=cpue)(raw|stand\w*|smooth)$", "", metric)):
        return by_format(role)
    meanings = (why for why, form in _UNUSED if re.fullmatch(form, metric))
    meaning = next(meanings, "other" if is_long else None)
    return by_header(meaning) if meaning else None
