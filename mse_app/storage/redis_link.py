"""Redis, which only ever makes things faster: when it fails, the app goes on without it."""

import logging
import time
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from mse_app.config import config

T = TypeVar("T")

TIMEOUT_SECONDS = 0.5
REST_SECONDS = 5  # After a failure, so that a silent Redis does not delay every request.

log = logging.getLogger(__name__)


class _Link:
    def __init__(self, url: str) -> None:
        import redis  # An optional extra.
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        self._client = redis.Redis.from_url(
            url,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 0),
        )
        self._resting_until = 0.0

    def attempt(self, use: Callable[[Any], T]) -> T | None:
        if time.monotonic() < self._resting_until:
            return None
        try:
            return use(self._client)
        except Exception as error:  # Of redis, of sockets, or of the limits package.
            self._resting_until = time.monotonic() + REST_SECONDS
            log.warning("Redis failed, so this worker goes on without it: %s", error)
            return None


_link = cache(_Link)


def with_redis(use: Callable[[Any], T]) -> T | None:
    """What `use` makes of the client; or None, if there is no Redis or it does not answer."""
    return _link(url).attempt(use) if (url := config().redis_url) else None
