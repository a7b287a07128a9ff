"""Settings for a life-history OM, from plain words and from what a file says of the fish."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.settings import Interval

# Natural mortality and steepness, for each resilience.
_RANGES = {
    "very_low": ((0.04, 0.1), (0.3, 0.6)),
    "low": ((0.1, 0.2), (0.45, 0.8)),
    "medium": ((0.2, 0.4), (0.5, 0.9)),
    "high": ((0.4, 0.9), (0.6, 0.95)),
}
_AS_GIVEN = {"linf": "linf", "k": "growth_rate", "t0": "t0", "weight_b": "weight_exponent"}
_AS_GIVEN |= {"recruitment_sd": "recruitment_sd"}
# Beverton and Holt's invariants, at the values of Jensen (1996).
_M_OVER_K, _M_TIMES_MATURITY_AGE = 1.5, 1.65
_USUAL_CV = 0.2


class Fact(NamedTuple):
    label: str
    low: float
    high: float


# Those that a user may type. A file may give others.
FACTS = {
    "m": Fact(N_("Natural mortality (M), a year"), 0.005, 3),
    "steepness": Fact(N_("Steepness"), 0.2, 1),
    "max_age": Fact(N_("Oldest age, years"), 1, 500),
    "linf": Fact(N_("Full-grown length (Linf)"), 0.1, 1e4),
    "k": Fact(N_("Growth rate (k), a year"), 0.005, 5),
    "length_at_maturity": Fact(N_("Length at which half are mature"), 0.01, 1e4),
}


def sound_facts(facts: Mapping[str, float]) -> tuple[dict[str, float], list[str]]:
    """Those within their limits, and the names of the rest. Files write 0 for "not known"."""
    wrong = [n for n, f in FACTS.items() if n in facts and not f.low <= facts[n] <= f.high]
    return {name: value for name, value in facts.items() if name not in wrong}, wrong


def check_facts(facts: Mapping[str, float]) -> None:
    for name in sound_facts(facts)[1]:
        message = _("{name} must be from {low:g} to {high:g}.")
        raise InputError(message.format(name=name, low=FACTS[name].low, high=FACTS[name].high))


def around(facts: Mapping[str, float], name: str, low: float, high: float) -> Interval | None:
    """A value from a file, one CV to either side."""
    if not facts.get(name, 0) > 0:
        return None
    spread = 1 + min(abs(facts.get(f"{name}_cv", _USUAL_CV)), 1)
    first, last = (min(max(v, low), high) for v in (facts[name] / spread, facts[name] * spread))
    return _rounded(first), _rounded(last)


def life_history_settings(
    resilience: str, depletion: Interval, facts: Mapping[str, float]
) -> dict[str, Any]:
    mortality, steepness = _RANGES.get(resilience, ((0.1, 0.5), (0.4, 0.9)))
    mortality = around(facts, "m", 0.005, 3) or mortality
    m = math.sqrt(mortality[0] * mortality[1])
    settings: dict[str, Any] = {
        "depletion": depletion,
        "natural_mortality": mortality,
        "steepness": around(facts, "steepness", 0.21, 0.99) or steepness,
        "growth_rate": _rounded(max(m / _M_OVER_K, 0.005)),
    }
    settings |= {setting: facts[name] for name, setting in _AS_GIVEN.items() if name in facts}

    def age_at(length: str) -> float | None:
        share = facts.get(length, 0) / (facts.get("linf") or math.inf)
        if not (0 < share < 1 and facts.get("k", 0) > 0):
            return None
        return max(facts.get("t0", 0) - math.log1p(-share) / facts["k"], 0.01)

    oldest = round(min(max(facts.get("max_age", 3 / m), 5), limits.AGES / 2))
    # Half are mature half a year before the age from which all are.
    half_mature = age_at("length_at_maturity") or _M_TIMES_MATURITY_AGE / m
    maturity = min(max(half_mature + 0.5, 1), oldest)
    first = min(age_at("length_at_first_capture") or half_mature / 2, oldest - 1)
    full = min(max(age_at("length_at_full_selection") or maturity, first + 0.5), oldest)
    return settings | {
        "plus_age": oldest,
        "maturity_age": _rounded(maturity),
        "selection_ages": (_rounded(first), _rounded(full)),
    }


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
