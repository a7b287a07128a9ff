"""The server's side of assets/pages/workshop.js: a poll, and the rooms' commands.

They are plain requests rather than jobs, so that a vote never waits behind a simulation.
"""

from flask import Response, jsonify, request
from pydantic import ValidationError
from pydantic_core import from_json

from mse_app.access.levels import Access
from mse_app.features.workshop.room import closing, games, proposals, status  # noqa: F401 (they declare commands)
from mse_app.features.workshop.room.seats import COMMANDS
from mse_app.web.routes import route
from mse_core.errors import InputError, look_up
from mse_core.i18n import _


@route("/api/room", Access.JOIN)
def poll() -> Response:
    response = jsonify(status.latest(request.args.get("code", "")))
    response.cache_control.no_store = True
    return response


@route("/api/room/<name>", Access.JOIN, methods=("POST",))
def run_command(name: str) -> Response:
    """It answers once the change is on disk, with the page to go to, if there is one."""
    function = look_up(_("action"), name, COMMANDS)
    unreadable = InputError(_("The request could not be read. Reload the page."))
    try:
        arguments = from_json(request.get_data()) if request.is_json else None
    except ValueError:
        raise unreadable from None
    if not isinstance(arguments, dict):
        raise unreadable
    try:
        return jsonify(go=function(**arguments))
    except ValidationError:
        raise unreadable from None
    finally:
        status.forget()
