"""Buttons. assets/common/router.js acts on what they carry, so they need no callbacks."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.scenario.query import Changes
from mse_app.ui.attributes import attrs
from mse_app.ui.page import Action, action_name


def icon(name: str) -> Component:
    """One of assets/icons, in the colour of the text."""
    style = {"maskImage": f"url(/assets/icons/{name}.svg)"}
    return html.Span(className="icon", style=style, **attrs(aria_hidden="true"))


def edit_button(content: Any, changes: Changes, look: str = "", **attributes: Any) -> Component:
    """Edits the URL, and lays the page out afresh."""
    attributes["data-edit"] = json.dumps(dict(changes))
    return html.Button(content, className=f"button {look}", **attributes)


def action_button(
    content: Any, action: Action, argument: object = "", look: str = "", **attributes: Any
) -> Component:
    attributes |= attrs(data_action=action_name(action), data_argument=str(argument))
    return html.Button(content, className=f"button {look}", **attributes)


def page_link(content: Any, path: str, look: str = "") -> Component:
    """Goes to another page with the same scenario."""
    return html.A(content, href=path, className=look, **attrs(data_keep="scenario"))


def labelled(text: str) -> dict[str, Any]:
    """The attributes of a button that shows only an icon."""
    return attrs(title=text, aria_label=text)
