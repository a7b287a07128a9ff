"""One cell as a number, a year or a name."""

import math
import re
import unicodedata
from typing import NamedTuple

POINT, COMMA = "point", "comma"
MISSING_CODES = frozenset({-1, -9, -99, -999, -9999, -99999})
_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "n.d.", "n/d"}
_MISSING |= {"s/d", "-", "--", "–", "—", ".", "..", "...", "…", "?", "\\n", "missing"}
_LONGEST = 40


class Stored(str):
    """A workbook's own number, which no decimal mark can change."""


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(
        rf"[+-]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][+-]?\d+)?", re.ASCII
    )


_NUMBERS = {POINT: _pattern(".", ","), COMMA: _pattern(",", ".")}
_TO_PYTHON = {
    POINT: str.maketrans("dD", "ee", ", '’"),
    COMMA: str.maketrans("dD,", "ee.", ". '’"),
}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def number(cell: str, mark: str = POINT) -> float | None:
    """None where the cell is not a finite number with this decimal mark."""
    if isinstance(cell, Stored):
        value = float(cell)
    elif len(cell) <= _LONGEST and _NUMBERS[mark].fullmatch(cell):
        value = float(cell.translate(_TO_PYTHON[mark]))
    else:
        return None
    return value if abs(value) < 1e100 else None


def is_number(cell: str) -> bool:
    return number(cell) is not None or number(cell, COMMA) is not None


def whole(cell: str) -> int | None:
    value = number(cell.replace(",", "."))
    return int(value) if value is not None and value == math.floor(value) else None


class Time(NamedTuple):
    year: int
    part: str = ""  # Tells apart the times within one year.
    form: str = ""


_YEAR = r"(?P<year>1[5-9]\d\d|2[0-4]\d\d)"
_CLOCK = r"(?:[ T]\d\d?:\d\d[\d:.+\-Z]*(?: ?[AP]M)?)?"
_MONTH = r"[^\W\d]{3,10}\.?"
_SEASON = re.compile(rf"{_YEAR} ?[/\-–_] ?(?P<end>\d\d|\d{{4}})")
_TIMES = [
    (form, re.compile(pattern, re.IGNORECASE))
    for form, pattern in [
        ("", rf"[XY]?{_YEAR}(?:[.,]0*)?"),
        ("decimal", rf"{_YEAR}[.,]\d+"),
        ("date", rf"{_YEAR}[-/.]\d\d?[-/.]\d\d?{_CLOCK}"),
        ("date", rf"\d\d?[-/.]\d\d?[-/.]{_YEAR}{_CLOCK}"),
        ("date", rf"(?:\d\d?[ \-]{_MONTH}|{_MONTH} \d\d?,?)[ \-]{_YEAR}"),
        ("date", rf"{_YEAR}(?:[-/](?:0?[1-9]|1[0-2])|[ \-_]?[QT][1-4])"),
        ("date", rf"(?:[QT][1-4]|0?[1-9]|1[0-2])[ \-/]{_YEAR}"),
    ]
]
_FOOTNOTE = re.compile(
    r" ?(?:[*†‡¹²³⁴⁵⁶⁷⁸⁹]{1,3}|\((?:[a-z*]|pro[vj]\w*\.?|pr[eé]l\w*\.?)\))$", re.I
)
_GROUPED_YEAR = re.compile(r"([12])[,. '’](\d{3})([.,]\d+)?")


def time(cell: str, *, named: bool = False) -> Time | None:
    """The calendar year in a cell. In a column `named` as years, so are 1,990 and a plain 7."""
    if len(cell) > _LONGEST:
        return None
    if not cell[-1:].isdecimal():
        cell = _FOOTNOTE.sub("", cell)
    if (match := _SEASON.fullmatch(cell)) and str(int(match["year"]) + 1).endswith(match["end"]):
        return Time(int(match["year"]), cell, "season")
    for form, pattern in _TIMES:
        if match := pattern.fullmatch(cell):
            return Time(int(match["year"]), cell if form else "", form)
    if named and (match := _GROUPED_YEAR.fullmatch(cell)):
        return time(match[1] + match[2] + (match[3] or "")) or Time(int(match[1] + match[2]))
    if named and (year := whole(cell)) is not None and 0 <= year <= 9999:
        return Time(year)
    return None


def share_of_year(cell: str) -> float:
    """Of the year gone at 2001.25 or 2001-04-01. NaN for any other form."""
    if match := re.fullmatch(rf"{_YEAR}[.,](\d+)", cell):
        return float(f"0.{match[2]}")
    if match := re.match(rf"{_YEAR}-(0\d|1[0-2])-([0-3]\d)", cell):
        return min(max((int(match[2]) - 1) / 12 + (int(match[3]) - 1) / 365, 0), 1)
    return math.nan


def words(text: str) -> list[str]:
    """The words of a name, without case or accents: "Año (t)" has "ano" and "t"."""
    plain = unicodedata.normalize("NFKD", text[:200]).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z]+|\d+", plain.lower())


_YEAR_NAME = re.compile(
    r"((fishing|calendar|catch|survey|index|ts) ?)?"
    r"(years?|yrs?|yy|yyyy|annees?|an|anos?|anio|anno|jahr|jaar|aar|time( start)?|date|fecha)"
    r"( ?[cie])?( ?\d\d?)?( yyyy| de peche| de pesca)?"
)


def names_years(header: str) -> bool:
    return bool(_YEAR_NAME.fullmatch(" ".join(words(header))))


def is_plus_group(cell: str) -> bool:
    """One that gives no age, and so comes after the last that does."""
    return bool(re.fullmatch(r"(?i)(age )?(\+ ?(gp|grp|group)?|plus[ _-]?(gp|group)?)", cell))


def names_ages(header: str) -> bool:
    return " ".join(words(header)) in {"age", "ages", "edad", "edades", "age years", "age year"}
