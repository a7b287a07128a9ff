"""An assessment's past as the engine gives it, beside the catches that were reported."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.profile import RecruitPoints
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.mapping import fbar, numbers_of, recruits_of
from mse_core.models.assessment.proof import MISMATCH, mismatch_doubts
from mse_core.models.assessment.replay import Course, implied, replay, survival_deviations
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.stocks.stock import Stock

_RECENT = 5  # Years. Rules start from their catches.
_DRIFT = 0.05
_ROUNDING = 0.01  # A log sd that printed tables have, with no variation in survival.
_MOST_DEVIATION = 1.0  # In logs. Beyond it lies a slip in a table, and no yearly variation.


@dataclass(frozen=True)
class Past:
    """A `row` is one of the assessment's years, or one of those that follow them."""

    accepted: Accepted
    course: Course  # What each year's numbers and F give. The catch is the model's own.
    source_f: Array  # Over the source's own ages, which the OM may have changed.
    fished: int  # Rows with a catch: all, or all but a last year that has only surveys.
    catch_years: Array  # To the last year whose catch is known, however it is known.
    catch: Array  # What managers take it to have been.
    doubts: tuple[Doubt, ...]

    @property
    def lag(self) -> int:
        """Years from spawning to recruitment: the youngest age."""
        return int(self.accepted.ages[0])

    @property
    def first_year(self) -> int:
        return int(self.accepted.years[0])

    def caught(self, om: AssessmentSettings) -> Array:
        """The model's own catch in each of the assessment's years, as the TAC counts it."""
        return self.course.landings if om.tac_on == "landings" else self.course.dead_catch

    def reported(self, om: AssessmentSettings) -> Array:
        """For each of `catch_years`. Landings are the model's share of the reported catch."""
        dead = self.course.dead_catch
        share = np.divide(self.caught(om), dead, out=np.ones(len(dead)), where=dead > 0)
        return self.catch * share[np.clip(self.catch_years - self.first_year, 0, self.fished - 1)]

    def rows_before(self, row: int) -> Array:
        """The `lag` before `row`, oldest first. The first stands in for any before it."""
        return np.maximum(np.arange(row - self.lag, row), 0)

    def parents(self, rows: Array) -> Array:
        """The spawning biomass behind each row's recruits."""
        return self.course.ssb[np.maximum(rows - self.lag, 0)]

    def recruit_points(self, end: int) -> RecruitPoints:
        """Positive recruitments before row `end`, each with the spawners of `lag` years earlier."""
        recruits, rows = recruits_of(self.accepted), np.arange(self.lag, end)
        rows = rows[(recruits[rows] > 0) & (self.parents(rows) > 0)]
        return RecruitPoints(self.accepted.years[rows], self.parents(rows), recruits[rows])

    def spawning_at(self, row: int) -> Array:
        """Each age's part in the spawning biomass of `row` on 1 January, (groups, ages)."""
        accepted = self.accepted
        shape = len(accepted.years), len(accepted.groups), len(accepted.ages)
        return np.broadcast_to(accepted.spawning.weight * accepted.numbers, shape)[row]

    def survival_sd(self, end: int) -> float:
        """The source's own. Or the root mean square of its log deviations before row `end`, over
        years and ages, with the ages weighted by their part in the spawning biomass."""
        accepted = self.accepted
        if accepted.survival_sd or not accepted.has_survival_deviations or end < 2:
            return accepted.survival_sd
        logs = np.log(np.maximum(survival_deviations(accepted)[: end - 1, :, 0], 1e-9))
        parts = np.array([self.spawning_at(row).ravel() for row in range(1, end)])
        squares = np.minimum(np.square(logs), _MOST_DEVIATION**2)
        sd = np.sqrt((squares * parts / parts.sum(axis=1, keepdims=True)).sum(axis=1).mean())
        return float(sd) if sd > _ROUNDING else 0.0

    def numbers_at(self, row: int) -> Array:
        """(cells, 1)."""
        return numbers_of(self.accepted)[row]


