"""The assessment behind an OM: one that the stock's folder stores, or its tables by age."""

from mse_core.compute.memory import KEPT
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.from_tables import accepted_from_tables
from mse_core.models.assessment.stored import accepted_names, load_accepted
from mse_core.stocks.stock import Stock


def accepted_of(stock: Stock, source: str = "") -> Accepted:
    """The stored assessment called `source`. With no name, the tables, or else the first stored."""
    if not source and not stock.has_table("numbers_at_age"):
        source = next(iter(accepted_names(stock)), "")
    if source:
        return load_accepted(stock, source)
    return KEPT.get(("tables", stock.fingerprint), lambda: accepted_from_tables(stock))
