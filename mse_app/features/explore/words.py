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
from mse_core import numbers
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure, Responsive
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


def today_label(first: FirstDecision, unit: str) -> str:
    """For the small picture, whose line alone would hide that a limit overrides it."""
    if first.unlimited is None:
        return _("Today")
    return _("Today: limited to {tac}").format(tac=f"{numbers.amount(first.tac)} {unit}")


def first_decision(
    rule: Procedure, first: FirstDecision, level: float | None, unit: str
) -> list[Any]:
    """Where the stock is today, the TAC that follows, and whether a limit overrides the rule."""

    def amount(value: float) -> str:
        return f"{numbers.amount(value)}\N{NO-BREAK SPACE}{unit}"

    said: list[Any] = []
    if level is not None and isinstance(rule, Responsive):
        subject, stands = rule.say_level(float(f"{level:.2g}"), unit)
        words = _("Today {indicator} is at about {level}.")
        said.append(words.format(indicator=subject, level=stands) + " ")
    if rule.sets_effort:
        words = _("The catch in {year} is about {tac}.")
    elif level is None or today.responds_at_once(rule):
        words = _("The TAC for {year} is {tac}.")
    else:
        words = _("The TAC for {year} is {tac}, the starting one: the rule responds later.")
    said += emphasised(words.replace("{year}", str(first.year)), tac=amount(first.tac))
    if first.unlimited is not None:
        if first.unlimited:
            words = _("A limit overrides the rule, which alone would give {tac}.")
        else:
            words = _("A limit overrides the rule, which alone would close the fishery.")
        overridden = words.format(tac=amount(first.unlimited))
        said += [" ", html.Span(overridden, className="overridden")]
    return said
