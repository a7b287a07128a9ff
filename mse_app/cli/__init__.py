"""The `mse` command. Each module holds one command, and only `serve` imports Dash."""

import io
import os
import sys
from collections.abc import Callable

import typer

from mse_app.cli import (
    admin,
    adoption,
    advise,
    backup,
    export,
    fit,
    frontier,
    importing,
    listing,
    own_stocks,
    run,
    serve,
    tune,
)
from mse_app.cli.options import Language, with_option_groups
from mse_core.errors import InputError
from mse_core.i18n import _

app = typer.Typer(
    help="MSE Explorer: try harvest control rules on thousands of simulated futures.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _for_every_command(language: Language = None) -> None:
    """The option acts by itself, as it is read."""


_COMMANDS: dict[str, Callable[..., None]] = {
    "serve": serve.serve,
    "list": listing.list_things,
    "run": run.run,
    "fit": fit.fit,
    "tune": tune.tune,
    "frontier": frontier.frontier,
    "adopt": adoption.adopt,
    "advise": advise.advise,
    "history": adoption.history,
    "withdraw": adoption.withdraw,
    "export": export.export,
    "import": importing.import_files,
    "edit": own_stocks.edit,
    "add-year": own_stocks.add_year,
    "versions": own_stocks.list_versions,
    "share": own_stocks.share,
    "delete": own_stocks.delete,
    "backup": backup.backup,
    "restore": backup.restore,
}
for name, command in _COMMANDS.items():
    # One --mp of `frontier` may be followed by several MPs.
    settings = {"allow_extra_args": name == "frontier"}
    app.command(name, context_settings=settings)(with_option_groups(command))
app.add_typer(admin.app, name="admin")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A pipe on Windows may lack "×" or "–".
    try:
        app()
    except InputError as error:
        _fail(str(error), 2)
    except OSError as error:
        place = "" if error.filename is None else f"{os.fsdecode(error.filename)}: "
        _fail(f"{place}{error.strerror or error}.", 1)


def _fail(message: str, status: int) -> None:
    print(_("Error: {message}").format(message=message), file=sys.stderr)
    sys.exit(status)
