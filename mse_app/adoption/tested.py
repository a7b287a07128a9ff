"""The stock and the models on which a rule was tested, however the stock has changed since."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from mse_app.adoption.entries import Adoption
from mse_app.adoption.record import Record, is_listed
from mse_core import load_stock
from mse_core.catalogue import stock_by_id
from mse_core.decisions.study import Study
from mse_core.files import write_whole
from mse_core.importing.folder import read_folder
from mse_core.models.ensemble import RunSize
from mse_core.stocks.stock import Stock
from mse_core.stocks.versions import ADDED
from mse_core.tables.archives import pack, unpack


def copy_to_keep(stock: Stock) -> bytes | None:
    """A version in the library never changes. A folder may, so the record keeps a copy of it."""
    if stock.is_bundled or (is_listed(stock) and ADDED.fullmatch(stock.id)):
        return None
    return pack(read_folder(stock.folder))


def tested_study(record: Record, adoption: Adoption) -> Study:
    stock = stock_by_id(adoption.version) if is_listed(record.stock) else record.stock
    if stock.fingerprint != adoption.fingerprint and (files := record.files(adoption)):
        stock = _unpacked(files, adoption.version)
    oms = {model.om: model.weight for model in adoption.oms}
    weights = oms if len(oms) > 1 else None  # One alone need not be a reference model.
    return Study.of(stock, list(oms), RunSize.build(adoption.size), weights)


@cache
def _unpacked(files: bytes, name: str) -> Stock:
    folder = Path(mkdtemp(dir=_scratch().name)) / name
    for path, content in unpack(files).items():
        write_whole(folder / path, content)
    return load_stock(folder)


@cache
def _scratch() -> "TemporaryDirectory[str]":
    """It goes when the process ends."""
    return TemporaryDirectory(prefix="mse-tested-")
