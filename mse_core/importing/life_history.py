"""Settings for a life-history OM, from plain words and from what a file says of the fish."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.life_history.settings import Assumptions
from mse_core.settings import Interval

# Natural mortality and steepness, for each resilience.
_RANGES = {
    "very_low": ((0.04, 0.1), (0.3, 0.6)),
    "low": ((0.1, 0.2), (0.45, 0.8)),
    "medium": ((0.2, 0.4), (0.5, 0.9)),
    "high": ((0.4, 0.9), (0.6, 0.95)),
}
_AS_GIVEN = {"linf": "linf", "k": "growth_rate", "weight_b": "weight_exponent"}
# Beverton and Holt's invariants, at the values of Jensen (1996).
_M_OVER_K, _M_TIMES_MATURITY_AGE = 1.5, 1.65
_USUAL_CV = 0.2
_LENGTH_LEVEL_SD = 0.1  # Where growth and selectivity were both given.
_LENGTHS = {
    "length_at_maturity": N_("Length at which half are mature"),
    "length_at_first_capture": N_("Length at first capture"),
    "length_at_full_selection": N_("Length at full selection"),
}
_MATURE, _FIRST, _FULL = _LENGTHS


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
    _MATURE: Fact(_LENGTHS[_MATURE], 0.01, 1e4),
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
    """Lengths become ages on the very growth curve that the model will use."""
    mortality, steepness = _RANGES.get(resilience, ((0.1, 0.5), (0.4, 0.9)))
    mortality = around(facts, "m", 0.005, 3) or mortality
    m = math.sqrt(mortality[0] * mortality[1])
    settings: dict[str, Any] = {
        "depletion": depletion,
        "natural_mortality": mortality,
        "steepness": around(facts, "steepness", 0.21, 0.99) or steepness,
        "growth_rate": _rounded(max(m / _M_OVER_K, 0.005)),
    }
    settings |= {to: facts[name] for name, to in _AS_GIVEN.items() if facts.get(name)}
    settings |= {name: facts[name] for name in ("t0", "recruitment_sd") if name in facts}
    k, t0 = settings["growth_rate"], settings.get("t0", Assumptions.settings()["t0"].default)
    usual_maturity = _M_TIMES_MATURITY_AGE / m
    lengths = {name: facts[name] for name in _LENGTHS if facts.get(name, 0) > 0}
    if "linf" not in facts and _MATURE in lengths:
        grown = -math.expm1(-k * max(usual_maturity - t0, 0.1))
        settings["linf"] = _rounded(lengths[_MATURE] / grown)
    ages = _ages_at(lengths, settings["linf"], k, t0) if "linf" in settings else {}
    if "linf" in facts and ages.keys() - {_MATURE}:
        settings["length_level_sd"] = _LENGTH_LEVEL_SD

    # Half are mature half a year before the age from which all are.
    half_mature = ages.get(_MATURE, usual_maturity)
    needed = math.ceil(max([0, *ages.values()]) + 0.5)
    oldest = round(min(max(facts.get("max_age", max(3 / m, needed)), 5), limits.AGES / 2))
    if _MATURE in ages and half_mature + 0.5 > oldest:
        message = _(
            "Fish reach the length at maturity at age {age:.1f}, too near the oldest age of "
            "{oldest}. Check that length, Linf, k and the oldest age."
        )
        raise InputError(message.format(age=half_mature, oldest=oldest), _MATURE)
    maturity = min(max(half_mature + 0.5, 1), oldest)
    first = min(ages.get(_FIRST, min(half_mature, ages.get(_FULL, math.inf)) / 2), oldest - 1)
    full = min(max(ages.get(_FULL, maturity), first + 0.5), oldest)
    return settings | {
        "plus_age": oldest,
        "maturity_age": _rounded(maturity),
        "selection_ages": (_rounded(first), _rounded(full)),
    }


def unused_facts(facts: Mapping[str, float]) -> list[str]:
    """Those from a file that the model has no place for, or no growth curve to place on."""
    idle = ["length_at_full_maturity"]
    idle += [] if facts.keys() & {"linf", _MATURE} else [_FIRST, _FULL]
    return [name for name in idle if facts.get(name, 0) > 0]


def _ages_at(lengths: Mapping[str, float], linf: float, k: float, t0: float) -> dict[str, float]:
    """The von Bertalanffy curve, inverted: age = t0 - log(1 - L / linf) / k."""
    for name, length in lengths.items():
        if length >= linf:
            message = _(
                "{name} ({length:g}) must be below the full-grown length, Linf ({linf:g}). "
                "Check that both are in the same unit."
            )
            raise InputError(message.format(name=_(_LENGTHS[name]), length=length, linf=linf), name)
    return {n: max(t0 - math.log1p(-length / linf) / k, 0.01) for n, length in lengths.items()}


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
