"""Where the stock stands in each year of each future."""

from collections.abc import Callable
from dataclasses import dataclass

from mse_core.arrays import Array
from mse_core.i18n import N_
from mse_core.settings import STOCK_UNIT
from mse_core.simulation.trajectories import Trajectories

# Fishing at exactly Fmsy, as closely as F can be solved for, is not fishing above it.
TOLERANCE = 1e-6


def is_below(values: Array, threshold: Array | float) -> Array:
    """Where `values` are below `threshold` by more than the share TOLERANCE of it."""
    return values < threshold * (1 - TOLERANCE)


def is_above(values: Array, threshold: Array | float) -> Array:
    """Where `values` are above `threshold` by more than the share TOLERANCE of it."""
    return values > threshold * (1 + TOLERANCE)


def below_blim(run: Trajectories) -> Array:
    """Where B < Blim, (years, replicates)."""
    return is_below(run.biomass, run.reference.blim)


def overfished(run: Trajectories) -> Array:
    """Where B < Bmsy, (years, replicates)."""
    return is_below(run.biomass, run.reference.bmsy)


def overfishing(run: Trajectories) -> Array:
    """Where F > Fmsy, (years, replicates)."""
    return is_above(run.f, run.reference.fmsy)


@dataclass(frozen=True)
class State:
    """Something that is true or false in each year of each future."""

    label: str
    holds: Callable[[Trajectories], Array]


STATES = {
    "p_above_blim": State(N_("Above the limit (Blim)"), lambda run: ~below_blim(run)),
    "p_above_usr": State(
        N_("Above the upper stock reference"),
        lambda run: ~is_below(run.biomass, run.reference.upper_stock_reference),
    ),
    "p_above_bmsy": State(N_("Above Bmsy"), lambda run: ~overfished(run)),
    "p_f_above_fmsy": State(N_("Fishing above Fmsy"), overfishing),
    "p_kobe_green": State(N_("High stock"), lambda run: ~overfished(run) & ~overfishing(run)),
    "p_kobe_yellow": State(N_("Low stock"), lambda run: overfished(run) & ~overfishing(run)),
    "p_kobe_orange": State(
        N_("High but overfishing"), lambda run: ~overfished(run) & overfishing(run)
    ),
    "p_kobe_red": State(N_("Low and overfishing"), lambda run: overfished(run) & overfishing(run)),
}


@dataclass(frozen=True)
class Quantity:
    """Something that has a value in each year, and that an objective can set a threshold for."""

    subject: str  # As in "the stock is below Blim".
    unit: str
    values: Callable[[Trajectories], Array | None]


def b_btarget(run: Trajectories) -> Array | None:
    """B / Btarget, (years, replicates); None if the OM has no Btarget."""
    return None if run.reference.btarget is None else run.biomass / run.reference.btarget


QUANTITIES = {
    "b_blim": Quantity(N_("the stock"), N_("Blim"), lambda run: run.biomass / run.reference.blim),
    "b_bmsy": Quantity(N_("the stock"), N_("Bmsy"), lambda run: run.b_bmsy),
    "b_btarget": Quantity(N_("the stock"), N_("Btarget"), b_btarget),
    "depletion": Quantity(
        N_("the stock"), N_("its unfished size"), lambda run: run.biomass / run.reference.k
    ),
    "f_fmsy": Quantity(N_("fishing"), N_("Fmsy"), lambda run: run.f_fmsy),
    "tac": Quantity(N_("the TAC"), STOCK_UNIT, lambda run: run.tac),
    "catch": Quantity(N_("the catch"), STOCK_UNIT, lambda run: run.catch),
}
