"""Rate limits, by the address of the visitor's machine: a cookie is easily thrown away.

Each worker counts for itself, and all count together in Redis while there is one.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from ipaddress import ip_network
from typing import Any, Literal

from limits import parse
from limits.storage import MemoryStorage, RedisStorage
from limits.strategies import MovingWindowRateLimiter

from mse_app.access.visitor import visitor
from mse_app.storage import StorageError
from mse_app.storage.redis_link import with_redis
from mse_core.errors import InputError
from mse_core.i18n import _

_limiter = MovingWindowRateLimiter(MemoryStorage())


class TooOften(InputError):
    def __init__(self) -> None:
        super().__init__(_("Too many attempts. Wait a minute, then try again."))


def throttle(what: str, rate: str, who: str | None = None) -> None:
    """Count one use of `what`, and refuse it past a `rate` such as "10/minute"."""
    if not _is_within("hit", what, rate, who):
        raise TooOften


@contextmanager
def guessing(what: str, rate: str) -> Iterator[None]:
    """Count only attempts that end in an InputError, since a whole room may share one address.

    Past the rate, a right guess is refused too.
    """
    if not _is_within("test", what, rate):
        raise TooOften
    try:
        yield
    except InputError as error:
        if not isinstance(error, StorageError):
            _is_within("hit", what, rate)
        raise


def _is_within(how: Literal["hit", "test"], what: str, rate: str, who: str | None = None) -> bool:
    counted = (parse(rate), what, who or _machine())
    if not getattr(_limiter, how)(*counted):
        return False
    return with_redis(lambda redis: getattr(_shared_limiter(redis), how)(*counted)) is not False


def _machine() -> str:
    """One IPv6 machine can take any address in its /64."""
    address = visitor().address
    try:
        is_wide = ":" in address and "." not in address
        return str(ip_network(f"{address}/64", strict=False)) if is_wide else address
    except ValueError:
        return address


@cache
def _shared_limiter(redis: Any) -> MovingWindowRateLimiter:
    pool = redis.connection_pool
    return MovingWindowRateLimiter(
        RedisStorage("redis://", connection_pool=pool, key_prefix="mse:rate")
    )
