"""The two axes of a curve: the indicators that it can read, and the things that it can set."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from mse_core import numbers
from mse_core.i18n import N_, _
from mse_core.procedures.procedure import Needs
from mse_core.settings import BIOMASS_UNIT, STOCK_UNIT, Interval, unit_words

IndicatorName = Literal[
    "index", "trend", "index_change", "mean_length", "b_bmsy", "depletion", "biomass"
]
OutputName = Literal["tac", "change", "f", "effort", "start", "catch"]


@dataclass(frozen=True)
class Scale:
    """An axis. In STOCK_UNIT, `usual` and `range` are shares of the stock's catch scale."""

    label: str  # In a menu.
    axis: str  # On a picture.
    unit: str
    usual: Interval  # The first and last points, if none are given.
    range: Interval  # What a search covers.
    words: str  # A value in a sentence, with {percent} or {number}.

    def say(self, value: float, unit: str) -> str:
        amount, unit = numbers.exact(value), unit_words(self.unit, unit)
        return _(self.words).format(percent=numbers.exact_percent(value), number=amount, unit=unit)


@dataclass(frozen=True)
class Indicator(Scale):
    subject: str  # As in "when the survey is at...".
    needs: Needs
    settings: tuple[str, ...] = ()  # Those of a curve that bear on it.

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        return _(self.subject), self.say(level, unit)


_AGAINST_BASE = ("window", "base_years", "base_until")
INDICATORS: dict[str, Indicator] = {
    "index": Indicator(
        N_("The survey, against base years"),
        N_("Survey ÷ base years"),
        N_("× base years"),
        (0.5, 1.5),
        (0, 3),
        N_("{percent} of its base level"),
        N_("the survey"),
        Needs.INDEX,
        _AGAINST_BASE,
    ),
    "trend": Indicator(
        N_("The survey's trend"),
        N_("Survey trend, a year"),
        "fraction a year",
        (-0.2, 0.2),
        (-0.3, 0.3),
        N_("{percent} a year"),
        N_("the survey's trend"),
        Needs.INDEX,
        ("window",),
    ),
    "index_change": Indicator(
        N_("The survey, against the years just before"),
        N_("Survey ÷ the years before"),
        N_("× the years before"),
        (0.8, 1.2),
        (0, 2),
        N_("{percent} of its earlier level"),
        N_("the survey"),
        Needs.INDEX,
        ("window", "base_years"),
    ),
    "mean_length": Indicator(
        N_("The mean length of the catch"),
        N_("Mean length ÷ base years"),
        N_("× base years"),
        (0.9, 1.1),
        (0.7, 1.4),
        N_("{percent} of its base level"),
        N_("the mean length"),
        Needs.LENGTHS,
        _AGAINST_BASE,
    ),
    "b_bmsy": Indicator(
        N_("The assessed stock, against Bmsy"),
        N_("Stock size (B/Bmsy)"),
        N_("× Bmsy"),
        (0.4, 0.8),
        (0, 2),
        N_("{percent} of Bmsy"),
        N_("the stock"),
        Needs.ASSESSMENT,
    ),
    "depletion": Indicator(
        N_("The assessed stock, against its unfished size"),
        N_("Stock size ÷ unfished"),
        N_("× unfished"),
        (0.1, 0.4),
        (0, 1),
        N_("{percent} of its unfished size"),
        N_("the stock"),
        Needs.ASSESSMENT,
    ),
    "biomass": Indicator(
        N_("The assessed biomass"),
        N_("Biomass"),
        BIOMASS_UNIT,
        (1, 3),
        (0, 10),
        "{number} {unit}",
        N_("the stock"),
        Needs.ASSESSMENT,
    ),
}


@dataclass(frozen=True)
class Output(Scale):
    times: str = ""  # In the working, what the curve's value multiplies to give the TAC.
    phrase: Callable[[float], str | None] = lambda _value: None  # Where `words` would be clumsy.

    def say(self, value: float, unit: str) -> str:
        """A clause, such as "the TAC is 500 t"."""
        if value == 0:
            return _("the fishery is closed")
        return self.phrase(value) or super().say(value, unit)


def _change(multiple: float) -> str:
    if multiple == 1:
        return _("the TAC stays as it was")
    words = _("the TAC rises by {percent}") if multiple > 1 else _("the TAC is cut by {percent}")
    return words.format(percent=numbers.exact_percent(abs(multiple - 1)))


OUTPUTS: dict[str, Output] = {
    "tac": Output(
        N_("The TAC"), N_("TAC"), STOCK_UNIT, (0, 0.5), (0, 1), N_("the TAC is {number} {unit}")
    ),
    "change": Output(
        N_("The change in the TAC"),
        N_("TAC ÷ last TAC"),
        N_("× last TAC"),
        (0.8, 1.2),
        (0, 2),
        "",
        N_("last TAC"),
        _change,
    ),
    "f": Output(
        N_("The fishing rate"),
        N_("F/Fmsy"),
        N_("× Fmsy"),
        (0, 1),
        (0, 1.5),
        N_("the fishing rate is {percent} of Fmsy"),
    ),
    "effort": Output(
        N_("Fishing effort, with no quota"),
        N_("Effort ÷ last year's"),
        N_("× last year's"),
        (0.5, 1.2),
        (0, 3),
        N_("effort is {percent} of the last historical year's"),
    ),
    "start": Output(
        N_("The TAC, as a multiple of the starting TAC"),
        N_("TAC ÷ starting TAC"),
        N_("× starting TAC"),
        (0, 1.5),
        (0, 3),
        N_("the TAC is {percent} of the starting TAC"),
        N_("starting TAC"),
    ),
    "catch": Output(
        N_("The TAC, as a multiple of the last catch"),
        N_("TAC ÷ last catch"),
        N_("× last catch"),
        (0.8, 1.2),
        (0, 2),
        N_("the TAC is {percent} of the last catch"),
        N_("last catch"),
    ),
}
