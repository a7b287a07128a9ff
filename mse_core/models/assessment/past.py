"""An assessment, made to agree with the model's own dynamics and with its reported totals."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from mse_core import numbers as words
from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.profile import RecruitPoints
from mse_core.models.assessment.tables import YEARLY, Tables, read_tables
from mse_core.stocks.stock import Stock
from mse_core.stocks.zeros import above_zero

_ROUNDING = 0.02  # Printed tables disagree with the dynamics by up to this much.
_WORTH_A_WARNING = 0.05


@dataclass(frozen=True)
class Assessed(Tables):
    """Its weights give the catch of the series and the spawning biomass `ssb` in every year."""

    warnings: tuple[str, ...] = ()

    @property
    def lag(self) -> int:
        """Years from spawning to recruitment: the youngest age."""
        return int(self.ages[0])

    @property
    def apical_f(self) -> Array:
        """The highest F at any age, (years,)."""
        return self.f.max(axis=1)

    @property
    def selectivity(self) -> Array:
        """F at age over its maximum, (years, ages). An unfished year uses the mean F at age."""
        f = np.where(self.apical_f[:, None] > 0, self.f, self.f.mean(axis=0))
        return f / f.max(axis=1, keepdims=True)

    @property
    def spawning_weight(self) -> Array:
        return self.maturity * self.stock_weight

    def spawners_until(self, row: int) -> Array:
        """Spawning biomass in the `lag` years before `row`, oldest first, (lag,).

        The assessment's first year stands in for any before it.
        """
        return self.ssb[np.maximum(np.arange(row - self.lag, row), 0)]

    def state_at(self, row: int) -> tuple[Array, Array]:
        """Numbers, (ages, 1), and spawners, (lag + 1, 1), at the start of `row`, for Dynamics."""
        return self.numbers[row, :, None], np.append(self.spawners_until(row), self.ssb[row])[
            :, None
        ]

    def recruit_points(self, end: int) -> RecruitPoints:
        """Positive recruitments before row `end`, each with the spawners of `lag` years earlier."""
        rows = np.arange(self.lag, end)
        rows = rows[self.numbers[rows, 0] > 0]
        return RecruitPoints(self.years[rows], self.ssb[rows - self.lag], self.numbers[rows, 0])

    def survey_weights(self, name: str) -> Array:
        """Stock weight x the survey's selectivity, (years, ages)."""
        return self.stock_weight * self.surveys[name].selectivity

    def catchabilities(self, name: str) -> Array:
        """Yearly q = index / sum(survey weight x N), (years,); NaN where there is no survey."""
        predicted = (self.survey_weights(name) * self.numbers).sum(axis=1)
        index = self.in_years(above_zero(self.surveys[name].index))
        return index / np.where(predicted > 0, predicted, np.nan)

    def survivors(self, row: int, numbers: Array | None = None) -> Array:
        """Numbers at the start of the year after `row`, (ages,), with 0 for the recruits.

        N[a+1] = N[a] exp(-F[a] - M[a]), and the plus group keeps its own survivors too. N is the
        assessment's unless `numbers` is given.
        """
        alive = self.numbers[row] if numbers is None else numbers
        alive = alive * np.exp(-self.f[row] - self.mortality[row])
        older = np.append(0.0, alive[:-1])
        older[-1] += alive[-1]
        return older


def assessed(stock: Stock) -> Assessed:
    """The stock's assessment, reconciled with the model's dynamics, and cached.

    A plus group that does not follow from the younger ages is rebuilt. Each year's weights are then
    scaled to give the reported spawning biomass and catch.
    """
    return KEPT.get(("assessed", stock.fingerprint), lambda: _reconciled(stock))


