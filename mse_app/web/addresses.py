"""From a path within the app, such as "/compare", to an address that a browser can open."""

from contextvars import ContextVar

from mse_app.config import config

# The scheme, host and port at which other people reach this server. Set for each request.
origin: ContextVar[str] = ContextVar("origin", default="http://127.0.0.1:8050")


def local(path: str) -> str:
    """For a redirect. Links in pages need no such care: assets/router.js adds the prefix."""
    return config().url_prefix + path


def public(path: str) -> str:
    """For other people's devices: a QR code, or a link to send."""
    return origin.get() + local(path)
