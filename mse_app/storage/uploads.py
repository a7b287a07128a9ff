"""Files on their way to becoming a stock. They wait on disk, so that any worker can read them."""

import json
import re
import time
from base64 import b64decode, b64encode
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from mse_core import limits
from mse_core.errors import InputError
from mse_core.files import digest, home, write_whole
from mse_core.i18n import _
from mse_core.tables.archives import MOST_FILES

FORMAT = 1
KEPT_DAYS = 7  # Since they were last looked at.
ROOM_BYTES = 500_000_000


def keep(files: Mapping[str, bytes]) -> str:
    """The name, made from their content, under which `load` finds these files."""
    limits.check(_("Files"), len(files), MOST_FILES)
    limits.check(_("Bytes"), sum(map(len, files.values())), limits.UPLOAD_BYTES)
    encoded = {name: b64encode(content).decode() for name, content in files.items()}
    content = json.dumps({"format": FORMAT, "files": encoded}).encode()
    _sweep(ROOM_BYTES - len(content))
    write_whole(_path(key := digest(content)), content)
    return key


def load(key: str) -> dict[str, bytes]:
    with suppress(OSError, ValueError, KeyError):
        if re.fullmatch("[0-9a-f]{16}", key):
            stored = json.loads(_path(key).read_bytes())
            if stored["format"] == FORMAT:
                _path(key).touch()
                return {name: b64decode(text) for name, text in stored["files"].items()}
    message = _("These files are no longer here: uploads are kept for {days} days. Add them again.")
    raise InputError(message.format(days=KEPT_DAYS))


def discard(keys: Iterable[str]) -> None:
    """With every upload that shares a file with them: each added file made an upload of its own."""
    unwanted = {part for key in keys if key for part in _contents(key)}
    for path in _path("any").parent.glob("*.json") if unwanted else ():
        if unwanted & _contents(path.stem):
            path.unlink(missing_ok=True)


def _contents(key: str) -> set[str]:
    with suppress(OSError, ValueError, KeyError):
        return set(json.loads(_path(key).read_bytes())["files"].values())
    return set()


def _path(key: str) -> Path:
    return home() / "uploads" / f"{key}.json"


def _sweep(room: int) -> None:
    """Remove what is old, and then the least recently used until the rest fit."""
    found = []
    for path in _path("any").parent.glob("*"):
        with suppress(OSError):  # Another worker may be sweeping too.
            found.append((path.stat(), path))
    for status, path in sorted(found, key=lambda entry: -entry[0].st_mtime):
        room -= status.st_size
        if room < 0 or time.time() - status.st_mtime > KEPT_DAYS * 86_400:
            path.unlink(missing_ok=True)
