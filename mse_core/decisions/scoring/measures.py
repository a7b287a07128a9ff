"""Single figures of a run, and their text: `final_depletion.q10`, `P(b_blim<1).each@first7`."""

import math
import re
from dataclasses import dataclass
from typing import Literal, cast

from mse_core import numbers, specs
from mse_core.arrays import Array
from mse_core.decisions.scoring import estimates
from mse_core.decisions.scoring.estimates import NO_ESTIMATE, Estimate
from mse_core.decisions.scoring.metrics import METRICS, Better, Metric
from mse_core.decisions.scoring.pool import Pool
from mse_core.decisions.scoring.status import QUANTITIES, is_above, is_below
from mse_core.errors import InputError, look_up
from mse_core.i18n import N_, _, ngettext
from mse_core.settings import STOCK_UNIT

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"

When = Literal["each", "average", "ever", "final"]
WHEN = {
    "each": N_("in each of {years}"),
    "average": N_("on average over {years}"),
    "ever": N_("at least once in {years}"),
    "final": N_("in the last of {years}"),
}


@dataclass(frozen=True)
class Window:
    """Some years of a run: `first7`, `last5`, `2011..2015` or `2020`. Empty text is all."""

    text: str = ""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"|(first|last)[1-9]\d{0,3}|\d{1,4}(\.\.\d{1,4})?", self.text):
            message = _('"{text}" is not a window of years. Write first7, last5 or 2011..2015.')
            raise InputError(message.format(text=self.text[:80]))
        first, last = self.bounds(range(1))
        if first > last:
            raise InputError(_('The years "{text}" are reversed.').format(text=self.text))

    def __str__(self) -> str:
        return f"@{self.text}" if self.text else ""

    def bounds(self, years: range) -> tuple[int, int]:
        """The first and last year, inclusive, for a run over `years`. They may lie outside it."""
        if self.text.startswith("first"):
            return years[0], years[0] + self._count - 1
        if self.text.startswith("last"):
            return years[-1] - self._count + 1, years[-1]
        first, _dots, last = self.text.partition("..")
        return (int(first), int(last or first)) if self.text else (years[0], years[-1])

    def fits(self, years: range) -> bool:
        return all(year in years for year in self.bounds(years))

    def cut(self, pool: Pool) -> Pool:
        return pool.between(*self.bounds(pool.years)) if self.text else pool

    def words(self) -> str:
        if self.text.startswith("first"):
            words = ngettext("the first year", "the first {count} years", self._count)
        elif self.text.startswith("last"):
            words = ngettext("the last year", "the last {count} years", self._count)
        else:
            return self.text.replace("..", "–") or _("the years")
        return words.format(count=self._count)

    @property
    def _count(self) -> int:
        return int(self.text.removeprefix("first").removeprefix("last"))


@dataclass(frozen=True)
class Statistic:
    """The mean, median or a quantile of a metric, across the futures."""

    metric: Metric
    statistic: str
    window: Window = Window()

    def __post_init__(self) -> None:
        # The digits are decimals, so q100 would pass for the maximum and give q10.
        if not re.fullmatch(r"mean|median|q(?!0+$|100+$)\d{2,4}", self.statistic):
            message = _('Unknown statistic "{text}". Write mean, median or a quantile: q05, q10.')
            raise InputError(message.format(text=self.statistic[:80]))
        if self.metric.is_probability and self.statistic != "mean":
            message = _("{name} is a probability, so it has only a mean: write {name}.mean.")
            raise InputError(message.format(name=self.metric.id))

    def __str__(self) -> str:
        return f"{self.metric.id}.{self.statistic}{self.window}"

    @property
    def better(self) -> Better:
        return self.metric.better

    @property
    def is_share(self) -> bool:
        return self.metric.is_share

    def estimate(self, pool: Pool, worst: Better | None = None) -> Estimate:
        """The statistic over the pool's weighted replicates, within the window.

        A metric that comes by year is taken in its own worst year, whatever `worst` is.
        """
        values = self.window.cut(pool).values(self.metric.values)
        if values is None:
            return NO_ESTIMATE
        if values.ndim == 3:
            values = _worst_year(values, pool, opposite(self.better))
        if self.statistic == "mean":
            return estimates.mean(values, pool.weights)
        return estimates.quantile(values, pool.weights, level_of(self.statistic))

    def label(self, stock_unit: str) -> str:
        label = _(self.metric.label)
        if self.window.text:
            label = f"{label}, {self.window.words()}"
        if self.metric.is_probability:
            return label
        return f"{label} ({statistic_words(self.statistic)})"

    def unit_label(self, stock_unit: str) -> str:
        return self.metric.unit_label(stock_unit)

    def show(self, value: float | None) -> str:
        return self.metric.show(value)


