"""What every response tells the browser not to do."""

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256

from dash import Dash
from flask import Response

from mse_app.web.plain import SCRIPT

_POLICY = (
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Mantine and Plotly style their elements directly.
    "img-src 'self' data: blob:",
    "font-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",  # Scripts and other fixed files set their own.
}


def add_security_headers(app: Dash) -> None:
    @cache
    def policy() -> str:
        """Dash's page has a few inline scripts of its own. No others may run."""
        inline = re.findall(r"<script(?![^>]*json)[^>]*>(.*?)</script>", app.index(), re.DOTALL)
        digests = [sha256(script.encode()).digest() for script in (*inline, SCRIPT) if script]
        hashes = " ".join(f"'sha256-{b64encode(digest).decode()}'" for digest in digests)
        return "; ".join([*_POLICY, f"script-src 'self' {hashes}"])

    @app.server.after_request
    def add(response: Response) -> Response:
        for name, value in _HEADERS.items():
            if not (name == "Cache-Control" and "ETag" in response.headers):
                response.headers.setdefault(name, value)
        if response.mimetype in ("text/html", "image/svg+xml"):
            response.headers.setdefault("Content-Security-Policy", policy())
        return response
