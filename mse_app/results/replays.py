"""Results under the OM that replays the past."""

from dataclasses import dataclass

import numpy as np

from mse_app.results import summaries
from mse_app.scenario.scenario import Scenario
from mse_core import specs
from mse_core.arrays import Array
from mse_core.decisions.scoring.comparison import is_close_call
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.search.hindsight import END_SAFELY, forecast_models, replay_model
from mse_core.decisions.study import Study
from mse_core.i18n import N_
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import spec_of
from mse_core.procedures.rules.fixed import ActualCatch
from mse_core.progress import Progress

SERIES = ("catch", "biomass", "f")
FIGURES = {
    "catch": parse_measure("mean_catch"),
    "change": parse_measure("aav"),
    "rate": parse_measure("mean_f"),
    "end": parse_measure("final_b_btarget"),
    "lowest": parse_measure("min_b_btarget"),
    "collapse": parse_measure("p_collapse"),
}
ABOUT_BTARGET = N_(
    "Btarget is the spawning stock with which the real history ended. It is a mark to compare "
    "against, and need not be a healthy level."
)
_YEARS_BEFORE = 10


@dataclass(frozen=True)
class Replay:
    """One MP through the years as they really came."""

    years: range
    series: dict[str, Array]
    figures: dict[str, float]  # For each of FIGURES.
    was_held: bool  # The rule could not always set a TAC.


@dataclass(frozen=True)
class Hindsight:
    """The same years, as they came and as they looked beforehand."""

    replayed: Study
    forecast: Study | None

    @classmethod
    def of(cls, scenario: Scenario) -> "Hindsight | None":
        """Always over all the real years, since Btarget belongs to the last of them."""
        stock = scenario.stock
        if (found := replay_model(stock)) is None:
            return None
        name, outline = found
        size = scenario.study.size.changed({"years": len(outline.actual_catches)})
        names = forecast_models(stock, outline)
        chosen = [om for om in scenario.study.ensembles if specs.split(om)[0] in names]
        forecast = Study.of(stock, (chosen or names)[:1], size) if names else None
        return cls(Study.of(stock, [name], size), forecast)

    @property
    def actual(self) -> Replay:
        return self.replay(ActualCatch())

    def replay(self, procedure: Procedure) -> Replay:
        def make() -> Replay:
            pool = summaries.pool(self.replayed, procedure)
            run = pool.runs[0]
            series = {name: getattr(run, name)[:, 0] for name in SERIES}
            figures = {name: measure.estimate(pool).value for name, measure in FIGURES.items()}
            return Replay(run.years, series, figures, bool(pool.held_share))

        return summaries.remembered(self.replayed, ["replay", spec_of(procedure)], make)

    def looked_safe(self, procedure: Procedure, progress: Progress) -> bool | None:
        """Whether it met the study's aim in the forecast. None if that is too close to call."""
        if self.forecast is None or not self.forecast.can_run(procedure):
            return None
        aim = END_SAFELY.objective
        (low_end,) = summaries.scores(self.forecast, procedure, [aim], progress)
        if aim.is_met(round(low_end.value, 2)):  # As it is shown: tuning stops a hair either side.
            return True
        return None if is_close_call(aim, low_end.value, low_end.se) else False

    def history(self, series: str) -> tuple[range, Array]:
        """What really happened, from some years before the replay to its end."""
        before = getattr(self.replayed.lead.futures(0).block.history, series)[-_YEARS_BEFORE:, 0]
        actual = self.actual
        years = range(actual.years[0] - len(before), actual.years.stop)
        return years, np.concatenate([before, actual.series[series]])
