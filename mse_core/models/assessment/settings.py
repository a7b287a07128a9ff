"""The settings of an OM that is built on an assessment. Most are estimated unless they are set."""

from collections.abc import Mapping
from typing import Any, Literal

from mse_core.errors import InputError
from mse_core.i18n import N_, _, in_a_list
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.sampled import Sampled
from mse_core.models.assessment.sources import accepted_of
from mse_core.settings import BIOMASS_UNIT, STOCK_UNIT, Interval, Numbers, setting
from mse_core.stocks.stock import Stock

ASSESSMENT, RECRUITMENT, SURVEYS = "assessment", N_("Recruitment"), N_("Surveys")
POINTS, FISHERY = N_("Reference points"), N_("Fishery")
POINT_NAMES = ("blim", "bpa", "btrigger", "fmsy", "bmsy", "msy", "k")

Curve = Literal["hockey_stick", "beverton_holt", "ricker"]


def _amount(label: str, help: str, unit: str = BIOMASS_UNIT) -> Any:
    limits = (1e-9, 1e18)
    return setting(None, limits=limits, label=label, unit=unit, group=POINTS, help=help)


class AssessmentSettings(Sampled):
    source: str = ""  # One of the stock's stored assessments; its tables by age, if empty.
    plus_group: bool | None = None  # Whether the oldest age is one, where the source is wrong.
    apical_f: bool = False  # Then F is that of the most fished age.
    # For a stock whose yearly weights are lost: one set is scaled to each year's SSB and catch.
    scale_weights: bool = False

    mode: Literal["forecast", "hindsight"] = setting(
        "forecast",
        group=ASSESSMENT,
        help="A forecast knows only the years before; hindsight replays what happened",
    )
    first_year: int | None = setting(
        None,
        label="First year of the rule",
        unit="year",
        group=ASSESSMENT,
        help="If not set, a forecast follows the data, and hindsight ends with them",
    )
    selectivity_years: int | None = setting(
        None,
        range=(1, 20),
        limits=(1, 500),
        label="Years of selectivity",
        unit="years",
        group=ASSESSMENT,
        help="Future selectivity and Fmsy rest on this many years before: if not set, those "
        "behind the assessment's own reference points, or else 10",
    )
    biology_years: int | None = setting(
        None,
        range=(1, 20),
        limits=(1, 500),
        label="Years of biology",
        unit="years",
        group=ASSESSMENT,
        help="Future weights, maturity and natural deaths rest on this many years before: if not "
        "set, those behind the assessment's own reference points, or else 5",
    )
    fbar_ages: Interval | None = setting(
        None,
        limits=(0, 200),
        label="Ages of mean F",
        unit="years",
        group=ASSESSMENT,
        help="F and Fmsy are means over these ages; the assessment's own, if not set",
    )

    recruitment: Curve | None = setting(
        None,
        label="Stock-recruit curve",
        group=RECRUITMENT,
        help="A hockey stick is level above its breakpoint, Beverton-Holt bends smoothly, and "
        "Ricker falls again. If not set, the assessment's own curve, or else a hockey stick",
    )
    steepness: float | None = setting(
        None,
        range=(0.3, 0.99),
        limits=(0.201, 5),
        group=RECRUITMENT,
        help="The share of unfished recruitment that is left when spawners are down to 20%; the "
        "assessment's own, or fitted, if not set",
    )
    plateau: float | None = setting(
        None,
        limits=(1e-9, 1e18),
        label="Full recruitment",
        unit="as in the assessment",
        group=RECRUITMENT,
        help="Recruits when spawners are plentiful; fitted if not set",
    )
    breakpoint: float | None = setting(
        None,
        range=(0.05, 2),
        limits=(1e-9, 1e18),
        unit=BIOMASS_UNIT,
        group=RECRUITMENT,
        help="The spawning biomass at which the curve bends; fitted if not set",
    )
    recruitment_from: int | None = setting(
        None,
        label="Recruits since",
        unit="year",
        group=RECRUITMENT,
        help="The curve and its variation are fitted to the recruits from this year on",
    )
    recruitment_sd: float | None = setting(
        None,
        range=(0, 1.5),
        limits=(0, 3),
        label="Variation in recruitment",
        unit="log sd",
        group=RECRUITMENT,
        help="How much year classes differ; as in the past if not set",
    )
    process_autocorrelation: float | None = setting(  # type: ignore[assignment]
        None,
        range=(0, 0.95),
        limits=(-0.999, 0.999),
        label="Runs of good and bad years",
        unit="correlation",
        group=RECRUITMENT,
        help="How much one year's luck carries into the next; as in the past if not set",
    )
    curve_varies: bool = setting(
        True,
        label="The fitted curve is uncertain",
        group=RECRUITMENT,
        help="Each future has its own curve, fitted to a resample of the past year classes",
    )

    numbers_cv: float | None = setting(
        None,
        range=(0, 0.6),
        limits=(0, 2),
        label="Error in the starting stock",
        unit="fraction",
        help="The CV of spawning biomass in the assessment's last year; the assessment's own, or "
        "estimated, if not set",
    )
    survival_sd: float | None = setting(
        None,
        range=(0, 0.4),
        limits=(0, 2),
        label="Variation in survival",
        unit="log sd",
        help="How far the survivors of each age stray from what F and M leave; as in the past if "
        "not set",
    )
    biology_varies: bool = setting(
        True,
        label="Biology varies by year",
        help="Each future year takes the weights, maturity and natural deaths of a recent year, "
        "and not their mean",
    )
    mortality_sd: float = setting(
        0.0,
        range=(0, 0.5),
        limits=(0, 2),
        label="Extra variation in natural deaths",
        unit="log sd",
        help="How much natural mortality differs from year to year, at all ages together",
    )
    weight_sd: float = setting(
        0.0,
        range=(0, 0.3),
        limits=(0, 1),
        label="Extra variation in fish weight",
        unit="log sd",
        help="How much weights differ from year to year, at all ages together",
    )

    survey_sd: float | None = setting(
        None,
        range=(0, 0.6),
        limits=(0, 2),
        label="Error in the surveys",
        unit="log sd",
        group=SURVEYS,
        help="How far each future survey strays from the truth; as in the past if not set",
    )
    survey_autocorrelation: float | None = setting(
        None,
        range=(0, 0.95),
        limits=(-0.999, 0.999),
        label="Runs of high and low surveys",
        unit="correlation",
        group=SURVEYS,
        help="How much one year's survey error carries into the next; as in the past if not set",
    )
    catchability_years: int = setting(
        10,
        range=(1, 30),
        limits=(1, 500),
        label="Years of catchability",
        unit="years",
        group=SURVEYS,
        help="Future surveys catch the share of the stock that their last this many values did",
    )
    catchability_split: int | None = setting(
        None,
        label="Year in which catchability changed",
        unit="year",
        group=SURVEYS,
        help="Surveys have one catchability before this year, and another from it on",
    )

    blim: float | None = _amount(N_("Limit (Blim)"), N_("The spawning biomass to stay above"))
    bpa: float | None = _amount(
        N_("Precautionary level (Bpa)"), N_("The assessment's own, or else 1.4 times Blim")
    )
    btrigger: float | None = _amount(
        N_("Trigger (Btrigger)"), N_("Rules ease off below it. The assessment's own, or else Bpa")
    )
    fmsy: float | None = setting(
        None,
        limits=(1e-4, 5),
        label="Fmsy",
        unit="a year",
        group=POINTS,
        help="The assessment's own, or else the F that gives the largest lasting catch",
    )
    bmsy: float | None = _amount(
        N_("Bmsy"), N_("The assessment's own, or else the spawning biomass that Fmsy leaves")
    )
    msy: float | None = _amount(
        N_("MSY"), N_("The assessment's own, or else the lasting catch at Fmsy"), STOCK_UNIT
    )
    k: float | None = _amount(
        N_("Unfished size (K)"), N_("The assessment's own, or else where no fishing leads")
    )

    tac_on: Literal["catch", "landings"] = setting(
        "catch",
        label="The TAC limits",
        group=FISHERY,
        help="All the fish that are killed, or only those landed, with discards on top",
    )
    discard_survival: float | None = setting(
        None,
        range=(0, 1),
        limits=(0, 1),
        label="Discards that survive",
        unit="fraction",
        group=FISHERY,
        help="From now on; as the assessment assumed, if not set",
    )
    fleet_mix: Numbers = setting(
        (),
        range=(0, 3),
        limits=(0, 1000),
        label="Mix of fleets",
        unit="×",
        group=FISHERY,
        help="Multiplies each fleet's part in the fishing, in the assessment's order, as 1+0.5+0",
    )

    @classmethod
    def prepared(cls, values: Mapping[str, Any]) -> Mapping[str, Any]:
        """`fleet_mix_3` can be set alone: a fleet that is left out keeps a multiplier of 1."""
        places = [int(n.rpartition("_")[2]) for n in values if cls.list_of(str(n)) == "fleet_mix"]
        if places and isinstance(mix := values.get("fleet_mix", ()), list | tuple):
            values = {**values, "fleet_mix": (*mix, *[1.0] * (max(places) - len(mix)))}
        return super().prepared(values)

    def as_given(self, stock: Stock) -> Accepted:
        """The assessment, before the OM changes anything in it."""
        return accepted_of(stock, self.source)

    def source_key(self, stock: Stock) -> tuple[str, ...]:
        """Changes whenever `as_given` would."""
        return stock.fingerprint, self.source

    def steady_from(self, stock: Stock, end: int) -> int:
        """The last row before `end` in which the source says that the fishery changed, or 0."""
        return 0

    def mix(self, fleets: tuple[str, ...]) -> dict[str, float]:
        """Each fleet's multiplier."""
        if len(self.fleet_mix) > len(fleets):
            message = _("fleet_mix needs one number for each fleet, in this order: {fleets}.")
            raise InputError(message.format(fleets=in_a_list(fleets)), "fleet_mix")
        return dict.fromkeys(fleets, 1.0) | dict(zip(fleets, self.fleet_mix, strict=False))

    @property
    def is_hindsight(self) -> bool:
        return self.mode == "hindsight"

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        if self.plateau is not None:
            idle["curve_varies"] = N_("Needs a curve that is fitted")
        if self.catchability_split is not None:
            idle["catchability_years"] = N_("All the years since the change count")
        if self.apical_f:
            idle["fbar_ages"] = N_("F is that of the most fished age")
        return idle
