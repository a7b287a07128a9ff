"""Forms and buttons that send a room's commands. assets/pages/workshop-forms.js sends them."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.ui.attributes import data

Command = Callable[..., Any]


def command_button(
    content: Any,
    command: Command,
    given: Mapping[str, Any] | None = None,
    look: str = "",
    confirm: str = "",
    **attributes: Any,
) -> Component:
    attributes |= data(command=command.__name__, given=json.dumps(given or {}), confirm=confirm)
    return html.Button(content, type="button", className=f"button {look}", **attributes)


def command_form(
    command: Command,
    send: str,
    *fields: Any,
    given: Mapping[str, Any] | None = None,
    look: str = "",
    beside: Any = None,
) -> Component:
    """Each field's name is an argument. What is typed survives a reload until it has been sent."""
    button = html.Button(send, type="submit", className="button primary")
    problem = html.P(className="notice error problem", role="alert")
    return html.Form(
        [*fields, html.Div([problem, beside, button], className="sending")],
        className=f"room-form {look}",
        noValidate=True,
        **data(command=command.__name__, given=json.dumps(given or {})),
    )


def line(name: str, label: str, most: int, value: str = "", **inner: Any) -> Component:
    inner |= {"maxLength": most}
    return dmc.TextInput(name=name, label=label, value=value, inputProps=inner, autoComplete="off")


def lines(name: str, label: str, most: int, value: str = "") -> Component:
    inner = {"maxLength": most, "rows": 3}
    return dmc.Textarea(name=name, label=label, value=value, inputProps=inner)


def menu(name: str, label: str, options: Mapping[str, str], chosen: str = "") -> Component:
    listed = [html.Option(words, value=v, selected=v == chosen) for v, words in options.items()]
    box = html.Select(listed, name=name, id=f"room-{name}")
    return html.Div([html.Label(label, htmlFor=f"room-{name}"), box], className="menu")
