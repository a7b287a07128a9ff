"""The archive: a zip file, with a manifest that holds a checksum of everything else in it."""

import errno
import hashlib
import json
import shutil
import zlib
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path, PureWindowsPath
from zipfile import BadZipFile, ZipFile

from pydantic import ValidationError

from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.settings import Settings

FORMAT = 1
MANIFEST = "backup.json"
DATABASE = "database"
FILES = "files"
_MOST_MANIFEST_BYTES = 100_000_000


class Manifest(Settings):
    format: int
    made_at: datetime
    revision: str  # Of the database's schema.
    rows: dict[str, int]  # By table.
    checksums: dict[str, str]


def add(archive: ZipFile, name: str, pieces: Iterable[bytes]) -> str:
    """Write one member, and return its checksum."""
    checksum = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for piece in pieces:
            member.write(piece)
            checksum.update(piece)
    return checksum.hexdigest()


def unpack(path: Path, folder: Path) -> Manifest:
    """Put every member in `folder`, having checked it."""
    with path.open("rb") as file:
        try:
            with ZipFile(file) as archive:
                manifest = _manifest(archive)
                _check_room(sum(member.file_size for member in archive.infolist()), folder)
                for name, checksum in manifest.checksums.items():
                    with Path(archive.extract(name, folder)).open("rb") as member:
                        if hashlib.file_digest(member, "sha256").hexdigest() != checksum:
                            raise BadZipFile(name)
                return manifest
        except InputError:
            raise
        except (BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError):
            raise damaged() from None
        except OSError as error:
            if error.errno in (
                None,
                errno.EINVAL,
            ):  # A wrong offset or method, and no fault of the disk.
                raise damaged() from None
            raise


def damaged() -> InputError:
    return InputError(_("This is not a backup, or it is damaged. Nothing was changed."))


def too_new() -> InputError:
    return InputError(_("This backup comes from a later MSE Explorer. Upgrade to restore it."))


def _manifest(archive: ZipFile) -> Manifest:
    with archive.open(MANIFEST) as member:
        values = json.loads(member.read(_MOST_MANIFEST_BYTES))
    if (
        isinstance(values, dict)
        and isinstance(found := values.get("format"), int)
        and found > FORMAT
    ):
        raise too_new()
    try:
        manifest = Manifest.model_validate(values)
    except ValidationError:
        raise damaged() from None
    is_whole = sorted(archive.namelist()) == sorted([MANIFEST, *manifest.checksums])
    if not is_whole or not all(map(_stays_inside, manifest.checksums)):
        raise damaged()
    return manifest


def _stays_inside(name: str) -> bool:
    parts = PureWindowsPath(name).parts  # It splits at either kind of slash.
    return len(parts) > 1 and parts[0] in (DATABASE, FILES) and ".." not in parts


def _check_room(needed: int, folder: Path) -> None:
    if needed > (free := shutil.disk_usage(folder).free):
        message = _("The backup unpacks to {needed:,.0f} MB, and the disk has {free:,.0f} MB free.")
        raise InputError(message.format(needed=needed / 1e6, free=free / 1e6))
