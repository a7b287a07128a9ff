"""The columns that lay a table out: its years, stocks and labels. The rest go to the evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mse_core import limits
from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents, Verdict
from mse_core.importing.formats.evidence import judge
from mse_core.importing.formats.witnesses import Witness, by_header
from mse_core.stocks.roles import (
    file_role,
    meaning_of,
    named_role,
    names_labels,
    spoken,
    without_error_words,
)
from mse_core.tables import patterns
from mse_core.tables.cells import (
    COMMA,
    MISSING_CODES,
    POINT,
    is_missing,
    is_number,
    names_years,
    number,
    time,
    whole,
)
from mse_core.tables.columns import Column
from mse_core.tables.report import quoted
from mse_core.tables.text import Sheet

MEASURES = ("catch", "area_catch", "index", "se", "cv", "effort", "mean_length", "value")
MOST_SERIES = 4 * limits.INDICES
SAMPLE = 2000  # Rows. They are enough to judge a column by.
_KEYS = ("year", "age", "season", "stock", "value")


def has_years(column: Column) -> bool:
    first = column.cells[:20]
    return names_years(column.header) or 2 * sum(bool(time(cell)) for cell in first) > len(first)


def is_numeric(column: Column) -> bool:
    filled = [cell for cell in column.cells[:SAMPLE] if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) >= len(filled)


def glanced(cells: Sequence[str], mark: str = POINT) -> Array:
    """Whatever numbers the cells hold, with no complaint about the rest."""
    other = COMMA if mark == POINT else POINT
    found = (number(cell, other) if (x := number(cell, mark)) is None else x for cell in cells)
    return np.array([np.nan if x is None or x in MISSING_CODES else x for x in found], float)


def years_of(cells: Sequence[str]) -> Array:
    return np.array([t.year if (t := time(cell, named=True)) else np.nan for cell in cells], float)


def telling_name(column: Column) -> str:
    """Its header, with the heading above it where the header alone says too little."""
    is_vague = meaning_of(column.header) in (None, "value") and is_numeric(column)
    adds = is_vague and meaning_of(column.over) not in (None, "year", "stock", "value", "age")
    return f"{column.over} {column.header}" if adds else column.header


def layout_of(columns: list[Column]) -> dict[int, Verdict]:
    """By position, for the columns that are no series of numbers."""
    named = {column.position: meaning_of(telling_name(column)) for column in columns}
    verdicts = _clocks(columns, named)
    clock = next((c for c in columns if c.position in verdicts), None)
    years = [cell for cell in clock.cells if not is_missing(cell)] if clock else []
    repeats, is_long = len(set(years)) < len(years), len(set(years)) < 0.75 * len(years)
    counted = [c for c in columns if named[c.position] == "catch" and is_numeric(c)]
    is_headed = sum(bool(column.header) for column in columns) > 1
    rows: list[tuple[str, ...]] = [(cell,) for cell in clock.cells] if clock else []
    for column in columns:
        meaning, numeric = named[column.position], is_numeric(column)
        if column.position in verdicts:
            continue
        codes = repeats and len(set(column.cells)) <= len(column.cells) / 2
        codes = codes and all(whole(cell) is not None for cell in column.cells[:SAMPLE])
        is_words = not numeric and not any(map(is_number, column.cells[:SAMPLE]))
        if names_labels(column.header) and (not numeric or codes):
            verdict = Verdict("label", _("Its header says so."))
        elif not numeric and meaning in (None, "value") and repeats and _parts(rows, column):
            verdict = Verdict("label", _("It tells apart the rows of each year."), True)
        elif meaning is None and not column.header and is_headed and (numeric or counted):
            verdict = Verdict("ignore", _("It has no header."))  # People do sums beside a table.
        elif meaning == "stock" and numeric and not codes and len(set(column.cells)) > 1:
            continue
        elif meaning in _KEYS and (numeric or meaning != "value"):
            verdict = by_header(meaning)
        elif not numeric and meaning is None and is_long and "value" in named.values():
            verdict = Verdict("label", _("It tells apart the rows of each year."), True)
        elif (not numeric and meaning in (None, "value")) or (
            is_words and (counted or meaning != "catch")
        ):
            verdict = Verdict("ignore", _("It holds words, not numbers."))
        else:
            continue
        verdicts[column.position] = verdict
        if verdict.role in ("label", "stock", "season") and rows:
            rows = [(*row, name) for row, name in zip(rows, names_in([column]), strict=True)]
    series = [c for c in columns if c.position not in verdicts]
    is_labelled = any(verdict.role == "label" for verdict in verdicts.values())
    if (
        is_labelled
        and len(series) == 1
        and not {*map(named_role, map(telling_name, columns))} & {*MEASURES}
    ):
        verdicts[series[0].position] = Verdict("value", _("The labels say what each row holds."))
    return verdicts


def _clocks(columns: list[Column], named: Mapping[int, str | None]) -> dict[int, Verdict]:
    """Of several, one that never changes, such as the date of a download, is none."""
    headed = [column for column in columns if named[column.position] == "year"]
    running = [column for column in headed if len(set(column.cells) - {""}) > 1] or headed[:1]
    verdicts = {column.position: by_header("year") for column in running}
    if not headed and (found := list(filter(has_years, columns))):
        first = max(found, key=lambda column: len(set(column.cells[:SAMPLE])) > 1)
        verdicts[first.position] = Verdict("year", _("It holds years."))
    still = Verdict("ignore", _("It is the same in every year."))
    return verdicts | {c.position: still for c in headed if c.position not in verdicts}


def _parts(rows: list[tuple[str, ...]], column: Column) -> bool:
    """Whether its words tell apart most of the rows that are still alike."""
    alike = len(rows) - len(set(rows))
    left = len(rows) - len(set(zip(rows, names_in([column]), strict=True)))
    return alike > 1 and left < 0.75 * alike


def names_in(parts: Sequence[Column], count: int = 0) -> list[str]:
    """Each row's name. One that is left blank is that of the row above, as under a merged cell."""
    names = [""] * (len(parts[0].cells) if parts else count)
    for column in parts:
        above, spellings = "", dict[str, str]()
        for at, cell in enumerate(column.cells):
            above = spellings.setdefault(cell.lower(), cell) or above
            names[at] = f"{names[at]} {above}".strip()
    return names


