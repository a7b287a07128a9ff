"""Who is asking. A job sees the visitor who started it."""

import getpass
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Visitor:
    id: str  # At most 64 characters, and the same after a restart and on every worker.
    is_member: bool  # Otherwise a guest, or anonymous.
    address: str = ""  # Of their machine, for rate limits.
    owns_everything: bool = False  # They sit at the machine whose data folder this is.
    name: str = ""  # As the proxy or the operating system gives it. A cookie has none.
    is_appointed: bool = False  # As an administrator, by the server's settings.

    @property
    def is_administrator(self) -> bool:
        return self.is_appointed or self.owns_everything

    def owns(self, owner: str) -> bool:
        """Ask this rather than compare ids: a local user is one person in any browser."""
        return self.owns_everything or self.id == owner


def account_name() -> str:
    """Of whoever runs this process. In a container there may be none."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return ""


# Outside any request: the command line, or a script.
_LOCAL = Visitor("local", is_member=True, owns_everything=True, name=account_name())
current: ContextVar[Visitor] = ContextVar("visitor", default=_LOCAL)


def visitor() -> Visitor:
    return current.get()


@contextmanager
def acting_as(somebody: Visitor) -> Iterator[None]:
    token = current.set(somebody)
    try:
        yield
    finally:
        current.reset(token)
