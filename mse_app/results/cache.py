"""A Flask-Caching backend: this worker's memory, and behind it the Redis that all share."""

import pickle
import threading
from contextlib import suppress
from typing import Any, Self

from cachetools import LRUCache
from flask import Flask
from flask_caching.backends.base import BaseCache

from mse_app.monitoring.metrics import CACHE_LOOKUPS
from mse_app.storage.redis_link import with_redis
from mse_app.storage.signing import seal, unseal

REDIS_PREFIX = "mse:cache:"
MEGABYTES = 24
_OVERHEAD_BYTES = 400  # Of a key and its bookkeeping, so that many tiny entries are bounded too.


class SharedCache(BaseCache):
    """Keys are hashes of content, so the two levels cannot disagree, and nothing goes stale.

    Not a SimpleCache: that counts items rather than bytes, and drops the oldest however often it
    is read, so dragging a slider would push out the pinned rules and the frontier.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._pickles: LRUCache[str, bytes] = LRUCache(
            MEGABYTES * 1e6, getsizeof=lambda content: len(content) + _OVERHEAD_BYTES
        )
        self._lock = threading.Lock()

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> Self:
        return cls(**kwargs)

    def get(self, key: str) -> Any:
        with self._lock:
            content = self._pickles.get(key)
        value, source = pickle.loads(content) if content else None, "memory"
        if value is None and (sealed := with_redis(lambda redis: redis.get(REDIS_PREFIX + key))):
            value, source = unseal(key, sealed), "redis"
            if value is not None:
                self._keep(key, value)
        CACHE_LOOKUPS.labels("miss" if value is None else source).inc()
        return value

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        seconds = timeout or self.default_timeout
        with_redis(lambda redis: redis.set(REDIS_PREFIX + key, seal(key, value), ex=seconds))
        self._keep(key, value)
        return True

    def _keep(self, key: str, value: Any) -> None:
        """As bytes, so that each reader gets a copy of its own."""
        with suppress(pickle.PicklingError, ValueError):  # The second: too large to keep.
            content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
            with self._lock:
                self._pickles[key] = content
