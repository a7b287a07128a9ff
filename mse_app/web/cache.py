"""A Flask-Caching backend: this worker's memory, and behind it the Redis that all share."""

from typing import Any

from flask_caching.backends import SimpleCache

from mse_app.access.signing import seal, unseal
from mse_app.web.metrics import CACHE_LOOKUPS
from mse_app.web.redis_link import with_redis

REDIS_PREFIX = "mse:cache:"


class SharedCache(SimpleCache):
    """Keys are hashes of content, so the two levels cannot disagree."""

    def get(self, key: str) -> Any:
        value, source = super().get(key), "memory"
        if value is None and (sealed := with_redis(lambda redis: redis.get(REDIS_PREFIX + key))):
            value, source = unseal(key, sealed), "redis"
            if value is not None:
                super().set(key, value)
        CACHE_LOOKUPS.labels("miss" if value is None else source).inc()
        return value

    def set(self, key: str, value: Any, timeout: Any = None) -> bool | None:
        seconds = timeout or self.default_timeout
        with_redis(lambda redis: redis.set(REDIS_PREFIX + key, seal(key, value), ex=seconds))
        return super().set(key, value, timeout)
