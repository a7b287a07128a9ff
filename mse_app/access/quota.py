"""How much one person may store on a server."""

from collections.abc import Iterable

from mse_app.access import audit
from mse_app.access.holdings import holdings
from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.storage import transaction
from mse_core.errors import InputError
from mse_core.i18n import _


def check(adding: int = 0) -> None:
    """Refuse if the visitor's holdings, with `adding` bytes more, would pass the quota."""
    if visitor().is_administrator or not (quota := config().quota_megabytes):
        return
    used = sum(holding.bytes for holding in holdings(visitor().id))
    if used + adding > quota * 1e6:
        message = _(
            "Nothing was saved: you store {used:,.1f} MB here, and the most is {quota:,g} MB. "
            "Delete a stock or an old version, or ask the administrator."
        )
        raise InputError(message.format(used=used / 1e6, quota=quota))


def charge_refits(stock_id: str, keys: Iterable[str]) -> None:
    """A refit's file names no owner, so the audit log says whose it is: whoever first made it."""
    new = [key for key in keys if all(e.action == "delete" for e in audit.entries(key, last=1))]
    with transaction() as session:
        for key in new:
            audit.record(session, "refit", key, "add", stock=stock_id, to=visitor().id)
