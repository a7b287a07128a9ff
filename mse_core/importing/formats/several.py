"""One stock out of several in a sheet: named in a column, side by side, or one below another."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents, Verdict
from mse_core.importing.formats.guessing import names_in, telling_name, years_of
from mse_core.stocks.roles import meaning_of, names_labels, part_words, spoken
from mse_core.tables.columns import Column, is_data, is_key
from mse_core.tables.report import Report, quoted, shown, spans
from mse_core.tables.text import Sheet

_SUM = "sum"
_NAMED_AT_ONCE = 6


def choose_stock(
    file: str, names: Iterable[str], contents: Contents, report: Report, may_be_one: bool = False
) -> str | None:
    """None while the question is open. With `may_be_one`, they may be the parts of one stock."""
    choices = {name: name for name in names}
    count = len(choices)
    chosen = next(iter(choices)) if count == 1 else None
    text = _("{file} holds {count} stocks. Which one do you want?").format(file=file, count=count)
    if may_be_one:
        text = _("{file} seems to hold several stocks: {names}. Which one do you want?")
        text = text.format(
            file=file, names=quoted(list(choices)[:_NAMED_AT_ONCE]) + "…" * (count > _NAMED_AT_ONCE)
        )
        choices[_SUM] = _("They are parts of one stock: add up their catches")
    chosen = report.ask("stock", text, choices, chosen)
    if chosen is not None and not (may_be_one and chosen == _SUM):
        if count > 1:
            text = _('Only "{stock}" was read, out of {count} stocks.')
            report.note(file, text, stock=shown(chosen), count=count)
        contents.stock = contents.hints.name = chosen
    return chosen


def rows_named(columns: list[Column], names: Sequence[str], chosen: str | None) -> list[Column]:
    kept = [at for at, name in enumerate(names) if name == chosen]
    return [column.only(kept) for column in columns] if kept else []


def one_of_column(
    columns: list[Column], stocks: Column, contents: Contents, report: Report
) -> list[Column]:
    names = names_in([stocks])
    return rows_named(columns, names, choose_stock(stocks.file, names, contents, report))


def one_of_rows(
    sheet: Sheet,
    columns: list[Column],
    layout: Mapping[int, Verdict],
    contents: Contents,
    report: Report,
) -> list[Column]:
    """No columns while the question is open."""

    def having(role: str) -> list[Column]:
        return [c for c in columns if c.position in layout and layout[c.position].role == role]

    if stocks := having("stock"):
        return one_of_column(columns, stocks[0], contents, report)
    if not having("year") or not any(meaning_of(telling_name(c)) == "catch" for c in columns):
        return columns
    for label in having("label"):
        is_vague = not names_labels(label.header) or spoken(label.header) in (
            "name",
            "nom",
            "nombre",
        )
        names = names_in([label])
        is_given = any(
            f"role:{n}" in report.answers for n in (label.name, f"{label.file}:{label.name}")
        )
        if is_vague and not is_given and len({*names}) > 1 and not _are_parts({*names}):
            chosen = choose_stock(sheet.name, names, contents, report, may_be_one=True)
            return columns if chosen == _SUM else rows_named(columns, names, chosen)
    if not having("label") + having("season") and (names := _blocks(sheet, having("year")[0])):
        return rows_named(columns, names, choose_stock(sheet.name, names, contents, report))
    return columns


def _blocks(sheet: Sheet, clock: Column) -> list[str]:
    """Each row's block, where the years start again. A block's name is the title above it."""
    steps = np.diff(years_of(clock.cells))
    if clock.across or len({*clock.cells}) > len(clock.cells) - 3 or (steps == 0).any():
        return []
    way = 1 if np.count_nonzero(steps > 0) > np.count_nonzero(steps < 0) else -1
    starts = [0, *(np.flatnonzero(way * steps < 0) + 1).tolist(), len(clock.cells)]
    if len(starts) < 3 or np.diff(starts).min() < 3:
        return []
    names: list[str] = []
    taken = set[str]()
    for first, end in pairwise(starts):
        above = sheet.rows[clock.lines[first - 1] if first else 0 : clock.lines[first] - 1]
        titles = [
            row for row in above if any(row) and not any(is_key(c) or is_data(c) for c in row)
        ]
        title = next((next(filter(None, r)) for r in titles[::-1] if sum(map(bool, r)) == 1), "")
        if not title or title in taken:
            title = _("rows {rows}").format(
                rows=spans(range(clock.lines[first], clock.lines[end - 1] + 1))
            )
        taken.add(title)
        names += [title] * (end - first)
    return names


def one_of_columns(
    sheet: Sheet, columns: list[Column], contents: Contents, report: Report
) -> list[Column]:
    """Under a stacked header. Headers that come twice take their headings' names too."""
    own = {c.position: c.header.removeprefix(c.over).strip() for c in columns}
    heads = [c.over for c in columns if c.over and meaning_of(own[c.position]) == "catch"]
    heads = [*dict.fromkeys(head for head in heads if meaning_of(head) is None)]
    if len(heads) > 1 and not _are_parts(heads):
        chosen = choose_stock(sheet.name, heads, contents, report, may_be_one=True)
        if chosen is None:
            return []
        if chosen != _SUM:
            kept = [
                replace(c, header=own[c.position], over="") for c in columns if c.over == chosen
            ]
            has_clock = any(is_key(column.header) for column in kept)
            return [
                c for c in columns if not c.over and not (has_clock and is_key(c.header))
            ] + kept
    counts = Counter(column.header for column in columns)
    return [
        replace(c, header=f"{c.over} {c.header}".strip())
        if counts[c.header] > 1 and not is_key(c.header)
        else c
        for c in columns
    ]


def _are_parts(names: Iterable[str]) -> bool:
    """As gears, areas, countries and kinds of catch are."""
    found = [
        all(part_words(name)) or spoken(name) in _countries() or meaning_of(name) is not None
        for name in names
    ]
    return 2 * sum(found) > len(found)


@cache
def _countries() -> frozenset[str]:
    from babel import Locale  # Slow to import, and most commands never need it.

    names = (name for code in ("en", "fr", "es") for name in Locale(code).territories.values())
    return frozenset(map(spoken, names))
