"""The server's secret, and values sealed with it for other workers to read."""

import hmac
import logging
import os
import pickle
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from mse_app.config import config
from mse_core.files import home

KEY_FILE = "secret.key"
_FORMAT = "sealed 1"

log = logging.getLogger(__name__)


def secret_key() -> str:
    given = config().secret_key
    return given.get_secret_value() if given else _stored_key(home() / KEY_FILE)


def signature(purpose: str, content: bytes) -> bytes:
    return hmac.digest(f"{secret_key()} {purpose}".encode(), content, "sha256")


def seal(name: str, value: Any) -> bytes:
    content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return signature(f"{_FORMAT} {name}", content) + content


def unseal(name: str, sealed: bytes) -> Any:
    """None for anything that this server did not seal under `name`: unpickling runs code."""
    signed, content = sealed[:32], sealed[32:]
    if hmac.compare_digest(signed, signature(f"{_FORMAT} {name}", content)):
        with suppress(AttributeError, ImportError):  # From a worker of another version.
            return pickle.loads(content)
    log.warning("The stored value %s is damaged, or has another server's seal. Ignoring it.", name)
    return None


@cache
def _stored_key(path: Path) -> str:
    key = secrets.token_hex(32)
    try:
        if not path.exists():
            _create(path, key)
        if len(stored := path.read_text("ascii", "replace").strip()) >= 32:
            return stored
        log.warning("%s is damaged. Delete it, and a new one will be made.", path)
    except OSError as error:
        log.warning("%s cannot be kept (%s). Set MSE_SECRET_KEY.", path, error.strerror)
    return key


def _create(path: Path, key: str) -> None:
    """Whole, private, and only once, though several workers start together."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".key-", dir=path.parent) as folder:
        draft = Path(folder) / path.name
        draft.touch(mode=0o600)
        with draft.open("w") as file:
            file.write(key)
            file.flush()
            os.fsync(file.fileno())
        try:
            os.link(draft, path)
        except OSError:
            if not path.exists():  # A file system without links.
                draft.replace(path)
