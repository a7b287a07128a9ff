"""`mse export`, and the same from Python."""

from collections.abc import Sequence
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
from mse_app.exports.brief import CHARTS, Brief
from mse_app.results import summaries
from mse_app.results.findings import Findings
from mse_core import limits
from mse_core.doubts import (
    Doubt,
    doubts_json,
)
from mse_core.errors import InputError
from mse_core.files import write_whole
from mse_core.i18n import _
from mse_core.simulation.execution import check_memory
from mse_core.stocks.stock import Stock

_OUT = "The file to write: a report (.html), .xlsx, .csv, .slick, or a scenario file (.toml)."
_ABOUT = "The MP that a report is about, or its letter.  [default: the best]"
_CHART = f"A chart for the report; repeat it. One of {', '.join(CHARTS)} or none.  [default: all]"
_TITLE = "The report's title.  [default: the stock's name]"
_WORDS = "Your own words for the report, as plain text."


def export(
    options: Trial,
    out: Annotated[Path, Option(help=_OUT)],
    mp: Mps = None,
    about: Annotated[str, Option(help=_ABOUT, show_default=False)] = "",
    chart: Annotated[list[str] | None, Option(help=_CHART)] = None,
    title: Annotated[str, Option(help=_TITLE, show_default=False)] = "",
    words: Annotated[str, Option(help=_WORDS, show_default=False)] = "",
) -> None:
    """Write a report, a workbook, a table, a Slick file or a scenario file."""
    charts = [name for name in chart if name != "none"] if chart else tuple(CHARTS)
    doubts = _write(options, out, mp, Brief(about, charts, title, words))
    output.print_warnings(doubts)
    if options.as_json:
        output.print_json({"file": str(out), **doubts_json(doubts)})
    else:
        print(_("Wrote {path}.").format(path=out))


def export_file(
    stock: Stock | str | Path,
    out: str | Path,
    mps: Sequence[str] = (),
    oms: Sequence[str] = (),
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    about: str = "",
    charts: Sequence[str] | None = None,
    title: str = "",
    words: str = "",
) -> list[Doubt]:
    """Write the file that `mse export` would, and return the run's warnings."""
    subject = str(stock.folder if isinstance(stock, Stock) else stock)
    options = Trial(stock=subject, om=_listed(oms), replicates=replicates, years=years, seed=seed)
    brief = Brief(about, tuple(CHARTS) if charts is None else _listed(charts), title, words)
    return _write(options, Path(out), _listed(mps), brief)


def _listed(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _write(options: Trial, out: Path, mp: list[str] | None, brief: Brief) -> list[Doubt]:
    from flask import Flask  # Only this command needs these, and they are slow to import.

    from mse_app.exports import formats

    if (suffix := out.suffix.lower().removeprefix(".")) not in formats.FORMATS:
        endings = ", ".join(f".{known}" for known in formats.FORMATS)
        raise InputError(
            _("{path} must end in one of: {endings}.").format(path=out, endings=endings)
        )
    if suffix not in ("html", "toml") and brief.texts():
        raise InputError(_("Only a report (.html) takes a rule, charts, a title or your words."))
    check_writable(out)
    request = Request.of(options, mp)
    saved = {key: text for key, text in request.file.report.items() if not (mp and key == "rule")}
    scenario, brief = request.scenario, Brief.of(saved | brief.texts())
    slots = max((pinned.slot or 0 for pinned in scenario.pinned), default=0) + 1
    limits.check(_("MPs"), slots, len(ascii_uppercase))
    check_memory(list(scenario.study.ensembles.values()), 1)
    holder = Flask(__name__)  # Flask-Caching keeps its cache on an app.
    summaries.cache.init_app(holder, summaries.CACHE_CONFIG)
    with holder.app_context(), output.progress_bar() as progress:
        write_whole(out, formats.export(scenario, suffix, progress=progress, brief=brief))
        # A scenario file holds no results, so nothing is run for it.
        return scenario.study.warnings if suffix == "toml" else Findings(scenario).warnings
