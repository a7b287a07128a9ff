"""Telling visitors apart: by a signed cookie, or by the word of a trusted proxy."""

import hashlib
import hmac
import secrets
import time
from datetime import timedelta

from flask import Flask, request, session
from flask.sessions import SecureCookieSessionInterface
from pydantic import SecretStr

from mse_app.access import network
from mse_app.access.visitor import Visitor, account_name
from mse_app.config import config
from mse_app.storage.signing import secret_key, signature


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return network.own_origin().startswith("https:")


def set_up_cookie(server: Flask) -> None:
    server.session_interface = _Cookies()
    server.config.update(
        SECRET_KEY=secret_key(),
        # Cookies ignore ports, so two servers on one machine must not share a name.
        SESSION_COOKIE_NAME=f"mse-{signature('cookie name', b'').hex()[:8]}",
        SESSION_COOKIE_PATH=config().url_prefix or "/",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(days=400),  # The most that browsers allow.
    )


def identify() -> Visitor:
    settings, address = config(), network.client_address()
    is_vouched = settings.user_header and network.is_from_proxy()
    if is_vouched and (name := request.headers.get(settings.user_header, "").strip()):
        is_appointed = name in settings.admins
        return Visitor(id_of_user(name), True, address, name=name, is_appointed=is_appointed)
    if "id" not in session:
        session.permanent = True
        session["id"] = secrets.token_hex(16)
    is_at_machine = (settings.is_local or settings.workshop) and network.is_from_this_machine()
    is_member = is_at_machine or settings.open or is_signed_in()
    is_appointed = is_signed_in() and _proves(session["proof"], settings.admin_password)
    name = account_name() if is_at_machine else ""
    return Visitor(session["id"], is_member, address, is_at_machine, name, is_appointed)


def id_of_user(name: str) -> str:
    """For a single-sign-on name."""
    return f"user-{hashlib.sha256(name.encode()).hexdigest()[:40]}"


def is_signed_in() -> bool:
    is_fresh = time.time() - session.get("since", 0) < config().sign_in_hours * 3600
    return is_fresh and _is_password(session.get("proof", ""))


def sign_in(password: str) -> bool:
    if not _is_password(proof := _proof(password)):
        return False
    session.update(proof=proof, since=int(time.time()))
    return True


def sign_out() -> None:
    """The id stays, so that their stocks are still theirs when they sign in again."""
    session.pop("proof", None)


def _is_password(proof: str) -> bool:
    """A cookie holds a proof of the password, so changing that signs everybody out."""
    return _proves(proof, config().password) or _proves(proof, config().admin_password)


def _proves(proof: str, password: SecretStr | None) -> bool:
    return password is not None and hmac.compare_digest(proof, _proof(password.get_secret_value()))


def _proof(password: str) -> str:
    return signature("password", password.encode(errors="replace")).hex()
