"""The OM that is built on an assessment's numbers and F at age: a forecast, or a replay."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import Literal

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.age.dynamics import Dynamics, Sampling
from mse_core.models.age.equilibrium import reference_points, settle
from mse_core.models.age.life import Life, life_of
from mse_core.models.age.model import AgeStructured
from mse_core.models.age.population import AgeBlock
from mse_core.models.age.profile import Typical
from mse_core.models.age.recruitment import Recruitment, fit_recruitment
from mse_core.models.age.reference_doubts import CENTURY, cliff_doubts, proxy_doubts
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.past import assessed
from mse_core.models.assessment.sources import accepted_of
from mse_core.models.block import History, Outline, Record, Reference
from mse_core.models.model import register
from mse_core.models.noise import Noise, mean_one_lognormal
from mse_core.settings import STOCK_UNIT, setting
from mse_core.stocks.stock import Stock

ASSESSMENT = "assessment"
_BIOLOGY_YEARS = 3  # Future weights, maturity and M are the mean of these last years.
_FEWEST_PAIRS = 4
_SAMPLE = Noise(seed=0, block=0, block_size=256, replicates=256)  # For warnings, in any run.
_RANDOM = (
    "implementation_sd",
    "process_scale",
    "observation_scale",
    "process_autocorrelation",
    "bad_year_chance",
    "bad_year_size",
    "recruitment_sd",
    "survey_sd",
)


@register
class Assessment(AgeStructured):
    kind = "assessment"
    block_size = 2000

    source: str = ""  # One of the stock's stored assessments; its tables by age, if empty.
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
    selectivity_years: int = setting(
        10,
        range=(1, 20),
        limits=(1, 500),
        label="Years of selectivity",
        unit="years",
        group=ASSESSMENT,
        help="Future selectivity and Fmsy rest on this many years before",
    )
    recruitment: Literal["hockey_stick", "beverton_holt"] = setting(
        "hockey_stick",
        label="Stock-recruit curve",
        group=ASSESSMENT,
        help="A hockey stick is level above its breakpoint; Beverton-Holt bends smoothly",
    )
    plateau: float | None = setting(
        None,
        limits=(1e-9, 1e18),
        label="Full recruitment",
        unit="as in the assessment",
        group=ASSESSMENT,
        help="Recruits when spawners are plentiful; fitted if not set",
    )
    breakpoint: float | None = setting(
        None,
        range=(0.05, 2),
        limits=(1e-9, 1e18),
        unit=STOCK_UNIT,
        group=ASSESSMENT,
        help="The spawning biomass at which the curve bends; fitted if not set",
    )
    recruitment_sd: float | None = setting(
        None,
        range=(0, 1.5),
        limits=(0, 3),
        label="Variation in recruitment",
        unit="log sd",
        group=ASSESSMENT,
        help="How much year classes differ; as in the past if not set",
    )
    survey_sd: float = setting(
        0.2,
        range=(0, 0.6),
        limits=(0, 2),
        label="Error in the surveys",
        unit="log sd",
        group=ASSESSMENT,
        help="How far each future survey strays from the truth",
    )

    @property
    def is_hindsight(self) -> bool:
        return self.mode == "hindsight"

    def accepted(self, stock: Stock) -> Accepted:
        """The assessment behind this OM."""
        return accepted_of(stock, self.source)

    def outline(self, stock: Stock) -> Outline:
        past, start = assessed(stock), self._start(stock)
        typical, first_year = self.typical(stock), int(past.years[0]) + start
        if settle(typical.life, typical.recruitment, np.array([1e-3]))[1][0] <= 0:
            message = _(
                "With this recruitment the stock dies out even unfished. Raise plateau, or "
                "lower breakpoint."
            )
            raise InputError(message, "breakpoint")
        return Outline(
            first_year,
            tuple(self._catchabilities(stock)),
            has_btarget=True,
            actual_catches=tuple(past.series.catch[past.series.years >= first_year].tolist()),
            most_years=len(past.years) - start if self.is_hindsight else None,
            is_random=not self.is_hindsight,
            warnings=(
                *(Doubt("assessment_adjusted", Gravity.MODERATE, w) for w in past.warnings),
                *KEPT.get(("fmsy", self.fingerprint(stock)), lambda: self._fmsy_doubts(typical)),
            ),
        )

    def build_block(self, stock: Stock, noise: Noise, years: int) -> AgeBlock:
        past, start, typical = assessed(stock), self._start(stock), self.typical(stock)
        future = self._replay if self.is_hindsight else self._forecast
        dynamics, sampling = future(stock, typical, noise, years)
        if sampling.survey_weights is not None:
            weights = sampling.survey_weights * self.weight_drift(years)
            shape = (years, *weights.shape[1:])
            sampling = replace(sampling, survey_weights=np.broadcast_to(weights, shape).copy())
        history = History(
            *(
                np.broadcast_to(values[:start, None], (start, noise.replicates))
                for values in (past.ssb, past.apical_f, past.in_years(past.series.catch))
            )
        )
        curve = typical.recruitment
        reference = partial(self._reference, stock, typical.life, noise.replicates)
        usual = reference(curve)
        return AgeBlock(
            noise,
            self._record(stock),
            history,
            self.in_use(usual, lambda: reference(self.curve_in_use(curve))),
            usual,
            replace(dynamics, life=self.drifted(dynamics.life, years)),
            sampling,
        )

    def typical(self, stock: Stock) -> Typical:
        """Biology averaged over the years just before the first, with the stock-recruit curve.

        M, maturity and weights are 3-year means. Selectivity is the mean of `selectivity_years`,
        rescaled to a maximum of 1. In hindsight, the curve is fitted to later years too.
        """
        past, start = assessed(stock), self._start(stock)
        mortality, maturity, stock_weight, catch_weight = (
            values[:start][-_BIOLOGY_YEARS:].mean(axis=0)
            for values in (past.mortality, past.maturity, past.stock_weight, past.catch_weight)
        )
        selectivity = past.selectivity[:start][-self.selectivity_years :].mean(axis=0)
        end = self._known_rows(stock)
        return Typical(
            past.ages,
            mortality,
            maturity,
            selectivity / selectivity.max(),
            stock_weight,
            catch_weight,
            _fitted(stock, end, self.recruitment, self.plateau, self.breakpoint),
            points=past.recruit_points(end),
        )

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        reason = N_("Hindsight replays the past, so nothing is random")
        return super().inapplicable(outline) | dict.fromkeys(_RANDOM * self.is_hindsight, reason)

    def _start(self, stock: Stock) -> int:
        """The row of the first projection year."""
        years = assessed(stock).years
        earliest, latest = int(years[1]), int(years[-1]) + (not self.is_hindsight)
        first = self.first_year
        if first is None:
            replayed = stock.manifest.projection.years - 1 if self.is_hindsight else 0
            first = max(latest - replayed, earliest)
        if not earliest <= first <= latest:
            message = _("first_year must be from {earliest} to {latest}, not {first}.")
            facts = {"earliest": earliest, "latest": latest, "first": first}
            raise InputError(message.format(**facts), "first_year")
        return first - int(years[0])

    def _known_rows(self, stock: Stock) -> int:
        return len(assessed(stock).years) if self.is_hindsight else self._start(stock)

    def _catchabilities(self, stock: Stock) -> dict[str, Array]:
        """Yearly, for each current survey that has a value in the years which this OM knows."""
        past, end = assessed(stock), self._known_rows(stock)
        found = {n: past.catchabilities(n)[:end] for n in past.surveys if stock.index(n).current}
        return {name: values for name, values in found.items() if np.isfinite(values).any()}

    def _record(self, stock: Stock) -> Record:
        past, names = assessed(stock), tuple(self._catchabilities(stock))
        first_year = int(past.years[0]) + self._start(stock)
        is_known = past.series.years < first_year
        catch = past.series.catch[is_known, None]
        indices = np.reshape([past.surveys[name].index for name in names], (-1, len(is_known)))
        last_tac = stock.manifest.projection.last_tac
        before = catch[-1] if last_tac is None or not is_known.all() else np.array([last_tac])
        return Record(first_year, catch, names, indices.T[is_known, :, None], before)

    def _fmsy_doubts(self, typical: Typical) -> list[Doubt]:
        life, curve = typical.life, self.curve_in_use(typical.recruitment)
        doubts = proxy_doubts(life, curve, 1)
        if self.is_hindsight or settle(life, curve, np.array([1e-3]))[1][0] <= 0:
            return doubts
        sd = self._recruitment_sd(typical) * self.process_scale
        luck = mean_one_lognormal(self.process_deviates(_SAMPLE, CENTURY), sd)
        return doubts + cliff_doubts(life, curve, int(typical.ages[0]), luck)

    def _reference(
        self, stock: Stock, life: Life, replicates: int, curve: Recruitment
    ) -> Reference:
        """Unless the stock says otherwise, Blim is a breakpoint: one given, or a hockey stick's."""
        stated = stock.manifest.reference_points
        has_breakpoint = self.breakpoint is not None or self.recruitment == "hockey_stick"
        if has_breakpoint and not (stated.blim_biomass or stated.blim_over_breakpoint):
            stated = stated.changed({"blim_biomass": curve.scale.item()})
        points = replace(reference_points(life, curve, stated, 1), btarget=assessed(stock).ssb[-1:])
        return Reference(
            **{name: np.full(replicates, v) for name, v in vars(points).items() if v is not None}
        )

    def _forecast(
        self, stock: Stock, typical: Typical, noise: Noise, years: int
    ) -> tuple[Dynamics, Sampling]:
        past, start, curve = assessed(stock), self._start(stock), typical.recruitment
        usual = typical.selectivity
        recent = past.selectivity[:start][-self.selectivity_years :]
        recent = np.maximum(usual + self.process_scale * (recent - usual), 0) + 1e-12 * usual
        recent = (recent / recent.max(axis=1, keepdims=True)).astype(np.float32)
        drawn = (noise.uniform("selectivity", years) * len(recent)).astype(int)
        life = typical.life._replace(selectivity=recent[drawn].transpose(0, 2, 1))

        luck = self.recruit_luck(noise, years + 1, self._recruitment_sd(typical))
        if start < len(past.years):
            numbers, spawners = past.state_at(start)
        else:  # The assessment has ended, so the first recruits are not known either.
            survivors, spawning = past.survivors(start - 1), life.spawning_weight[0, :, 0]
            earlier = np.append(past.spawners_until(start), survivors @ spawning)
            numbers, spawners = (
                np.tile(v[:, None], noise.replicates) for v in (survivors, earlier)
            )
            numbers[0] = curve.recruits(earlier[:1]) * luck[0]
            spawners[-1] += numbers[0] * spawning[0]

        ratios = self._catchabilities(stock)
        catchability = np.exp([np.nanmean(np.log(values)) for values in ratios.values()])
        weights = [typical.stock_weight * past.surveys[name].selectivity for name in ratios]
        return Dynamics(life, curve, luck[1:], numbers, spawners), Sampling(
            self.index_factors(noise, years, catchability[:, None], self.survey_sd),
            np.reshape(weights, (1, len(ratios), len(past.ages))),
        )

    def _replay(
        self, stock: Stock, typical: Typical, noise: Noise, years: int
    ) -> tuple[Dynamics, Sampling]:
        past, start, curve = assessed(stock), self._start(stock), typical.recruitment
        # The year after the last is stepped into, but never reported.
        rows = np.minimum(np.arange(start, start + years + 1), len(past.years) - 1)
        fished, entering = rows[:-1], rows[1:]
        life = life_of(
            past.mortality[fished, :, None],
            past.selectivity[fished, :, None],
            past.catch_weight[fished, :, None],
            past.spawning_weight[rows, :, None],
        )
        expected = curve.recruits(past.ssb[np.maximum(entering - past.lag, 0)])
        luck = self.productivity * past.numbers[entering, 0] / expected

        # q times the year's residual is that year's own ratio of observed to predicted.
        ratios = self._catchabilities(stock)
        factors = np.empty((years, len(ratios), 1))
        weights = np.empty((years, len(ratios), len(past.ages)))
        for index, (name, values) in enumerate(ratios.items()):
            factors[:, index, 0] = values[fished] * self.creep(years)
            weights[:, index] = past.survey_weights(name)[fished]
        dynamics = Dynamics(life, curve, luck[:, None], *past.state_at(start))
        return dynamics, Sampling(factors, weights)

    def _recruitment_sd(self, typical: Typical) -> float:
        if self.recruitment_sd is not None:
            return self.recruitment_sd
        points = typical.points
        assert points is not None
        _need_pairs(len(points.years), "recruitment_sd")
        residuals = np.log(points.recruits / typical.recruitment.recruits(points.spawners))
        return float(residuals.std(ddof=1))


@lru_cache(maxsize=64)
def _fitted(
    stock: Stock, end: int, name: str, plateau: float | None, breakpoint: float | None
) -> Recruitment:
    points = assessed(stock).recruit_points(end)
    if None in (plateau, breakpoint):
        _need_pairs(len(points.years), "breakpoint" if plateau else "plateau")
    return fit_recruitment(name, points.spawners, points.recruits, plateau, breakpoint)


def _need_pairs(count: int, name: str) -> None:
    if count < _FEWEST_PAIRS:
        message = _(
            "Fitting recruitment needs {fewest} years of spawners and their recruits, and there "
            "are {count}. Set {name}, or a later first_year."
        )
        raise InputError(message.format(fewest=_FEWEST_PAIRS, count=count, name=name), name)
