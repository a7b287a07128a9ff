"""What an age-structured population is started from."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.life import Life
from mse_core.models.age.recruitment import Recruitment


@dataclass(frozen=True)
class Dynamics:
    """All that decides a stock's course, but for the catches. The last axis is replicates.

    Where spawning follows some fishing, a year's spawning biomass is not known until its F is.
    Until then it is foreseen at the F of the year before, which for the first is `last_f`.
    """

    life: Life  # With no Detail, it needs a spawning weight for the year after the last, too.
    recruitment: Recruitment
    luck: Array  # (years, ·): multiplies the recruits that enter after each year.
    numbers: Array  # (cells, ·), on 1 January of the first year, with its recruits.
    # (youngest age + 1, ·): spawning biomass up to the first year, oldest first. With a Detail,
    # the first year's is worked out from the numbers.
    spawners: Array
    survival: Array | None = None  # (years, cells, ·): multiplies the numbers after each year.
    first_luck: Array | None = None  # (·,). If given, the first recruits come from the curve too.
    last_f: Array | float = 0.0


@dataclass(frozen=True)
class LengthSampling:
    length: Array  # (ages, ·)
    sd: float
    deviates: Array  # (years, ages, ·), in single precision.
    scale: Array | None = None  # Puts them on the scale of real measurements.


@dataclass(frozen=True)
class Sampling:
    """How the stock is observed."""

    index_factors: Array  # (years, indices, ·): catchability x error.
    # (years, indices, cells), with an axis of replicates if they differ. None for a CPUE.
    survey_weights: Array | None = None
    lengths: LengthSampling | None = None
    timing: tuple[float, ...] = ()  # The share of the year gone at each survey; 0 if not given.


UNOBSERVED = Sampling(np.empty((0, 0, 1)))
# A curve under which `luck` is the number of recruits, at any spawning biomass above 0.
GIVEN_RECRUITS = Recruitment.from_plateau("hockey_stick", 1.0, 2.0**-600)
