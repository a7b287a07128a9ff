"""The OM for a data-poor stock: life history, catches, and ranges for what is not known."""

from collections.abc import Collection, Hashable
from dataclasses import replace
from functools import partial

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT, ArrayCache
from mse_core.doubts import Doubt
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.age.dynamics import Dynamics, LengthSampling, Sampling
from mse_core.models.age.equilibrium import reference_points, survivorship
from mse_core.models.age.kernels import scatter_selectivity
from mse_core.models.age.life import sealed
from mse_core.models.age.model import AgeStructured
from mse_core.models.age.population import AgeBlock
from mse_core.models.age.profile import Typical
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.age.reference_doubts import proxy_doubts
from mse_core.models.age.samples import Fish
from mse_core.models.biology import Growth
from mse_core.models.block import Block, Outline, Record
from mse_core.models.life_history.doubts import (
    growth_doubts,
    history_doubts,
    narrowing_doubts,
    status_doubts,
)
from mse_core.models.life_history.draws import (
    LUCK,
    MORTALITY,
    RANGED,
    draws_at,
    length_of,
    life_under,
    unit_curve,
    weight_of,
)
from mse_core.models.life_history.growth import DEPARTURES
from mse_core.models.life_history.narrowing import Narrowed, narrow
from mse_core.models.life_history.observations import observations
from mse_core.models.life_history.past import Past, past_at_age, simulate_past
from mse_core.models.life_history.settings import Assumptions
from mse_core.models.life_history.stated import LIFE_HISTORY, ByAge
from mse_core.models.model import register
from mse_core.models.noise import Noise, autocorrelate
from mse_core.settings import setting
from mse_core.stocks.series import Series
from mse_core.stocks.stock import Stock
from mse_core.stocks.zeros import above_zero

SIMULATED_INDEX = "cpue"
# Simulated data are scaled to the newest real ones. With more, a rule would see a false jump.
_MATCHED_VALUES = 3
_SAMPLE = Noise(seed=0, block=0, block_size=256, replicates=256)
# Narrowing takes seconds, so runs must not push it out of memory, nor these sliders repeat it.
_NARROWED = ArrayCache(megabytes=30)
_NOT_IN_THE_FIT = (
    "selectivity_sd",
    "selectivity_autocorrelation",
    "length_sd",
    "past_catch_sd",
    "past_catch_bias",
    "past_catch_error_seen",
    "misreporting_seen",
)


