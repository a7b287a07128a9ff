"""What rules share that forecast from an assessment's numbers at age."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Literal

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import N_, _, ngettext
from mse_core.models.age.forecast import Forecast
from mse_core.models.age.known import RecruitHistory
from mse_core.models.block import Outline
from mse_core.procedures.assessment_choice import ReadsAssessment, assessment_setting
from mse_core.procedures.by_age import agreed_points, refitted
from mse_core.procedures.given import model_point
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Needs
from mse_core.settings import setting

FORECAST = "forecast"
_REFIT = "last refit"
_LATELY, _POOR = 5, 0.5  # Years, and their recruits over those that are assumed.
POINTS = "reference points"
SPAWNERS = N_("Spawning biomass in the year of the TAC")
SPAWNERS_AFTER = N_("Spawning biomass a year later")


def _on_recruits(assumed: Array, lately: Array) -> list[Doubt]:
    """A mean over good times foresees a recovery that a collapsed stock cannot make."""
    if not lately[0] < _POOR * assumed[0]:
        return []
    sentence = _(
        "The last {count} year classes averaged only {share} of what the forecast assumes for "
        "the next, so it may overstate the stock and the catch."
    ).format(count=_LATELY, share=numbers.percent(lately[0] / assumed[0]))
    advice = _("Also try the rule with recruit_years={count}.").format(count=_LATELY)
    return [Doubt("recruits_assumed_high", Gravity.MODERATE, sentence, advice)]


class Forecasting(ReadsAssessment):
    """An emulated assessment is the true numbers, all multiplied by one error."""

    data_needed: ClassVar[Needs] = Needs.AGES
    defaults: ClassVar[Mapping[str, Any]] = {"lag": 2}
    keeps_points: ClassVar[bool] = True
    has_geometric_mean: ClassVar[bool] = True  # Of recruits.

    assessment: Literal["emulated", "catch_at_age"] = assessment_setting()
    intermediate: Literal["tac", "last_f"] = setting(
        "tac",
        label="Until the TAC begins, assume",
        group=FORECAST,
        help="How the forecast fishes the years whose catch is not yet known",
        choice_labels={"tac": N_("The last TAC is caught"), "last_f": N_("The last fishing rate")},
    )
    assessment_every: int = setting(
        1,
        range=(1, 6),
        limits=(1, 50),
        label="Years between assessments",
        unit="years",
        group=FORECAST,
        help="In between, the last one is carried forward through the catches",
    )
    biology_years: int = setting(
        3,
        range=(1, 10),
        limits=(1, 50),
        label="Years of biology",
        unit="years",
        group=FORECAST,
        help="The forecast's weights, maturity and selectivity are the mean of this many",
    )
    recruit_years: int | None = setting(
        None,
        range=(3, 40),
        limits=(1, 500),
        label="Years of recruitment",
        unit="years",
        group=FORECAST,
        help="The forecast's recruits are the mean of this many; of all years if not set",
    )
    sees_recruits: bool = setting(
        False,
        label="A survey sees the newest recruits",
        group=FORECAST,
        help="Otherwise the youngest age, which no catch has yet shown, is taken to be average",
    )

    @abstractmethod
    def from_forecast(self, data: Observed, stock: Forecast, assessed_in: int) -> Array:
        """The TAC, from the `stock` as it is foreseen at the start of the TAC's year."""

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        if data.given and not data.given.known:
            return np.full(data.replicates, np.nan)
        if (stock := self._assessment(data)) is None:
            return np.full(data.replicates, np.nan)
        assessed_in = stock.year
        data.note(N_("Recruits assumed each year"), stock.recruits)
        catches = data.catches(max(data.year - self.lag + 1 - stock.year, 0))
        for year in range(stock.year, data.year):
            row = len(catches) - (data.year - self.lag + 1 - year)
            known = catches[row] if 0 <= row < len(catches) else None
            tac = data.past_tacs.get(year, previous_tac) if year < data.year - 1 else previous_tac
            stock = stock.after(self._rate_before(data, stock, known, tac))
        advice = self.from_forecast(data, stock, assessed_in)
        if _REFIT not in data.memory or data.given:
            return advice
        return np.where(data.memory[_REFIT][0].fits.is_known, advice, np.nan)

    @property
    def years_of_biology(self) -> int:
        return self.biology_years

    def point(self, data: Observed, name: str) -> Array:
        """A reference point: the real assessment's in real advice, and otherwise the OM's.

        Where the assessment is refitted they stay as agreed, but for its own unfished biomass.
        """
        if data.given:
            return data.given.figure(name)
        if self.fits_by_age:
            found, agreed = data.memory[_REFIT]
            return np.maximum(
                model_point(found.reference if name == "unfished" else agreed, name), 1e-30
            )
        return model_point(data.truth.reference, name)

    def ages_kept(self) -> int:
        return self.lag

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        if not (outline.biology or outline.is_real):
            message = _(
                "It forecasts from numbers at age, which this model does not have. “Hockey stick” "
                "is the nearest rule that needs only a biomass."
            )
            raise InputError(message)

    def doubts(self) -> list[Doubt]:
        if not self.needs_truth:
            return super().doubts()
        words = _(
            "In the simulations, the rule's assessment is emulated: it sees the true numbers at "
            "age with one error, and no survey. Its risk depends on the size of that error."
        )
        advice = _("Set “Assessment error” to that of the real assessment.")
        return [*super().doubts(), Doubt("assessment_emulated", Gravity.MODERATE, words, advice)]

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        if self.lag == 1:
            idle["intermediate"] = N_("Every catch before the TAC's year is known")
        return idle

    def forecast_sentences(self) -> list[str]:
        sentences = [
            ngettext(
                "The stock is assessed every year, and forecast from its numbers at age.",
                "The stock is assessed every {count} years, and forecast from its numbers at age.",
                self.assessment_every,
            ).format(count=self.assessment_every)
        ]
        if self.lag > 1:
            sentences.append(
                _("Until the new TAC begins, the forecast assumes that the last one is caught.")
                if self.intermediate == "tac"
                else _("Until the new TAC begins, the forecast assumes the last fishing rate.")
            )
        return sentences

    def _assessment(self, data: Observed) -> Forecast | None:
        """The newest, at the start of the first year whose catch it does not hold."""
        averaging = self.recruit_years, self.has_geometric_mean
        if data.given and (known := data.given.known):
            stock = known.forecast((past := RecruitHistory(known.past_recruits)).mean(*averaging))
            data.doubts += _on_recruits(stock.recruits, past.mean(_LATELY, self.has_geometric_mean))
            return stock if self.sees_recruits else stock.with_expected_recruits()
        made, stock = data.memory.get(FORECAST, (-np.inf, None))
        if data.year < made + self.assessment_every:
            return stock
        if not self.fits_by_age:
            error = self.assessment_error(data)
            stock = data.truth.ages.seen(self.lag - 1, error, self.biology_years, averaging)
        elif found := refitted(self, data):
            stock = found.known.forecast(RecruitHistory(found.known.past_recruits).mean(*averaging))
            data.memory[_REFIT] = found, agreed_points(data, found)
        else:
            return None
        stock = stock if self.sees_recruits else stock.with_expected_recruits()
        data.memory[FORECAST] = data.year, stock
        return stock

    def _rate_before(
        self, data: Observed, stock: Forecast, reported: Array | None, tac: Array
    ) -> Array:
        """The F of a year between the assessment and the TAC. A catch that is known sets it."""
        if reported is not None and np.isfinite(reported[0]):
            words, catch = N_("Fishing rate that takes the catch of {year}"), reported
        elif self.intermediate == "tac":
            words, catch = N_("Fishing rate that takes the TAC of {year}"), tac
        else:
            words, catch = N_("Fishing rate in {year}, as in the year before"), None
        f = stock.last_f if catch is None else stock.f_taking(catch)
        if data.trace is not None:
            year = {"year": stock.year}
            data.note(_("Spawning biomass in {year}").format(**year), stock.spawners(f))
            data.note(_(words).format(**year), f)
            data.note(_("Catch assumed in {year}").format(**year), stock.catch(f))
        return f

    def catch_at(self, data: Observed, stock: Forecast, f: Array, label: str) -> Array:
        """The forecast's catch at `f`, noted under this `label`."""
        catch = stock.catch(f)
        data.note(label, catch)
        if data.trace is not None:
            data.note(SPAWNERS_AFTER, stock.spawners_after(f))
        return catch
