"""Where a request comes from, and whether it was meant for this server."""

import socket
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from flask import request

from mse_app.config import config
from mse_core.errors import InputError
from mse_core.i18n import _

EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # With the loopback that each includes.
_FORWARDING_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


class Refused(InputError):
    """The visitor may not do this."""


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost"


def check_listening(host: str) -> None:
    if config().is_local and not is_loopback(host):
        message = _(
            "Other machines can reach {host}, so say how people sign in: set MSE_PASSWORD, "
            "or MSE_USER_HEADER and MSE_TRUSTED_PROXIES, or MSE_OPEN=true; or use --workshop."
        )
        raise InputError(message.format(host=host))
    if not config().is_hosted and not is_loopback(host) and host not in EVERYWHERE:
        message = _(
            "The facilitator must reach a workshop as localhost, so leave out --host. "
            "To choose the address that guests are shown, set MSE_PUBLIC_URL."
        )
        raise InputError(message)


def is_from_this_machine() -> bool:
    """A proxy on this machine passes on other people's requests, so it does not count."""
    is_forwarded = any(header in request.headers for header in _FORWARDING_HEADERS)
    return is_loopback(request.remote_addr or "") and is_loopback(_host()) and not is_forwarded


def is_from_proxy() -> bool:
    return _is_proxy(request.remote_addr or "")


def client_address() -> str:
    """The last hop that is no trusted proxy. Those before it are only what it claims."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.remote_addr or ""]
    hops = [hop.strip() for hop in hops if hop.strip()] or [""]
    return next((hop for hop in reversed(hops) if not _is_proxy(hop)), hops[0])[:64]


def own_origin() -> str:
    is_secure = is_from_proxy() and request.headers.get("X-Forwarded-Proto") == "https"
    return config().public_url or f"{'https' if is_secure else request.scheme}://{request.host}"


def check_source() -> None:
    """Refuse a name that somebody else has pointed here, and what another site's page sends."""
    if config().is_local and not is_from_this_machine():
        message = _(
            "This server answers only the machine that it runs on, as localhost. "
            "To let others in, say how they sign in, for example with MSE_PASSWORD."
        )
        raise Refused(message)
    if not _is_own_host(host := _host()):
        message = _('This server does not answer to "{host}". Add it to MSE_ALLOWED_HOSTS.')
        raise Refused(message.format(host=host[:80]))
    own = (own_origin(), f"{request.scheme}://{request.host}", f"https://{request.host}")
    is_foreign = request.headers.get("Origin", own[0]) not in own
    is_sent_across = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if is_foreign or (is_sent_across and request.method not in ("GET", "HEAD")):
        raise Refused(_("This request came from another site, so it was refused."))


def _is_own_host(host: str) -> bool:
    # Rebinding needs a name, so a bare address is safe.
    own = ("localhost", urlsplit(config().public_url).hostname, *config().allowed_hosts)
    machine = socket.gethostname().lower()
    return _address(host) is not None or host in (*own, machine, f"{machine}.local")


def _host() -> str:
    try:
        return urlsplit(f"//{request.host}").hostname or ""
    except ValueError:
        return ""


def _is_proxy(host: str) -> bool:
    address = _address(host)
    return address is not None and any(address in net for net in config().trusted_proxies)


def _address(host: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(host)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
