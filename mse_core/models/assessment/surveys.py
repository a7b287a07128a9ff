"""The surveys that an assessment OM carries into the future, and what their past says of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.assessment.accepted import SurveyAtAge
from mse_core.models.assessment.past import Past
from mse_core.models.assessment.replay import surveyed
from mse_core.models.assessment.residuals import correlation
from mse_core.models.assessment.sampled import USUAL_SD
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.stocks.stock import Stock
from mse_core.stocks.zeros import above_zero

SIMULATED = "simulated_survey"
_FEWEST_VALUES = 5


@dataclass(frozen=True)
class Survey:
    name: str
    weight: Array  # (years, cells): what a fish adds to the index, up to a catchability.
    timing: float
    predicted: Array  # For each row: sum(weight x N) at that time.
    index: Array | None  # For each of `Past.catch_years`. None if the survey is made up.
    ratios: Array  # For each row: index / predicted, or NaN.
    catchability: float = 1.0  # In the future.
    past_sd: float = USUAL_SD  # Of the log residuals.
    past_correlation: float = 0.0
    last_residual: Array | float = 0.0
    last_row: int = -1

    def sd(self, om: AssessmentSettings) -> float:
        return self.past_sd if om.survey_sd is None else om.survey_sd

    def correlation(self, om: AssessmentSettings) -> float:
        given = om.survey_autocorrelation
        return self.past_correlation if given is None else given


def surveys_of(stock: Stock, past: Past, om: AssessmentSettings, end: int) -> tuple[Survey, ...]:
    """Each current survey with a value before row `end`; or else one simulated, of the spawners."""
    accepted = past.accepted
    real = (
        _real(stock, past, om, end, name, survey)
        for name, survey in accepted.surveys.items()
        if stock.index(name).current
    )
    if found := tuple(survey for survey in real if survey is not None):
        if not om.is_hindsight:  # Which has each year's own ratio, and refuses any split.
            _check_split(found, past, om, end)
        return found
    weight = accepted.spawning.weight
    unseen = np.full(len(accepted.years), np.nan)
    return (
        Survey(SIMULATED, _by_cell(past, weight), 0.0, surveyed(accepted, weight, 0), None, unseen),
    )


def survey_doubts(surveys: tuple[Survey, ...], om: AssessmentSettings) -> list[Doubt]:
    if surveys[0].index is not None:
        return []
    sentence = _(
        "This assessment has no current survey by age. Rules that read an index are tried on a "
        "simulated survey of the spawners, past and future, with an error of {error}."
    ).format(error=numbers.percent(surveys[0].sd(om) * om.observation_scale))
    advice = _("A real survey may do worse, and advice from such a rule needs real values.")
    return [Doubt("simulated_survey", Gravity.SLIGHT, sentence, advice)]


def reading_doubts(names: tuple[str, ...]) -> list[Doubt]:
    """For a rule that reads these indices."""
    words = _("This rule reads a survey that is only simulated, since the stock has none by age.")
    return [Doubt("reads_simulated_survey", Gravity.MODERATE, words)] * (SIMULATED in names)


def _by_cell(past: Past, weight: Array) -> Array:
    accepted = past.accepted
    shape = len(accepted.years), len(accepted.groups), len(accepted.ages)
    return np.broadcast_to(weight, shape).reshape(shape[0], -1)


def _real(
    stock: Stock, past: Past, om: AssessmentSettings, end: int, name: str, survey: SurveyAtAge
) -> Survey | None:
    """Catchability is the geometric mean of the last `catchability_years` ratios, or of those
    since `catchability_split`. The error is that of all the ratios, about each period's mean."""
    years, series = past.accepted.years.astype(int), stock.series
    index = pd.Series(survey.index, years)
    if series and name in series.indices:  # It may have been corrected, or added to.
        own = pd.Series(series.indices[name], series.years)
        index = pd.concat([own, index.drop(own.index, errors="ignore")]).sort_index()
    predicted = surveyed(past.accepted, survey.weight, survey.timing)
    counted = pd.Series(above_zero(index.to_numpy()), index.index).reindex(years).to_numpy()
    ratios = counted / np.where(predicted > 0, predicted, np.nan)
    rows = np.flatnonzero(np.isfinite(ratios[:end]))
    if not len(rows):
        return None
    logs, is_late = np.log(ratios[rows]), years[rows] >= (om.catchability_split or 0)
    periods = [period for period in (~is_late, is_late) if period.any()]
    residuals = np.concatenate([logs[period] - logs[period].mean() for period in periods])
    recent = logs[periods[-1]] if om.catchability_split else logs[-(om.catchability_years or 0) :]
    is_telling = len(rows) >= _FEWEST_VALUES
    return Survey(
        name,
        _by_cell(past, survey.weight),
        survey.timing,
        predicted,
        index.reindex(past.catch_years).to_numpy(),
        ratios,
        float(np.exp(recent.mean())),
        float(residuals.std(ddof=len(periods))) if is_telling else USUAL_SD,
        correlation(rows, residuals),
        float(logs[-1] - recent.mean()),
        int(rows[-1]),
    )


def _check_split(surveys: tuple[Survey, ...], past: Past, om: AssessmentSettings, end: int) -> None:
    is_seen = np.isfinite([survey.ratios[:end] for survey in surveys]).any(axis=0)
    first, last = (int(year) for year in past.accepted.years[:end][is_seen][[0, -1]])
    if om.catchability_split is not None and not first < om.catchability_split <= last:
        message = _("catchability_split must lie among the surveys' years, from {first} to {last}.")
        raise InputError(message.format(first=first + 1, last=last), "catchability_split")
