"""What must a rule achieve?"""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.results import summaries
from mse_app.ui import panels, verdicts
from mse_app.ui.buttons import icon, page_link
from mse_app.ui.cards import card, heading, named, tools
from mse_app.ui.objective_editor import objective_editor
from mse_app.ui.page import Page, Slots, Step, View
from mse_core.i18n import N_, _
from mse_core.procedures.registry import NO_FISHING


def layout(view: View) -> Component:
    scenario = view.scenario
    lead = _("Agree on these before you try any rule. Every page then judges rules by them.")
    examples = _("These objectives are examples: none were agreed.")
    has_examples = any(objective.is_example for objective in scenario.objectives)
    content = [
        heading(_("What must a rule achieve?"), lead, panels.stock_choice(scenario)),
        card(_("Objectives"), examples * has_examples, objective_editor(scenario)),
        card(
            _("Can they be met?"),
            _("An objective for the stock that fails even with no fishing is out of reach."),
            html.Div(id="reach", className="stack"),
        ),
        tools(page_link([_("Try rules"), icon("arrow")], "/explore", "button primary")),
    ]
    return html.Div(content, className="sheet")


def draw(view: View) -> Iterator[Slots]:
    scenario = view.scenario
    study = scenario.study
    closed = study.procedure(NO_FISHING)
    rules = [(html.Strong(_("No fishing")), closed)]
    rules += [(named(c), c.procedure) for c in scenario.candidates if c.procedure != closed]
    rows = []
    for name, procedure in rules if scenario.objectives else ():
        scores = summaries.scores(study, procedure, scenario.objectives, view.progress)
        chips = html.Div(verdicts.objective_chips(scenario, scores), className="verdicts")
        rows.append(html.Div([name, chips], className="judged"))
    yield {"reach": rows or html.P(_("There are no objectives yet."))}


page = Page("/objectives", N_("Objectives"), 25, layout, draw, step=Step.OBJECTIVES)
