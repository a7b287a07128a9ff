"""Every metric. Tables, axis menus and objectives pick up whatever is declared here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mse_core import numbers
from mse_core.arrays import YEAR, Array
from mse_core.decisions.scoring.status import STATES, b_btarget, below_blim, overfished
from mse_core.i18n import N_, _
from mse_core.settings import STOCK_UNIT
from mse_core.simulation.trajectories import Trajectories

PROBABILITY = "probability"
FRACTION = "fraction"

Better = Literal["higher", "lower"]
Function = Callable[[Trajectories], Array | None]


@dataclass(frozen=True)
class Metric:
    """`values` gives one number for each replicate, or None where the metric has no meaning.

    A probability is the mean of its values. If they come by year, it is that of the worst year.
    """

    id: str
    label: str
    unit: str
    better: Better
    help: str
    values: Function

    @property
    def is_probability(self) -> bool:
        return self.unit == PROBABILITY

    @property
    def is_share(self) -> bool:
        return self.unit in (PROBABILITY, FRACTION)

    def unit_label(self, stock_unit: str) -> str:
        if self.is_share:
            return "%"
        return stock_unit if self.unit == STOCK_UNIT else _(self.unit)

    def show(self, value: float | None) -> str:
        if self.unit == "years" and value is not None and float(value).is_integer():
            return numbers.exact(value)
        return numbers.percent(value) if self.is_share else numbers.amount(value)


METRICS: dict[str, Metric] = {}


def metric(*, label: str, unit: str, better: Better) -> Callable[[Function], Function]:
    """Add a function to METRICS. Its name is the metric's id, and users read its docstring."""

    def register(values: Function) -> Function:
        explanation = " ".join((values.__doc__ or "").split())
        METRICS[values.__name__] = Metric(values.__name__, label, unit, better, explanation, values)
        return values

    return register


def _changes(series: Array, before: Array) -> Array:
    """Each year's proportional change. From 0 to 0 is none, and from 0 to more is 1."""
    previous = np.vstack([before, series[:-1]])
    with np.errstate(all="ignore"):
        ratio = series / previous
    return np.where(np.isfinite(ratio), ratio - 1, series > 0)


def _years_until(reached: Array) -> Array:
    return np.where(reached.any(axis=YEAR), reached.argmax(axis=YEAR), np.inf)


@metric(label=N_("Average TAC"), unit=STOCK_UNIT, better="higher")
def mean_tac(run: Trajectories) -> Array:
    """The TAC as set, averaged over the years."""
    return run.tac.mean(axis=YEAR)


@metric(label=N_("Total TAC"), unit=STOCK_UNIT, better="higher")
def total_tac(run: Trajectories) -> Array:
    """The TAC as set, added up over the years."""
    return run.tac.sum(axis=YEAR)


@metric(label=N_("Average catch"), unit=STOCK_UNIT, better="higher")
def mean_catch(run: Trajectories) -> Array:
    """Catch actually taken, averaged over the years."""
    return run.catch.mean(axis=YEAR)


@metric(label=N_("Total catch"), unit=STOCK_UNIT, better="higher")
def total_catch(run: Trajectories) -> Array:
    """Catch actually taken, added up over the years."""
    return run.catch.sum(axis=YEAR)


@metric(label=N_("Average landings"), unit=STOCK_UNIT, better="higher")
def mean_landings(run: Trajectories) -> Array:
    """Catch that is landed, averaged over the years. In a model with no discards, it is all the
    catch.
    """
    return (run.catch if run.landings is None else run.landings).mean(axis=YEAR)


@metric(label=N_("Average discards"), unit=STOCK_UNIT, better="lower")
def mean_discards(run: Trajectories) -> Array:
    """Catch that is thrown back and dies, averaged over the years. It is 0 in a model with no
    discards.
    """
    return np.zeros(run.replicates) if run.discards is None else run.discards.mean(axis=YEAR)


@metric(label=N_("Catch rate"), unit=N_("× last year's"), better="higher")
def catch_rate(run: Trajectories) -> Array | None:
    """Catch for each unit of F, averaged over the years, against the last historical year's. With
    no fishing, it follows biomass.
    """
    if run.last_biomass is None or run.last_catch_rate is None:
        return None
    with np.errstate(all="ignore"):
        rate = run.catch / (run.f * run.last_catch_rate)
    if (is_idle := ~np.isfinite(rate)).any():
        rate = np.where(is_idle, run.biomass / np.maximum(run.last_biomass, 1e-100), rate)
    return rate.mean(axis=YEAR)


@metric(label=N_("Yearly change in TAC"), unit=FRACTION, better="lower")
def aav(run: Trajectories) -> Array:
    """Average annual variation: the mean proportional change in TAC, first year included."""
    return np.abs(_changes(run.tac, run.tac_before)).mean(axis=YEAR)


@metric(label=N_("Yearly change in TAC after the first year"), unit=FRACTION, better="lower")
def aav_ongoing(run: Trajectories) -> Array | None:
    """Average annual variation, without the move to the starting TAC."""
    if len(run.years) < 2:
        return None
    return np.abs(_changes(run.tac[1:], run.tac[0])).mean(axis=YEAR)


