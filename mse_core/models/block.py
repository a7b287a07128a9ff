"""What the yearly loop asks of an operating model, whatever its kind."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt
from mse_core.models.biology import Biology
from mse_core.models.noise import Noise
from mse_core.stocks.lengths import Measured
from mse_core.stocks.manifest import ReferencePoints


@dataclass(frozen=True)
class Outline:
    """What an OM offers, known before any replicate is built."""

    first_year: int
    indices: tuple[str, ...] = ()  # Those that go on into the future.
    has_past_indices: bool = True
    has_lengths: bool = False
    has_real_lengths: bool = False  # Measured ones, by which the OM is narrowed.
    has_btarget: bool = False
    actual_catches: tuple[float, ...] = ()  # What was really caught, from the first year on.
    most_years: int | None = None  # Where the OM cannot be projected further.
    is_random: bool = True  # False for a replay of the past, which has one replicate.
    warnings: tuple[Doubt, ...] = ()  # Shown with every result.
    early_indices: tuple[str, ...] = ()  # Those taken in time to set the same year's TAC.
    untimed_indices: tuple[str, ...] = ()  # Early only because no time of year is known.
    biology: Biology | None = field(default=None, compare=False)  # Where the OM has ages.
    records: Measured = field(default=Measured(), compare=False)  # The stock's own.
    counts_landings: bool = False  # Its TAC and catch leave out discards.
    is_real: bool = False  # For advice: it then describes real data, which need no simulating.


@dataclass(frozen=True)
class Record:
    """What managers know before the first projection year. NaN is missing.

    Rows are consecutive years up to the year before the first. The last axis has one entry for
    each replicate, or a single one that all share; an observation exists in all or in none.
    """

    first_year: int  # Of the projection.
    catch: Array  # (years, replicates), as reported.
    index_names: tuple[str, ...]
    indices: Array  # (years, indices, replicates)
    last_tac: Array  # (replicates,)
    mean_length: Array | None = None  # (years, replicates)
    years_after_data: int = 0  # Rows at the end that hold only a known catch.
    ended: dict[str, Array] = field(default_factory=dict)  # Real indices with no future, (years,).
    sampled: dict[str, Array] = field(default_factory=dict)  # See samples.py. (years, replicates)


@dataclass(frozen=True)
class History:
    """The true past, as (years, replicates) arrays that end in the year before the first."""

    biomass: Array
    f: Array
    catch: Array

    @property
    def last_catch_rate(self) -> Array:
        """The last year's catch over its F, or 0 if it had no fishing."""
        return self.catch[-1] / np.where(self.f[-1] > 0, self.f[-1], np.inf)


@dataclass(frozen=True)
class Reference:
    """Reference points, one value for each replicate."""

    k: Array
    bmsy: Array
    fmsy: Array
    msy: Array
    blim: Array
    upper_stock_reference: Array
    btarget: Array | None = None
    bpa: Array | None = None  # These two are an assessment's: stated, or derived from Blim.
    btrigger: Array | None = None

    @classmethod
    def of(
        cls, k: Array, bmsy: Array, fmsy: Array, msy: Array, stated: ReferencePoints
    ) -> "Reference":
        """With the limits that the stock states: multiples of Bmsy, or Blim as a biomass."""
        upper = stated.upper_stock_reference * bmsy
        if stated.blim_biomass is None:
            return cls(k, bmsy, fmsy, msy, stated.blim * bmsy, upper)
        blim = np.full_like(bmsy, stated.blim_biomass)
        return cls(k, bmsy, fmsy, msy, blim, np.maximum(upper, blim))


class Population(ABC):
    """The changing state of one run. `t` counts projection years from 0.

    Results are written into rows that the loop supplies, so that a year allocates nothing.
    """

    biomass: Array  # At the start of the year that `step` takes next.
    fell_short: Array  # True for each replicate that has ever failed to supply its catch.
    # The rest are of the year just stepped, and None where the model has no such thing.
    spawned: Array | None = None  # Replaces `biomass`, which could only foresee the year's F.
    landings: Array | None = None
    discards: Array | None = None  # Those that die.
    fleet_catch: Array | None = None  # (fleets, replicates), with their dead discards.

    @abstractmethod
    def step(self, t: int, intended: Array, catch: Array, f: Array) -> None:
        """Remove as much of `intended` as there is, fill `catch` and `f`, and move on a year."""

    @abstractmethod
    def catch_at(self, t: int, f: Array) -> Array:
        """The catch that would give this F in year `t`, which has not been stepped yet."""

    @abstractmethod
    def observe_index(self, t: int, index: int, out: Array) -> None:
        """Fill `out` with an index for year `t`, which has just been stepped."""

    def observe_early(self, t: int, index: int, out: Array) -> None:
        """Fill `out` with one of the `early_indices` for year `t`, which is yet to be stepped."""
        raise NotImplementedError

    def observe_length(self, t: int, out: Array) -> None:
        """Fill `out` with the mean length of the catch in year `t`, just stepped."""
        raise NotImplementedError


class Block(ABC):
    """Some replicates of an OM, with their past and all their future luck. Read-only."""

    noise: Noise
    record: Record
    history: History
    reference: Reference  # Those by which the future is judged.
    past_reference: Reference  # The same, unless those follow a change in productivity.
    notes: tuple[str, ...] = ()  # What users should know of how it was built.

    @abstractmethod
    def start(self) -> Population:
        """The population at the start of the first projection year."""

    def retaining(self, kept: Array, dying: Array) -> "Block":
        """The same futures, but only the share `kept` of each age caught is kept, (years, ages).

        Of the rest, the share `dying` dies, (years,).
        """
        raise NotImplementedError

    def past_quantiles(self, levels: Array) -> dict[str, Array]:
        """Quantiles over replicates of the true past, (levels, years), named as in Trajectories."""
        past, reference = self.history, self.past_reference
        series = {
            "biomass": past.biomass,
            "b_bmsy": past.biomass / reference.bmsy,
            "f": past.f,
            "f_fmsy": past.f / reference.fmsy,
            "catch": past.catch,
        }
        return {name: np.quantile(values, levels, axis=1) for name, values in series.items()}
