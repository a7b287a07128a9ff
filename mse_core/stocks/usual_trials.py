"""The robustness trials that every stock has, whether or not its stock.toml declares them."""

import math
from typing import Any

from mse_core.i18n import N_
from mse_core.stocks.manifest import Manifest, ModelEntry
from mse_core.stocks.series import Series

USUAL_TRIALS: dict[str, dict[str, Any]] = {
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


def usual_trials(base: str, has_indices: bool) -> dict[str, dict[str, Any]]:
    """Their entries for stock.toml, as changes to the OM called `base`."""
    return {
        name: {"like": base, "role": "robustness"} | trial
        for name, trial in USUAL_TRIALS.items()
        if has_indices or name != "creep"
    }


def with_usual_trials(manifest: Manifest, series: Series | None) -> Manifest:
    """With each usual trial whose name the stock does not use itself."""
    oms = manifest.oms
    base = next((name for name in oms if oms[name].role == "reference"), next(iter(oms)))
    is_simulated = any(entry.kind == "life_history" for entry in oms.values())
    trials = usual_trials(base, is_simulated or bool(series and series.indices))
    added = {name: ModelEntry.build(trial) for name, trial in trials.items() if name not in oms}
    return manifest.model_copy(update={"oms": oms | added})
