"""Doubts about a catch-at-age fit that its residuals raise."""

from collections.abc import Iterable, Iterator

import numpy as np
import scipy

from mse_core import numbers
from mse_core.doubts import Doubt, Gravity
from mse_core.fitting.catch_at_age.checks import Checks
from mse_core.fitting.catch_at_age.residuals import FEWEST_TESTED, Misses, SourceResiduals
from mse_core.i18n import _

_RARE = 0.005  # The chance of a false alarm from one test, over all the fleets and surveys.
_LEVEL_IS_BETTER = 1.0  # In log likelihood.
_NOISY, _LITTLE = 0.5, 0.1  # An sd of logs, and a share of variance.
_AGE_SHIFT = 0.3  # Nearly every real fishery's ages drift by less, which a test can detect.
_UNDERSTATED = 1.5
_CATCH_ERRORS, _CATCH_SHARE = 3.0, 0.1


def on_surveys(checks: Checks) -> Iterator[Doubt]:
    surveys = [s for s in checks.residuals if not s.is_fleet and len(s.total.seen) > 1]
    if all(s.total_explained < _LITTLE for s in surveys):
        lost = sum(len(s.total.seen) / 2 * np.log(1 - s.total_explained) for s in surveys)
        advice = _("Check the surveys' years and units, and that they cover this stock.")
        if lost > _LEVEL_IS_BETTER and all(s.scatter > _LITTLE for s in surveys):
            sentence = _(
                "No survey bears out the fitted history: a level line is closer to them. The "
                "stock's trend rests on the catches and ages alone."
            )
            yield Doubt("surveys_not_followed", Gravity.GRAVE, sentence, advice)
            return
        if all(s.scatter > _NOISY for s in surveys):
            sentence = _(
                "The surveys are almost all noise, so the stock's trend rests on the catches and "
                "ages alone."
            )
            yield Doubt("surveys_are_noise", Gravity.MODERATE, sentence, advice)
    if odd := [s for s in surveys if s.total.pattern_p < _RARE / len(surveys)]:
        sentence = _(
            "The fit stays above or below {names} for years on end, so the data disagree about "
            "the stock's trend."
        ).format(names=_names(odd))
        advice = _("Find out whether the survey changed, and try a fit without it.")
        gravity = Gravity.MODERATE if 2 * len(odd) >= len(surveys) else Gravity.SLIGHT
        yield Doubt("survey_pattern", gravity, sentence, advice)


def on_catches(checks: Checks) -> Iterator[Doubt]:
    """A miss matters by its share of that year's whole catch."""
    fleets, years = [s for s in checks.residuals if s.is_fleet], checks.estimate.model.data.years
    whole = np.nansum([fleet.total.observed for fleet in fleets], axis=0)
    for fleet in fleets:
        total = fleet.total
        is_far = np.abs(total.residuals) > _CATCH_ERRORS
        gap = np.where(is_far, np.abs(total.fitted - total.observed) / whole.clip(1e-300), 0)
        if gap[worst := gap.argmax()] > _CATCH_SHARE:
            sentence = _(
                "The fit cannot match the catch of {names}: in {year} it has {share} of what was "
                "reported."
            ).format(
                names=_names([fleet]),
                year=years[worst],
                share=numbers.percent(total.fitted[worst] / total.observed[worst]),
            )
            advice = _("Check that year's catch, its unit and its ages.")
            yield Doubt("catch_not_fitted", Gravity.MODERATE, sentence, advice)


def on_ages(checks: Checks) -> Iterator[Doubt]:
    aged = [source for source in checks.residuals if source.is_aged]
    tested = [source for source in aged if len(source.mean_age.seen) >= FEWEST_TESTED]
    if tested and all(source.ages_explained < _LITTLE for source in tested):
        sentence = _(
            "The fit can follow no year class through the ages, so they say little of how fast "
            "the fish die, or of how large the stock is."
        )
        advice = _("Check that the ages are in the right years, or use a model without ages.")
        yield Doubt("ages_not_followed", Gravity.GRAVE, sentence, advice)
    elif odd := [s for s in tested if s.mean_age.pattern_p < _RARE / len(tested)]:
        sentence = _(
            "The fish in {names} are older or younger than the fit for years on end, so the ages "
            "that it catches may have changed."
        ).format(names=_names(odd))
        advice = _("Start a new block of selectivity where the residuals change sides.")
        is_far = max(source.age_shift for source in odd) > _AGE_SHIFT
        yield Doubt("age_pattern", Gravity.MODERATE if is_far else Gravity.SLIGHT, sentence, advice)


def on_errors(checks: Checks) -> Iterator[Doubt]:
    """Errors that were estimated match the residuals, so only given ones can fail."""
    sizes = [
        (misses.size, source)
        for source in checks.residuals
        for misses in (source.mean_age, source.shares, source.total)[: 2 if source.is_fleet else 3]
        if _is_too_scattered(misses)
    ]
    if sizes:
        sentence = _(
            "The errors given for {names} are too small: the fit misses by up to {times} times as "
            "much. Those data count for too much, and the intervals are too narrow."
        ).format(
            names=_names(source for _size, source in sizes),
            times=numbers.amount(max(size for size, _source in sizes), 2),
        )
        advice = _("Refit with the errors of the data estimated.")
        yield Doubt("errors_understated", Gravity.MODERATE, sentence, advice)


def _is_too_scattered(misses: Misses) -> bool:
    count, size = len(misses.seen), misses.size
    return size > _UNDERSTATED and scipy.special.chdtrc(count, count * size**2) < _RARE / 5


def _names(sources: Iterable[SourceResiduals]) -> str:
    return ", ".join(dict.fromkeys(f'"{source.name}"' for source in sources))
