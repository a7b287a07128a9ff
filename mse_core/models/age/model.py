"""What both kinds of age-structured OM have."""

from abc import abstractmethod
from dataclasses import fields
from typing import ClassVar

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import N_, _
from mse_core.models.age.life import LEAST_MORTALITY, Life, life_of
from mse_core.models.age.profile import Profile, Typical, profile_of
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.age.samples import Fish, sampler_of
from mse_core.models.biology import Biology, BiologyByAge, Growth
from mse_core.models.block import Block, Outline
from mse_core.models.model import OperatingModel
from mse_core.models.noise import Noise, mean_one_lognormal
from mse_core.models.samples import Sample, Sampler
from mse_core.settings import setting
from mse_core.stocks.lengths import measured
from mse_core.stocks.stock import Stock


class AgeStructured(OperatingModel):
    measures_at: ClassVar[float] = 0.5  # See Biology.

    mortality_trend: float = setting(
        0.0,
        range=(-0.05, 0.05),
        limits=(-0.2, 0.2),
        label="Drift in natural deaths",
        unit="fraction a year",
        help="Yearly proportional change in future natural mortality",
    )
    weight_trend: float = setting(
        0.0,
        range=(-0.05, 0.05),
        limits=(-0.2, 0.2),
        label="Drift in fish weight",
        unit="fraction a year",
        help="Yearly proportional change in future weights at age",
    )
    length_creep: float = setting(
        0.0,
        range=(-0.02, 0.02),
        limits=(-0.1, 0.1),
        label="Drift in measured lengths",
        unit="fraction a year",
        help="Unnoticed yearly rise in the mean length that samples show, but not in the fish",
    )

    @abstractmethod
    def typical(self, stock: Stock) -> Typical:
        """One stock that stands for all the replicates."""

    @abstractmethod
    def fish(self, stock: Stock, block: Block, years: int) -> Fish:
        """What samples of these replicates are taken from."""

    @property
    def growth(self) -> Growth | None:
        return None

    def biology(self, stock: Stock) -> Biology:
        typical = self.typical(stock)
        by_age = {field.name: getattr(typical, field.name) for field in fields(BiologyByAge)}
        return Biology(**by_age, growth=self.growth, measured_at=self.measures_at)

    def sampler(self, stock: Stock, block: Block, sample: Sample, years: int) -> Sampler:
        record, fish = block.record, self.fish(stock, block, years)
        known = range(record.first_year - len(record.catch), record.first_year)
        real = sample.real(measured(stock)).reindex(known).to_numpy(float)
        sampler = sampler_of(fish, sample, real, block.noise, years)
        # In the years that have only a known catch, nothing else is simulated either.
        sampler.past[len(known) - record.years_after_data :] = np.nan
        return sampler

    def profile(self, stock: Stock, spawning_share: float = 0.35) -> Profile:
        """The stock's biology and equilibria, as plain arrays to draw."""
        return profile_of(self.typical(stock), spawning_share)

    def curve_in_use(self, past: Recruitment) -> Recruitment:
        """The stock-recruit curve behind the reference points by which the future is judged."""
        return past.times(self.mean_productivity) if self.follows_shift else past

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        idle = {} if outline.has_lengths else {"length_creep": N_("Needs a full-grown length")}
        return super().inapplicable(outline) | idle

    def shift_doubts(self) -> list[Doubt]:
        if not (self.mortality_trend or self.weight_trend):
            return super().shift_doubts()
        sentence = _(
            "Reference points do not follow a drift in natural deaths or in weight, which never "
            "settles."
        )
        return [*super().shift_doubts(), Doubt("reference_points_drift", Gravity.SLIGHT, sentence)]

    def recruit_luck(self, noise: Noise, years: int, sd: float) -> Array:
        """The multiplier of expected recruitment, (years, replicates).

        It is exp(s e - s^2/2) x `productivity` x `bad_years`, where s = `sd` x `process_scale` and
        e is `process_deviates`.
        """
        scatter = mean_one_lognormal(self.process_deviates(noise, years), sd * self.process_scale)
        return scatter * self.productivity * self.bad_years(noise, years)

    def index_factors(self, noise: Noise, years: int, catchability: Array, sd: float) -> Array:
        """Index over surveyed biomass, (years, indices, replicates): q x creep x exp(s e).

        `catchability` q is (indices, replicates), s = `sd` x `observation_scale`, and e is standard
        normal. The error has a median of 1: there is no bias correction.
        """
        errors = np.exp(
            sd * self.observation_scale * noise.normal("index", years, len(catchability))
        )
        return errors * catchability * self.creep(years)[:, None, None]

    def drifted(self, life: Life, years: int) -> Life:
        """`life` with M x (1 + `mortality_trend`)^(t + 1) and weights x (1 + `weight_trend`)^t.

        Weights start unchanged, so that the spawners of year t = 0 are as the past left them.
        """
        mortality = life.mortality * _trend(self.mortality_trend, years + 1)[-years:]
        growth = _trend(self.weight_trend, years + 1)
        # In a short step, or before recruits enter, M is rightly less than a year's least.
        least = np.minimum(life.mortality, LEAST_MORTALITY) if life.detail else LEAST_MORTALITY
        spawning = life.spawning_weight
        return life_of(
            np.maximum(mortality, least),
            life.selectivity,
            life.catch_weight * growth[:years],
            spawning * (growth if len(spawning) == 1 else growth[: len(spawning)]),
            life.detail,
        )

    def length_bias(self, t: int) -> float:
        return (1 + self.length_creep) ** (t + 1)

    def weight_drift(self, years: int) -> Array:
        """The multiplier of weights, (1 + `weight_trend`)^t: (years, 1, 1), or one row if level."""
        return _trend(self.weight_trend, years)


def _trend(rate: float, years: int) -> Array:
    """(years, 1, 1) from 1 on; or one shared row where nothing changes."""
    return (1 + rate) ** np.arange(years if rate else 1, dtype=float)[:, None, None]
