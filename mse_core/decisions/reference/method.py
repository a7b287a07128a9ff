"""The choices behind simulated reference points."""

from typing import Self

from pydantic import model_validator

from mse_core.errors import InputError, unknown
from mse_core.i18n import N_, _
from mse_core.models.age.recruitment import CURVES
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.settings import BIOMASS_UNIT, Names, Settings, setting, setting_like

CURVE_LABELS = {
    "beverton_holt": N_("Beverton-Holt"),
    "hockey_stick": N_("Hockey stick"),
    "ricker": N_("Ricker"),
}
# They shape the resampling, and so have no effect on a model's own futures.
RESAMPLING = (
    "curves",
    "breakpoint",
    "autocorrelation",
    "biology_years",
    "selectivity_years",
    "years_until",
    "mean_biology",
)


class Method(Settings):
    blim: float | None = setting(
        None,
        limits=(1e-9, 1e18),
        label="Limit biomass (Blim)",
        unit=BIOMASS_UNIT,
        help="Below this, recruitment is impaired. The model's own if not set",
    )
    btrigger: float | None = setting(
        None,
        limits=(0, 1e18),
        label="Trigger biomass (Btrigger)",
        unit=BIOMASS_UNIT,
        help="Below this, fishing is eased. Worked out from the limit if not set",
    )
    ssb_sd: float | None = setting(
        None,
        range=(0, 0.6),
        limits=(0, 2),
        label="Error in the last spawning biomass",
        unit="log sd",
        help="Sets how far Bpa is above Blim. The assessment's if not set, but at least 0.2",
    )
    fcv: float = setting(
        0.212,
        range=(0, 0.6),
        limits=(0, 2),
        label="Error in the advice (Fcv)",
        unit="log sd",
        help="How far each year's fishing rate newly strays from the one intended",
    )
    fphi: float = setting(
        0.423,
        range=(0, 0.9),
        limits=(-0.95, 0.95),
        label="Persistence of that error (Fphi)",
        unit="correlation",
        help="How much of one year's error stays the next",
    )
    ssb_cv: float = setting(
        0.0,
        range=(0, 0.6),
        limits=(0, 2),
        label="Error at the trigger (SSBcv)",
        unit="log sd",
        help="How far the biomass that is set against Btrigger strays, year by year",
    )
    spawning_share: float = setting(
        0.4,
        range=(0.05, 0.8),
        limits=(0.001, 0.999),
        label="Spawning kept per recruit",
        unit="fraction",
        help="Also gives the fishing rate that keeps this share of the unfished level",
    )
    highest_f: float | None = setting(
        None,
        limits=(1e-3, 5),
        label="Highest rate tried",
        unit="a year",
        help="If not set, well past the rate that takes the stock to its limit",
    )
    resample: bool = setting(
        True,
        label="Resample the assessment",
        help="Refit recruitment to resamples of its years. Otherwise use the model's own futures",
    )
    curves: Names = setting(
        tuple(sorted(CURVES)),
        label="Stock-recruit curves",
        help="Each resample keeps whichever of these fits it best",
    )
    breakpoint: float | None = setting(
        None,
        limits=(1e-9, 1e18),
        label="Breakpoint",
        unit=BIOMASS_UNIT,
        help="Where the hockey stick bends; fitted to each resample if not set",
    )
    autocorrelation: bool = setting(
        True,
        label="Runs of good and bad years",
        help="Recruitment persists from year to year as much as it did in the past",
    )
    biology_years: int | None = setting_like(
        AssessmentSettings,
        "biology_years",
        group="",
        help="Weights, maturity and deaths are drawn from this many last years: the model's, or 5",
    )
    selectivity_years: int | None = setting_like(
        AssessmentSettings,
        "selectivity_years",
        group="",
        help="Selectivity is drawn from this many last years: the model's, or else 5",
    )
    years_until: int | None = setting(
        None,
        limits=(1, 9999),
        label="Last of those years",
        help="The newest year of biology and selectivity; the assessment's last if not set",
    )
    mean_biology: bool = setting(
        False,
        label="Average those years",
        help="Use their mean biology and selectivity in every year, and draw none",
    )

    def unused(self) -> dict[str, str]:
        idle = {}
        if "hockey_stick" not in self.curves:
            idle["breakpoint"] = N_("Needs a hockey stick among the curves")
        if self.btrigger == 0:
            idle["ssb_cv"] = N_("Needs a trigger")
        if not self.fcv:
            idle["fphi"] = N_("Needs error in the advice")
        if not self.resample:
            idle |= dict.fromkeys(RESAMPLING, N_("Needs an assessment to resample"))
        return idle

    @model_validator(mode="after")
    def _curves_are_known(self) -> Self:
        for name in self.curves or ("",):
            if name not in CURVES:
                raise InputError(str(unknown(_("curve"), name, CURVES)), "curves")
        return self
