"""What is assumed of a stock that has no assessment: how sure its growth is, and its data."""

from mse_core import limits
from mse_core.models.life_history.stated import StatedBiology
from mse_core.settings import setting

UNCERTAIN_GROWTH = "uncertain growth"
DATA = "data"


class Assumptions(StatedBiology):
    """Every setting that shapes the past."""

    linf_sd: float = setting(
        0.0,
        range=(0, 0.3),
        limits=(0, 0.5),
        label="Uncertainty in Linf",
        unit="log sd",
        group=UNCERTAIN_GROWTH,
        help="Each future draws its own full-grown length. Rules know only the stated one",
    )
    growth_rate_sd: float = setting(
        0.0,
        range=(0, 0.5),
        limits=(0, 0.7),
        label="Uncertainty in k",
        unit="log sd",
        group=UNCERTAIN_GROWTH,
        help="Each future draws its own growth rate",
    )
    t0_sd: float = setting(
        0.0,
        range=(0, 0.5),
        limits=(0, 2),
        label="Uncertainty in t0",
        unit="years",
        group=UNCERTAIN_GROWTH,
        help="Each future draws its own age at zero length, with this sd",
    )
    growth_mortality_correlation: float = setting(
        0.7,
        range=(0, 1),
        limits=(-1, 1),
        label="Link between growth and deaths",
        unit="correlation",
        group=UNCERTAIN_GROWTH,
        help="How surely a future with a high M also has a high k",
    )
    growth_correlation: float = setting(
        0.7,
        range=(0, 1),
        limits=(-1, 1),
        label="Link within the growth curve",
        unit="correlation",
        group=UNCERTAIN_GROWTH,
        help="How surely a future with a high k also has a small Linf and a late t0",
    )

    cpue_sd: float = setting(
        0.2,
        range=(0, 0.6),
        limits=(0, 2),
        label="Error in the index",
        unit="log sd",
        group=DATA,
        help="How far catch rates stray from the biomass that can be caught",
    )
    length_sd: float = setting(
        0.25,
        range=(0, 0.6),
        limits=(0, 1),
        label="Error in length samples",
        unit="log sd",
        group=DATA,
        help="How far a sample's mix of ages strays from that of the catch",
    )
    length_level_sd: float | None = setting(
        None,
        range=(0.02, 0.5),
        limits=(0, 2),
        label="Error in the level of lengths",
        unit="log sd",
        group=DATA,
        help="How far real mean lengths may lie from those that growth and selectivity imply. "
        "If not set, only their changes narrow the ranges",
    )
    past_catch_sd: float = setting(
        0.0,
        range=(0, 0.6),
        limits=(0, 1),
        label="Error in past catches",
        unit="log sd",
        group=DATA,
        help="How far true catches strayed from those reported, year by year",
    )
    past_catch_bias: float = setting(
        0.0,
        range=(-0.5, 0.5),
        limits=(-3, 3),
        label="Bias in past catches",
        unit="log ratio",
        group=DATA,
        help="0.18 means that all true catches were 20% above those reported",
    )
    past_catch_error_seen: bool = setting(
        False,
        label="Error and bias are known",
        group=DATA,
        help="The rule sees past catches corrected for their error and bias",
    )
    misreporting: float = setting(
        1.0,
        range=(0.5, 2),
        limits=(0.01, 100),
        label="Recent true catch",
        unit="× reported",
        group=DATA,
        help="Above 1, recent catches were under-reported",
    )
    misreported_years: int = setting(
        10,
        range=(1, 40),
        limits=(1, limits.DATA_YEARS),
        label="Years of misreporting",
        unit="years",
        group=DATA,
        help="The last historical years, to which that applies",
    )
    misreporting_seen: bool = setting(
        False,
        label="Misreporting is known",
        group=DATA,
        help="The rule sees recent catches corrected for it",
    )

    @property
    def has_uncertain_growth(self) -> bool:
        return bool(self.linf_sd or self.growth_rate_sd or self.t0_sd)
