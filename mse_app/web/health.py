"""What monitoring asks of the server."""

import shutil

from flask import Response
from flask.typing import ResponseReturnValue
from prometheus_client import CONTENT_TYPE_LATEST
from sqlalchemy import select

from mse_app.access.levels import Access
from mse_app.config import config
from mse_app.monitoring.metrics import exposition
from mse_app.storage import transaction
from mse_app.storage.redis_link import with_redis
from mse_app.web.routes import route
from mse_core import limits
from mse_core.errors import InputError
from mse_core.files import home


@route("/healthz", Access.PUBLIC)
def healthz() -> ResponseReturnValue:
    """Only the database makes it fail: without the rest, the server is still worth asking."""
    checks = {"database": _database_answers(), "disk": _disk_has_room()}
    if config().redis_url:
        checks["redis"] = bool(with_redis(lambda redis: redis.ping()))
    status = "ok" if all(checks.values()) else "degraded" if checks["database"] else "down"
    return {"status": status, **checks}, 503 if status == "down" else 200


@route("/metrics", Access.MONITOR)
def metrics() -> Response:
    return Response(exposition(), content_type=CONTENT_TYPE_LATEST)


def _database_answers() -> bool:
    try:
        with transaction(read_only=True) as session:
            return session.scalar(select(1)) == 1
    except InputError:
        return False


def _disk_has_room() -> bool:
    try:
        folder = next(path for path in (home(), *home().absolute().parents) if path.exists())
        return shutil.disk_usage(folder).free > limits.UNPACKED_BYTES
    except OSError:
        return False
