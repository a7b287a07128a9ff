"""Signing in with the shared password, and out."""

import logging
import re

from flask import redirect, request
from flask.typing import ResponseReturnValue

from mse_app.access import identity
from mse_app.access.levels import Access
from mse_app.access.rates import TooOften, guessing
from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.web import addresses
from mse_app.web.plain import plain_page
from mse_app.web.routes import route
from mse_core.errors import InputError
from mse_core.i18n import _

SIGN_IN, SIGN_OUT = "/sign-in", "/sign-out"
WRONG_PASSWORDS = "10/minute"

log = logging.getLogger(__name__)


@route(SIGN_IN, Access.PUBLIC, methods=("GET", "POST"))
def sign_in() -> ResponseReturnValue:
    if not config().password or (visitor().is_member and request.method != "POST"):
        return redirect(_onward(), 303)
    if request.method != "POST":
        return plain_page(_("Sign in"), "", 200, asks_password=True)
    password = request.form.get("password", "")
    try:
        with guessing("password", WRONG_PASSWORDS):
            if not identity.sign_in(password):
                log.warning("A wrong password came from %s", visitor().address)
                raise InputError(_("That is not the password."))
    except InputError as error:
        status = 429 if isinstance(error, TooOften) else 401
        return plain_page(_("Sign in"), str(error), status, asks_password=True)
    return redirect(_onward(), 303)


@route(SIGN_OUT, Access.PUBLIC, methods=("POST",))
def sign_out() -> ResponseReturnValue:
    identity.sign_out()
    return redirect(addresses.local(SIGN_IN), 303)


def _onward() -> str:
    """Never another site, whatever the link says."""
    wanted = request.args.get("next", "")
    return addresses.local(wanted if re.fullmatch(r"/(?![/\\])[!-~]*", wanted) else "/")
