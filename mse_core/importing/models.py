"""A new stock's operating models: one that rests on its data, and some tests of robustness."""

import math
from typing import Any

from mse_core import numbers
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.defaults import RESILIENCE, default_fit, spanning
from mse_core.fitting.priors import Prior
from mse_core.i18n import N_, _
from mse_core.importing.choices import BY_AGE, OF_ASSESSMENT, Choices
from mse_core.importing.life_history import life_history_settings, unused_facts
from mse_core.models.life_history.observations import observations
from mse_core.models.life_history.settings import Assumptions
from mse_core.settings import Interval
from mse_core.stocks.series import Series
from mse_core.stocks.usual_trials import USUAL_TRIALS, usual_trials

Entries = dict[str, dict[str, Any]]

_OWN = {"label", "description"}


def operating_models(series: Series, choices: Choices, notes: list[str]) -> Entries:
    makers = {"production": _production, "life_history": _life_history, "assessment": _assessment}
    makers |= {"catch_at_age": _catch_at_age}
    models = makers[choices.route](series, choices, notes)
    is_indexed = bool(series.indices) or choices.route != "production"
    return models | usual_trials(next(iter(models)), is_indexed)


def _production(series: Series, choices: Choices, notes: list[str]) -> Entries:
    growth = choices.ranges.get("r") if choices.resilience == "unknown" else None
    fit = default_fit(series, choices.resilience, choices.first_depletion, choices.shape, growth)
    changes: dict[str, Any] = {"depletion": choices.stated_depletion(series.years)}
    if choices.first_depletion == "unknown" and (first := choices.ranges.get("first_depletion")):
        changes["first_depletion"] = spanning(*first, high=1.5)
    fit = fit.changed(changes)
    notes += _priors_in_words(fit, int(series.years[0]), choices.unit)
    return {
        "base": {
            "kind": "production",
            "label": N_("Base model"),
            "description": N_("A production model, fitted to the catches and indices."),
            "fit": {"method": fit.method}
            | fit.model_dump(mode="json", exclude_defaults=True, exclude_none=True),
        }
    }


def _priors_in_words(fit: BayesianFit, year: int, unit: str) -> list[str]:
    def ends(prior: Prior | None, scale: float = 1) -> dict[str, str]:
        assert prior is not None
        low, high = (numbers.amount(scale * float(prior.quantile(p)), 2) for p in (0.025, 0.975))
        return {"low": low, "high": high}

    r = _("Before the fit, a small stock is thought to grow by {low}% to {high}% a year (r).")
    msy = _("From the catches, its largest lasting catch (MSY) is put at {low} to {high} {unit}.")
    left = _("In {year} it is thought to have been at {low}% to {high}% of its unfished size.")
    return [
        r.format(**ends(fit.r, 100)),
        msy.format(unit=unit, **ends(fit.msy)),
        left.format(year=year, **ends(fit.first_depletion, 100)),
        *(
            left.format(year=when, low=numbers.exact(100 * low), high=numbers.exact(100 * high))
            for when, (low, high) in fit.depletion.items()
        ),
        _("Catches may rise and fall with the stock. The fit estimates how far they do."),
    ]


def _nearest_resilience(r: Interval) -> str:
    words = [word for word in RESILIENCE if word != "unknown"]
    return min(words, key=lambda word: abs(math.log(math.prod(r) / math.prod(RESILIENCE[word]))))


def _life_history(series: Series, choices: Choices, notes: list[str]) -> Entries:
    resilience: str = choices.resilience
    if resilience == "unknown" and (r := choices.ranges.get("r")):
        resilience = _nearest_resilience(r)
    settings = life_history_settings(resilience, choices.depletion_range(), choices.life_history)
    is_narrowed = bool(observations(Assumptions.build(settings), series))
    settings["depletion"] = choices.depletion_range(is_narrowed)
    if (first := choices.first_depletion_range(is_narrowed)) != (1, 1):
        settings["first_depletion"] = first
    notes += _ranges_in_words(settings, int(series.years[0]), is_narrowed)
    if idle := unused_facts(choices.life_history):
        notes.append(_("Not used: {names}.").format(names=", ".join(idle)))
    description = N_("An age-structured stock with this life history, after the known catches.")
    base = {"kind": "life_history", "label": N_("Base model"), "description": description}
    return {"base": base | settings}


