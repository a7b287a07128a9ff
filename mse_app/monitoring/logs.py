"""One line for each request, and its id on whatever else is logged in its course."""

import json
import logging
import re
import secrets
import time
from contextvars import ContextVar
from datetime import UTC, datetime

from flask import Flask, Response, g, request

from mse_app.access.network import client_address, is_from_proxy
from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.monitoring.metrics import REQUEST_SECONDS, REQUESTS

request_id: ContextVar[str] = ContextVar("request_id", default="")  # A job keeps its request's.

log = logging.getLogger("mse_app.requests")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            "process": record.process,
            "request_id": request_id.get() or None,
            **getattr(record, "facts", {}),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line)


def set_up_logs() -> None:
    is_json = config().log == "json" or (config().log == "auto" and config().is_hosted)
    handler = logging.StreamHandler()
    if is_json:
        handler.setFormatter(JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.getLogger("mse_app").setLevel(logging.INFO if is_json else logging.WARNING)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # It warns of every short wait.


def record_requests(server: Flask) -> None:
    @server.before_request
    def begin() -> None:
        given = request.headers.get("X-Request-ID", "")
        is_usable = re.fullmatch(r"[\w-]{8,64}", given, re.ASCII) and is_from_proxy()
        request_id.set(given if is_usable else secrets.token_hex(8))
        g.began = time.perf_counter()

    @server.after_request
    def end(response: Response) -> Response:
        # The rule and not the path, which may hold the code of a room or of a short link.
        route = request.url_rule.rule if request.url_rule else "none"
        seconds = time.perf_counter() - g.get("began", time.perf_counter())
        REQUESTS.labels(route, response.status_code).inc()
        REQUEST_SECONDS.labels(route).observe(seconds)
        response.headers["X-Request-ID"] = request_id.get()
        if log.isEnabledFor(logging.INFO):
            facts = {"method": request.method, "route": route, "status": response.status_code}
            facts |= {"seconds": round(seconds, 4), "client": client_address()}
            log.info("request", extra={"facts": facts | {"visitor": visitor().id}})
        return response
