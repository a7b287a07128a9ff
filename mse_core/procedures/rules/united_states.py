"""The rules of the US Pacific and North Pacific councils, which rest on spawning per recruit."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
import scipy
from pydantic import model_validator

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.models.age.forecast import Forecast
from mse_core.procedures.forecasting import POINTS, SPAWNERS, Forecasting
from mse_core.procedures.given import Choices
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Sketch, limits_above_setting
from mse_core.procedures.registry import register
from mse_core.settings import Names, setting

BUFFER = "buffer"
_OFL = N_("Overfishing limit (OFL)")
_LIMIT_SHARE = 35 / 40  # Tier 3's OFL keeps 35% of spawning per recruit, where its ABC keeps 40%.
_CLOSED_BELOW = 0.05  # Of B40.
_SEA_LIONS_NEED = 0.2  # Of the unfished biomass.
_MOST_SIGMA = 2.0


def _spawning_share(default: float) -> Any:
    return setting(
        default,
        range=(0.2, 0.8),
        limits=(0.01, 0.99),
        label=N_("Spawning kept per recruit"),
        unit="fraction",
        help=N_("The full fishing rate keeps this share of the unfished level"),
    )


def _named(letter: str, share: float) -> str:
    """As in F40%."""
    return f"{letter}{numbers.exact(round(100 * share, 2))}%"


@register
class Tier3(Forecasting):
    """Fish at F40% while the stock is above B40%, and reduce the rate in a line below it."""

    label = N_("Alaska's tier 3")
    used_in = N_(
        "It sets the largest acceptable catch of Alaskan groundfish, such as Gulf pollock."
    )
    main_settings: ClassVar[Names] = ("fraction", "spawning_share")
    has_geometric_mean: ClassVar[bool] = False

    fraction: float = setting(
        1.0,
        range=(0, 1),
        limits=(0, 100),
        label="Share of the largest catch",
        unit="× ABC",
        help="The TAC may be set below the acceptable biological catch (ABC)",
    )
    spawning_share: float = _spawning_share(0.4)
    prey_of_sea_lions: bool = setting(
        False,
        label="Prey of sea lions",
        group=POINTS,
        help="No fishing below 20% of the unfished spawning biomass",
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("× B40%"))

    def from_forecast(self, data: Observed, stock: Forecast, assessed_in: int) -> Array:
        """The catch at F = F40 x clip((SSB / B40 - 0.05) / 0.95, 0, 1), where SSB is under that F.

        B40 is 40% of unfished spawning per recruit x the mean recruits.
        """
        share, each = self.spawning_share, stock.unfished_per_recruit
        full, target = stock.f_keeping(share), share * each * stock.recruits
        f, spawners = stock.f_following(lambda ssb: full * self._slope(ssb / target))
        data.indicator = spawners / target
        if data.trace is not None:
            rate, level = _named("F", share), _named("B", share)
            terms = {N_("share"): share, N_("unfished spawning per recruit"): each}
            data.formula(level, target, "{0} × {1} × {2}", terms | {N_("recruits"): stock.recruits})
            data.note(rate, full)
            self._note_limit(data, stock, target, {rate: full}, {level: target})
            data.note(SPAWNERS, spawners)
            slope = "{0} × max(0, min(1, ({1} ÷ {2} − {3}) ÷ (1 − {3})))"
            terms = {rate: full, "SSB": spawners, level: target, N_("lower point"): _CLOSED_BELOW}
            data.formula(N_("Fishing rate from the rule"), f, slope, terms)
        if self.prey_of_sea_lions:
            f = np.where(spawners < _SEA_LIONS_NEED / share * target, 0, f)
            data.note(N_("Rate once the sea lions' 20% is allowed for"), f)
        largest = self.catch_at(data, stock, f, N_("Largest acceptable catch (ABC)"))
        terms = {N_("share"): self.fraction, "ABC": largest}
        return data.formula(N_("TAC"), self.fraction * largest, "{0} × {1}", terms)

    def _note_limit(
        self,
        data: Observed,
        stock: Forecast,
        target: Array,
        rates: dict[str, Array],
        levels: dict[str, Array],
    ) -> None:
        """The OFL, which sets no TAC, and so is found only for real advice."""
        share = _LIMIT_SHARE * self.spawning_share
        full = stock.f_keeping(share)
        f = stock.f_following(lambda ssb: full * self._slope(ssb / target))[0]
        data.note(_named("F", share), full)
        data.note(_OFL, stock.catch(f))
        data.choices = Choices(stock, rates | {"FOFL": f}, levels)

    def _slope(self, status: Array) -> Array:
        return np.clip((status - _CLOSED_BELOW) / (1 - _CLOSED_BELOW), 0, 1)

    def sketch(self) -> Sketch:
        cut = _SEA_LIONS_NEED / self.spawning_share * self.prey_of_sea_lions
        x = np.unique([0, _CLOSED_BELOW, cut * (1 - 1e-9), cut, 1, max(2, 1.2 * cut)])
        y = self.fraction * self._slope(x) * (x >= cut)
        return Sketch(N_("Spawning biomass ÷ its target"), N_("F ÷ the full rate"), x, y)

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        point = _named("B", self.spawning_share)
        said = _("{share} of {point}").format(share=numbers.exact_percent(level), point=point)
        return _("the spawning biomass"), said

    def sentences(self, unit: str) -> list[str]:
        share = self.spawning_share
        words = _(
            "The acceptable catch is that at {rate}, the rate that keeps {share} of each recruit's "
            "unfished spawning. Below {level}, where that rate holds the stock, it falls in a line "
            "to 0 at 5% of {level}."
        )
        facts = {"rate": _named("F", share), "level": _named("B", share)}
        sentences = [words.format(share=numbers.exact_percent(share), **facts)]
        if self.prey_of_sea_lions:
            sentences.append(_("Below 20% of the unfished spawning biomass, there is no fishing."))
        if self.fraction != 1:
            words = _("The TAC is {share} of that catch.")
            sentences.append(words.format(share=numbers.exact_percent(self.fraction)))
        return [*sentences, *self.forecast_sentences()]


@register
class FortyTen(Forecasting):
    """Take the overfishing limit less a buffer, and less again below 40% of the unfished stock."""

    label = N_("US West Coast 40-10")
    used_in = N_("It sets the catch limits of US West Coast groundfish, such as canary rockfish.")
    main_settings: ClassVar[Names] = ("spawning_share", "pstar", "upper", "lower")
    defaults: ClassVar[Mapping[str, Any]] = {"lag": 3, "assessment_every": 4}
    has_geometric_mean: ClassVar[bool] = False

    spawning_share: float = _spawning_share(0.5)
    pstar: float = setting(
        0.45,
        range=(0.25, 0.5),
        limits=(0.001, 0.5),
        label="Chance of overfishing (P*)",
        unit="fraction",
        help="The lower it is, the larger the buffer",
    )
    upper: float = setting(
        0.4,
        range=(0.2, 0.6),
        limits=(0.001, 1),
        label="Full catch above",
        unit="× unfished",
        help="Below this share of the unfished spawning biomass, the catch is reduced",
    )
    lower: float = setting(
        0.1,
        range=(0, 0.2),
        limits=(0, 1),
        label="Close below",
        unit="× unfished",
        help="No fishing when the stock is assessed to be below this",
    )
    sigma: float = setting(
        0.5,
        range=(0, 2),
        limits=(0, 2),
        label="Uncertainty allowed for",
        unit="log sd",
        group=BUFFER,
        help="0.5, 1 or 2 for assessments of categories 1, 2 and 3",
    )
    natural_mortality: float | None = setting(
        None,
        range=(0.05, 0.6),
        limits=(0, 5),
        unit="a year",
        group=BUFFER,
        help="Above 0.15, it makes the buffer grow faster as the assessment ages",
    )
    limits_above: float | None = limits_above_setting((0, 1), N_("× unfished"))

    @property
    def assessed_figures(self) -> Names:
        return ("unfished",)

    @property
    def figures_for_ages(self) -> Names:
        return ("ofl", "biomass", "unfished", "year")

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        if not (data.given and "ofl" in data.given.figures):
            return super().advise(data, previous_tac)
        limit, spawners, year = map(data.given.figure, ("ofl", "biomass", "year"))
        return self._catch_limit(data, limit, spawners, int(year[0]))

    def from_forecast(self, data: Observed, stock: Forecast, assessed_in: int) -> Array:
        """The OFL is the catch at the F that keeps `spawning_share`."""
        full, rate = stock.f_keeping(self.spawning_share), _named("F", self.spawning_share)
        limit, spawners = stock.catch(full), stock.spawners(full)
        for label, values in ((rate, full), (_OFL, limit), (SPAWNERS, spawners)):
            data.note(label, values)
        target = self.upper * self.point(data, "unfished")
        data.choices = Choices(stock, {rate: full}, {_named("B", self.upper): target})
        return self._catch_limit(data, limit, spawners, assessed_in)

    def buffer(self, years: int) -> float:
        """exp(z(P*) x the sigma of an assessment that is so many `years` old), to 3 decimals."""
        return round(float(np.exp(scipy.special.ndtri(self.pstar) * self._sigma(years))), 3)

    def response(self, depletion: Array) -> Array:
        """ACL / ABC = clip((upper / D) (D - lower) / (upper - lower), 0, 1)."""
        slope = self.upper * (1 - self.lower / np.maximum(depletion, 1e-30))
        return np.clip(slope / (self.upper - self.lower), 0, 1)

    @property
    def _ageing(self) -> float:
        mortality = self.natural_mortality or 0
        return 0.52 * mortality if mortality > 0.15 else 0.075

    def _sigma(self, years: int) -> float:
        return min(self.sigma * (1 + self._ageing * max(years - 1, 0)), _MOST_SIGMA)

    def _catch_limit(
        self, data: Observed, limit: Array, spawners: Array, assessed_in: int
    ) -> Array:
        years, unfished = max(data.year - assessed_in, 1), self.point(data, "unfished")
        buffer, sigma = np.array([self.buffer(years)]), np.array([self._sigma(years)])
        terms: dict[str, Array | float] = {N_("first sigma"): self.sigma}
        terms |= {N_("yearly rise"): self._ageing, N_("years since the assessment"): years}
        data.formula("Sigma", sigma, "min(2, {0} × (1 + {1} × ({2} − 1)))", terms)
        terms = {"z(P*)": float(scipy.special.ndtri(self.pstar)), "sigma": sigma}
        data.formula(N_("Buffer"), buffer, "exp({0} × {1})", terms)
        terms = {"OFL": limit, N_("buffer"): buffer}
        acceptable = data.formula(N_("Acceptable catch (ABC)"), limit * buffer, "{0} × {1}", terms)
        terms = {N_("biomass"): spawners, N_("unfished biomass"): unfished}
        data.indicator = data.formula(N_("Depletion"), spawners / unfished, "{0} ÷ {1}", terms)
        terms = {"ABC": acceptable, N_("depletion"): data.indicator}
        terms |= {N_("lower point"): self.lower, N_("upper point"): self.upper}
        slope = "{0} × max(0, min(1, {3} ÷ {1} × ({1} − {2}) ÷ ({3} − {2})))"
        catch = acceptable * self.response(data.indicator)
        return data.formula(N_("Annual catch limit (ACL)"), catch, slope, terms)

    def sketch(self) -> Sketch:
        x = np.unique([0, *np.linspace(self.lower, self.upper, 25), 1])
        across, up = N_("Spawning biomass ÷ unfished"), N_("TAC ÷ the acceptable catch")
        return Sketch(across, up, x, self.response(x))

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        said = _("{percent} of its unfished level").format(percent=numbers.exact_percent(level))
        return _("the spawning biomass"), said

    def sentences(self, unit: str) -> list[str]:
        limit = _(
            "The overfishing limit is the catch at the rate that keeps {share} of each recruit's "
            "unfished spawning. A buffer takes {cut} off it when the assessment is two years old, "
            "and more as it ages, for a {chance} chance of overfishing."
        ).format(
            share=numbers.exact_percent(self.spawning_share),
            cut=numbers.percent(1 - self.buffer(2), 1),
            chance=numbers.exact_percent(self.pstar),
        )
        slope = _(
            "Below {upper} of the unfished spawning biomass, the TAC falls in a line to 0 at "
            "{lower}."
        ).format(upper=numbers.exact_percent(self.upper), lower=numbers.exact_percent(self.lower))
        return [limit, slope, *self.forecast_sentences()]

    @model_validator(mode="after")
    def _has_a_slope(self) -> Self:
        self.refuse_reversed("lower", "upper", may_equal=False)
        return self
