"""What every request passes through. A route that declares no access is for members only."""

from contextlib import ExitStack
from urllib.parse import quote, urlencode

from flask import Flask, g, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge, UnsupportedMediaType

from mse_app.access import identity, network, ownership
from mse_app.access.levels import Access, require
from mse_app.access.network import Refused
from mse_app.access.rates import TooOften
from mse_app.access.visitor import Visitor, acting_as, visitor
from mse_app.config import config
from mse_app.jobs.runner import explain
from mse_app.scenario.query import Query
from mse_app.storage import StorageError
from mse_app.ui.page import pages
from mse_app.web import addresses
from mse_app.web.plain import guests_entrance, refusal
from mse_app.web.routes import ROUTES
from mse_app.web.sign_in import SIGN_IN
from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _

MEMBER_BYTES = limits.UPLOAD_BYTES * 3 // 2  # An upload grows by a third on its way.
GUEST_BYTES = 250_000

JOINED = "/assets/common/all.<any(css, js):kind>"  # See delivery.py.
# Dash's own routes, by Flask's names for them. The one for callbacks is not among them.
FIXED_FILES = (
    "_dash_assets.static",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "/_favicon.ico",
    JOINED,
)
FRAME = ("/_dash-layout", "/_dash-dependencies")
PAGES = ("/", "/<path:path>")

_STATUSES = {Refused: 403, TooOften: 429, StorageError: 503, InputError: 400}


def guard(server: Flask) -> None:
    identity.set_up_cookie(server)
    server.before_request(_admit)
    server.teardown_request(lambda error: g.pop("visit", ExitStack()).close())
    server.register_error_handler(Exception, _answer_failure)


def _admit() -> ResponseReturnValue | None:
    g.visit = ExitStack()
    g.visit.enter_context(acting_as(Visitor("", is_member=False)))
    network.check_source()
    if request.endpoint in FIXED_FILES:
        return None
    who = identity.identify()
    g.visit.enter_context(acting_as(who))
    g.visit.enter_context(ownership.hiding_others_stocks())
    g.visit.enter_context(addresses.reached_at(network.own_origin()))
    _limit_size(MEMBER_BYTES if who.is_member else GUEST_BYTES)
    try:
        _require_access()
    except Refused:
        if request.method == "GET" and (entrance := _entrance()):
            return redirect(addresses.local(entrance))
        raise
    return None


def _limit_size(most: int) -> None:
    request.max_content_length = most
    if (request.content_length or 0) > most:
        raise RequestEntityTooLarge
    if request.content_encoding:  # Dash would unpack it, however large it grew.
        raise UnsupportedMediaType


def _require_access() -> None:
    if declared := ROUTES.get(request.endpoint or ""):
        require(declared.access)
    elif request.endpoint in PAGES:
        page = pages().get(path := request.path.rstrip("/") or "/")
        require(page.access if page else Access.VIEW, path, Query.parse(_search()))
    elif request.endpoint not in FRAME:
        require(Access.CHANGE)


def _entrance() -> str | None:
    """Where to send somebody who may not see what they opened."""
    declared = ROUTES.get(request.endpoint or "")
    if visitor().is_member or (declared and declared.access is Access.MONITOR):
        return None
    if config().password:
        onward = f"{quote(request.path)}?{_search()}".rstrip("?")
        return SIGN_IN if onward == "/" else f"{SIGN_IN}?{urlencode({'next': onward})}"
    return guests_entrance() if config().workshop else None


def _search() -> str:
    return request.query_string.decode(errors="replace")


def _answer_failure(error: Exception) -> ResponseReturnValue:
    if isinstance(error, RequestEntityTooLarge):
        message = _("This is more than the server takes. An upload can be up to {megabytes} MB.")
        return refusal(message.format(megabytes=limits.UPLOAD_BYTES // 1_000_000), 413)
    if isinstance(error, HTTPException):
        return error
    status = next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), 500)
    return refusal(explain(error), status)
