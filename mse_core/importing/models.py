"""A new stock's operating models: one that rests on its data, and some tests of robustness."""

import math
from typing import Any

from mse_core.fitting.defaults import RESILIENCE, default_fit, spanning
from mse_core.i18n import N_, _
from mse_core.importing.choices import Choices
from mse_core.importing.life_history import life_history_settings
from mse_core.stocks.series import Series

Entries = dict[str, dict[str, Any]]

_ROBUSTNESS: Entries = {
    "overcatch": {
        "label": N_("Catches 20% over the TAC"),
        "description": N_("Every year, a fifth more is caught than was allowed."),
        "implementation_bias": round(math.log(1.2), 6),
    },
    "low-productivity": {
        "label": N_("30% less productive"),
        "description": N_("From now on, growth or recruitment is lower than it was."),
        "productivity": 0.7,
    },
    "bad-years": {
        "label": N_("Occasional bad years"),
        "description": N_("One year in five brings only a third of the growth or recruitment."),
        "bad_year_chance": 0.2,
        "bad_year_size": 0.33,
    },
    "creep": {
        "label": N_("Flattering indices"),
        "description": N_("Unnoticed, fish become 2% easier to catch every year."),
        "catchability_creep": 0.02,
    },
}


def operating_models(series: Series, choices: Choices, notes: list[str]) -> Entries:
    makers = {"production": _production, "life_history": _life_history, "assessment": _assessment}
    models = makers[choices.route](series, choices, notes)
    base = {"like": next(iter(models)), "role": "robustness"}
    is_indexed = bool(series.indices) or choices.route == "life_history"
    return models | {n: base | om for n, om in _ROBUSTNESS.items() if is_indexed or n != "creep"}


def _production(series: Series, choices: Choices, notes: list[str]) -> Entries:
    fit = default_fit(series, choices.resilience, choices.first_depletion)
    changes: dict[str, Any] = {"shape": choices.shape}
    for name, word, most in [
        ("r", choices.resilience, 3),
        ("first_depletion", choices.first_depletion, 1.5),
    ]:
        if word == "unknown" and name in choices.ranges:
            changes[name] = spanning(*choices.ranges[name], high=most)
            text = _("The prior on {name} is the file's: {low:g} to {high:g}.")
            notes.append(
                text.format(name=name, low=choices.ranges[name][0], high=choices.ranges[name][1])
            )
    text = _(
        'Priors follow from the largest catch, "{resilience}" resilience and a "{first}" start.'
    )
    notes.append(text.format(resilience=choices.resilience, first=choices.first_depletion))
    if choices.depletion != "unknown" or "depletion" in choices.ranges:
        notes.append(_("Today's depletion is estimated from the indices, whatever was given."))
    return {
        "base": {
            "kind": "production",
            "label": N_("Base model"),
            "description": N_("A production model, fitted to the catches and indices."),
            "fit": {"method": fit.method}
            | fit.changed(changes).model_dump(exclude_defaults=True, exclude_none=True),
        }
    }


def _life_history(series: Series, choices: Choices, notes: list[str]) -> Entries:
    resilience: str = choices.resilience
    if resilience == "unknown" and (r := choices.ranges.get("r")):
        distances = {w: abs(math.log(math.prod(r) / math.prod(v))) for w, v in RESILIENCE.items()}
        resilience = min(distances, key=lambda word: distances[word])
    settings = life_history_settings(resilience, choices.depletion_range(), choices.life_history)
    text = _(
        "Nothing is fitted. The stock is taken to be unfished before {year}, and now at {d[0]:.0%} "
        "to {d[1]:.0%} of that, with M from {m[0]:g} to {m[1]:g}. Growth, maturity and selectivity "
        "that no file gave follow from M."
    )
    ranges = {"d": settings["depletion"], "m": settings["natural_mortality"]}
    notes.append(text.format(year=series.years[0], **ranges))
    description = N_("An age-structured stock with this life history, after the known catches.")
    base = {"kind": "life_history", "label": N_("Base model"), "description": description}
    return {"base": base | settings}


def _assessment(series: Series, choices: Choices, notes: list[str]) -> Entries:
    notes.append(
        _(
            "The oldest age is a plus group. Recruitment is a fitted hockey stick, whose "
            "breakpoint is Blim. Resilience and depletion come from the assessment."
        )
    )
    return {
        "forecast": {
            "kind": "assessment",
            "label": N_("Forecast"),
            "description": N_("Carries the assessment on into the future."),
        },
        "hindsight": {
            "kind": "assessment",
            "role": "alternative",
            "label": N_("Hindsight"),
            "description": N_("Replays the last years, with the recruitment that really came."),
            "mode": "hindsight",
        },
    }
