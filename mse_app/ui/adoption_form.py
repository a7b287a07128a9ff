"""The form that puts a rule in force, on Advice and in a workshop's room."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access.visitor import visitor
from mse_app.adoption import adopting
from mse_app.adoption.adopting import Terms
from mse_app.adoption.record import Record
from mse_app.storage.text import tidy
from mse_app.ui import cards, controls
from mse_app.ui.buttons import action_button
from mse_app.ui.notices import notice
from mse_app.ui.page import Action, Outcome, View
from mse_core.errors import InputError
from mse_core.i18n import _

_PROBLEM = "adoption-problem"


def form(record: Record, year: int, adopt: Action, mp: str, *more: Any) -> Component:
    """The button carries `mp`, so that what is adopted is what was on the screen."""
    replaces = None
    if rule := record.in_force:
        words = _("It will replace the rule in force, {rule}.")
        replaces = notice(words.format(rule=rule.title(record.stock)), "warning")
    boxes = [
        box("rule_name", _("Name of the rule (optional)")),
        box("first_year", _("Year of its first TAC"), str(year)),
        box("review", _("Review date"), str(adopting.usual_review(year))),
        name_box("adopted_by"),
    ]
    send = action_button(_("Put it in force"), adopt, mp, "primary")
    content = [html.Div(boxes, className="boxes"), *more, replaces, problem(_PROBLEM)]
    return html.Div([*content, cards.tools(send)], className="signed")


def box(name: str, label: str, value: str = "", most: int = adopting.LONGEST_NAME) -> Component:
    inner = {"maxLength": most}
    return dmc.TextInput(
        id=controls.field(name), label=label, value=value, inputProps=inner, autoComplete="off"
    )


def name_box(name: str) -> Component:
    """The browser remembers it."""
    made = box(name, _("Your name"), visitor().name)
    made.persistence = True  # type: ignore[attr-defined]
    return made


def problem(slot: str) -> Component:
    return html.Div(id=slot, role="alert", className="problem")


def typed(view: View, name: str) -> str:
    return str(view.form.get(name) or "").strip()


def signed(view: View, name: str) -> str:
    return tidy(typed(view, name), _("Your name"), adopting.LONGEST_NAME, is_needed=True)


def read_terms(view: View, reason: str) -> Terms:
    year = typed(view, "first_year")
    if not (year.isdecimal() and len(year) <= 4):
        message = _('The year of the first TAC must be a year such as 2030, not "{text}".')
        raise InputError(message.format(text=year[:20]))
    by = signed(view, "adopted_by")
    return Terms(typed(view, "rule_name"), int(year), typed(view, "review"), by, reason)


def attempt(work: Callable[[], Outcome], slot: str = _PROBLEM) -> Outcome:
    """A refusal appears in the form, where all that was typed stays."""
    try:
        return work()
    except InputError as error:
        return Outcome(slots={slot: notice(str(error), "error")})
