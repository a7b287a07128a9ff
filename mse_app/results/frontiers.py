"""Frontiers, tunings and maps for pages, behind the cache."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mse_app.results import summaries
from mse_app.scenario.candidates import flagged
from mse_app.scenario.scenario import Scenario
from mse_core import specs
from mse_core.compute.workers import CORES, Workers
from mse_core.decisions.scoring.measures import Measure, Statistic, parse_measure
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.scoring.status import QUANTITIES
from mse_core.decisions.search.best import Best, best_settings
from mse_core.decisions.search.frontier import refine
from mse_core.decisions.search.space import Values, main_settings, setting_name
from mse_core.decisions.search.sweep import HeatMap, efficient, heat_map, sweep
from mse_core.decisions.search.trials import RISK, YIELD, Point, Scorer
from mse_core.decisions.search.tuning import tune_procedure
from mse_core.decisions.search.tuning_result import Target, Tuning
from mse_core.decisions.study import Study
from mse_core.i18n import _
from mse_core.procedures.base import LONGEST_NAME
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import rule_id, rule_label, spec_of
from mse_core.progress import Progress
from mse_core.settings import STOCK_UNIT
from mse_core.simulation.full_runs import is_full

REDRAW_SECONDS = 0.5
_GRID_POINTS = 33
_SOBOL_POINTS = 64
_MAP_STEPS = 11


@dataclass(frozen=True)
class Family:
    """An MP, and the settings of it that a search varies."""

    spec: str
    base: Procedure
    vary: tuple[str, ...]
    colour: str = ""

    @property
    def rule(self) -> str:
        return rule_id(type(self.base))

    @property
    def label(self) -> str:
        return name_of(type(self.base))

    def variant(self, values: Values, replaces: bool = False) -> str:
        """The spec of one member. It keeps the preset's name, which pages show.

        A name that a user gave stays with the original, unless this one `replaces` it.
        """
        name, changes = specs.split(self.spec)
        if not replaces:
            changes.pop("name", None)
        if "start" in values:
            changes.pop("tac", None)
        return specs.join(name, {**changes, **values})

    def tuned(self, values: Values) -> str:
        """The spec of the member that a search chose. It is named after an original with a name."""
        rule, changes = specs.split(self.variant(values))
        if name := specs.split(self.spec)[1].get("name"):
            named = _("{name} (tuned)").format(name=name)
            changes["name"] = named[-LONGEST_NAME:]
        return specs.join(rule, changes)

    def __str__(self) -> str:
        """The same for every member, so that loading one does not lose the cached search."""
        varied = set(map(setting_name, self.vary))
        varied |= {"tac"} if "start" in varied else set()
        held = {name: value for name, value in self.base.given().items() if name not in varied}
        return repr((self.rule, held, self.vary))


def name_of(rule: type[Procedure]) -> str:
    return flagged(rule_label(rule), rule)


def usual_axes(scenario: Scenario) -> tuple[Measure, Measure]:
    """Risk across and yield up: figures that objectives are about, so that a region is shaded."""
    years = scenario.study.lead.years
    judged = [o.measure for o in scenario.objectives if o.measure.window.fits(years)]
    chances = [m for m in judged if _is_chance_for_stock(m)]
    yields = [m for m in judged if isinstance(m, Statistic) and m.metric.unit == STOCK_UNIT]
    risk, catch = final_size(scenario), parse_measure(YIELD)
    return (
        risk if risk in judged or not chances else chances[0],
        catch if catch in yields or not yields else yields[0],
    )


def _is_chance_for_stock(measure: Measure) -> bool:
    if isinstance(measure, Statistic):
        return measure.metric.is_probability
    return QUANTITIES[measure.quantity].unit != STOCK_UNIT


def final_size(scenario: Scenario) -> Measure:
    """A low quantile of final biomass: the one that an objective is about, if any is."""
    about_risk = [
        measure
        for objective in scenario.objectives
        if isinstance(measure := objective.measure, Statistic)
        and measure.metric.id.startswith("final_")
        and measure.statistic.startswith("q")
    ]
    risk = parse_measure(RISK)
    return risk if risk in about_risk or not about_risk else about_risk[0]


def known_frontier(
    study: Study, procedure: Procedure, axes: Sequence[Measure]
) -> list[list[float]] | None:
    """What `own_frontier` has found already, if it has."""
    return summaries.recalled(study, ["own frontier", _own_family(procedure), *axes])


def _own_family(procedure: Procedure) -> Family:
    return Family("", procedure, tuple(main_settings(procedure)))


def own_frontier(
    study: Study, procedure: Procedure, axes: Sequence[Measure], progress: Progress
) -> Iterator[list[list[float]]]:
    """The best that the rule's main settings can do, as it grows. Nothing if it is known.

    It is the same wherever those settings' own sliders stand, so they never wait for it.
    """
    family, points = _own_family(procedure), list[Point]()

    def line() -> list[list[float]]:
        return [[figure.value for figure in point.figures] for point in efficient(points, axes)]

    if is_full(procedure) or known_frontier(study, procedure, axes) is not None:
        return
    due = time.monotonic() + REDRAW_SECONDS
    # It follows the sliders, so it never goes to a cluster.
    for point in swept(study, family, axes, (), progress, CORES) if family.vary else ():
        points.append(point)
        if time.monotonic() > due:
            yield line()
            due = time.monotonic() + REDRAW_SECONDS
    yield summaries.remembered(study, ["own frontier", family, *axes], line)


def swept(
    study: Study,
    family: Family,
    measures: Sequence[Measure],
    objectives: Sequence[Objective],
    progress: Progress,
    workers: Workers = None,
) -> Iterator[Point]:
    """The family's members, coarse to fine."""
    request = study, [family.base], family.vary, measures, objectives
    count = _SOBOL_POINTS if family.vary[1:] else _GRID_POINTS
    what = ["sweep", family, *measures, *_figures_of(objectives)]
    found = summaries.remembered_each(
        study, what, lambda: sweep(*request, count, workers=workers, progress=progress)
    )
    return (_judged(point, objectives) for point in found) if objectives else found