def past_of(stock: Stock, om: AssessmentSettings) -> Past:
    reading = om.plus_group, om.fbar_ages, om.apical_f, om.scale_weights
    return KEPT.get(("past", om.source_key(stock), *reading), lambda: _past(stock, om))


def _past(stock: Stock, om: AssessmentSettings) -> Past:
    source = om.as_given(stock)
    accepted = as_set(source, om)
    doubts = [*accepted.doubts, *mismatch_doubts(stock, om)]
    if om.scale_weights:
        accepted, scaling = _with_scaled_weights(accepted)
        advice = _("That is with its one set of weights as given. This model scales them to match.")
        doubts = [d.changed(advice=advice) if d.code == MISMATCH else d for d in doubts] + [scaling]
    course = replace(implied(accepted), f=fbar(accepted, om.apical_f))
    is_reported = np.isfinite(accepted.reported_catch)
    fished = len(accepted.years) - int(is_reported.any() and not is_reported[-1])
    own = np.where(is_reported, accepted.reported_catch, course.dead_catch)
    catch = _all_catches(stock, pd.Series(own[:fished], accepted.years[:fished].astype(int)))
    modelled = pd.Series(course.dead_catch[:fished], accepted.years[:fished].astype(int))
    is_said = any(doubt.code == "catch_as_modelled" for doubt in doubts)  # By the source's reader.
    found = _catch_doubts(catch[modelled.index], modelled, stock.unit)
    doubts += [doubt for doubt in found if doubt.is_grave or not is_said]
    doubts += _drift_doubts(accepted, course)
    years, catches = catch.index.to_numpy(), catch.to_numpy()
    return Past(accepted, course, fbar(source), fished, years, catches, tuple(doubts))


def as_set(accepted: Accepted, om: AssessmentSettings) -> Accepted:
    """With the OM's own ages of mean F, and its word on the plus group."""
    if om.fbar_ages is not None:
        (low, high), ages = om.fbar_ages, accepted.ages
        if not (low in ages and high in ages):
            message = _("fbar_ages must be whole ages from {youngest} to {oldest}.")
            facts = {"youngest": int(ages[0]), "oldest": int(ages[-1])}
            raise InputError(message.format(**facts), "fbar_ages")
        accepted = replace(accepted, fbar_ages=(int(low), int(high)))
    if om.plus_group not in (None, accepted.has_plus_group):
        accepted = replace(
            accepted, has_plus_group=bool(om.plus_group), has_survival_deviations=True
        )
    benchmark = accepted.benchmark
    return replace(accepted, benchmark=benchmark and as_set(benchmark, om))


def _with_scaled_weights(accepted: Accepted) -> tuple[Accepted, Doubt]:
    """Each year's weights, multiplied so as to give its stated SSB and its reported catch."""
    given, fishing = implied(accepted), accepted.fishing
    in_stock, in_catch = (
        np.divide(stated, found, out=np.ones(len(found)), where=(stated > 0) & (found > 0))
        for stated, found in (
            (accepted.ssb, given.ssb),
            (accepted.reported_catch, given.dead_catch),
        )
    )
    by_age, by_fleet = in_stock.reshape(-1, 1, 1), in_catch.reshape(-1, 1, 1, 1, 1)
    scaled = replace(
        accepted,
        stock_weight=accepted.stock_weight * by_age,
        spawning=replace(accepted.spawning, weight=accepted.spawning.weight * by_age),
        surveys={n: replace(s, weight=s.weight * by_age) for n, s in accepted.surveys.items()},
        fishing=replace(
            fishing,
            landings_weight=fishing.landings_weight * by_fleet,
            discards_weight=fishing.discards_weight * by_fleet,
        ),
        dead_catch=given.dead_catch * in_catch,
    )
    sentence = _(
        "Weights at age are an approximation: one set, scaled each year to match the assessment's "
        "spawning biomass (to {stock_low} to {stock_high} of its size) and its catch ({catch_low} "
        "to {catch_high}). So that match proves nothing."
    ).format(
        stock_low=numbers.percent(in_stock.min()),
        stock_high=numbers.percent(in_stock.max()),
        catch_low=numbers.percent(in_catch.min()),
        catch_high=numbers.percent(in_catch.max()),
    )
    return scaled, Doubt("assessment_adjusted", Gravity.MODERATE, sentence)


