"""The strip that keeps somebody in touch with their room on every page.

It is the same for all. assets/pages/workshop.js shows each part while its `data-when` flags hold.
"""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.guests import GUEST_PAGES
from mse_app.features.workshop.panels.forms import command_button
from mse_app.features.workshop.room import agreed
from mse_app.ui.attributes import attrs, data
from mse_app.ui.buttons import icon, labelled
from mse_core.i18n import _


def room_bar() -> Component:
    def words(text: str, when: str) -> Component:
        return html.Span(text, hidden=True, **data(when=when))

    def button(content: Any, move: str, when: str, look: str = "", **about: Any) -> Component:
        about |= data(when=when, move=move)
        return html.Button(content, className=f"button small {look}", hidden=True, **about)

    states = [
        words(_("Following the facilitator"), "!leads linked !offline"),
        words(_("Exploring alone"), "!leads !linked !offline"),
        words(_("The room follows this screen"), "leads linked showable !admitting !offline"),
        words(_("The phones stay where they are"), "leads linked admitting !offline"),
        words(_("The room does not see this page"), "leads linked !showable !offline"),
        words(_("Looking on your own"), "leads !linked !offline"),
        words(_("Not connected. Trying again…"), "offline"),
    ]
    # The browser fills in `search` with the page's link as it stands.
    adopt = command_button(
        _("Use these rules and models"),
        agreed.adopt,
        {"search": None},
        "small",
        hidden=True,
        **data(when="leads !home !presenting stock", said=_("The room now uses this scenario.")),
    )
    buttons = [
        button(_("Vote now"), "ballot", "!leads voting !balloting", "primary"),
        button(_("Propose this rule"), "propose", "!leads exploring stock"),
        button(_("Explore alone"), "explore", "!leads linked results !exploring"),
        button(_("Back to the facilitator"), "link", "!leads !linked", "primary"),
        adopt,
        button(_("Look on my own"), "unlink", "leads linked"),
        button(_("Lead the room"), "link", "leads !linked", "primary"),
        button(_("Room"), "page", "!home"),
        button(icon("cross"), "leave", "!showable", "quiet", **labelled(_("Hide this bar"))),
    ]
    name = attrs(aria_label=_("Your room"))
    return html.Section(
        [
            html.P(className="notice problem", role="alert"),
            html.P(states, className="state", role="status"),
            html.Div(buttons, className="tools"),
        ],
        id="room-bar",
        hidden=True,
        **name,
        **data(
            pages=" ".join(GUEST_PAGES),
            early=_("The objectives are not locked yet. Show results on this screen anyway?"),
            unsent=_("Not sent yet. Trying again…"),
            failed=_("Something went wrong. The server's log has the details."),
        ),
    )
