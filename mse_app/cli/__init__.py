"""The `mse` command. Each module holds one command, and is imported only when that is run."""

import gc
import io
import os
import sys
from collections.abc import Iterable
from functools import cache
from importlib import import_module

import typer

from mse_app.cli.options import Language, with_option_groups
from mse_core.errors import InputError
from mse_core.i18n import _

_COMMANDS = {
    "serve": "serve.serve",
    "list": "listing.list_things",
    "run": "run.run",
    "fit": "fit.fit",
    "check": "check.check",
    "indicators": "indicators.indicators",
    "reference": "reference.reference",
    "tune": "tune.tune",
    "frontier": "frontier.frontier",
    "hindsight": "hindsight.hindsight",
    "emulate": "emulate.emulate",
    "adopt": "adoption.adopt",
    "advise": "advise.advise",
    "history": "adoption.history",
    "withdraw": "adoption.withdraw",
    "export": "export.export",
    "import": "importing.import_files",
    "edit": "own_stocks.edit",
    "add-year": "own_stocks.add_year",
    "versions": "own_stocks.list_versions",
    "share": "own_stocks.share",
    "delete": "own_stocks.delete",
    "backup": "backup.backup",
    "restore": "backup.restore",
    "admin": "admin.app",
}


def _for_every_command(language: Language = None) -> None:
    """The option acts by itself, as it is read."""


def _app_with(names: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        help="MSE Explorer: try harvest control rules on thousands of simulated futures.",
        callback=_for_every_command,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in names:
        module, function = _COMMANDS[name].split(".")
        command = getattr(import_module(f"{__name__}.{module}"), function)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            # One --mp of `frontier` may be followed by several MPs.
            settings = {"allow_extra_args": name == "frontier"}
            app.command(name, context_settings=settings)(with_option_groups(command))
    return app


@cache
def __getattr__(name: str) -> typer.Typer:
    """`app` has every command."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _app_with(_COMMANDS)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A pipe on Windows may lack "×" or "–".
    app = _app_with(_COMMANDS.keys() & sys.argv[1:2] or _COMMANDS)
    gc.freeze()  # Or Python would sweep through all the libraries' objects before it exits.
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