def _ranges_in_words(settings: dict[str, Any], year: int, is_narrowed: bool) -> list[str]:
    start = _("The stock is taken to be unfished before {year}.").format(year=year)
    if first := settings.get("first_depletion"):
        text = _(
            "In {year} the stock is taken to be at {low:.0%} to {high:.0%} of its unfished size."
        )
        start = text.format(year=year, low=first[0], high=first[1])
    today = _(
        "It is taken to be at {low:.0%} to {high:.0%} of that size now, with M from {least:g} to "
        "{most:g}. Growth, maturity and selectivity that no file gave follow from M."
    )
    (low, high), (least, most) = settings["depletion"], settings["natural_mortality"]
    data = _("There are no indices or mean lengths to narrow these ranges.")
    if is_narrowed:
        data = _("The indices and mean lengths then narrow these ranges.")
    return [start, today.format(low=low, high=high, least=least, most=most), data]


def assessment_settings(choices: Choices) -> dict[str, Any]:
    """What the user said that each of an assessment's OMs must hold, but for a breakpoint."""
    said = choices.model_dump(mode="json", include={*OF_ASSESSMENT}, exclude_none=True)
    if choices.route == "catch_at_age":
        said.pop("numbers_cv", None)
    return said if choices.route in BY_AGE else {}


def _catch_at_age(series: Series, choices: Choices, notes: list[str]) -> Entries:
    notes.append(
        _(
            "The stock's past and its uncertainty come from a fit by age that is made here, and is "
            "no accepted assessment. Reference points that you do not give are estimated from it."
        )
    )
    settings = assessment_settings(choices) | {"kind": "catch_at_age"}
    settings |= {} if choices.breakpoint is None else {"blim": choices.breakpoint}
    fit = choices.fit.model_dump(mode="json", exclude_defaults=True) if choices.fit else {}
    forecast, hindsight = _forecast_and_hindsight(settings | ({"fit": fit} if fit else {})).values()
    # It is like the forecast, so that the fit's settings stand in one place.
    replay = {
        name: value for name, value in hindsight.items() if name not in forecast.keys() - _OWN
    }
    return {"forecast": forecast, "hindsight": {"like": "forecast"} | replay}


def _assessment(series: Series, choices: Choices, notes: list[str]) -> Entries:
    if choices.weights:
        return _stored(choices.weights, choices)
    notes.append(
        _(
            "Reference points and recruitment are the assessment's own where the files or you gave "
            "them, and are otherwise estimated from its past, as is the uncertainty."
        )
    )
    limit = {} if choices.breakpoint is None else {"breakpoint": choices.breakpoint}
    return _forecast_and_hindsight(assessment_settings(choices) | limit)


def _stored(weights: dict[str, float], choices: Choices) -> Entries:
    """An OM for each assessment. It may have its own curve, so Blim is no breakpoint."""
    said = assessment_settings(choices)
    said |= {} if choices.breakpoint is None else {"blim": choices.breakpoint}
    models = _forecast_and_hindsight({"source": max(weights, key=weights.__getitem__)} | said)
    if len(weights) == 1:
        return models
    forecast, taken = models.pop("forecast"), {*models, *USUAL_TRIALS}
    return {
        name + "-run" * (name in taken): forecast
        | {"source": name, "label": name, "weight": weight}
        for name, weight in sorted(weights.items(), key=lambda pair: -pair[1])
    } | models


def _forecast_and_hindsight(settings: dict[str, Any]) -> Entries:
    return {
        "forecast": {
            "kind": "assessment",
            "label": N_("Forecast"),
            "description": N_("Carries the assessment on into the future."),
            **settings,
        },
        "hindsight": {
            "kind": "assessment",
            "role": "alternative",
            "label": N_("Hindsight"),
            "description": N_("Replays the last years, with the recruitment that really came."),
            "mode": "hindsight",
            **settings,
        },
    }