@dataclass(frozen=True)
class Chance:
    """The probability that a quantity is beyond a threshold, over a time frame."""

    quantity: str
    side: Literal["<", ">"]
    threshold: float
    when: When
    window: Window = Window()
    is_share = True

    def __post_init__(self) -> None:
        look_up(_("quantity"), self.quantity, QUANTITIES)
        look_up(_("time frame"), self.when, WHEN)

    def __str__(self) -> str:
        event = f"{self.quantity}{self.side}{specs.write_value(self.threshold)}"
        return f"P({event}).{self.when}{self.window}"

    @property
    def better(self) -> Better:
        is_wanted = (self.side == ">") != (self.quantity == "f_fmsy")
        return "higher" if is_wanted else "lower"

    def estimate(self, pool: Pool, worst: Better | None = None) -> Estimate:
        """The weighted share of futures with the event, from 0 to 1, within the window.

        "average" is the mean over years, "ever" counts any year, and "final" the last. "each" takes
        the year whose chance is highest or lowest, as `worst` says: by default, the less welcome.
        """
        values = self.window.cut(pool).values(QUANTITIES[self.quantity].values)
        if values is None:
            return NO_ESTIMATE
        events = (is_below if self.side == "<" else is_above)(values, self.threshold)
        if self.when == "each":
            outcome = _worst_year(events, pool, worst or opposite(self.better))
        elif self.when == "average":
            outcome = events.mean(axis=1)
        else:
            outcome = events.max(axis=1) if self.when == "ever" else events[:, -1]
        return estimates.mean(outcome, pool.weights)

    def event(self, stock_unit: str) -> str:
        """As in "the stock is below Blim in each of the first 7 years"."""
        quantity = QUANTITIES[self.quantity]
        if quantity.unit == STOCK_UNIT:
            level = f"{numbers.exact(self.threshold)} {stock_unit}"
        else:
            times = "" if self.threshold == 1 else f"{numbers.exact(self.threshold)} × "
            level = times + _(quantity.unit)
        words = _("{subject} is below {level} {when}")
        if self.side == ">":
            words = _("{subject} is above {level} {when}")
        return words.format(subject=_(quantity.subject), level=level, when=self._time_frame())

    def label(self, stock_unit: str) -> str:
        return _("Chance that {event}").format(event=self.event(stock_unit))

    def unit_label(self, stock_unit: str) -> str:
        return "%"

    def show(self, value: float | None) -> str:
        return numbers.percent(value)

    def _time_frame(self) -> str:
        if not self.window.text:
            whole = {"each": _("in each year"), "average": _("on average")}
            return (whole | {"ever": _("at least once"), "final": _("at the end")})[self.when]
        first, last = self.window.bounds(range(1))
        template = _("in {years}") if first == last else _(WHEN[self.when])
        return template.format(years=self.window.words())


Measure = Statistic | Chance


def parse_measure(text: str) -> Measure:
    """The measure for `METRIC.STATISTIC@WINDOW`, or for `P(QUANTITY<NUMBER).WHEN@WINDOW` (or >).

    The window is optional. So is the statistic: the median, or the mean of a probability.
    """
    body, _at, years = "".join(text.split()).partition("@")
    window = Window(years)
    if event := re.fullmatch(rf"P\((\w+)([<>])({NUMBER})\)\.(\w+)", body):
        quantity, side, threshold, when = event.groups()
        return Chance(
            quantity, "<" if side == "<" else ">", float(threshold), cast(When, when), window
        )
    if body.startswith("P("):
        message = _('"{text}" should have the form P(b_blim<1).each.')
        raise InputError(message.format(text=text[:80]))
    name, _dot, statistic = body.partition(".")
    metric = look_up(_("metric"), name, METRICS)
    return Statistic(metric, statistic or usual_statistic(metric), window)


def usual_statistic(metric: Metric) -> str:
    return "mean" if metric.is_probability else "median"


def level_of(statistic: str) -> float:
    """The quantile's level: 0.5 for "median", 0.1 for "q10", 0.025 for "q025"."""
    return 0.5 if statistic == "median" else float(f"0.{statistic[1:]}")


def statistic_words(statistic: str) -> str:
    if statistic in ("mean", "median"):
        return _("mean") if statistic == "mean" else _("median")
    level = level_of(statistic)
    words = _("lowest {share}%") if level <= 0.5 else _("highest {share}%")
    return words.format(share=numbers.exact(100 * min(level, 1 - level)))


def opposite(better: Better) -> Better:
    return "higher" if better == "lower" else "lower"


def _worst_year(events: Array, pool: Pool, worst: Better) -> Array:
    by_year = pool.weights @ events.mean(axis=2)
    return events[:, by_year.argmax() if worst == "higher" else by_year.argmin()]


def in_words(measure: Measure, value: float, stock_unit: str) -> str:
    if (
        isinstance(measure, Statistic)
        and measure.metric.unit == STOCK_UNIT
        and math.isfinite(value)
    ):
        return numbers.with_unit(value, stock_unit)
    unit = "" if measure.is_share else f" {measure.unit_label(stock_unit)}"
    return measure.show(value) + (unit if math.isfinite(value) else "")
