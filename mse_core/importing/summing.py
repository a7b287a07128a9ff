"""Whether several columns of catch are parts to add up, or hold a total or rival figures."""

import math
import re
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mse_core.arrays import Array
from mse_core.importing.formats.contents import Track
from mse_core.stocks.roles import spoken, unit_in
from mse_core.tables import patterns
from mse_core.tables.cells import words

_KINDS = {
    "discards": r"discards?|rejets?|descartes?",
    "extra": r"bycatch\w*|unreported|unallocated|misreported|illegal|iuu|recreational|sport",
    "landings": r"landings?|debarquements?|desembarques?|descargas?",
    "catch": r"catch(es)?|captur\w+|prises?|removals?|yield|harvest",
}
_TOTAL_WORDS = {"total", "totale", "totales", "all"}
# Words for who made a figure, or how. Columns that differ only by these count the same fish.
_SOURCES = re.compile(
    r"official\w*|officiel\w*|oficial\w*|ices|ciem|nafo|fao|wg|acom|statlant|stacfis|reported|nominal"
    r"|est|estim\w+|obs|observed|pred\w*|fit|fitted|model\w*|revised|corrected|adjusted|raised|old|new"
    r"|prelim\w*|provisional|final|reconstructed|sop|used|mean|median|t|kt|kg|mt|tonnes|tons|lbs?"
)
_UNIT_FACTORS = (1e3, 1e6, 2.20462, 2204.62)
_MOST_COMPARED = 40
# A plain "tons" may be short, long or metric, so it is not here.
_TONNES = {
    r"kgs?|kilos?|kilogram\w*": 1e-3,
    r"lbs?|pounds": 0.00045359237,
    r"m?t|tm|tonnes?|toneladas?|metric tons": 1.0,
    r"kt|(1?000|1 000|thousand) (t|tonnes)": 1e3,
}


class Without(NamedTuple):
    """The sum of all the columns but one of these. The likeliest comes first."""

    places: list[int]


def tonnes_in(unit: str) -> float:
    """The tonnes in one of this unit; 0 if it is no weight that we know."""
    name = " ".join(words(unit)) if "/" not in unit else ""
    return next((size for form, size in _TONNES.items() if re.fullmatch(form, name)), 0.0)


def kind_of(track: Track) -> str:
    """One of "total", "landings", "discards", "extra" and "catch"; empty if the name gives none."""
    name = spoken(track.name)
    kinds = (kind for kind, form in _KINDS.items() if re.search(rf"\b({form})\b", name))
    return track.kind or next(kinds, "")


def likely_total(parts: list[Track]) -> tuple[int | str | Without | None, bool]:
    """The place of the total, or "sum" or "once"; and whether that is sure enough not to ask."""
    once = {year: value for track in parts for year, value in track.values.items()}
    overlap = sum(len(track.values) for track in parts) > len(once)
    table = np.array([[track.values.get(year, np.nan) for year in once] for track in parts])
    declared = [at for at, track in enumerate(parts) if track.kind == "total"]
    is_one_file = len({t.file for t in parts}) == 1 or all(t.group == "VPA" for t in parts)
    units = [unit_in(track.name) for track in parts if not track.group]
    kinds = {tonnes_in(unit) or unit for unit in units}
    if len(kinds - {""}) > 1 and not all(tonnes_in(unit_in(track.name)) for track in parts):
        return None, False
    if not overlap:
        return "sum", True
    if len(declared) == 1 and is_one_file:
        return declared[0], True
    if all(track.values.items() <= once.items() for track in parts):
        return "once", True
    totals = declared or [at for at, track in enumerate(parts) if _is_named_total(track)]
    for at in totals or range(len(parts) if len(parts) > 2 else 0):
        if _adds_up(table[at], np.delete(table, at, axis=0)):
            return at, is_one_file
    if totals or not is_one_file:
        return _largest(table, totals or list(range(len(parts)))), False
    if len(parts) > _MOST_COMPARED:
        return "sum", True
    for at in range(len(parts)):
        if len(once) >= patterns.FEWEST_ROWS and patterns.parts_of(
            table[at], list(np.delete(table, at, axis=0))
        ):
            return Without([at]), False  # A subtotal.
    for pair in combinations(range(len(parts)), 2):
        if _are_rivals(parts[pair[0]], parts[pair[1]], table[pair[0]], table[pair[1]]):
            larger = _largest(table, list(pair))
            return larger if len(parts) == 2 else Without([sum(pair) - larger, larger]), False
    return "sum", True


def _largest(table: Array, places: list[int]) -> int:
    return places[int(np.nansum(table[places], axis=1).argmax())]


def _is_named_total(track: Track) -> bool:
    said = set(spoken(track.name.partition("(")[0]).split())
    is_bare = len(said) == 1 and re.fullmatch(r"catch(es)?|captur[ae]s?|prises", min(said))
    return bool(is_bare or said & _TOTAL_WORDS)


def _adds_up(total: Array, others: Array) -> bool:
    """In every year in which it has a value."""
    pairs = zip(total, np.nansum(others, axis=0), strict=True)
    return all(math.isclose(given, added, rel_tol=0.02) for given, added in pairs if given >= 0)


def _qualifiers(track: Track) -> set[str]:
    """The words that might name a fleet or an area."""
    name = re.sub(rf"\b({_KINDS['landings']}|{_KINDS['catch']})\b", "", spoken(track.name))
    return {word for word in name.split() if not _SOURCES.fullmatch(word)}


def _are_rivals(one: Track, other: Track, first: Array, second: Array) -> bool:
    """Two figures for the same fish, or a column that is no catch at all."""
    ratios = np.exp(np.subtract(*patterns.logs(first, second)))
    kinds = {kind_of(one), kind_of(other)}
    if not len(ratios) or (one.group and other.group):
        return False
    factor = max(np.median(ratios), 1 / np.median(ratios))
    if len(ratios) > 2 and any(
        np.allclose(np.maximum(ratios, 1 / ratios), f, rtol=0.01) for f in _UNIT_FACTORS
    ):
        return True
    small = first if np.median(ratios) < 1 else second
    if (
        factor > 100
        and np.nanmax(small) < 2
        and np.nanmax(first + second) > 50
        and "discards" not in kinds
    ):
        return True
    if kinds & {"discards", "extra"} and len(kinds) > 1:
        return False
    mine, theirs = _qualifiers(one), _qualifiers(other)
    if "" not in kinds and (
        mine == theirs or (len(kinds) == 1 and (mine < theirs or theirs < mine))
    ):
        return True
    is_same = len(ratios) >= patterns.FEWEST_ROWS and abs(np.log(ratios)).max() < 0.05
    return bool(is_same or patterns.is_constant(first) != patterns.is_constant(second))
