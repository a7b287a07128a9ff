"""Which parameter is which, with its first guess and its prior."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.data import AgeData, Source
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings, SourceFit

Key = tuple[Hashable, ...]

# Standard deviations of priors that only keep what the data leave open from running away.
_VAGUE = 20.0
_LOG_SLOPE = 1.5
_BETWEEN_YOUNG, _BETWEEN_OLD = 2.0, 0.5  # Of log selectivity, up to the commonest age and past it.
# Of log unfished recruits about the mean log year class. A curve that is straight over all the
# stock sizes seen would otherwise have no top.
_BEYOND_SEEN = 0.8
_BETWEEN_BLOCKS = 1.0
_BETWEEN_YEARS = 0.3  # Of log F, beside a year with no catch stated.


class Layout:
    """Parameters by key, in the order that dynamics.py needs. A yearly key ends in its year.

    `settings` gives every source's selectivity.
    """

    def __init__(self, data: AgeData, settings: CatchAtAgeSettings) -> None:
        self.places: dict[Key, int] = {}
        self.means: list[float] = []
        self.sds: list[float] = []  # 0 holds a parameter at its mean.
        self.pairs: list[tuple[int, int, float]] = []
        self.slots: list[list[int]] = []
        self.is_logistic: list[bool] = []
        self._data, self._settings = data, settings
        self._add_stock()
        self.level = np.array([*map(self._levels, data.sources)])
        own = {s.name: self._blocks(s) for s in data.sources if self._shape(s) != "fishery"}
        fishery = next(own[fleet.name] for fleet in data.fleets if fleet.name in own)
        self.block = np.array([own.get(source.name, fishery) for source in data.sources])

    def _shape(self, source: Source) -> str | tuple[float, ...] | None:
        return self._settings.source(source.name).selectivity

    def _add(self, key: Key, mean: float, sd: float) -> int:
        if key not in self.places:
            self.places[key] = len(self.means)
            self.means.append(mean)
            self.sds.append(sd)
        return self.places[key]

    def _link(self, places: Sequence[int], sd: float) -> None:
        self.pairs += [(one, other, sd) for one, other in pairwise(places) if one != other]

    def _add_stock(self) -> None:
        data, settings = self._data, self._settings
        has_curve, h = settings.recruitment != "none", settings.steepness
        if settings.recruitment == "ricker":
            compensation, by_h = 1.25 * np.log(5 * h), 1 / (h * np.log(5 * h))
        else:
            compensation, by_h = (5 * h - 1) / (1 - h), 5 / (5 * h - 1) + 1 / (1 - h)
        spread = min(settings.steepness_sd * by_h, 2.0)
        caught = sum(np.nanmean(fleet.total) / fleet.weight.mean() for fleet in data.fleets)
        self._add(("mortality",), np.log(settings.mortality_factor), settings.mortality_sd)
        self._add(("compensation",), np.log(compensation), spread * has_curve)
        unfished = self._add(("unfished recruits",), np.log(caught), _VAGUE * has_curve)
        for year in range(data.years[0] - len(data.ages) + 1, data.years[-1] + 1):
            recruits = self._add(("year class", year), np.log(caught), _VAGUE)
            if has_curve and year >= data.years[0]:
                self._link([unfished, recruits], _BEYOND_SEEN * np.sqrt(len(data.years)))

    def _levels(self, source: Source) -> list[int]:
        years = self._data.years.tolist()
        if not any(source is fleet for fleet in self._data.fleets):
            sd = np.inf if (source.total > 0).any() else 0  # Ages alone say nothing of it.
            return [self._add(("catchability", source.name, years[0]), 0.0, sd)] * len(years)
        places = [self._add(("f", source.name, year), -1.0, _VAGUE) for year in years]
        is_missing = np.isnan(source.total)
        for row in np.flatnonzero(is_missing[1:] | is_missing[:-1]):
            self._link(places[row : row + 2], _BETWEEN_YEARS)
        return places

    def _blocks(self, source: Source) -> Array:
        """The row of `slots` for each year."""
        fit, years = self._settings.source(source.name), self._data.years
        is_estimated = fit.selectivity in ("logistic", "free")
        later = (year for year in fit.blocks or () if is_estimated and years[0] < year <= years[-1])
        starts, first = [int(years[0]), *sorted(set(later))], len(self.slots)
        for start in starts:
            self.slots.append(self._selectivity(source, fit, start))
            self.is_logistic.append(fit.selectivity == "logistic")
        for places in dict.fromkeys(zip(*self.slots[first:], strict=True)):
            self._link(places, _BETWEEN_BLOCKS)
        return first + np.searchsorted(starts, years, "right") - 1

    def _selectivity(self, source: Source, fit: SourceFit, start: int) -> list[int]:
        data, count, name = self._data, len(self._data.ages), source.name
        if fit.selectivity == "logistic":
            middle = self._add(("middle", name, start), commonest(source) - 1, count / 2)
            slope = self._add(("slope", name, start), np.log(min(12 / count, 2)), _LOG_SLOPE)
            return [middle, *[slope] * (count - 1)]
        if fit.selectivity == "free":
            return self._free(source, fit, start)
        given = data.maturity.mean(axis=0) if fit.selectivity == "spawners" else fit.selectivity
        logs = np.log(np.maximum(np.array(given, float), 1e-12))
        return [self._add(("held", name, age), log, 0) for age, log in enumerate(logs)]

    def _free(self, source: Source, fit: SourceFit, start: int) -> list[int]:
        """It is 1 at the commonest age, and level beyond the ages that are told apart."""
        seen = np.flatnonzero(np.isfinite(source.at_age[source.is_aged]).any(axis=0))
        oldest = max(seen[-1] - (len(seen) > 3), seen[0])
        if fit.flat_from is not None:
            oldest = np.clip(fit.flat_from - self._data.ages[0], seen[0], seen[-1])
        anchor, ages = min(commonest(source), oldest), np.arange(len(self._data.ages))
        places = [
            self._add(("selectivity", source.name, age, start), 0.0, 0 if age == anchor else np.inf)
            for age in np.clip(ages, seen[0], oldest).tolist()
        ]
        self._link(places[: anchor + 1], _BETWEEN_YOUNG)
        self._link(places[anchor:], _BETWEEN_OLD)
        return places


def commonest(source: Source) -> int:
    """The place among the ages of the one that is most of its weight, over the years."""
    mass = np.nan_to_num(source.at_age * source.weight)[source.is_aged]
    return int(np.argmax((mass / np.maximum(mass.sum(axis=1, keepdims=True), 1e-300)).sum(axis=0)))
