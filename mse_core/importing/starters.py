"""Procedures and objectives to start from, for a stock whose managers have yet to choose theirs."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from mse_core.i18n import N_
from mse_core.importing.choices import BY_AGE
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.stored import unpack_accepted
from mse_core.stocks.records import LENGTHS
from mse_core.stocks.series import Series
from mse_core.stocks.stock import ASSESSMENT_SUFFIX

# Each is its rule, its label and its description.
_FOR_ANY = {
    "current": (
        "constant_catch",
        N_("Recent catch"),
        N_("Keep the catch at its recent average."),
    ),
    "reduced": (
        "constant_catch:start=0.7",
        N_("70% of recent catch"),
        N_("Cut the catch, and hold it."),
    ),
}
_WITH_INDEX = {
    "trend": (
        "index_slope:max_change=0.15",
        N_("Survey trend"),
        N_("Move the TAC with the trend in the indices, by up to 15% a year."),
    ),
    "target": (
        "index_target:max_change=0.15",
        N_("Survey target"),
        N_("Take the recent catch in full only when the indices are well above recent levels."),
    ),
}
_WITH_LENGTHS = {
    "length": (
        "length_target",
        N_("Length target"),
        N_("Cut the TAC when the fish caught are small."),
    ),
}

# Last, so that a new stock opens on a rule that can also give advice from real data.
_ASSESSED = {
    "assessed": (
        "hockey_stick:fraction=0.8",
        N_("Assess and adjust"),
        N_("Assess the stock every year, and fish less when it is low (a hockey stick)."),
    ),
}


TO_BEAT = "to-beat"
_TO_BEAT = {
    "ices_msy": N_("To beat: ICES MSY rule"),
    "forty_ten": N_("To beat: US West Coast 40-10"),
    "tier3": N_("To beat: F40% (Alaska's tier 3)"),
    "ices_rfb": N_("To beat: ICES rfb rule"),
    "ices_chr": N_("To beat: ICES chr rule"),
    "ices_rb": N_("To beat: ICES rb rule"),
    "dcac": N_("To beat: corrected average catch (DCAC)"),
}
_WHY = N_("A usual rule for stocks with data like these. It may not be the one in force here.")
# ICES advises during one year, from the data of the year before, for the year after.
_ICES_TIMING = dict.fromkeys(("ices_rfb", "ices_chr", "ices_rb"), ":lag=2")
_FEWEST_SURVEYS = 5  # ICES compares the newest 2 with the 3 before.
_SLOW_GROWTH, _FAST_GROWTH = 0.32, 0.45  # Where ICES's choice of rule changes, in k a year.


def rule_of_its_kind(series: Series, om: Mapping[str, Any], files: Mapping[str, bytes]) -> str:
    """For a stock with these files, whose first OM is declared as `om`.

    Without an assessment by age, it is chosen as ICES does, by the data and the growth rate.
    """
    if om["kind"] in BY_AGE:
        stored = files.get(f"{om.get('source')}{ASSESSMENT_SUFFIX}")
        return _for_assessment(unpack_accepted(stored)) if stored else "ices_msy"
    if all(np.isfinite(index).sum() < _FEWEST_SURVEYS for index in series.indices.values()):
        return "dcac"
    has_lengths = series.mean_length is not None or f"{LENGTHS}.csv" in files
    if not has_lengths or (rate := om.get("growth_rate", math.inf)) > _FAST_GROWTH:
        return "ices_rb"
    return "ices_rfb" if rate < _SLOW_GROWTH else "ices_chr"


def _for_assessment(accepted: Accepted) -> str:
    """ICES's, unless it lacks ICES's trigger and comes from a program that US councils use."""
    program = "" if "btrigger" in accepted.reference_points else accepted.source.upper()
    if program.startswith("STOCK SYNTHESIS"):
        return "forty_ten"
    return "tier3" if program.startswith(("WHAM", "ASAP")) else "ices_msy"


def starting_presets(series: Series, is_simulated: bool, to_beat: str) -> dict[str, dict[str, Any]]:
    """A model that `is_simulated` makes up lengths, but a rule on them is pinned only if real."""
    offered = _FOR_ANY | (_WITH_INDEX if is_simulated or series.indices else {})
    offered |= _WITH_LENGTHS if is_simulated else {}
    has_lengths = is_simulated and series.mean_length is not None
    spec = to_beat + _ICES_TIMING.get(to_beat, "")
    offered |= {TO_BEAT: (spec, _TO_BEAT[to_beat], _WHY)} | _ASSESSED
    pinned = {"current", "reduced", "trend", TO_BEAT, "length" if has_lengths else "assessed"}
    return {
        name: {"mp": mp, "label": label, "description": text, "pinned": name in pinned}
        for name, (mp, label, text) in offered.items()
    }


def example_objectives(recent_catch: float) -> list[dict[str, Any]]:
    tests = ["P(b_blim<1).average<0.1", "P(b_bmsy>1).final>=0.5", "aav_ongoing.median<=0.15"]
    tests += [f"mean_catch.median>={float(f'{0.7 * recent_catch:.2g}'):g}"] * (recent_catch > 0)
    return [{"test": test, "example": True} for test in tests]