def _reconciled(stock: Stock) -> Assessed:
    past = Assessed(**vars(read_tables(stock)))
    if not past.f.any():
        raise InputError(_("f_at_age.csv holds only zeros, so it tells nothing of selectivity."))
    if past.lag == 0 and past.maturity[:, 0].any():
        message = _("Fish of age 0 are taken as immature, since they cannot spawn themselves.")
        past = _warned(replace(past, maturity=past.maturity * (past.ages > 0)), message)
    # Numbers in millions or weights in grams leave a power of 1,000 in the catch.
    unit = 1000.0 ** np.round(np.median(np.log(_catch_factors(past))) / np.log(1000))
    ssb = np.where(np.isnan(past.ssb), unit * _spawning_biomass(past), past.ssb)
    past = _with_plus_group(replace(past, ssb=ssb))
    past = replace(
        past,
        stock_weight=past.stock_weight * (ssb / _spawning_biomass(past))[:, None],
        catch_weight=past.catch_weight * _catch_factors(past, unit)[:, None],
    )
    if not all(stock.has_table(YEARLY[column]) for column in ("stock_weight", "catch_weight")):
        message = _(
            "Weights at age are an approximation: one set, scaled each year to match the "
            "assessment's spawning biomass and catch."
        )
        past = _warned(past, message)
    if (drift := _drift(past)) > _WORTH_A_WARNING:
        message = _(
            "The assessment's numbers do not follow from its F and M alone. Replayed from its "
            "first year, spawning biomass strays by up to {share}."
        )
        past = _warned(past, message.format(share=words.percent(drift)))
    return past


def _warned(past: Assessed, message: str) -> Assessed:
    return replace(past, warnings=(*past.warnings, message))


def _spawning_biomass(past: Assessed) -> Array:
    biomass = (past.numbers * past.spawning_weight).sum(axis=1)
    for year in past.years[biomass <= 0]:
        message = _("There are no spawners in {year}. Check numbers, maturity and stock weights.")
        raise InputError(message.format(year=year))
    return biomass


def _catch_factors(past: Assessed, otherwise: float = 1.0) -> Array:
    """The reported catch over that which the numbers, F and weights imply."""
    z = past.f + past.mortality
    implied = (past.catch_weight * past.numbers * past.f / z * -np.expm1(-z)).sum(axis=1)
    reported = past.in_years(past.series.catch)
    for year in past.years[(implied <= 0) & (reported > 0)]:
        message = _("{year} has a catch, but its numbers, F and catch weights give none.")
        raise InputError(message.format(year=year))
    return np.divide(reported, implied, out=np.full(len(z), otherwise), where=reported > 0)


def _with_plus_group(past: Assessed) -> Assessed:
    """Rebuilt if it does not follow the dynamics.

    Its F stays the assessment's, so least squares on log numbers is least squares on log catch.
    """
    given = past.numbers[:, -1]
    alive = np.exp(-past.f - past.mortality)
    joining = past.numbers[:, -2] * alive[:, -2]
    if np.allclose(given[1:], (given * alive[:, -1] + joining)[:-1], rtol=_ROUNDING, atol=0):
        return past

    def rebuilt(log_first: float) -> Array:
        group = [np.exp(log_first)]
        for row in range(len(given) - 1):
            group.append(group[-1] * alive[row, -1] + joining[row])
        return np.maximum(group, 1e-100)

    def misses(log_first: float) -> Array:
        return np.log(rebuilt(log_first)[given > 0] / given[given > 0])

    middle = np.log(max(given.mean(), joining.mean()))
    first = scipy.optimize.minimize_scalar(
        lambda x: np.square(misses(x)).sum(), bounds=(middle - 12, middle + 6), method="bounded"
    ).x
    changed = replace(past, numbers=np.column_stack([past.numbers[:, :-1], rebuilt(first)]))
    change = np.abs(_spawning_biomass(changed) / _spawning_biomass(past) - 1).max()
    message = _(
        "The plus group did not follow from the younger ages, and was rebuilt. Its numbers and "
        "catch changed by {typical} in a typical year, and spawning biomass by up to {most} "
        "before weights were scaled to restore it."
    )
    typical = np.median(np.abs(np.expm1(misses(first)))) if given.any() else None
    return _warned(
        changed, message.format(typical=words.percent(typical), most=words.percent(change))
    )


def _drift(past: Assessed) -> float:
    """The largest error in spawning biomass, when recruits and F are replayed."""
    replayed = past.numbers.copy()
    for row in range(len(replayed) - 1):
        replayed[row + 1, 1:] = past.survivors(row, replayed[row])[1:]
    return float(np.abs((replayed * past.spawning_weight).sum(axis=1) / past.ssb - 1).max())
