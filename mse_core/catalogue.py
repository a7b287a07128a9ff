"""Finding stocks, and checking all that their folders declare."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from mse_core.decisions.scoring.objectives import stock_objectives
from mse_core.errors import InputError, located, unknown
from mse_core.i18n import _
from mse_core.models.choose import choose_model, default_models
from mse_core.procedures.registry import choose_procedure, presets
from mse_core.stocks.stock import BUNDLED, MANIFEST, Stock, parse_toml, read_stock
from mse_core.stocks.versions import ADDED, library
from mse_core.stocks.versions import user_stocks as user_stocks

# Which of users' stocks the reader may see, by id. It raises InputError if it cannot tell.
is_visible: ContextVar[Callable[[str], bool]] = ContextVar("is_visible", default=lambda id: True)


def stock_folders() -> dict[str, Path]:
    """The bundled stocks, then every version of the user's own, by id."""
    folders = _bundled_folders()
    with suppress(InputError):
        for name in sorted(library().versions):
            if folder := _users_folder(name):
                folders.setdefault(name, folder)
    return folders


def bundled_stocks() -> list[Stock]:
    """In the order of a menu."""
    return sorted(loadable(_bundled_folders()), key=lambda stock: stock.manifest.rank)


def readable_stocks() -> list[Stock]:
    """The whole catalogue, without any stock that does not load. Pages list only a part."""
    stocks = loadable(stock_folders())
    return sorted(stocks, key=lambda stock: (not stock.is_bundled, stock.manifest.rank))


def loadable(stock_ids: Iterable[str]) -> Iterator[Stock]:
    for stock_id in stock_ids:
        with suppress(InputError):
            yield stock_by_id(stock_id)


def stock_by_id(stock_id: str) -> Stock:
    """A stock in the catalogue. Never a path, so it is safe for text from a browser."""
    if folder := _folder(stock_id):
        return _load_folder(folder)
    if ADDED.fullmatch(stock_id):
        message = _('Unknown stock "{name}". It was deleted, or its owner does not share it.')
        raise InputError(message.format(name=stock_id[:80]), stock_id)
    raise unknown(_("stock"), stock_id, stock_folders())


def stock_name(stock_id: str) -> str | None:
    """Without loading the stock. None if the reader cannot see it, or it has no readable name."""
    with suppress(OSError, InputError):
        if folder := _folder(stock_id):
            return _name_in(path := folder / MANIFEST, path.stat().st_mtime_ns)
    return None


def load_stock(stock: str | os.PathLike[str]) -> Stock:
    """Read a stock's folder, and check its OMs, MPs and objectives.

    `stock` is the id of a bundled or user's stock, such as "plaice-3lno", or the path of a folder
    that holds a stock.toml. A string is tried as an id first. The Stock is cached until a file
    directly in the folder changes. Raises InputError if it is not found or is not valid.
    """
    path = Path(stock)
    if isinstance(stock, str) and _folder(stock):
        return stock_by_id(stock)
    if os.path.isfile(path / MANIFEST):  # noqa: PTH113 (Path.is_file raises on a long name)
        return _load_folder(path)
    if os.path.exists(path) or len(path.parts) > 1:  # noqa: PTH110
        message = _("{path} is not a stock folder: there is no {manifest} in it.")
        raise InputError(message.format(path=path, manifest=MANIFEST))
    return stock_by_id(str(stock))


def _folder(stock_id: str) -> Path | None:
    if stock_id in _bundled_names() and (BUNDLED / stock_id / MANIFEST).is_file():
        return BUNDLED / stock_id
    return _users_folder(stock_id)


def _users_folder(stock_id: str) -> Path | None:
    if stock_id in library().versions and is_visible.get()(stock_id):
        folder = user_stocks() / stock_id
        return folder if (folder / MANIFEST).is_file() else None
    return None


def _bundled_names() -> list[str]:
    return sorted(name for name in os.listdir(BUNDLED) if not name.startswith("."))  # noqa: PTH208


def _bundled_folders() -> dict[str, Path]:
    folders = (BUNDLED / name for name in _bundled_names())
    return {folder.name: folder for folder in folders if (folder / MANIFEST).is_file()}


@lru_cache(maxsize=20_000)
def _name_in(manifest: Path, changed: int) -> str | None:
    name = parse_toml(manifest.read_bytes()).get("name")
    return name if isinstance(name, str) else None


def _load_folder(folder: Path) -> Stock:
    sources = [path for path in sorted(folder.iterdir()) if path.is_file()]
    stamps = tuple((p.name, (s := p.stat()).st_mtime_ns, s.st_size) for p in sources)
    return _load_unchanged(folder.resolve(), stamps)


@lru_cache(maxsize=128)
def _load_unchanged(folder: Path, stamps: tuple[tuple[str, int, int], ...]) -> Stock:
    stock = read_stock(folder)
    with located(MANIFEST):
        for om in stock.manifest.oms:
            choose_model(stock, om)
        for preset in presets(stock):
            choose_procedure(stock, preset)
        stock_objectives(stock)
    with suppress(InputError):  # A damaged file is reported when its model is used.
        return replace(
            stock, counts_eggs=choose_model(stock, default_models(stock)[0]).counts_eggs(stock)
        )
    return stock
