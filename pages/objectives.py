"""What must a rule achieve?"""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.results import summaries
from mse_app.ui import panels, verdicts
from mse_app.ui.buttons import icon, page_link
from mse_app.ui.cards import card, heading, tools
from mse_app.ui.objective_editor import objective_editor
from mse_app.ui.page import Page, Slots, Step, View
from mse_core.decisions.scoring.objectives import examples_note
from mse_core.i18n import N_, _
from mse_core.procedures.registry import NO_FISHING


def layout(view: View) -> Component:
    scenario = view.scenario
    lead = _("Agree on these before you try any rule. Every page then judges rules by them.")
    content = [
        heading(_("What must a rule achieve?"), lead, panels.stock_choice(scenario)),
        card(_("Objectives"), examples_note(scenario.objectives), objective_editor(scenario)),
        card(
            _("Would they be met with no fishing at all?"),
            _("An objective for the stock that fails even then is out of reach."),
            html.Div(id="reach", className="verdicts"),
        ),
        tools(page_link([_("Try rules"), icon("arrow")], "/explore", "button primary")),
    ]
    return html.Div(content, className="sheet")


def draw(view: View) -> Iterator[Slots]:
    scenario = view.scenario
    closed = scenario.study.procedure(NO_FISHING)
    scores = summaries.scores(scenario.study, closed, scenario.objectives, view.progress)
    chips = verdicts.objective_chips(scenario, scores)
    yield {"reach": chips or _("There are no objectives yet.")}


page = Page("/objectives", N_("Objectives"), 25, layout, draw, step=Step.OBJECTIVES)
