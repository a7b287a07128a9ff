"""From a path within the app, such as "/compare", to an address that a browser can open.

All that knows of the URL prefix is here, and in `url` and `path` of assets/common/router.js.
"""

import re
import socket
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import psutil
from flask import Flask, Response, request
from werkzeug.exceptions import NotFound
from werkzeug.utils import redirect

from mse_app.access.network import is_loopback
from mse_app.config import config

_origin: ContextVar[str] = ContextVar("origin", default="http://127.0.0.1:8050")
_listening = {"host": ""}  # Unknown under a WSGI server.

_WITH_COMPONENTS = ("/_dash-layout", "/api/draw", "/api/act")
# A property that holds a path from the root. In users' text the quotes would be escaped.
_SLASH = rb"(?:/|\\u002f)"
_LINK = re.compile(rb'"(?:href|src|action|maskImage)":"(?:url\()?(?=%b(?!%b))' % (_SLASH, _SLASH))


def local(path: str) -> str:
    """For a redirect. A component's `href` or `src` gets the prefix by itself."""
    return config().url_prefix + path


def own(path: str) -> str:
    """In full, at the address by which this visitor came."""
    return _origin.get() + local(path)


def public(path: str) -> str:
    """For other people's devices: a room's QR code."""
    origin = urlsplit(_origin.get())
    is_on_network = config().workshop and not is_loopback(_listening["host"])
    if is_on_network and is_loopback(origin.hostname or "") and (found := room_addresses()):
        origin = origin._replace(netloc=f"{found[0]}:{origin.port or 80}")
    return origin.geturl() + local(path)


def listen_on(host: str) -> None:
    _listening["host"] = host


@contextmanager
def reached_at(origin: str) -> Iterator[None]:
    token = _origin.set(origin)
    try:
        yield
    finally:
        _origin.reset(token)


def room_addresses() -> list[str]:
    """This machine's IPv4 addresses, the likeliest to be on the room's network first."""
    is_up = {}
    with suppress(OSError):
        is_up = {name: status.isup for name, status in psutil.net_if_stats().items()}
    found = [
        (name.lower(), each.address)
        for name, listed in psutil.net_if_addrs().items()
        for each in listed
        if each.family == socket.AF_INET and is_up.get(name, True)
    ]
    return [address for _name, address in sorted(found, key=_doubt) if not is_loopback(address)]


def _doubt(interface: tuple[str, str]) -> tuple[bool, ...]:
    name, address = interface
    is_virtual = re.search(r"^(docker|br-|veth|virbr|vbox|vm|u?tun|tap|wg|tailscale)|virtual", name)
    return bool(is_virtual), ip_address(address).is_link_local, not address.startswith("192.168.")


def serve_under_prefix(server: Flask) -> None:
    if not (prefix := config().url_prefix):
        return
    inner = server.wsgi_app

    def strip(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if path.startswith(f"{prefix}/"):
            environ |= {"SCRIPT_NAME": prefix, "PATH_INFO": path.removeprefix(prefix)}
            return inner(environ, start_response)
        answer = redirect(f"{prefix}/") if path in ("/", prefix) else NotFound()
        return answer(environ, start_response)

    vars(server)["wsgi_app"] = strip

    @server.after_request
    def add_to_links(response: Response) -> Response:
        if request.path in _WITH_COMPONENTS and response.is_json:
            response.set_data(_LINK.sub(rb"\g<0>" + prefix.encode(), response.get_data()))
        return response
