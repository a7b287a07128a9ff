"""Columns that follow from their neighbours: limits, errors, totals, copies and ratios.

Each test takes a column and those near it, and gives a verdict to any that it explains.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations, product

import numpy as np

from mse_core.i18n import _
from mse_core.importing.formats.contents import Verdict
from mse_core.importing.formats.witnesses import Witness, by_header
from mse_core.stocks.roles import meaning_of, named_role, part_words, spoken, without_error_words
from mse_core.tables import patterns
from mse_core.tables.patterns import known, middle
from mse_core.tables.report import quoted

FITTED = r"\b(fit|fitted|pred\w*|hat|expected|resid\w*|model\w*|smooth\w*)\b"
_ENDS = {"lo", "hi", "low", "high", "min", "max", "l", "u", "lb", "ub", "inf", "sup"}
_MOST_SOURCES = 8


def find_bounds(centre: Witness, near: Sequence[Witness]) -> None:
    """Set aside the columns that bracket `centre`."""
    if centre.verdict and centre.verdict.is_telling:
        return
    free = [c for c in near if c.verdict is None and c.role in (None, centre.role)]
    free = [c for c in free if c.role in (None, "catch", "index")]
    lows = [c for c in free if _is_side(c, centre, -1)]
    highs = [c for c in free if _is_side(c, centre, 1)]
    why = _("It is a confidence limit of {names}.")
    for end in (*lows, *highs):
        if centre.words < end.words and _is_end_word(end.words - centre.words):
            end.set_aside(why, centre)
    for low, high in product(lows, highs):
        if (
            not (low.verdict or high.verdict)
            and (is_sure := _brackets(low, centre, high)) is not None
        ):
            for end in (low, high):
                end.set_aside(why, centre, is_open=not is_sure)


def _brackets(low: Witness, centre: Witness, high: Witness) -> bool | None:
    """True where the ends are surely its limits, False where they may be, and else None."""

    def is_within(factor: float, spread: float) -> bool:
        ends = (low.values, high.values)
        return all(
            patterns.stays_within(x, centre.values, 1 / factor, factor, spread) for x in ends
        )

    extras = [low.words - high.words, high.words - low.words]
    tails = [sum(int(word) for word in extra if word.isdigit()) for extra in extras]
    if all(map(_is_end_word, extras)) or (sum(tails) == 100 and tails[0] < 50 and all(tails)):
        return True  # Such as CatchLo and CatchHi, or p05 and p95.
    is_even = patterns.is_interval(low.values, centre.values, high.values)
    is_unnamed = low.meaning is None and high.meaning is None
    is_namesake = centre.words < low.words & high.words
    if is_even:
        return is_namesake or (is_unnamed and centre.meaning is not None)
    if any(part_words(" ".join(extras[0] - {*low.stem.split()}))):
        return None
    if is_namesake and is_within(10, 0.5):
        return not any(word.isdigit() for word in extras[0]) and is_within(3, 0.3)
    return False if is_within(1.5, 0.1) or (is_unnamed and is_within(3.3, 0.2)) else None


def _is_end_word(extra: set[str]) -> bool:
    letters = {word for word in extra if not word.isdigit()}
    return len(letters) == 1 and letters <= _ENDS


def _is_side(end: Witness, centre: Witness, sign: int) -> bool:
    gaps = sign * known(end.values - centre.values)
    is_covered = len(gaps) >= 0.8 * len(known(end.values))
    return bool(is_covered and gaps.min() >= 0 and np.mean(gaps > 0) > 0.5)


def find_errors(column: Witness, near: Sequence[Witness]) -> None:
    """An error may be that of something else, and "std" and "SE" may mean no error at all."""
    if column.verdict or column.meaning not in ("se", "cv") or column.name[:3].lower() == "se.":
        return
    bare = without_error_words(column.name)
    owner = next((c for c in near if bare and spoken(c.name) == bare), None)
    role = owner.role if owner else named_role(bare)
    if role not in (None, "index", "value", "mean_length") or meaning_of(bare) == "mean_length":
        column.verdict = Verdict("ignore", _("It gives the errors of something that is no index."))
        return
    indices = [owner] if owner else [c for c in near if c.role in ("index", None)]
    if column.meaning == "cv" or not bare or not column.words & {"std", "se"}:
        return
    is_large = [middle(column.values - 0.6 * index.values) > 0 for index in indices]
    follows = any(patterns.agreement(column.values, c.values)[0] > 0.7 for c in indices)
    is_standardised = "std" in column.words and (
        middle(column.values) > 0.7 or (follows and all(is_large))
    )
    is_relative = abs(np.mean(known(column.values)) - 1) < 0.1
    if (is_standardised and (all(is_large) or is_relative or not owner)) or (
        indices and all(is_large) and middle(column.values) > 1.5
    ):
        why = _("Its header suggests an error, but its values are as large as an index's.")
        column.verdict = Verdict("index", why, is_doubtful=True, is_telling=True)


def find_totals(total: Witness, near: Sequence[Witness]) -> None:
    is_total = spoken(total.name) == "total"
    if total.verdict or total.role not in ("catch", None, "index"):
        return
    if len(known(total.values)) < patterns.FEWEST_ROWS and not (is_total or total.role == "catch"):
        return
    others = [c for c in near if c.role in ("catch", None, "index")]
    if total.meaning == "catch":
        others = [c for c in others if c.role != "index"]
    if total.meaning == "catch" and not any(c.is_unknown for c in others):
        return
    parts = [others[at] for at in patterns.parts_of(total.values, [c.values for c in others])]
    if parts and (total.meaning == "catch" or (is_total and all(c.role != "index" for c in parts))):
        why = _("It is a part of {names}.").format(names=quoted([total.name]))
        total.meaning = "catch"
        for part in parts:
            if part.is_unknown:
                part.verdict = Verdict("catch", why)
    elif parts and total.meaning:
        for part in parts:
            if part.verdict is None and part.role != "catch":
                part.set_aside(_("It is a part of {names}."), total, is_open=bool(part.meaning))
        if any(part.role == "catch" for part in parts):
            total.set_aside(_("It is the sum of {names}."), *parts, is_open=True)
    elif parts:
        has_more = (
            np.isfinite(total.values) & np.isnan([p.values for p in parts]).all(axis=0)
        ).any()
        is_open = bool(has_more) or all(part.meaning is None for part in parts)
        total.set_aside(_("It is the sum of {names}."), *parts, is_open=is_open)


def _sources(column: Witness, near: Sequence[Witness]) -> Iterator[Witness]:
    """Those from which it might have been worked out."""
    return (c for c in near if c.varies and not (c.verdict and c.verdict.is_telling))


def find_copies(column: Witness, near: Sequence[Witness]) -> None:
    if column.verdict is None and column.stem and re.search(FITTED, spoken(column.name)):
        fitted = (c for c in near if spoken(c.name) == column.stem)
        column.set_aside(_("It is a model's fit to {names}."), *fitted)
    for source in _sources(column, near) if column.is_unknown else ():
        if source.meaning and patterns.scatter(column.values, source.values) < 0.05:
            is_catch = source.role == "catch"  # It may be a fixed share of the fishery.
            column.set_aside(_("It is a multiple of {names}."), source, is_open=is_catch)
            break
        running = np.nancumsum(source.values)
        if source.role == "catch" and patterns.scatter(column.values, running) < 0.01:
            column.set_aside(_("It is the running total of {names}."), source)
            break


def find_ratios(column: Witness, near: Sequence[Witness]) -> None:
    if not column.is_unknown:
        return
    for top, bottom in permutations(list(_sources(column, near))[:_MOST_SOURCES], 2):
        if top.meaning is None or patterns.scatter(column.values, top.values, bottom.values) > 0.05:
            continue
        if bottom.role == "effort":
            why = _("It is the ratio of {names}.").format(names=quoted([top.name, bottom.name]))
            column.verdict = Verdict("index", why)
        elif bottom.meaning == "fishing":
            column.verdict = by_header("estimate")
        elif bottom.meaning or middle(column.values) < middle(bottom.values):
            is_open = bottom.meaning is None
            column.set_aside(_("It is the ratio of {names}."), top, bottom, is_open=is_open)
        return


TESTS = (find_bounds, find_errors, find_totals, find_copies, find_ratios)
