"""A stock folder, read into memory."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from charset_normalizer import from_bytes

from mse_core.compute.portable import Portable
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError, located
from mse_core.files import bundled, digest
from mse_core.i18n import _
from mse_core.settings import CatchOnly
from mse_core.stocks.manifest import FORMAT, IndexEntry, Manifest
from mse_core.stocks.sanity import series_doubts
from mse_core.stocks.series import Series, read_series
from mse_core.stocks.tables import read_table
from mse_core.stocks.usual_trials import with_usual_trials

MANIFEST = "stock.toml"
SERIES = "series.csv"
ASSESSMENT_SUFFIX = ".assessment.npz"  # A folder that has one is of format 2.
BUNDLED = bundled("mse_core", "data")


@dataclass(frozen=True, eq=False)
class Stock(Portable):
    id: str
    folder: Path
    fingerprint: str  # Changes with the manifest and with any table.
    manifest: Manifest = field(repr=False)
    series: Series | None = field(repr=False)  # None where the data may not be passed on.
    _tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    counts_eggs: bool = False  # Or pups, in place of spawning biomass. The catalogue finds out.

    @property
    def name(self) -> str:
        return self.manifest.name

    @property
    def unit(self) -> str:
        return CatchOnly(self.manifest.unit) if self.counts_eggs else self.manifest.unit

    @property
    def warnings(self) -> list[Doubt]:
        """What its authors wish to be shown wherever it appears, and what is odd in its data."""
        words = _(self.manifest.warning)
        given = [Doubt("stock", Gravity.MODERATE, words)] if words else []
        return given + (series_doubts(self.series) if self.series else [])

    @property
    def is_bundled(self) -> bool:
        return self.folder.parent == BUNDLED.resolve()

    @property
    def catch_scale(self) -> float:
        """The largest TAC worth trying, which sets the range of settings in catch units."""
        projection = self.manifest.projection
        if projection.catch_scale:
            return projection.catch_scale
        catch = self.series.catch if self.series else np.array([projection.last_tac or 0.0])
        scale = max(min(4 * catch[-5:].mean(), 1.5 * catch.max()), catch.max() / 10)
        return float(f"{scale:.2g}") or 1.0

    @classmethod
    def read(cls, folder: Path) -> "Stock":
        return read_stock(folder)

    def files(self) -> dict[str, bytes]:
        files = {path.name: path.read_bytes() for path in source_files(self.folder)}
        if fingerprint(self.folder) != self.fingerprint:
            message = _('The files of "{stock}" have changed since it was loaded. Load it again.')
            raise InputError(message.format(stock=self.id))
        return files

    def index(self, name: str) -> IndexEntry:
        return self.manifest.indices.get(name, IndexEntry())

    def index_label(self, name: str) -> str:
        return self.index(name).label or name

    def has_table(self, name: str) -> bool:
        return (self.folder / f"{name}.csv").is_file()

    def table(self, name: str) -> pd.DataFrame:
        """The folder's `name`.csv."""
        if name not in self._tables:
            if not self.has_table(name):
                message = _("{name}.csv is missing from the stock's folder.")
                raise InputError(message.format(name=name))
            indices = self.series.indices if self.series else ()
            self._tables[name] = read_table(self.folder / f"{name}.csv", indices)
        return self._tables[name]


def read_stock(folder: Path) -> Stock:
    """Read a folder. Its OMs, presets and objectives are checked by `load_stock`."""
    folder = folder.resolve()
    try:
        with located(MANIFEST):
            manifest = _parse_manifest((folder / MANIFEST).read_bytes())
        series = read_series(path, manifest.indices) if (path := folder / SERIES).exists() else None
        manifest = with_usual_trials(manifest, series)
        return Stock(folder.name, folder, fingerprint(folder), manifest, series)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}.") from None


def source_files(folder: Path) -> list[Path]:
    tables = [*folder.glob("*.csv"), *folder.glob(f"*{ASSESSMENT_SUFFIX}")]
    return [folder / MANIFEST, *sorted(tables)]


def fingerprint(folder: Path) -> str:
    sources = source_files(folder)
    return digest(*(part for path in sources for part in (path.name, path.read_bytes())))


def parse_toml(content: bytes) -> dict[str, Any]:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = str(from_bytes(content, cp_isolation=["utf_16", "cp1252"]).best() or "")
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{error}.") from None


def _parse_manifest(content: bytes) -> Manifest:
    values = parse_toml(content)
    if isinstance(version := values.get("format"), int) and version > FORMAT:
        message = _("format {version} comes from a later MSE Explorer. Upgrade to open it.")
        raise InputError(message.format(version=version))
    return Manifest.build(values)
