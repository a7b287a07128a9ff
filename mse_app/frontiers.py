"""Frontiers for pages."""

from collections.abc import Sequence

from mse_app import results
from mse_app.scenario import Scenario
from mse_core.decisions.frontier import sweep
from mse_core.decisions.measures import Measure, Statistic, parse_measure
from mse_core.decisions.search import RISK, YIELD
from mse_core.decisions.search_space import main_settings
from mse_core.decisions.study import Study
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import spec_of
from mse_core.progress import Progress

_LINE_POINTS = 13


def usual_axes(scenario: Scenario) -> tuple[Measure, Measure]:
    """Risk across and yield up. Risk is a low quantile of final biomass: the one that an
    objective is about, if any is, so that its threshold can be drawn."""
    about_risk = [
        measure
        for objective in scenario.objectives
        if isinstance(measure := objective.measure, Statistic)
        and measure.metric.id.startswith("final_")
        and measure.statistic.startswith("q")
    ]
    risk = parse_measure(RISK)
    return (risk if risk in about_risk or not about_risk else about_risk[0]), parse_measure(YIELD)


def own_frontier(
    study: Study, procedure: Procedure, axes: Sequence[Measure], progress: Progress
) -> list[tuple[float, ...]]:
    """The MP on these axes as its first setting goes from end to end, in that order."""
    varied = main_settings(procedure)[:1]
    if not varied:
        return []
    # The line is the same wherever that setting's own slider stands.
    base = procedure.changed({name: procedure.settings()[name].default for name in varied})

    def make() -> list[tuple[float, ...]]:
        points = sweep(study, [base], varied, axes, points=_LINE_POINTS, progress=progress)
        ordered = sorted(points, key=lambda point: point.values[varied[0]])
        return [tuple(figure.value for figure in point.figures) for point in ordered]

    return results.remembered(study, ["own frontier", spec_of(base), *varied, *axes], make)