@metric(label=N_("Yearly change in catch"), unit=FRACTION, better="lower")
def aav_catch(run: Trajectories) -> Array:
    """The mean proportional change in the catch actually taken, first year included."""
    return np.abs(_changes(run.catch, run.catch_before)).mean(axis=YEAR)


@metric(label=N_("Largest cut in TAC"), unit=FRACTION, better="lower")
def largest_cut(run: Trajectories) -> Array:
    """The largest proportional fall in TAC from one year to the next."""
    return np.abs(_changes(run.tac, run.tac_before).min(axis=YEAR, initial=0))


@metric(label=N_("Average fishing rate"), unit="F", better="lower")
def mean_f(run: Trajectories) -> Array:
    """Fishing mortality, averaged over the years."""
    return run.f.mean(axis=YEAR)


@metric(label=N_("Yearly change in fishing rate"), unit=FRACTION, better="lower")
def aav_f(run: Trajectories) -> Array:
    """The mean proportional change in F, first year included."""
    return np.abs(_changes(run.f, run.f_before)).mean(axis=YEAR)


@metric(label=N_("Starting stock size"), unit="× Bmsy", better="higher")
def start_b_bmsy(run: Trajectories) -> Array:
    """Biomass over Bmsy at the start of the first year."""
    return run.biomass[0] / run.reference.bmsy


@metric(label=N_("Final stock size"), unit="× Bmsy", better="higher")
def final_b_bmsy(run: Trajectories) -> Array:
    """Biomass over Bmsy in the last year, before that year's catch."""
    return run.biomass[-1] / run.reference.bmsy


@metric(label=N_("Lowest stock size"), unit="× Bmsy", better="higher")
def min_b_bmsy(run: Trajectories) -> Array:
    """The lowest biomass of any year, over Bmsy."""
    return run.biomass.min(axis=YEAR) / run.reference.bmsy


@metric(label=N_("Final share of the unfished stock"), unit="B/K", better="higher")
def final_depletion(run: Trajectories) -> Array:
    """Biomass over its unfished level in the last year."""
    return run.biomass[-1] / run.reference.k


@metric(label=N_("Final stock against the target"), unit="× Btarget", better="higher")
def final_b_btarget(run: Trajectories) -> Array | None:
    """Biomass over Btarget in the last year, where the stock has a Btarget."""
    ratio = b_btarget(run)
    return None if ratio is None else ratio[-1]


@metric(label=N_("Lowest stock against the target"), unit="× Btarget", better="higher")
def min_b_btarget(run: Trajectories) -> Array | None:
    """The lowest biomass of any year over Btarget, where the stock has a Btarget."""
    ratio = b_btarget(run)
    return None if ratio is None else ratio.min(axis=YEAR)


@metric(label=N_("Time to reach the limit (Blim)"), unit=N_("years"), better="lower")
def years_to_blim(run: Trajectories) -> Array:
    """Years until the stock is first above Blim; 0 if it starts there."""
    return _years_until(~below_blim(run))


@metric(label=N_("Time to reach Bmsy"), unit=N_("years"), better="lower")
def years_to_bmsy(run: Trajectories) -> Array:
    """Years until the stock is first above Bmsy; 0 if it starts there."""
    return _years_until(~overfished(run))


@metric(label=N_("Risk of being below Blim, on average"), unit=PROBABILITY, better="lower")
def risk1(run: Trajectories) -> Array:
    """The chance of being below Blim, averaged over the years (ICES risk 1)."""
    return below_blim(run).mean(axis=YEAR)


@metric(label=N_("Risk of being below Blim at least once"), unit=PROBABILITY, better="lower")
def risk2(run: Trajectories) -> Array:
    """The chance of being below Blim in one year or more (ICES risk 2)."""
    return below_blim(run).max(axis=YEAR)


@metric(label=N_("Risk of being below Blim in the worst year"), unit=PROBABILITY, better="lower")
def risk3(run: Trajectories) -> Array:
    """The highest chance, in any one year, of being below Blim (ICES risk 3)."""
    return below_blim(run)


@metric(label=N_("Time spent healthy (Kobe green)"), unit=PROBABILITY, better="higher")
def p_kobe_green(run: Trajectories) -> Array:
    """The share of years with biomass at least Bmsy and F at most Fmsy."""
    return STATES["p_kobe_green"].holds(run).mean(axis=YEAR)


@metric(label=N_("Risk of collapse"), unit=PROBABILITY, better="lower")
def p_collapse(run: Trajectories) -> Array:
    """The chance that biomass is ever below 1% of unfished, or the share that the stock sets."""
    return np.minimum(run.biomass.min(axis=YEAR), run.biomass_after) < run.collapse_level


@metric(label=N_("Risk that the catch cannot be taken"), unit=PROBABILITY, better="lower")
def p_shortfall(run: Trajectories) -> Array:
    """The chance that the stock is ever too small to supply the intended catch."""
    return run.fell_short[-1]
