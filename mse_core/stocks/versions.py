"""Which of the user's stocks are versions of one another.

Each version is a whole stock folder, which never changes, so whatever names its id keeps its
meaning. Its place in the stock's history is in version.json, which arrives with the folder in one
rename. That file is no part of the id or of an export: no imported file can join a history.
"""

import os
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from pydantic import AwareDatetime, BaseModel

from mse_core.files import home

VERSION_FILE = "version.json"
# The ids that follow from a stock's content. Any other folder was named by hand.
ADDED = re.compile(r".*-[0-9a-f]{12}")


class Version(BaseModel, frozen=True):
    id: str
    identity: str  # The id of the stock's first version. It outlasts that version.
    number: int = 1
    made_at: AwareDatetime
    earlier: str = ""  # The id of the version that it was made from.
    change: str = ""  # How it differs from that one, in English.
    upload: str = ""  # The name of the upload that it was made from.

    def written(self) -> bytes:
        return self.model_dump_json(exclude_defaults=True, indent=1).encode()


@dataclass(frozen=True)
class Library:
    versions: Mapping[str, Version]  # By id.
    # By identity, the latest changed first. Each history has its newest version first.
    histories: Mapping[str, tuple[Version, ...]]


def user_stocks() -> Path:
    return home() / "stocks"


def identity_of(stock_id: str) -> str:
    """What all versions of this stock have in common. One without versions is its own identity."""
    version = library().versions.get(stock_id)
    return version.identity if version else stock_id


def history(stock_id: str) -> tuple[Version, ...]:
    """Every stored version of a stock, the newest first, given any of them or its identity."""
    return library().histories.get(identity_of(stock_id), ())


def library() -> Library:
    """All the user's stocks. It costs one `stat`, unless a stock has come or gone."""
    try:
        changed = (root := user_stocks()).stat().st_mtime_ns
    except OSError:
        return Library({}, {})
    # A second change within one tick of the file system's clock would leave the same time.
    tick = 50_000_000 if changed % 1_000_000_000 else 2_000_000_000
    is_settled = abs(time.time_ns() - changed) > tick
    return _library(root, changed) if is_settled else _library.__wrapped__(root, changed)


@lru_cache(maxsize=2)
def _library(root: Path, changed: int) -> Library:
    found = []
    with suppress(OSError), os.scandir(root) as entries:
        for entry in entries:
            with suppress(OSError):  # It has just been deleted.
                if not entry.name.startswith(".") and entry.is_dir():
                    found.append(_version(entry.path, entry.stat().st_ctime_ns))
    found.sort(key=lambda version: (version.made_at, version.id), reverse=True)
    histories: dict[str, list[Version]] = {}
    for version in found:
        histories.setdefault(version.identity, []).append(version)
    return Library(
        {version.id: version for version in found},
        # Numbers decide within a history, since a clock may be set back.
        {key: tuple(sorted(all_, key=lambda v: -v.number)) for key, all_ in histories.items()},
    )


@lru_cache(maxsize=50_000)
def _version(place: str, changed: int) -> Version:
    """A folder without a readable record, as made by hand or by release 0.1.0, starts a history."""
    folder = Path(place)
    with suppress(OSError, ValueError):
        recorded = Version.model_validate_json((folder / VERSION_FILE).read_bytes())
        if recorded.id == folder.name:  # A copy under another name is another stock.
            return recorded
    made_at = datetime.fromtimestamp(folder.stat().st_mtime, UTC)
    return Version(id=folder.name, identity=folder.name, made_at=made_at)
