"""Data by age with one known fault each, as functions of a seed."""

from dataclasses import replace

import numpy as np

from tests.reference.sampled_stocks import invented


def _surveys(change):
    def make(seed):
        data, rng = invented(seed).data, np.random.default_rng(seed)
        return replace(data, surveys=tuple(change(data.surveys, len(data.years), rng)))

    return make


@_surveys
def noise_for_surveys(surveys, years, rng):
    return (replace(s, total=s.total * 0 + rng.lognormal(0, 0.5, years)) for s in surveys)


@_surveys
def contradicting_survey(surveys, years, rng):
    """A second one, whose catchability grows by 5% a year."""
    drift = rng.lognormal(0.05 * np.arange(years), 0.2)
    return surveys[0], replace(surveys[0], name="drifting", total=surveys[0].total * drift)


@_surveys
def surveys_ended(surveys, years, rng):
    kept = np.where(np.arange(years) < years - 10, 1, np.nan)
    return (replace(s, total=s.total * kept, at_age=s.at_age * kept[:, None]) for s in surveys)


@_surveys
def errors_understated(surveys, years, rng):
    return (replace(s, sd=np.full(years, 0.08)) for s in surveys)


def shuffled_ages(seed):
    data, rng = invented(seed).data, np.random.default_rng(seed)
    fleets, surveys = (
        tuple(replace(source, at_age=rng.permutation(source.at_age)) for source in sources)
        for sources in (data.fleets, data.surveys)
    )
    return replace(data, fleets=fleets, surveys=surveys)


def _made(**options):
    return lambda seed: invented(seed, **options).data


FAULTS = {
    "sound": _made(),
    **{f"unreported {share:.0%}": _made(unreported=share) for share in (0.25, 0.5, 1, 2)},
    "light fishing": _made(years=30, effort=np.full(30, 0.05)),
    "noise for surveys": noise_for_surveys,
    "contradicting survey": contradicting_survey,
    "surveys ended": surveys_ended,
    "errors understated": errors_understated,
    "shuffled ages": shuffled_ages,
    "wrong M": _made(true_mortality=1.6),
}
