"""Stock folders that hold the data of a catch-at-age fit."""

import tomli_w

from mse_core.fitting.catch_at_age.folder import data_files
from mse_core.stocks.stock import MANIFEST, read_stock


def stock_of(data, folder, **manifest):
    """Writes the folder, and reads it. Keywords replace whole keys of stock.toml, such as `oms`."""
    usual = {
        "format": 2,
        "name": "Invented",
        "unit": "t",
        "oms": {"base": {"kind": "catch_at_age"}},
    }
    folder.mkdir(parents=True, exist_ok=True)
    files = data_files(data) | {MANIFEST: tomli_w.dumps(usual | manifest).encode()}
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return read_stock(folder)