def refined(
    study: Study,
    family: Family,
    measures: Sequence[Measure],
    objectives: Sequence[Objective],
    limit: Objective,
    points: Sequence[Point],
    progress: Progress,
) -> Iterator[Point]:
    """More members, which close in on the best at the risk limit."""
    request = study, [family.base], family.vary, measures, objectives, limit, points
    what = ["refined", family, limit, *measures, *_figures_of(objectives)]
    found = summaries.remembered_each(study, what, lambda: refine(*request, progress=progress))
    return (_judged(point, objectives) for point in found)


def mapped(
    study: Study,
    family: Family,
    measure: Measure,
    objectives: Sequence[Objective],
    progress: Progress,
) -> HeatMap:
    request = study, family.base, family.vary, [measure], objectives, _MAP_STEPS
    what = ["map", family, measure, *_figures_of(objectives)]
    found = summaries.remembered(study, what, lambda: heat_map(*request, progress=progress))
    return replace(found, rows=[[p and _judged(p, objectives) for p in row] for row in found.rows])


def tuned(study: Study, family: Family, target: Target, progress: Progress) -> Tuning:
    request = study, family.base, family.vary[0], target
    return summaries.remembered(
        study, ["tuning", family, target], lambda: tune_procedure(*request, progress=progress)
    )


def best(
    study: Study, procedure: Procedure, objectives: Sequence[Objective], progress: Progress
) -> tuple[Best, Point | None]:
    """The best settings, and their figures on fresh futures where anything is random."""

    def make() -> tuple[Best, Point | None]:
        found = best_settings(study, procedure, objectives, progress=progress)
        if not study.lead.outline.is_random:
            return found, None
        fresh = study.resized(seed=(study.size.seed + 1) % 2**32)
        checker = Scorer(fresh, [found.measure], objectives)
        return found, checker.point(found.point.procedure, found.point.values, None)

    return summaries.remembered(study, ["best", spec_of(procedure), *objectives], make)


def _figures_of(objectives: Sequence[Objective]) -> list[str]:
    """What the objectives' figures depend on. Without thresholds, so a new one runs nothing."""
    return [f"{objective.measure} {objective.is_floor}" for objective in objectives]


def _judged(point: Point, objectives: Sequence[Objective]) -> Point:
    pairs = zip(objectives, point.judged, strict=True)
    return replace(point, met=False not in [goal.is_met(figure.value) for goal, figure in pairs])
