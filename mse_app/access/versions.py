"""A stock's versions, as far as the visitor may see them."""

from mse_core.catalogue import is_visible
from mse_core.stocks import versions
from mse_core.stocks.versions import Version, identity_of

__all__ = ["history", "identity_of", "newest"]


def history(stock_id: str) -> list[Version]:
    """The newest first. A bundled stock has none."""
    return [version for version in versions.history(stock_id) if is_visible.get()(version.id)]


def newest(stock_id: str) -> str:
    """The id of the newest version, given any version's id or the stock's lasting identity."""
    return next((version.id for version in history(stock_id)), stock_id)
