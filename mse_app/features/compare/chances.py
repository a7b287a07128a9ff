"""Each chance that an objective is about, year by year, with its threshold."""

from collections.abc import Iterator
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from mse_app.figures import style
from mse_app.figures.fans import chance_lines
from mse_app.results import comparisons
from mse_app.scenario.scenario import Scenario
from mse_app.ui.cards import chart, legend
from mse_app.ui.page import Slots, View
from mse_core.decisions.scoring.comparison import Comparison
from mse_core.decisions.scoring.measures import Chance, Window
from mse_core.decisions.scoring.objectives import Objective
from mse_core.i18n import _

_USUAL = (
    Chance("b_blim", "<", 1, "each"),
    Chance("b_bmsy", "<", 0.8, "each"),
    Chance("f_fmsy", ">", 1, "each"),
)


def layout(view: View) -> list[Component]:
    unit, cards = view.scenario.stock.unit, []
    for place, (chance, objectives) in enumerate(_shown(view.scenario).items()):
        said = [_("One line for each rule."), *(f"{each.sentence(unit)}." for each in objectives)]
        cards.append(chart(f"chance-{place}", chance.label(unit), " ".join(said)))
    return [legend(view.scenario.candidates), html.Div(cards, className="grid")]


def draw(view: View, found: Comparison) -> Iterator[Slots]:
    study, candidates = view.scenario.study, view.scenario.candidates
    slots = {}
    for place, (chance, objectives) in enumerate(_shown(view.scenario).items()):
        lines = [comparisons.yearly(study, c.procedure, chance, view.progress) for c in candidates]
        figure = chance_lines(_("Chance"), candidates, study.lead.years, lines)
        figure["layout"]["shapes"] = [
            style.rule_line(each.threshold, _("Objective"), style.TARGET_GREEN)
            for each in objectives
        ]
        slots[f"chance-{place}"] = figure
    yield slots


def _shown(scenario: Scenario) -> dict[Chance, list[Objective]]:
    """The objectives' events, then any usual one that is not among them either way round."""
    shown: dict[Chance, list[Objective]] = {}
    for objective in scenario.objectives:
        if isinstance(chance := objective.measure, Chance) and chance.when != "ever":
            shown.setdefault(replace(chance, when="each", window=Window()), []).append(objective)
    events = {(chance.quantity, chance.threshold) for chance in shown}
    return shown | {c: [] for c in _USUAL if (c.quantity, c.threshold) not in events}
