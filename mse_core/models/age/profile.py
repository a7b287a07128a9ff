"""A stock's biology and equilibria, as plain arrays for the Stock page."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.equilibrium import find_fmsy, per_recruit, settle
from mse_core.models.age.kernels import MAX_F
from mse_core.models.age.life import Life, life_of
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.age.sizes import steady_catch
from mse_core.models.biology import BiologyByAge

_POINTS = 121


@dataclass(frozen=True)
class RecruitPoints:
    """An assessment's estimates, by the year in which the recruits entered."""

    years: Array
    spawners: Array
    recruits: Array


@dataclass(frozen=True, eq=False)
class Typical(BiologyByAge):
    """One stock that stands for all of an OM's replicates."""

    recruitment: Recruitment
    length: Array | None = None
    points: RecruitPoints | None = None
    is_relative: bool = False  # Then the stock-recruit curve is drawn in shares of unfished.
    # Where there are groups, steps or the like. The values by age above are then only for drawing.
    detailed: Life | None = None
    groups: dict[str, "Typical"] = field(default_factory=dict)  # By name, where there are several.

    @property
    def life(self) -> Life:
        if self.detailed is not None:
            return self.detailed
        spawning = self.maturity * self.stock_weight
        m, s, w = self.mortality, self.selectivity, self.catch_weight
        return life_of(m[:, None], s[:, None], w[:, None], spawning[:, None])


@dataclass(frozen=True)
class Profile:
    biology: Typical
    spawners: Array  # With `recruits`, the stock-recruit curve.
    recruits: Array
    f: Array  # The arrays below have a value for each F, at equilibrium.
    yield_per_recruit: Array
    spawners_per_recruit: Array
    depletion: Array  # Spawning biomass over its unfished level; 0 where the stock cannot last.
    mean_length: Array | None  # Of the fish caught.
    mean_mass: Array
    fmsy: float
    is_proxy: bool  # Then yield has no peak, and `fmsy` stands in for one.
    spawning_share: float
    f_at_share: float | None  # None where even the highest F leaves more than that share.


def profile_of(stock: Typical, spawning_share: float) -> Profile:
    """The stock-recruit curve, equilibria over a grid of F, and Fmsy of one stock.

    `f_at_share` solves SPR(F) / SPR(0) = `spawning_share`, a fraction: 0.35 gives F35%.
    """
    if not 0 < spawning_share < 1:
        raise InputError(_("The share must be above 0% and below 100%."), "spawning_share")
    life, curve = stock.life, stock.recruitment

    def spawning(f: float) -> float:
        return float(per_recruit(life, np.array([f], float))[1][0])

    def excess(f: float) -> float:
        return spawning(f) / spawning(0) - spawning_share

    f_at_share = float(scipy.optimize.brentq(excess, 0, MAX_F)) if excess(MAX_F) < 0 else None
    fmsy, is_proxy = (value.item() for value in find_fmsy(life, curve, 1))
    f = np.linspace(0, min(max(4 * fmsy, 1.5 * (f_at_share or 0)), MAX_F), _POINTS)
    biomass = settle(life, curve, f)[1]
    top = biomass[0] if stock.points is None else 1.1 * stock.points.spawners.max()
    spawners = np.linspace(0, top if stock.is_relative else max(top, 1.2 * curve.scale[0]), _POINTS)
    recruits = curve.recruits(spawners)
    if stock.is_relative:
        spawners, recruits = spawners / top, recruits / recruits[-1]
    caught = steady_catch(stock.mortality, stock.selectivity, f)
    return Profile(
        stock,
        spawners,
        recruits,
        f,
        *per_recruit(life, f),
        biomass / biomass[0],
        None if stock.length is None else stock.length @ caught,
        stock.catch_weight @ caught,
        fmsy,
        is_proxy,
        spawning_share,
        f_at_share,
    )