def _all_catches(stock: Stock, assessed: pd.Series) -> pd.Series:
    """By year: those of series.csv, else the assessment's, and then the `known_catches`."""
    series, known = stock.series, stock.manifest.projection.known_catches
    catch = pd.Series(series.catch, series.years).combine_first(assessed) if series else assessed
    if (np.diff(catch.index) != 1).any():
        raise InputError(_("series.csv and the assessment leave years between them with no catch."))
    following = range(catch.index[-1] + 1, catch.index[-1] + 1 + len(known))
    if set(known) != set(following) or min(known.values(), default=0) < 0:
        message = _("known_catches must run on from {year} without a gap, and not be negative.")
        raise InputError(message.format(year=following.start))
    later = [known[year] for year in following]
    return pd.Series(np.append(catch, later), range(catch.index[0], following.stop))


def _catch_doubts(reported: pd.Series, modelled: pd.Series, unit: str) -> list[Doubt]:
    """A model's catch seldom is the reported one. It matters most where rules start from it."""
    least = 0.02 * modelled.mean() + 1e-300  # The ratio of two trifles says nothing.

    def factor(one: pd.Series | float, other: pd.Series | float) -> pd.Series:
        return np.exp(np.abs(np.log((one + least) / (other + least))))

    yearly = factor(reported, modelled)
    recent = yearly.iloc[-_RECENT:]
    overall = factor(reported.iloc[-_RECENT:].mean(), modelled.iloc[-_RECENT:].mean())
    if recent.iloc[-3:].max() > 1.5 or overall > 1.25:
        gravity, year = Gravity.GRAVE, recent.idxmax()
    elif recent.max() > 1.25 or overall > 1.1:
        gravity, year = Gravity.MODERATE, recent.idxmax()
    elif yearly.max() > 1.25:
        gravity, year = Gravity.MODERATE if yearly.max() > 2 else Gravity.SLIGHT, yearly.idxmax()
    else:
        return []
    sentence = _(
        "The reported catch in {year} is {reported} {unit}, but the assessment's numbers, F and "
        "weights give {modelled} {unit}. The model keeps its own, while rules read the reported."
    ).format(
        year=str(year),
        reported=numbers.amount(reported[year]),
        modelled=numbers.amount(modelled[year]),
        unit=unit,
    )
    advice = _("Check the catch and the weights, their units, and whether both count discards.")
    return [Doubt("catch_mismatch", gravity, sentence, advice)]


def _drift_doubts(accepted: Accepted, course: Course) -> list[Doubt]:
    """Where numbers do not follow from F and M, and the source does not say that it allows it."""
    if accepted.survival_sd or not accepted.has_survival_deviations:
        return []
    plain = replay(replace(accepted, has_survival_deviations=False), by_f=True)
    if (drift := float(np.abs(plain.ssb / course.ssb - 1).max())) <= _DRIFT:
        return []
    sentence = _(
        "The assessment's numbers do not follow from its F and M alone. Replayed from its "
        "first year, spawning biomass strays by up to {share}."
    ).format(share=numbers.percent(drift))
    advice = _(
        "That is usual for a state-space model such as SAM, so the gaps are kept as variation in "
        "survival. For any other model, check the tables."
    )
    return [Doubt("survival_deviations", Gravity.MODERATE, sentence, advice)]
