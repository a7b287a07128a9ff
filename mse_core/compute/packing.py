"""Tasks as bytes. A stock travels apart from them, once, as its files."""

import atexit
import inspect
import io
import pickle
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import cloudpickle

from mse_core.compute.portable import Portable
from mse_core.errors import InputError
from mse_core.files import code_version, digest
from mse_core.i18n import _, speaking
from mse_core.settings import Settings

_lock = threading.Lock()
_unpacked: dict[str, tuple[Portable, list[Path]]] = {}


@dataclass
class StockFiles:
    stock: Portable
    draws: set[Path] = field(default_factory=set)

    @property
    def key(self) -> str:
        stamps = [f"{path} {path.stat().st_mtime_ns}" for path in sorted(self.draws)]
        return digest(self.stock.id, self.stock.fingerprint, *stamps)

    def content(self) -> bytes:
        draws = {f"{path.parent.name}/{path.name}": path.read_bytes() for path in self.draws}
        return pickle.dumps((type(self.stock), self.stock.id, self.stock.files() | draws))


def pack(function: Callable[..., Any], task: tuple[Any, ...]) -> tuple[bytes, list[StockFiles]]:
    """The call, and the files of the stocks that it refers to."""
    with _lock:
        packer = _Packer(content := io.BytesIO())
        packer.dump((function, task))
        if packer.own_modules:
            with _by_value(packer.own_modules):
                packer = _Packer(content := io.BytesIO())
                packer.dump((function, task))
    return content.getvalue(), packer.needed


def perform(call: bytes, code: str, version: str, keys: list[str], *sent: bytes) -> bytes:
    """On a worker: make the call, with any message in the language `code`."""
    with speaking(code):
        if version != code_version():
            message = _("A worker has another version of MSE Explorer. Install this one on it.")
            raise InputError(message)
        stocks = [_stock(key, files) for key, files in zip(keys, sent, strict=True)]
        function, task = _Unpacker(call, stocks).load()
        # Not left to Dask, whose arrays may arrive unaligned, and then sum in another order.
        return cloudpickle.dumps(function(*task))


class _Packer(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.needed: list[StockFiles] = []
        self.own_modules: set[str] = set()  # Those of a user's rules, which workers lack.

    def persistent_id(self, value: Any) -> int | None:
        if isinstance(value, Portable):
            return self._place_of(value)
        if isinstance(value, Settings):
            self.own_modules.update(_own_modules(type(value)))
        elif inspect.isfunction(getattr(type(value), "draws_files", None)):  # An Ensemble.
            self.needed[self._place_of(value.stock)].draws.update(value.draws_files())
        return None

    def _place_of(self, stock: Portable) -> int:
        if stock not in (files.stock for files in self.needed):
            self.needed.append(StockFiles(stock))
        return [files.stock for files in self.needed].index(stock)


class _Unpacker(pickle.Unpickler):
    def __init__(self, call: bytes, stocks: list[Portable]) -> None:
        super().__init__(io.BytesIO(call))
        self._stocks = stocks

    def persistent_load(self, place: int) -> Portable:
        return self._stocks[place]


def _own_modules(kind: type) -> set[str]:
    """The modules of a class and its bases that are neither ours nor installed."""
    paths = {
        base.__module__: Path(path)
        for base in kind.__mro__[: kind.__mro__.index(Settings)]
        if (path := getattr(sys.modules.get(base.__module__), "__file__", None))
    }
    return {
        name
        for name, path in paths.items()
        if not name.startswith("mse_core.") and "site-packages" not in path.parts
    }


@contextmanager
def _by_value(names: set[str]) -> Iterator[None]:
    modules = [sys.modules[name] for name in names - cloudpickle.list_registry_pickle_by_value()]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _stock(key: str, packed: bytes) -> Portable:
    with _lock:
        # A worker may outlive the system's clearing of temporary files.
        if key not in _unpacked or not all(map(Path.exists, _unpacked[key][1])):
            kind, name, files = pickle.loads(packed)
            folder = Path(tempfile.mkdtemp(prefix="mse-stock-")) / name
            atexit.register(shutil.rmtree, folder.parent, ignore_errors=True)
            for file, content in files.items():
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / file).write_bytes(content)
            _unpacked[key] = kind.read(folder), [folder / file for file in files]
        return _unpacked[key][0]
