"""The assessments that were read, for their author to recognise."""

from collections.abc import Mapping
from itertools import cycle

from dash.development.base_component import Component

from mse_app.figures.marks import MAIN, by_year, curve
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_app.ui.cards import card, chart, table
from mse_core.i18n import _
from mse_core.importing.assessed import described, stated_points
from mse_core.models.assessment.accepted import Accepted
from mse_core.tables.report import shown

_MOST_IN_LEGEND = 8


def cards(grid: Mapping[str, Accepted]) -> list[Component]:
    if not grid:
        return []
    first, colours = next(iter(grid.values())), cycle((MAIN, *PINNED_COLOURS))
    traces = [curve(a.years, a.ssb, shown(name, 30), next(colours)) for name, a in grid.items()]
    years = range(
        min(a.years[0] for a in grid.values()), max(a.years[-1] for a in grid.values()) + 1
    )
    unit = "t" if first.spawning.unit == "t" else _("spawning output")
    axis = _("Spawning biomass ({unit})").format(unit=unit)
    figure = by_year(traces, years, axis, showlegend=1 < len(grid) <= _MOST_IN_LEGEND)
    rows = [
        [name, described(accepted), stated_points(accepted) or _("no reference points")]
        for name, accepted in grid.items()
    ]
    title, words = _("Assessments"), _("Each becomes a model. Results are pooled by their weights.")
    if len(grid) == 1:
        title, words = _("The assessment"), _("The Stock page will show how well it is replayed.")
    listed = table(
        [_("Name"), _("What it covers"), _("Reference points")], rows, title, stacks=True
    )
    return [
        chart("read-ssb", _("Spawning biomass"), _("As the assessment gives it."), figure=figure),
        card(title, words, listed, look="assessments"),
    ]
