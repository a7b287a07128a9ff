"""Making a backup, while the server runs."""

import os
import tempfile
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from mse_app.config import config
from mse_app.storage import transaction
from mse_app.storage.backup import archive, files, tables
from mse_app.storage.backup.archive import Manifest
from mse_app.storage.database import database_url, elsewhere_note, place
from mse_core.errors import InputError
from mse_core.files import home
from mse_core.i18n import _

_TRIES = 5


def back_up(path: Path, replace: bool = False) -> Manifest:
    """The file appears whole or not at all, and only its owner may read it."""
    if path.exists() and not replace:
        message = _("{path} exists already. Choose another name, or add --replace.")
        raise InputError(message.format(path=path))
    _check_source()
    with tempfile.TemporaryDirectory(prefix=".backup-", dir=path.parent) as scratch:
        (draft := Path(scratch) / path.name).touch(mode=0o600)
        for _try in range(_TRIES):
            # The database is read at one instant. Stocks that did not change around it match it.
            with draft.open("wb") as file, suppress(FileNotFoundError):
                before = _stock_stamps()
                manifest = _write(file)
                if _stock_stamps() == before:
                    break
        else:
            raise InputError(_("Stocks kept changing during the backup. Try again in a moment."))
        draft.replace(path)
    return manifest


def _check_source() -> None:
    """Opening the wrong place would make an empty database, and a backup of nothing."""
    if not home().is_dir():
        message = _("The data folder {folder} does not exist. Check MSE_HOME.")
        raise InputError(message.format(folder=home()))
    if not config().database_url and (note := elsewhere_note()).exists():
        message = _(
            "This data folder's database is at {place}. Set MSE_DATABASE_URL; or, if that "
            "database is no longer used, delete {note}."
        )
        raise InputError(message.format(place=note.read_text("utf-8", "replace"), note=note))
    is_missing = database_url().get_backend_name() == "sqlite" and not Path(place()).is_file()
    if is_missing and (config().database_url or not files.entries(home())):
        message = _("There is no database at {place}. Check MSE_HOME and MSE_DATABASE_URL.")
        raise InputError(message.format(place=place()))


def _stock_stamps() -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in files.files_in(files.stocks(home()))}


def _write(file: IO[bytes]) -> Manifest:
    checksums, rows = {}, {}
    with ZipFile(file, "w", ZIP_DEFLATED) as zipped:
        with transaction(read_only=True) as session:
            # SQLite's transactions see one instant already.
            is_sqlite = session.get_bind().dialect.name == "sqlite"
            options = None if is_sqlite else {"isolation_level": "REPEATABLE READ"}
            connection = session.connection(execution_options=options)
            revision = tables.revision(connection)
            for table in tables.kept_tables():
                name = tables.member(table.name)
                rows[table.name] = tables.count(connection, table)
                checksums[name] = archive.add(zipped, name, tables.lines(connection, table))
        for path in files.files_in(files.entries(home())):
            name = f"{archive.FILES}/{path.relative_to(home()).as_posix()}"
            with path.open("rb") as source:
                checksums[name] = archive.add(zipped, name, iter(partial(source.read, 2**20), b""))
        manifest = Manifest(
            format=archive.FORMAT,
            made_at=datetime.now(UTC),
            revision=revision,
            rows=rows,
            checksums=checksums,
        )
        zipped.writestr(archive.MANIFEST, manifest.model_dump_json(indent=1))
    file.flush()
    os.fsync(file.fileno())
    return manifest
