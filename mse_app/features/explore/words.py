"""The rules on Explore, read back as sentences."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.results import today
from mse_app.results.today import FirstDecision
from mse_app.scenario.scenario import Scenario
from mse_app.ui import rule_menu
from mse_app.ui.cards import card
from mse_app.ui.page import Slots
from mse_app.ui.rule_words import words_fold
from mse_app.ui.verdicts import emphasised
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.wording import description


def words_card(scenario: Scenario) -> Component:
    rule, unit = scenario.current.procedure, scenario.stock.unit
    needs = rule_menu.heading(rule.data_needed)
    content = [
        html.P(id="sentences", className="sentences"),
        html.P(f"{needs}. {_(rule.used_in)}", className="help"),
        words_fold(_("The pinned rules in words"), scenario.pinned, unit),
    ]
    return card(_("This rule in words"), "", html.Div(content, className="in-words"), look="wide")


def slots(scenario: Scenario) -> Slots:
    return {"sentences": " ".join(description(scenario.current.procedure, scenario.stock.unit))}


def first_decision(
    rule: Procedure, first: FirstDecision, level: float | None, unit: str
) -> list[Any]:
    told = today.told(rule, first, level, unit)
    said: list[Any] = [f"{told.stands} "] if told.stands else []
    said += emphasised(told.decision, tac=told.tac)
    if told.overridden:
        said += [" ", html.Span(told.overridden, className="overridden")]
    return said