@register
class LifeHistory(Assumptions, AgeStructured):
    kind = "life_history"
    block_size = 4000
    measures_at = 0.0

    future_selectivity: ByAge | None = setting(
        None,
        label="Future selectivity at age",
        group=LIFE_HISTORY,
        help="A change of gear from the first year on: a value for each age from 0",
    )

    def outline(self, stock: Stock) -> Outline:
        series, catches = _series(stock), _reported(stock)
        real = _real_indices(stock)
        narrowed = self.narrowed(stock)
        proxies = KEPT.get(("fmsy", self.fingerprint(stock)), lambda: self._proxy_doubts(narrowed))
        warnings = [*status_doubts(self, narrowed), *proxies]
        warnings += [*history_doubts(self, len(catches)), *growth_doubts(self)]
        if narrowed:
            warnings += narrowing_doubts(self, stock, narrowed)
        return Outline(
            int(series.years[0]) + len(catches),
            tuple(real) or (SIMULATED_INDEX,),
            has_lengths=True,
            has_real_lengths=_has_values(series.mean_length),
            warnings=tuple(warnings),
        )

    def narrowed(self, stock: Stock) -> Narrowed | None:
        """What the real indices and mean lengths leave of the ranges; None without any."""
        if not (observed := observations(self, _series(stock))):
            return None
        reported = _reported(stock)
        key = self._past_key(stock, without=_NOT_IN_THE_FIT)
        return _NARROWED.get(key, lambda: narrow(self, reported, observed))

    def build_block(self, stock: Stock, noise: Noise, years: int) -> AgeBlock:
        past = self._past(stock, noise)
        usual, selectivity = self._selectivities(past, noise, years)
        life, stated = life_under(self, past.draws, usual), stock.manifest.reference_points
        points = partial(reference_points, life, stated=stated, replicates=noise.replicates)
        before = points(past.recruitment)
        reference = self.in_use(before, lambda: points(self.curve_in_use(past.recruitment)))
        dynamics = Dynamics(
            self.drifted(life_under(self, past.draws, selectivity), years),
            past.recruitment,
            self.recruit_luck(noise, years, self.recruitment_sd),
            past.numbers,
            past.biomass[None],
        )
        record, sampling = self._data(stock, past, noise, years)
        note = _(
            "For the first {replicates:,} futures, {redraws:,} draws could not reach their "
            "depletion with these catches, and were drawn again."
        ).format(redraws=past.redraws, replicates=noise.replicates)
        notes = (note,) if past.redraws else ()
        return AgeBlock(noise, record, past.history, reference, before, dynamics, sampling, notes)

    @property
    def growth(self) -> Growth:
        return Growth(self.linf, self.growth_rate, self.t0, "linf" not in self.model_fields_set)

    def fish(self, stock: Stock, block: Block, years: int) -> Fish:
        noise = block.noise
        past, drift = self._past(stock, noise), self.weight_drift(years)
        in_catch, in_stock = (weight_of(self, past.draws, offset)[None] for offset in (0.5, 0))
        return Fish(
            self.ages,
            *past_at_age(self, past, noise),
            (in_catch, in_stock),
            (in_catch * drift, in_stock * drift),
            length_of(self, past.draws, 0.5),
            self.length_sd,
            self.cpue_sd,
            self.observation_scale,
        )

    def typical(self, stock: Stock) -> Typical:
        """The stock at the middle of the ranges of M and steepness, with K = 1."""
        mortality, steepness = np.mean([self.natural_mortality, self.steepness], axis=1)[:, None]
        middle = np.zeros((LUCK, 1))
        middle[MORTALITY] = mortality
        at_age, weight = np.full(len(self.ages), mortality), weight_of(self, middle)[:, 0]
        unfished = (self.maturity * weight) @ survivorship(at_age[:, None])
        return Typical(
            self.ages,
            at_age,
            self.maturity,
            self.expected_selectivity(self.future_selectivity),
            weight,
            weight_of(self, middle, 0.5)[:, 0],
            Recruitment.from_steepness(self.recruitment, steepness, unfished),
            length=length_of(self, middle)[:, 0],
            is_relative=True,
        )

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        if self.selectivity is not None:
            idle["selection_ages"] = N_("Replaced by the selectivity at age")
        if not self.selectivity_sd:
            idle["selectivity_autocorrelation"] = N_("Needs variation in selectivity")
        if not (self.past_catch_sd or self.past_catch_bias):
            idle["past_catch_error_seen"] = N_("Needs error or bias in past catches")
        if self.misreporting == 1:
            reason = N_("Needs a recent true catch other than 1")
            idle |= dict.fromkeys(("misreported_years", "misreporting_seen"), reason)
        if self.natural_mortality[0] == self.natural_mortality[1]:
            links = "growth_follows_mortality", "growth_mortality_correlation"
            idle |= dict.fromkeys(links, N_("Needs a range of natural mortality"))
        if not self.has_uncertain_growth:
            idle["growth_mortality_correlation"] = N_("Needs uncertainty in growth")
        if not (self.linf_sd or self.t0_sd):
            idle["growth_correlation"] = N_("Needs uncertainty in Linf or t0")
        if self._hides_past_error:
            idle["implementation_hidden"] = N_("It goes unreported already, as in the past")
        return idle

    @property
    def hides_catch_error(self) -> bool:
        return self.implementation_hidden or self._hides_past_error

    @property
    def _hides_past_error(self) -> bool:
        return bool(self.past_catch_sd or self.past_catch_bias) and not self.past_catch_error_seen

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        idle = super().inapplicable(outline)
        if not outline.has_real_lengths:
            idle["length_level_sd"] = N_("The stock has no real mean lengths")
        return idle

    def _past(self, stock: Stock, noise: Noise) -> Past:
        draws = narrowed.draws if (narrowed := self.narrowed(stock)) else None
        key = "past", noise, self._past_key(stock)
        return KEPT.get(key, lambda: simulate_past(self, _reported(stock), noise, draws))

    def _past_key(self, stock: Stock, without: Collection[str] = ()) -> Hashable:
        names = (name for name in Assumptions.model_fields if name not in without)
        return stock.fingerprint, *(getattr(self, name) for name in names)

    def _proxy_doubts(self, narrowed: Narrowed | None) -> list[Doubt]:
        """From a sample of stocks that is the same for every run."""
        if narrowed is None:
            shares = _SAMPLE.uniform("ranges", len(RANGED))
            growth = _SAMPLE.normal("growth", DEPARTURES)
            draws = draws_at(self, shares, growth, _SAMPLE.normal("luck", 0))
        else:
            draws = narrowed.draws[:, :: narrowed.draws.shape[1] // _SAMPLE.replicates]
        selectivity = self.expected_selectivity(self.future_selectivity)[:, None].copy()
        if self.future_selectivity is None:
            shocks = _SAMPLE.normal("selectivity", 1, len(self.ages))
            link = self.selectivity_autocorrelation
            selectivity = scatter_selectivity(selectivity, self.selectivity_sd, link, shocks)
        life = life_under(self, draws, selectivity)
        return proxy_doubts(life, self.curve_in_use(unit_curve(self, draws)), _SAMPLE.replicates)

    def _selectivities(self, past: Past, noise: Noise, years: int) -> tuple[Array, Array]:
        """That of the reference points, and those of the future years."""
        expected = self.expected_selectivity(self.future_selectivity)[:, None].copy()
        usual = past.selectivity if self.future_selectivity is None else expected
        if self.process_scale < 1:
            # As variation is turned off, selectivity comes to rest where Fmsy supposes it to be.
            expected = expected**self.process_scale * usual ** (1 - self.process_scale)
        link = self.selectivity_autocorrelation
        shocks = noise.normal("selectivity", years, len(self.ages))
        shocks[:, 0] = autocorrelate(np.vstack([past.selectivity_shock, shocks[:, 0]]), link)[1:]
        sd = self.selectivity_sd * self.process_scale
        return usual, scatter_selectivity(expected, sd, link, shocks)

    def _data(self, stock: Stock, past: Past, noise: Noise, years: int) -> tuple[Record, Sampling]:
        """Real observations where the stock has them, and otherwise simulated ones."""
        series, real = _series(stock), _real_indices(stock)
        known, extra = len(series.years), len(past.seen_catch) - len(series.years)
        exploitable, lengths = past.exploitable[:known], past.mean_length[:known]
        if real:
            indices = np.stack([*real.values()], axis=1)[..., None]
            catchability = np.array([_scale(above_zero(v), exploitable) for v in real.values()])
        else:
            errors = np.exp(self.cpue_sd * noise.normal("past index", known))
            indices, catchability = (exploitable * errors)[:, None], np.ones((1, 1))
        sample = LengthSampling(
            sealed(length_of(self, past.draws)),
            self.length_sd * self.observation_scale,
            sealed(noise.normal("lengths", years, len(self.ages)), np.float32),
        )
        if series.mean_length is not None and _has_values(series.mean_length):
            sample = replace(sample, scale=_scale(series.mean_length, lengths))
            lengths = series.mean_length[:, None]
        last_tac = stock.manifest.projection.last_tac
        record = Record(
            int(series.years[0]) + len(past.seen_catch),
            past.seen_catch,
            tuple(real) or (SIMULATED_INDEX,),
            _extended(indices, extra),
            past.seen_catch[-1] if last_tac is None else np.array([last_tac]),
            _extended(lengths, extra),
            extra,
        )
        factors = self.index_factors(noise, years, catchability, self.cpue_sd)
        return record, Sampling(factors, lengths=sample)


def _series(stock: Stock) -> Series:
    if stock.series is None or not (stock.series.catch > 0).any():
        raise InputError(_("A life-history model needs past catches, in series.csv."))
    return stock.series


def _reported(stock: Stock) -> Array:
    """Every catch before the first projection year."""
    series, known = _series(stock), stock.manifest.projection.known_catches
    following = range(series.years[-1] + 1, series.years[-1] + 1 + len(known))
    if set(known) != set(following) or min(known.values(), default=0) < 0:
        message = _("known_catches must run on from {year} without a gap, and not be negative.")
        raise InputError(message.format(year=following.start))
    return np.append(series.catch, [known[year] for year in following])


def _has_values(values: Array | None) -> bool:
    return values is not None and bool(np.isfinite(values).any())


def _real_indices(stock: Stock) -> dict[str, Array]:
    indices = _series(stock).indices
    return {n: v for n, v in indices.items() if stock.index(n).current and (v > 0).any()}


def _scale(real: Array, simulated: Array) -> Array:
    """For each replicate, the geometric mean of real over simulated in the newest years."""
    rows = np.flatnonzero(np.isfinite(real))[-_MATCHED_VALUES:]
    return np.exp(sum(np.log(real[rows, None] / simulated[rows])) / len(rows))


def _extended(values: Array, years: int) -> Array:
    return (
        np.concatenate([values, np.full((years, *values.shape[1:]), np.nan)]) if years else values
    )
