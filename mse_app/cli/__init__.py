"""The `mse` command. Each module holds one command, and only `serve` imports Dash."""

import io
import os
import sys

import typer

from mse_app.cli import advise, backup, export, fit, frontier, importing, listing, run, serve, tune
from mse_app.cli.options import Language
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


app.command("serve")(serve.serve)
app.command("list")(listing.list_things)
app.command("run")(run.run)
app.command("fit")(fit.fit)
app.command("tune")(tune.tune)
app.command("frontier", context_settings={"allow_extra_args": True})(frontier.frontier)
app.command("advise")(advise.advise)
app.command("export")(export.export)
app.command("import")(importing.import_files)
app.command("backup")(backup.backup)
app.command("restore")(backup.restore)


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
