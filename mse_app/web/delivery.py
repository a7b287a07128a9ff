"""Which scripts a browser gets, and how it gets them quickly."""

import mimetypes
import threading
import zlib
from functools import cache
from typing import Any

from cachetools import LRUCache
from dash import _dash_renderer, dash_table, dcc
from flask import Flask, Response, request
from flask_compress import Compress

from mse_app.web import addresses
from mse_app.web.request_guard import FIXED_FILES, JOINED
from mse_core.files import bundled

_ASSETS, _PLOTLY = bundled("mse_app", "assets"), "vendor/plotly.min.js"
_YEAR_SECONDS = 365 * 86400
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def scripts_and_styles() -> dict[str, Any]:
    """Arguments for Dash, which would otherwise have each of some fifty files fetched by itself."""
    _trim_dash()

    def address(path: str, content: bytes) -> str:
        return addresses.local(f"/assets/{path}?m={zlib.crc32(content):x}")

    plotly = address(_PLOTLY, (_ASSETS / _PLOTLY).read_bytes())
    ours = {kind: address(f"common/all.{kind}", _joined(kind)) for kind in ("css", "js")}
    return {
        "assets_folder": str(_ASSETS),
        "assets_ignore": r"\.(css|js)$",
        "external_stylesheets": [ours["css"]],
        "external_scripts": [ours["js"], {"src": plotly, "defer": "defer"}],
    }


@cache
def _joined(kind: str) -> bytes:
    files = sorted(path for path in _ASSETS.glob(f"*/*.{kind}") if path != _ASSETS / _PLOTLY)
    return b"\n".join(path.read_bytes() for path in files)


def _trim_dash() -> None:
    for unused in (dcc, dash_table):
        unused._js_dist.clear()
    # Mantine 9 needs React 19. Under Dash's default the server answers, and the page is blank.
    _dash_renderer._set_react_version("19.2.4")
    # The polyfill for old browsers turns off Chromium's fast paths, and slows charts by a quarter.
    # The one part of it that Dash needs is in assets/vendor.
    for scripts in _dash_renderer._js_dist_dependencies:
        for paths in (scripts["external_url"], scripts["relative_package_path"]):
            paths.update({mode: [p for p in paths[mode] if "polyfill" not in p] for mode in paths})


class _PackedFiles:
    """Flask-Compress's cache, for fixed files alone. Every new browser asks for the same."""

    def __init__(self) -> None:
        self._files: LRUCache[str, bytes] = LRUCache(8e6, getsizeof=len)
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        with self._lock:
            return self._files.get(key)

    def set(self, key: str, content: bytes) -> None:
        if request.endpoint in FIXED_FILES and len(content) < self._files.maxsize:
            with self._lock:
                self._files[key] = content


def compress_and_cache(server: Flask) -> None:
    # Some Windows registries call scripts plain text, which browsers are told not to run.
    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)
    server.config.update(
        COMPRESS_CACHE_BACKEND=_PackedFiles,
        COMPRESS_CACHE_KEY=lambda asked: asked.path,
        COMPRESS_LEVEL=3,  # Of gzip: twice as quick as the usual 6, and a tenth larger.
    )
    Compress(server)

    @server.route(JOINED, endpoint=JOINED)
    def joined(kind: str) -> Response:
        response = Response(_joined(kind), mimetype=_TYPES[f".{kind}"])
        response.add_etag()
        return response

    @server.after_request
    def keep_in_browser(response: Response) -> Response:
        # A file's time or checksum is in its address, so a changed file has another.
        if request.endpoint in FIXED_FILES and "m" in request.args and response.status_code < 400:
            response.cache_control.no_cache = None
            response.cache_control.max_age = _YEAR_SECONDS
        return response
