"""Putting a backup back: all of it, or none."""

import sqlite3
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

from sqlalchemy.exc import InvalidRequestError, StatementError

from mse_app.config import config
from mse_app.storage import transaction
from mse_app.storage.backup import archive, files, tables
from mse_app.storage.backup.archive import Manifest
from mse_app.storage.base import now
from mse_app.storage.database import database_url, elsewhere_note
from mse_app.storage.signing import KEY_FILE
from mse_core.errors import InputError, located
from mse_core.files import home
from mse_core.i18n import _


def restore(path: Path, replace: bool = False) -> Manifest:
    home().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".restore-", dir=home()) as scratch:
        folder = Path(scratch)
        with located(str(path)):
            manifest = archive.unpack(path, folder)
            tables.check_revision(manifest)
        if any(tables.member(table) not in manifest.checksums for table in manifest.rows):
            raise archive.damaged()
        for key in (folder / archive.FILES).glob(KEY_FILE):
            key.chmod(0o600)
        _set_aside_if_damaged(replace)
        try:
            _put_back(manifest, folder, replace)
        except InputError:
            raise
        except (StatementError, InvalidRequestError, KeyError, TypeError, ValueError) as error:
            message = _("The database refused the backup ({cause}). Nothing was changed.")
            raise InputError(message.format(cause=getattr(error, "orig", error))) from None
    if not config().database_url:
        elsewhere_note().unlink(missing_ok=True)
    return manifest


def _put_back(manifest: Manifest, folder: Path, replace: bool) -> None:
    # The transaction ends first, so that the files go back even if it is the commit that fails.
    with ExitStack() as swap, transaction() as session:
        connection = session.connection()
        has_rows = any(tables.count(connection, table) for table in tables.kept_tables())
        if not replace and (has_rows or files.stocks(home()) or files.fits(home())):
            raise _not_asked()
        tables.load(connection, manifest, folder)
        swap.enter_context(files.swapped_in(folder / archive.FILES, folder / "earlier"))


def _not_asked() -> InputError:
    return InputError(
        _("There are stocks, fits, scenarios or rooms here already. Add --replace to delete them.")
    )


def _set_aside_if_damaged(replace: bool) -> None:
    """A damaged SQLite file cannot be emptied, so it is renamed, and a new one is begun."""
    url = database_url()
    if url.get_backend_name() != "sqlite" or not (path := Path(url.database or "")).is_file():
        return
    try:
        with closing(sqlite3.connect(path)) as database:
            if database.execute("PRAGMA quick_check").fetchone() == ("ok",):
                return
    except sqlite3.OperationalError:  # Locked or unreadable, which the transaction will report.
        return
    except sqlite3.DatabaseError:
        pass
    if not replace:
        raise _not_asked()
    name = f"{path.name}.damaged-{now():%Y%m%d-%H%M%S}"
    for ending in ("-wal", "-shm", ""):
        if (part := path.with_name(path.name + ending)).exists():
            part.rename(path.with_name(name + ending))
