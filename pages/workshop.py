"""What does the room prefer? Here a room is opened or joined."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.access.visitor import visitor
from mse_app.features.workshop import api  # noqa: F401 (api declares the routes)
from mse_app.features.workshop.panels import lobby, welcome
from mse_app.features.workshop.room import rooms
from mse_app.ui import cards
from mse_app.ui.cards import heading
from mse_app.ui.page import Page, Step, View
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    if "room" in view.query or not visitor().is_member:
        return lobby.entrance(view.query.get("room"))
    lead = _(
        "Put a room on the projector, and people join on their phones. They agree on objectives, "
        "propose rules, say what matters to them, and vote. You leave with a report."
    )
    own = lobby.room_list(_("Your rooms"), rooms.own_rooms(), is_own=True)
    others = cards.stack(own, lobby.joined(), welcome.join_form())
    top = heading(_("What does the room prefer?"), lead)
    return html.Div(
        [top, cards.columns(lobby.opening(view.scenario), others)], className="sheet room"
    )


page = Page(rooms.LOBBY, N_("Workshop"), 90, layout, access=Access.JOIN, step=Step.DECIDE)
