"""The one way in which the dashboard stores, changes or deletes a user's stock."""

from mse_app.access import ownership
from mse_app.access.visitor import visitor
from mse_core import importing
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.progress import Progress
from mse_core.stocks.stock import Stock


def may_change(stock: Stock) -> bool:
    """Whether the reader may edit or delete it. Pages offer only what this allows."""
    return not stock.is_bundled and ownership.owns(stock.id)


def add(files: importing.Files, progress: Progress) -> Stock:
    """Fit, then store. The id follows from the content, so the stock may be there already."""
    fitted = importing.with_fits(files, progress)
    progress(1, _("Saving the stock"))  # The last moment at which a cancel leaves nothing.
    with ownership.seeing_all_stocks():
        stock = importing.add_stock(fitted)
    if not visitor().owns_everything:
        ownership.claim(stock.id)
    return stock


def revise(earlier: Stock, files: importing.Files, progress: Progress, keep_earlier: bool) -> Stock:
    """The new version has a new id. The earlier one goes only once the new one is stored."""
    _check(earlier)
    stock = add(files, progress)
    if ownership.is_shared(earlier.id):
        ownership.share(stock.id, True)
    if not keep_earlier and stock.id != earlier.id:
        delete(earlier)
    return stock


def delete(stock: Stock) -> None:
    _check(stock)
    if ownership.release(stock.id):
        with ownership.seeing_all_stocks():
            importing.delete_stock(stock.id)


def share(stock: Stock, with_members: bool) -> None:
    _check(stock)
    ownership.share(stock.id, with_members)


def _check(stock: Stock) -> None:
    if not may_change(stock):
        raise InputError(_("Only a stock that you added can be changed or deleted."))
