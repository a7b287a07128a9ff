"""Choices that the tools share: a figure, a level of it, and settings to vary."""

from dataclasses import dataclass
from typing import Any

from mse_app.figures.trade_off import is_probability
from mse_app.results import summaries
from mse_app.ui import controls
from mse_app.ui.page import View
from mse_app.ui.reading import read_choice, read_number
from mse_core.decisions.requests import check_measure
from mse_core.decisions.scoring.measures import (
    Measure,
    Statistic,
    parse_measure,
    statistic_words,
    usual_statistic,
)
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.decisions.scoring.objectives import Objective, at_least_as_good
from mse_core.decisions.search.space import main_settings, own_settings
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure

_STATISTICS = ("mean", "median", "q025", "q05", "q10", "q25", "q75", "q90", "q95", "q975")


@dataclass(frozen=True)
class FigureChoice:
    """KEY holds a measure; KEY.statistic changes its statistic, and KEY.level is a value of it."""

    view: View
    key: str
    measure: Measure

    @classmethod
    def read(cls, view: View, key: str, usual: Measure) -> "FigureChoice":
        study, measure = view.scenario.study, usual
        try:
            if key in view.query:
                check_measure(study, asked := parse_measure(view.query.get(key)))
                measure = asked
        except InputError as error:
            view.problems[key] = str(error)
        if _has_statistic(measure):
            assert isinstance(measure, Statistic)
            options = _statistics(measure)
            statistic = read_choice(view, f"{key}.statistic", options, measure.statistic)
            measure = Statistic(measure.metric, statistic, measure.window)
        return cls(view, key, measure)

    def controls(self, label: str) -> list[Any]:
        scenario, measure = self.view.scenario, self.measure
        unit = scenario.stock.unit
        metrics = {
            name: _(metric.label)
            for name, metric in METRICS.items()
            if _can_give(scenario.study, Statistic(metric, usual_statistic(metric)))
        }
        others = {
            str(other): other.label(unit)
            for other in (*(objective.measure for objective in scenario.objectives), measure)
            if _can_give(scenario.study, other) and not _is_plain(other)
        }
        chosen = str(measure).partition(".")[0] if _is_plain(measure) else str(measure)
        parts = [controls.choice(self.key, label, metrics | others, chosen, rebuild=True)]
        if isinstance(measure, Statistic) and _has_statistic(measure):
            key, name = f"{self.key}.statistic", _("{label}: which futures").format(label=label)
            parts.append(
                controls.choice(key, name, _statistics(measure), measure.statistic, rebuild=True)
            )
        return parts

    def level(self) -> Objective:
        """The measure, at least as good as the chosen level. The URL has a share in percent."""
        most = 100 if self._is_probability else None
        level = read_number(self.view, self._level_key, self._usual_level(), 0, most)
        assert level is not None
        return at_least_as_good(self.measure, float(f"{level / self._scale:.12g}"))

    def is_level_borrowed(self) -> bool:
        """From the first MP, because neither the user nor an objective gave one."""
        judged = [objective.measure for objective in self.view.scenario.objectives]
        return self._level_key not in self.view.query and self.measure not in judged

    def level_control(self, label: str, help: str) -> Any:
        value, usual = self.level().threshold * self._scale, self._usual_level()
        top = float(f"{2.5 * usual:.1g}") or self._scale
        span = (0, min(top, 100) if self._is_probability else top)
        unit = self.measure.unit_label(self.view.scenario.stock.unit)
        return controls.number(self._level_key, label, round(value, 9), usual, span, unit, help)

    @property
    def _level_key(self) -> str:
        """KEY.level alone is read as a size, so a chance that is not named has another key."""
        is_unnamed_chance = self._is_probability and self.key not in self.view.query
        return f"{self.key}.{'chance' if is_unnamed_chance else 'level'}"

    @property
    def _scale(self) -> float:
        return 100 if self.measure.is_share else 1

    @property
    def _is_probability(self) -> bool:
        return is_probability(self.measure)

    def _usual_level(self) -> float:
        """That of an objective on the same figure; failing that, what the first MP achieves."""
        scenario = self.view.scenario
        for objective in scenario.objectives:
            if objective.measure == self.measure:
                return round(objective.threshold * self._scale, 9)
        first = scenario.candidates[0].procedure
        value = summaries.scores(scenario.study, first, [self.measure], self.view.progress)[0].value
        return float(f"{value * self._scale:.2g}") if 0 <= value < float("inf") else 0


def variable_settings(base: Procedure) -> dict[str, str]:
    """The labels of the settings that a search can vary, the rule's own first."""
    declared = base.declarations()
    numbers = [n for n, s in declared.items() if s.range and s.kind in ("number", "integer")]
    usable = [name for name in numbers if name not in base.unused()]
    names = dict.fromkeys([*main_settings(base), *own_settings(base), *usable])
    return {name: _(declared[name].label) for name in names}


def _is_plain(measure: Measure) -> bool:
    return isinstance(measure, Statistic) and not measure.window.text


def _has_statistic(measure: Measure) -> bool:
    return isinstance(measure, Statistic) and not measure.metric.is_probability


def _statistics(measure: Statistic) -> dict[str, str]:
    return {name: statistic_words(name).capitalize() for name in (*_STATISTICS, measure.statistic)}


def _can_give(study: Study, measure: Measure) -> bool:
    try:
        check_measure(study, measure)
    except InputError:
        return False
    return True
