"""Telling visitors apart, by a signed cookie."""

import os
import secrets
from contextlib import suppress
from datetime import timedelta

from flask import Flask, request, session

from mse_app.access.visitor import Visitor
from mse_core.files import digest, home, write_whole


def set_up_cookie(server: Flask) -> None:
    key = _stored_key()
    server.config.update(
        SECRET_KEY=key,
        # Cookies ignore ports, so two servers on one machine must not share a name.
        SESSION_COOKIE_NAME=f"mse-{digest(key)[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(days=400),  # The most that browsers allow.
    )


def identify() -> Visitor:
    if "id" not in session:
        session.permanent = True
        session["id"] = secrets.token_hex(16)
    return Visitor(session["id"], True, request.remote_addr or "", owns_everything=True)


def _stored_key() -> str:
    path, key = home() / "secret.key", secrets.token_hex(32)
    with suppress(OSError):
        if not path.exists():
            write_whole(path, key.encode())
            os.chmod(path, 0o600)  # noqa: PTH101
        return path.read_text()
    return key
