"""Finding stocks, and checking all that their folders declare."""

import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from mse_core.decisions.scoring.objectives import stock_objectives
from mse_core.errors import InputError, located, look_up
from mse_core.files import home
from mse_core.i18n import _
from mse_core.models.choose import choose_model
from mse_core.procedures.registry import choose_procedure, presets
from mse_core.stocks.stock import BUNDLED, MANIFEST, Stock, read_stock

# Which of users' stocks the reader may see, by id. It raises InputError if it cannot tell.
is_visible: ContextVar[Callable[[str], bool]] = ContextVar("is_visible", default=lambda id: True)


def user_stocks() -> Path:
    return home() / "stocks"


def stock_folders() -> dict[str, Path]:
    """The bundled stocks, then the user's own, by id."""
    folders = _folders_in(BUNDLED)
    with suppress(InputError):
        for name, folder in _folders_in(user_stocks()).items():
            if is_visible.get()(name):
                folders.setdefault(name, folder)
    return folders


def readable_stocks() -> list[Stock]:
    """The catalogue in the order of a menu, without any stock that does not load."""
    stocks = []
    for folder in stock_folders().values():
        with suppress(InputError):
            stocks.append(_load_folder(folder))
    return sorted(stocks, key=lambda stock: (not stock.is_bundled, stock.manifest.rank))


def stock_by_id(stock_id: str) -> Stock:
    """A stock in the catalogue. Never a path, so it is safe for text from a browser."""
    folder = _folders_in(BUNDLED).get(stock_id)
    if folder is None and is_visible.get()(stock_id):
        folder = _folders_in(user_stocks()).get(stock_id)
    return _load_folder(folder or look_up(_("stock"), stock_id, stock_folders()))


def load_stock(stock: str | os.PathLike[str]) -> Stock:
    """Read a stock's folder, and check its OMs, MPs and objectives.

    `stock` is the id of a bundled or user's stock, such as "plaice-3lno", or the path of a folder
    that holds a stock.toml. A string is tried as an id first. The Stock is cached until a file
    directly in the folder changes. Raises InputError if it is not found or is not valid.
    """
    path = Path(stock)
    if isinstance(stock, str) and stock in stock_folders():
        return stock_by_id(stock)
    if os.path.isfile(path / MANIFEST):  # noqa: PTH113 (Path.is_file raises on a long name)
        return _load_folder(path)
    if os.path.exists(path) or len(path.parts) > 1:  # noqa: PTH110
        message = _("{path} is not a stock folder: there is no {manifest} in it.")
        raise InputError(message.format(path=path, manifest=MANIFEST))
    return stock_by_id(str(stock))


def _folders_in(root: Path) -> dict[str, Path]:
    return {path.parent.name: path.parent for path in sorted(root.glob(f"[!.]*/{MANIFEST}"))}


def _load_folder(folder: Path) -> Stock:
    sources = [path for path in sorted(folder.iterdir()) if path.is_file()]
    stamps = tuple((p.name, (s := p.stat()).st_mtime_ns, s.st_size) for p in sources)
    return _load_unchanged(folder.resolve(), stamps)


@lru_cache(maxsize=64)
def _load_unchanged(folder: Path, stamps: tuple[tuple[str, int, int], ...]) -> Stock:
    stock = read_stock(folder)
    with located(MANIFEST):
        for om in stock.manifest.oms:
            choose_model(stock, om)
        for preset in presets(stock):
            choose_procedure(stock, preset)
        stock_objectives(stock)
    return stock
