"""Where things are kept, and how they are written and named."""

import hashlib
import os
import secrets
from functools import cache
from pathlib import Path

import platformdirs

APP_NAME = "mse-explorer"
_ROOT = Path(__file__).parent.parent


def bundled(package: str, name: str) -> Path:
    """A top-level folder of the checkout, which the wheel carries inside `package`."""
    installed = _ROOT / package / name
    return installed if installed.is_dir() else _ROOT / name


def home() -> Path:
    """The user's data folder. It may not exist yet."""
    return Path(os.environ.get("MSE_HOME") or platformdirs.user_data_dir(APP_NAME)).expanduser()


def write_whole(path: Path, content: bytes) -> None:
    """Write so that an interruption leaves either the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:  # The user knows the file by its own name, not by the draft's.
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def digest(*parts: str | bytes) -> str:
    """A short name for some content."""
    hasher = hashlib.sha256()
    for part in parts:
        content = part.encode() if isinstance(part, str) else part
        hasher.update(len(content).to_bytes(8, "big") + content)
    return hasher.hexdigest()[:16]


@cache
def code_version(*packages: str) -> str:
    """The digest of the science's source and of these packages', whatever their line ends."""
    folders = [_ROOT / package for package in ("mse_core", *packages)]
    return digest(*(p.read_text("utf-8") for f in folders for p in sorted(f.rglob("*.py"))))
