"""Objectives: a figure, and the threshold that it must meet."""

import math
import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from mse_core import numbers, specs
from mse_core.decisions.scoring.estimates import NO_ESTIMATE, Estimate
from mse_core.decisions.scoring.measures import NUMBER, Chance, Measure, parse_measure
from mse_core.decisions.scoring.pool import Pool
from mse_core.errors import InputError, located
from mse_core.i18n import N_, _, ngettext
from mse_core.stocks.stock import Stock

COMPARISONS = {"<": operator.lt, "<=": operator.le, ">=": operator.ge, ">": operator.gt}
COMPARISON_WORDS = {
    "<": N_("less than"),
    "<=": N_("at most"),
    ">=": N_("at least"),
    ">": N_("more than"),
}


@dataclass(frozen=True)
class Objective:
    measure: Measure
    comparison: str
    threshold: float
    name: str = ""  # Stands in for the sentence, where the stock gives one.
    is_example: bool = False

    def __post_init__(self) -> None:
        is_probability = isinstance(self.measure, Chance) or self.measure.metric.is_probability
        if is_probability and not 0 <= self.threshold <= 1:
            message = _("A probability lies between 0 and 1, so it cannot be {value:g}.")
            raise InputError(message.format(value=self.threshold))

    def __str__(self) -> str:
        return f"{self.measure}{self.comparison}{specs.write_value(self.threshold)}"

    @property
    def is_floor(self) -> bool:
        return self.comparison.startswith(">")

    def estimate(self, pool: Pool) -> Estimate:
        """The figure to be judged. A chance in "each" year is taken in the year hardest to meet.

        A run too short for the objective's years gives no estimate, rather than an error.
        """
        if not self.measure.window.fits(pool.years):
            return NO_ESTIMATE
        return self.measure.estimate(pool, worst="lower" if self.is_floor else "higher")

    def is_met(self, value: float) -> bool | None:
        """Whether `value` meets the threshold; None for NaN, which has no meaning in this run."""
        if math.isnan(value):
            return None
        # A TAC of 20,000 is "at least 20,000", whatever rounding did to it on the way.
        is_equal = math.isclose(value, self.threshold, rel_tol=1e-9)
        return COMPARISONS[self.comparison](self.threshold if is_equal else value, self.threshold)

    def show(self, value: float) -> str:
        """With the digits that it takes for the figure to read as it is judged."""
        usual, level = self.measure.show(value), self.threshold
        is_on_it = math.isclose(value, level, rel_tol=1e-9)
        if (
            usual != self.measure.show(level)
            or is_on_it
            or self.is_met(value) is self.is_met(level)
        ):
            return usual
        write = numbers.percent if self.measure.is_share else numbers.amount
        places = (1, 2, 3) if self.measure.is_share else (4, 5, 6)
        return next((write(value, n) for n in places if write(value, n) != write(level, n)), usual)

    def margin(self, value: float) -> float:
        """How far the figure is on the right side of the threshold; negative if it misses."""
        return value - self.threshold if self.is_floor else self.threshold - value

    def sentence(self, stock_unit: str) -> str:
        if self.name:
            return _(self.name)
        measure, bound = self.measure, _(COMPARISON_WORDS[self.comparison])
        if measure.is_share:
            level = numbers.exact_percent(self.threshold)
        else:
            level = f"{numbers.exact(self.threshold)} {measure.unit_label(stock_unit)}"
        if isinstance(measure, Chance):
            words = _("{bound} {level} chance that {event}")
            text = words.format(bound=bound, level=level, event=measure.event(stock_unit))
            return text[0].upper() + text[1:]
        words = _("{figure} is {bound} {level}")
        return words.format(figure=measure.label(stock_unit), bound=bound, level=level)


@lru_cache
def parse_objective(text: str, name: str = "", is_example: bool = False) -> Objective:
    """The objective for `final_depletion.q10>=0.2` or `P(b_blim<1).each@first7<0.1`."""
    with located(_('Objective "{text}"').format(text=text[:80])):
        parts = re.fullmatch(rf"(.{{1,200}}?)(<=|>=|<|>)({NUMBER})", "".join(text.split())[:300])
        if not parts:
            raise InputError(_("write a figure, then <, <=, >= or >, then a number."))
        return Objective(parse_measure(parts[1]), parts[2], float(parts[3]), name, is_example)


def stock_objectives(stock: Stock) -> list[Objective]:
    entries = stock.manifest.objectives
    return [parse_objective(entry.test, entry.name, entry.example) for entry in entries]


def examples_note(objectives: Sequence[Objective]) -> str:
    """Says which of them are only examples; empty if none is."""
    places = [str(place) for place, each in enumerate(objectives, 1) if each.is_example]
    if not places:
        return ""
    if len(places) == len(objectives):
        return _("These objectives are examples: none were agreed.")
    words = ngettext(
        "Objective {places} is still an example.",
        "Objectives {places} are still examples.",
        len(places),
    )
    return words.format(places=", ".join(places))


def at_least_as_good(measure: Measure, threshold: float) -> Objective:
    """The objective that the measure is at `threshold`, or on its better side."""
    return Objective(measure, ">=" if measure.better == "higher" else "<=", threshold)
