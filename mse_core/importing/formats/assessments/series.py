"""The catches and indices that rules see, from a stock's assessments."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.assessment.accepted import Accepted, SurveyAtAge
from mse_core.stocks.series import Series
from mse_core.tables.report import spans

_RECENT_YEARS = 5
_SAME, _NEAR, _OTHER_STOCK = 0.01, 0.1, np.log(2)


def catches_of(accepted: Accepted) -> dict[int, float]:
    """As reported, or else as modelled. A last year with only surveys has none."""
    reported = accepted.reported_catch
    catch = np.where(reported >= 0, reported, accepted.dead_catch)
    end = len(catch) - bool(np.isnan(reported[-1]) and np.isfinite(reported).any())
    while end and not catch[end - 1] >= 0:
        end -= 1
    if not end or not (catch[:end] >= 0).all():
        raise InputError(_("The assessment gives no catch for some of its years."))
    return dict(zip(accepted.years[:end].tolist(), catch[:end].tolist(), strict=True))


def with_shared_surveys(grid: Mapping[str, Accepted]) -> dict[str, Accepted]:
    """So that a name means one survey throughout. "Index 1" may be another survey in each run."""
    known: dict[str, pd.Series] = {}
    renamed = {}
    for run, accepted in grid.items():
        surveys: dict[str, SurveyAtAge] = {}
        earlier = dict(known)
        for name, survey in accepted.surveys.items():
            logs = pd.Series(survey.index, accepted.years).loc[lambda x: x > 0].map(np.log)
            # A survey by age is summed with the run's own weights, so a namesake differs a little.
            same = (
                other
                for other in sorted(earlier.keys() - surveys.keys(), key=lambda n: (n != name, n))
                if (logs - earlier[other]).std() < (_NEAR if other == name else _SAME)
            )
            name = next(same, f"{name} ({run})" if name in known else name)
            known.setdefault(name, logs)
            limits.check(_("Indices"), len(known), limits.INDICES)
            surveys[name] = survey
        renamed[run] = replace(accepted, surveys=surveys)
    return renamed


def series_of(grid: Sequence[Accepted], doubts: list[Doubt]) -> Series:
    """Where assessments differ, it is that of the first among those that end last."""
    catches = sorted(map(catches_of, grid), key=lambda catch: -max(catch))
    catch = {year: x for own in reversed(catches) for year, x in own.items()}
    years = np.arange(min(catch), max(catch) + 1)
    if len(catch) < len(years) or any(_is_another(own, catch) for own in catches):
        sentence = _("These assessments have very different catches, so may not be of one stock.")
        if len(catch) < len(years):
            raise InputError(sentence)
        advice = _("Several files make one stock. Import each stock by itself.")
        doubts.append(Doubt("grid_of_other_stocks", Gravity.GRAVE, sentence, advice))
    if len(ends := {max(own) for own in catches}) > 1:
        sentence = _("These assessments end in different years: {years}.").format(years=spans(ends))
        advice = _("A grid should hold runs of one year's assessment.")
        doubts.append(Doubt("grid_of_other_years", Gravity.MODERATE, sentence, advice))
    limits.check(_("Years of data"), len(years), limits.DATA_YEARS)
    indices: dict[str, Array] = {}
    for accepted in sorted(grid, key=lambda accepted: -accepted.years[-1]):
        for name, survey in accepted.surveys.items():
            values = dict(zip(accepted.years.tolist(), survey.index.tolist(), strict=True))
            index = np.array([values.get(year, np.nan) for year in years.tolist()])
            if (index > 0).any():
                indices.setdefault(name, np.where(index >= 0, index, np.nan))
    limits.check(_("Indices"), len(indices), limits.INDICES)
    return Series(years, np.array([catch[year] for year in years.tolist()]), indices)


def _is_another(own: dict[int, float], catch: dict[int, float]) -> bool:
    logs = [np.log(x / catch[year]) for year, x in own.items() if x > 0 and catch[year] > 0]
    return bool(logs) and bool(np.median(np.abs(logs)) > _OTHER_STOCK)


def with_catch_doubt(accepted: Accepted) -> Accepted:
    """A TAC is set from reported catches, and taken from a stock that knows only its model's."""
    is_both = (accepted.reported_catch > 0) & (accepted.dead_catch > 0)
    reported, modelled = accepted.reported_catch[is_both], accepted.dead_catch[is_both]
    apart = np.abs(modelled / reported - 1)
    if not (apart > _SAME).any():
        return accepted
    sentence = _(
        "The assessment's own catch differs from the reported one by {usual:.1%} in a usual year, "
        "and by {most:.0%} in {year}. The model replays its own, and rules see the reported one."
    ).format(
        usual=np.median(apart), most=apart.max(), year=str(accepted.years[is_both][apart.argmax()])
    )
    doubt = Doubt("catch_as_modelled", Gravity.SLIGHT, sentence)
    recent = modelled[-_RECENT_YEARS:].sum() / reported[-_RECENT_YEARS:].sum()
    if abs(recent - 1) > _NEAR:
        advice = _(
            "Lately its own is {share:.0%} of the reported one. If that goes on, give the model "
            "an implementation bias."
        )
        doubt = doubt.changed(gravity=Gravity.MODERATE, advice=advice.format(share=recent))
    return replace(accepted, doubts=(*accepted.doubts, doubt))
