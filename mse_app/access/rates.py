"""Rate limits, by the address of the visitor's machine: a cookie is easily thrown away."""

from collections.abc import Iterator
from contextlib import contextmanager

from limits import parse
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

from mse_app.access.visitor import visitor
from mse_core.errors import InputError
from mse_core.i18n import _

_limiter = MovingWindowRateLimiter(MemoryStorage())


class TooOften(InputError):
    def __init__(self) -> None:
        super().__init__(_("Too many attempts. Wait a minute, then try again."))


def throttle(what: str, rate: str, who: str | None = None) -> None:
    """Count one use of `what`, and refuse it past a `rate` such as "10/minute"."""
    if not _limiter.hit(parse(rate), what, who or visitor().address):
        raise TooOften


@contextmanager
def guessing(what: str, rate: str) -> Iterator[None]:
    """Count only attempts that end in an InputError, since a whole room may share one address.

    Past the rate, a right guess is refused too.
    """
    if not _limiter.test(parse(rate), what, visitor().address):
        raise TooOften
    try:
        yield
    except InputError:
        _limiter.hit(parse(rate), what, visitor().address)
        raise
