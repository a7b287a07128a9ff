"""Which source of uncertainty matters most: each is switched off in turn, on the same futures."""

from dataclasses import dataclass, replace

import numpy as np

from mse_app.results import comparisons, summaries
from mse_core.decisions.scoring.measures import Measure, parse_measure
from mse_core.decisions.study import Study
from mse_core.i18n import N_
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress, part_of

FINAL_SIZE = parse_measure("final_b_bmsy.median")
# With the settings that switch each off.
SOURCES = {
    N_("Natural variation"): {"process_scale": 0.0, "bad_year_chance": 0.0},
    N_("Survey noise"): {"observation_scale": 0.0},
    N_("Catch error"): {"implementation_sd": 0.0},
}
UNKNOWN_STOCK = N_("What is not known about the stock")


@dataclass(frozen=True)
class Case:
    figures: list[float]
    width: float  # Of the range that holds 9 in 10 final stock sizes, over Bmsy.


@dataclass(frozen=True)
class Uncertainty:
    whole: Case
    without: dict[str, Case]  # By source, for those that the OMs have.
    left: Case  # With all of them off, only the stock's own size and biology differ.

    @property
    def shares(self) -> dict[str, float]:
        """Of the squared width, which adds up as a variance does where sources act apart."""
        whole = self.whole.width**2 or 1
        parts = {name: max(1 - case.width**2 / whole, 0) for name, case in self.without.items()}
        return parts | {UNKNOWN_STOCK: min(self.left.width**2 / whole, 1)}


def uncertainty(
    study: Study, procedure: Procedure, measures: list[Measure], progress: Progress
) -> Uncertainty:
    def changed(changes: dict[str, float]) -> Study:
        ensembles = {
            om: replace(each, model=each.model.changed(changes))
            for om, each in study.ensembles.items()
        }
        return replace(study, ensembles=ensembles)

    def case(changes: dict[str, float], step: int) -> Case:
        quiet, part = changed(changes), part_of(progress, step, len(SOURCES) + 2)
        scores = summaries.scores(quiet, procedure, measures, part)
        spread = comparisons.spread(quiet, procedure, FINAL_SIZE, part)
        return Case([score.value for score in scores], float(np.ptp(spread)))

    models = [each.model for each in study.pooled.values()]
    present = {
        name: off
        for name, off in SOURCES.items()
        if any(getattr(model, key) for model in models for key in off)
    }
    without = {name: case(off, step) for step, (name, off) in enumerate(present.items(), 1)}
    all_off = {key: value for off in present.values() for key, value in off.items()}
    return Uncertainty(case({}, 0), without, case(all_off, len(SOURCES) + 1))
