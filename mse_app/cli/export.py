"""`mse export`"""

from pathlib import Path
from string import ascii_uppercase
from typing import Annotated

from typer import Option

from mse_app.cli import output
from mse_app.cli.options import (
    Mps,
    Trial,
    check_writable,
)
from mse_app.cli.request import Request
from mse_app.results import summaries
from mse_app.results.findings import Findings
from mse_core import limits
from mse_core.doubts import (
    doubts_json,
)
from mse_core.errors import InputError
from mse_core.files import write_whole
from mse_core.i18n import _
from mse_core.simulation.execution import check_memory

_OUT = "The file to write: a report (.html), .xlsx, .csv, .slick, or a scenario file (.toml)."


def export(
    options: Trial,
    out: Annotated[Path, Option(help=_OUT)],
    mp: Mps = None,
) -> None:
    """Write a report, a workbook, a table, a Slick file or a scenario file."""
    from flask import Flask  # Only this command needs these, and they are slow to import.

    from mse_app.exports import formats

    if (suffix := out.suffix.lower().removeprefix(".")) not in formats.FORMATS:
        endings = ", ".join(f".{known}" for known in formats.FORMATS)
        raise InputError(
            _("{path} must end in one of: {endings}.").format(path=out, endings=endings)
        )
    check_writable(out)
    scenario = Request.of(options, mp).scenario
    slots = max((pinned.slot or 0 for pinned in scenario.pinned), default=0) + 1
    limits.check(_("MPs"), slots, len(ascii_uppercase))
    check_memory(list(scenario.study.ensembles.values()), 1)
    holder = Flask(__name__)  # Flask-Caching keeps its cache on an app.
    summaries.cache.init_app(holder, summaries.CACHE_CONFIG)
    with holder.app_context(), output.progress_bar() as progress:
        write_whole(out, formats.export(scenario, suffix, progress=progress))
        # A scenario file holds no results, so nothing is run for it.
        doubts = scenario.study.warnings if suffix == "toml" else Findings(scenario).warnings
    output.print_warnings(doubts)
    if options.as_json:
        output.print_json({"file": str(out), **doubts_json(doubts)})
    else:
        print(_("Wrote {path}.").format(path=out))
