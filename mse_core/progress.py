"""How slow work reports on itself."""

from collections.abc import Callable

# Called with the share done, from 0 to 1, and a few words. It cancels the work by raising.
Progress = Callable[[float, str], None]


class Cancelled(Exception):
    """Raised by a Progress function to stop the work that called it."""


def silent(share: float, message: str) -> None:
    """The Progress of work that nobody watches."""


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """The Progress of step `index` among `count` equal steps."""
    return lambda share, message: progress((index + share) / count, message)
