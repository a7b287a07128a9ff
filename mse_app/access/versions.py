"""A stock's versions, and the list of stocks, as far as the visitor may see them."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from mse_app.access import ownership
from mse_core.catalogue import bundled_stocks, is_visible, loadable
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks import versions
from mse_core.stocks.stock import Stock
from mse_core.stocks.versions import Version, identity_of

__all__ = ["history", "identity_of", "label", "latest", "listed", "newer", "newest"]

LATEST = 12  # How many of users' stocks are loaded for a list.


def history(stock_id: str) -> list[Version]:
    """The newest first. A bundled stock has none."""
    return _for_visitor(versions.history(stock_id))


def newest(stock_id: str) -> str:
    """The id of the newest version, given any version's id or the stock's lasting identity."""
    return next((version.id for version in history(stock_id)), stock_id)


def newer(stock_id: str) -> Version | None:
    """The newest version, if it came after this one."""
    found, this = history(stock_id), versions.library().versions.get(stock_id)
    return found[0] if found and this and found[0].number > this.number else None


def label(stock_id: str, name: str) -> str:
    """A stock's name, with its version where that is not the newest."""
    if not newer(stock_id):
        return name
    number = versions.library().versions[stock_id].number
    return _("{name} (version {number})").format(name=name, number=number)


def listed() -> Iterator[str]:
    """The newest version of each of users' stocks, the latest changed first."""
    with suppress(InputError):  # Without its database, a server still offers the bundled stocks.
        for stored in versions.library().histories.values():
            if found := _for_visitor(stored):
                yield found[0].id


def latest() -> list[Stock]:
    """The bundled stocks and a few of users', at a cost that does not grow with their number."""
    return [*bundled_stocks(), *loadable(islice(listed(), LATEST))]


def _for_visitor(stored: tuple[Version, ...]) -> list[Version]:
    """Two people who added the same stock both own it, and each follows their own changes."""
    seen = [version for version in stored if is_visible.get()(version.id)]
    own = ownership.owned([version.id for version in seen]) if len(seen) > 1 else set()
    return [version for version in seen if version.id in own] or seen
