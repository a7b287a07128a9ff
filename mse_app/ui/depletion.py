"""Three boxes in which a person states how much of a stock was left in some year."""

from collections.abc import Sequence

from mse_app.ui.reading import as_typed, typed_number
from mse_core.errors import InputError
from mse_core.fitting.bayesian.settings import check_depletion
from mse_core.i18n import N_, _
from mse_core.settings import Interval

TITLE = N_("Stock left in a given year")
HELP = N_(
    "If an assessment or a survey says how much of the unfished stock was left in some year, give "
    "a range that you are 95% sure of."
)
BOXES = {"year": N_("Year"), "low": N_("At least, %"), "high": N_("At most, %")}


def rows(stated: dict[int, Interval]) -> list[tuple[str, str, str]]:
    """What the boxes hold: a row for each statement, and an empty one for another."""
    filled = [
        (str(y), as_typed(100 * low), as_typed(100 * high)) for y, (low, high) in stated.items()
    ]
    return [*filled, ("", "", "")]


def read(typed: Sequence[Sequence[str]]) -> dict[int, Interval]:
    """B/K by year. An empty row says nothing."""
    stated = {}
    for row in typed:
        year, *ends = (text.strip().removesuffix("%").strip() for text in row)
        if not (year or any(ends)):
            continue
        if not (year.isdecimal() and len(year) <= 4 and all(ends)):
            raise InputError(_("Give a year and both percentages, or leave all three empty."))
        if int(year) in stated:
            raise InputError(_("The depletion in {year} is given twice.").format(year=year))
        low, high = (round(typed_number(text) / 100, 10) for text in ends)
        check_depletion(int(year), (low, high))
        stated[int(year)] = low, high
    return stated
