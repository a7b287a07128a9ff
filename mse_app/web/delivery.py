"""Which scripts a browser gets, and how it gets them quickly."""

import mimetypes
import threading

from cachetools import LRUCache
from dash import _dash_renderer
from flask import Flask, Response, request
from flask_compress import Compress

from mse_app.web.request_guard import FIXED_FILES

_YEAR_SECONDS = 365 * 86400
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def choose_scripts() -> None:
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

    @server.after_request
    def keep_in_browser(response: Response) -> Response:
        # Dash writes a file's time into its address, so a changed file has another.
        if request.endpoint in FIXED_FILES and "m" in request.args and response.status_code < 400:
            response.cache_control.no_cache = None
            response.cache_control.max_age = _YEAR_SECONDS
        return response
