"""Tables and JSON on stdout; progress and warnings on stderr."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import Progress as ProgressBar
from rich.table import Table

from mse_core.decisions.evaluation import strict
from mse_core.doubts import Doubt, Gravity, qualifier
from mse_core.i18n import N_, _
from mse_core.progress import Progress

_PIPE_WIDTH = 200
_LABELS = {
    Gravity.GRAVE: N_("Serious warning: {warning}"),
    Gravity.MODERATE: N_("Warning: {warning}"),
    Gravity.SLIGHT: N_("Note: {warning}"),
}


def _console(stderr: bool = False) -> Console:
    # No markup, so that a name with brackets in it prints as it is.
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def print_json(document: Any) -> None:
    print(json.dumps(strict(document), allow_nan=False))


def print_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """Columns after the first `text_columns` hold numbers, and are set to the right."""
    table = Table(box=box.SIMPLE_HEAD)
    for position, name in enumerate(header):
        table.add_column(
            name, justify="left" if position < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*row)
    _console().print(title, table, sep="\n")


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        words = _LABELS[warning.gravity if isinstance(warning, Doubt) else Gravity.MODERATE]
        print(_(words).format(warning=warning), file=sys.stderr)


def print_qualifier(doubts: Sequence[Doubt]) -> None:
    """On stdout, under the figures, where it is not lost when they are piped or copied."""
    if said := qualifier(doubts):
        print(said)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    console = _console(stderr=True)
    with ProgressBar(
        console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda share, message: bar.update(task, completed=share, description=message)
