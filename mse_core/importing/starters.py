"""Procedures and objectives to start from, for a stock whose managers have yet to choose theirs."""

from typing import Any

from mse_core.i18n import N_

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


def starting_presets(has_index: bool, has_lengths: bool) -> dict[str, dict[str, Any]]:
    offered = _FOR_ANY | (_WITH_INDEX if has_index else {}) | (_WITH_LENGTHS if has_lengths else {})
    offered |= _ASSESSED
    pinned = {"current", "reduced", "trend", "length" if has_lengths else "assessed"}
    return {
        name: {"mp": mp, "label": label, "description": text, "pinned": name in pinned}
        for name, (mp, label, text) in offered.items()
    }


def example_objectives(recent_catch: float) -> list[dict[str, Any]]:
    tests = ["P(b_blim<1).average<0.1", "P(b_bmsy>1).final>=0.5", "aav_ongoing.median<=0.15"]
    tests += [f"mean_catch.median>={float(f'{0.7 * recent_catch:.2g}'):g}"] * (recent_catch > 0)
    return [{"test": test, "example": True} for test in tests]
