"""The levels of access, and the one check of them."""

import hmac
from enum import Enum

from flask import request

from mse_app.access.guests import guest_may_view
from mse_app.access.network import Refused
from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.scenario.query import Query
from mse_core.i18n import _


class Access(Enum):
    """What a route, a page or an action lets its caller do."""

    PUBLIC = "public"  # It holds nobody's data: scripts, the sign-in form, the health check.
    JOIN = "join"  # Join or use a room. Open to non-members, so it must check its own caller.
    VIEW = "view"
    CHANGE = "change"  # Store or delete something on the server.
    ADMINISTER = "administer"  # List, hand over or delete what others have stored.
    MONITOR = "monitor"  # For members, and for whoever has the metrics token.


def allows(access: Access, path: str = "", query: Query | None = None) -> bool:
    """A guest may view only a page (`path`) and a scenario (`query`) of their room's."""
    if access is Access.ADMINISTER:
        return visitor().is_administrator
    if visitor().is_member or access in (Access.PUBLIC, Access.JOIN):
        return True
    if access is Access.MONITOR and (token := config().metrics_token):
        sent = request.headers.get("Authorization", "").encode()
        return hmac.compare_digest(sent, f"Bearer {token.get_secret_value()}".encode())
    if access is Access.VIEW and query is not None:
        return guest_may_view(visitor().id, path, query)
    return False


def require(access: Access, path: str = "", query: Query | None = None) -> None:
    if allows(access, path, query):
        return
    if visitor().is_member:
        raise Refused(_("This is for the server's administrator only."))
    if config().password:
        raise Refused(_("This is for members only. Reload the page to sign in."))
    raise Refused(_("This is for members only. Guests can use only their workshop's room."))
