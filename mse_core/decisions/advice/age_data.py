"""The real data by age that a rule's catch-at-age model is fitted to, and how new they are."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.i18n import _
from mse_core.models.age_data.past import RECENT, extended
from mse_core.models.ensemble import Ensemble
from mse_core.stocks.series import CATCH

_TOO_LONG = 3  # Years without ages, or without a survey that the simulations had.


def catch_of(data: AgeData) -> Array:
    """By all fleets, (years,). NaN where any is unknown."""
    return np.sum([fleet.total for fleet in data.fleets], axis=0)


def last_catch_year(data: AgeData) -> int:
    return int(data.years[np.isfinite(catch_of(data))].max(initial=data.years[0] - 1))


def with_totals(data: AgeData, new: pd.DataFrame, replaces: bool, raised: float = 1.0) -> AgeData:
    """With `new` catches and indices, by year. A new year has recent biology, and no ages.

    Values that `data` hold already stay, unless it `replaces` them. Catches are multiplied by
    `raised`, and shared among the fleets as in their own year, or else as lately.
    """
    last = max([data.years[-1], *new.dropna(how="all").index])
    data = extended(data, int(last))
    names = [CATCH, *(survey.name for survey in data.surveys)]
    catch, *indices = new.reindex(index=data.years, columns=names).to_numpy(float).T

    def is_taken(given: Array, held: Array) -> Array:
        return np.isfinite(given) & (np.isnan(held) | (replaces & ~np.isclose(given, held, atol=0)))

    totals, held = np.array([fleet.total for fleet in data.fleets]), catch_of(data)
    lately = totals[:, held > 0][:, -RECENT:].sum(axis=1, keepdims=True)
    parts = np.where(held > 0, totals, lately)
    totals = np.where(is_taken(catch, held), raised * catch * parts / parts.sum(axis=0), totals)
    surveys = (
        replace(survey, total=np.where(is_taken(index, survey.total), index, survey.total))
        for survey, index in zip(data.surveys, indices, strict=True)
    )
    fleets = (replace(f, total=total) for f, total in zip(data.fleets, totals, strict=True))
    return replace(data, fleets=tuple(fleets), surveys=tuple(surveys))


def stale_doubts(data: AgeData, tested: Ensemble) -> Iterator[Doubt]:
    """Of what the last years lack, and every simulated year had."""
    is_aged = np.any([fleet.is_aged for fleet in data.fleets], axis=0)
    closed = data.years[catch_of(data) == 0]
    if unaged := [year for year in _after_last(data, is_aged) if year not in closed]:
        sentence = _(
            "The ages in the catch are not known after {year}, so the newest year classes are "
            "largely guessed. The rule was tested with ages every year."
        ).format(year=unaged[0] - 1)
        advice = _("Add the catches by age to the stock, or give their files.")
        yield Doubt("ages_old", _gravity(unaged), sentence, advice)
    unseen = _after_last(data, np.any([np.isfinite(s.total) for s in data.surveys], axis=0))
    first = tested.outline.first_year
    if missed := [y for y in unseen if y < first or tested.model.is_surveyed(y - first)]:
        sentence = _(
            "No survey has measured the stock since {year}, so its size today is worked out from "
            "the catches alone."
        ).format(year=unseen[0] - 1)
        advice = _("Add a recent survey or catch rate, and refit.")
        yield Doubt("surveys_ended", _gravity(missed), sentence, advice)


def _after_last(data: AgeData, is_known: Array) -> list[int]:
    return data.years[data.years > data.years[is_known].max(initial=0)].tolist()


def _gravity(years: list[int]) -> Gravity:
    return Gravity.GRAVE if len(years) >= _TOO_LONG else Gravity.MODERATE
