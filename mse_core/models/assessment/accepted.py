"""An accepted assessment, as its source gives it. Every reader makes one, and the OM reads it.

Numbers are in thousands, weights in kg and biomass in tonnes. Rates are yearly. A group is a sex,
birth season, platoon or area with its own biology. In any array, an axis of length 1 is shared.
"""

from dataclasses import dataclass, field

from mse_core.arrays import Array
from mse_core.doubts import Doubt


@dataclass(frozen=True)
class Fishing:
    """What each fleet killed, as (years, steps, fleets, groups, ages) arrays."""

    fleets: tuple[str, ...]
    f: Array  # Deaths only: fish that are released alive are left out.
    landed: Array  # The share of those deaths, by number, that is landed.
    landings_weight: Array
    discards_weight: Array
    discard_survival: float = 0.0  # As the source assumed it.
    is_pope: bool = False  # Then `f` x the step's length is the share taken in mid-step.


@dataclass(frozen=True)
class Spawning:
    """SSB = sum(weight N exp(-f_before F - m_before M)), with N, F and M those of `step`."""

    weight: Array  # (years, groups, ages): maturity x weight, or fecundity.
    f_before: Array  # (years, groups, ages): the share of the step's F that comes first.
    m_before: Array
    step: int = 0
    unit: str = "t"  # Or "eggs", say.


@dataclass(frozen=True)
class SurveyAtAge:
    index: Array  # (years,); NaN is missing.
    weight: Array  # (years, groups, ages): what a fish adds to the index, up to a catchability.
    timing: float = 0.0  # The share of the year gone.


@dataclass(frozen=True)
class StatedCurve:
    """The source's own stock-recruit curve, with the parameters of `Recruitment`."""

    name: str  # "beverton_holt", "ricker" or "hockey_stick".
    slope: float
    scale: float
    sd: float | None = None
    is_mean: bool = False  # A curve fitted to logs gives the median.
    # The first and last year class that the data inform. The others' deviations are shrunk to 0.
    informed_years: tuple[int, int] | None = None


@dataclass(frozen=True)
class LastYear:
    """What the source says of its own error in the last year. Any of these may be missing."""

    covariance: Array | None = None  # Of log numbers, (groups x ages, groups x ages).
    iterations: Array | None = None  # Numbers, (groups, ages, iterations).
    ssb_cv: float | None = None


@dataclass(frozen=True)
class Accepted:
    source: str  # The program that wrote it, with its version.
    years: Array
    ages: Array
    groups: tuple[str, ...]
    steps: Array  # The length of each, as a share of the year.
    entry_step: Array  # (groups,): the step at whose start the group's recruits enter.
    numbers: Array  # (years, groups, ages) on 1 January; recruits as they enter.
    mortality: Array  # (years, steps, groups, ages)
    stock_weight: Array  # (years, groups, ages)
    maturity: Array  # (years, groups, ages)
    spawning: Spawning
    fishing: Fishing
    fbar_ages: tuple[int, int]
    ssb: Array  # (years,), as the source states it; NaN where it does not.
    dead_catch: Array  # (years,), the source's model's.
    reported_catch: Array  # (years,); NaN in a last year that has only surveys.
    states_ssb: bool = True  # If not, `ssb` is only what its numbers, F and biology give.
    has_plus_group: bool = True
    has_survival_deviations: bool = False  # Its numbers need not follow from its F and M.
    survival_sd: float = 0.0  # Of log survival, where the source estimates it.
    surveys: dict[str, SurveyAtAge] = field(default_factory=dict)
    curve: StatedCurve | None = None
    last_year: LastYear = LastYear()
    # Any of k, bmsy, fmsy, msy, blim, bpa, btrigger, flim, fpa and spr_msy. F is over `fbar_ages`.
    reference_points: dict[str, float] = field(default_factory=dict)
    benchmark: "Accepted | None" = None  # One year: the biology and fleets behind those points.
    forecast: "Accepted | None" = None  # The source's own, from the year after `years`.
    doubts: tuple[Doubt, ...] = ()
