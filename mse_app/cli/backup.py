"""`mse backup` and `mse restore`. SQLAlchemy is slow to import, so each does that itself."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from mse_app.cli import output
from mse_app.cli.options import check_writable
from mse_core.errors import InputError
from mse_core.files import home
from mse_core.i18n import _

if TYPE_CHECKING:
    from mse_app.storage.backup.archive import Manifest

Archive = Annotated[Path, Argument(metavar="FILE", help="The archive, such as backup.zip.")]


def backup(
    file: Archive,
    replace: Annotated[bool, Option("--replace", help="Overwrite FILE if it exists.")] = False,
) -> None:
    """Save the database, and users' stocks and fits, in one file."""
    from mse_app.storage.backup.saving import back_up

    check_writable(file)
    _describe(back_up(file, replace))
    print(_("Wrote {path}.").format(path=file))


def restore(
    file: Archive,
    replace: Annotated[bool, Option("--replace", help="Delete what is stored now.")] = False,
) -> None:
    """Put a backup back. Stop the server first."""
    from mse_app.storage.backup import restoring

    if not file.is_file():
        raise InputError(_("{path} is not a file.").format(path=file))
    manifest = restoring.restore(file, replace)
    _describe(manifest)
    print(_("Restored the backup of {time} UTC.").format(time=f"{manifest.made_at:%Y-%m-%d %H:%M}"))


def _describe(manifest: "Manifest") -> None:
    from mse_app.storage.backup.files import stocks
    from mse_app.storage.database import place

    rows, files = sum(manifest.rows.values()), len(manifest.checksums) - len(manifest.rows)
    message = _("Rows in the database: {rows:,}. Files in {folder}: {files:,}.")
    print(message.format(rows=rows, files=files, folder=home()))
    message = _("Stocks: {stocks:,}. Rooms: {rooms:,}. Scenarios: {saved:,}. Database: {place}")
    rooms, saved = (manifest.rows.get(table, 0) for table in ("rooms", "saved_scenarios"))
    print(message.format(stocks=len(stocks(home())), rooms=rooms, saved=saved, place=place()))
    if not rows:
        output.print_warnings([_("The database is empty. Does the server use MSE_DATABASE_URL?")])