def witness(name: str, values: Array, verdict: Verdict | None = None) -> Witness:
    meaning = meaning_of(name)
    return Witness(name, values, "index" if meaning in _KEYS else meaning, verdict)


def weigh(sheet: Sheet, columns: list[Witness], years: Array, contents: Contents) -> list[Verdict]:
    """The evidence, with what the file's name adds to it."""
    limits.check(_("Series"), sum(column.verdict is None for column in columns), MOST_SERIES)
    default = None if meaning_of(sheet.stem) == "biomass" else file_role(sheet.stem)
    has_total = any(column.name.lower() == "catch" for column in columns)
    for column in (column for column in columns if column.verdict is None):
        if has_total and column.name.lower().startswith("catch."):
            column.verdict = by_header("area_catch")
        elif default in ("se", "cv") and _gives_errors(column, contents):
            column.verdict = Verdict(
                default, _("Its header does not say, but the file's name does.")
            )
    verdicts = judge(columns, years, "index" if default in ("se", "cv") else default)
    if default not in ("se", "cv"):
        return verdicts
    why = _("The file's name suggests errors, but they fit no index in {names}.")
    others = quoted(name for name in contents.files if name != sheet.name)
    why = why.format(names=others)
    return [
        replace(v, why=why, is_doubtful=True) if others and v.role == "index" else v
        for v in verdicts
    ]


def _gives_errors(column: Witness, contents: Contents) -> bool:
    """Files that are named for errors are read last, so their indices are known by now."""
    if column.role not in (None, "index"):
        return False
    bare = without_error_words(column.name)
    indices = [track for track in contents.tracks if track.role == "index" and track.values]
    for track in indices:
        if spoken(track.name) == bare:
            size = patterns.middle(column.values)
            return not size > max(0.7, 0.7 * float(np.median(list(track.values.values()))))
    is_set_aside = any(spoken(c.name) == bare and c.role == "ignore" for c in contents.columns)
    return is_set_aside or (bool(indices) and (column.meaning is None or bare in ("", "value")))
