"""`mse hindsight`"""

from typing import Annotated

from typer import Option

import mse_core
from mse_app.cli import output
from mse_app.cli.options import AsJson, Mps, Subject
from mse_app.cli.request import read_subject
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.i18n import _

_EQUAL = "What each MP is tuned to match: catch (the real total), biomass (the last) or nothing."


def hindsight(
    stock: Subject,
    mp: Mps = None,
    equal: Annotated[str, Option(help=_EQUAL)] = "catch",
    as_json: AsJson = False,
) -> None:
    """Replay the real years under MPs that take the same catch as was really taken."""
    loaded, file = read_subject(stock)
    mps = mp or [each for each in file.mps or () if each]
    with output.progress_bar() as progress:
        found = mse_core.hindsight(loaded, mps, equal=equal, progress=progress)
    output.print_warnings(found.warnings)
    if as_json:
        output.print_json(found.as_json())
        return
    measures = {name: parse_measure(name) for name in found.actual}
    rows = {_("What really happened"): found.actual} | {r.asked: r.figures for r in found.results}
    first, last = found.years
    output.print_table(
        f"{_(loaded.name)}, {first}–{last}",
        [_("MP"), *measures],
        [[name, *(measures[n].show(v) for n, v in row.items())] for name, row in rows.items()],
    )
    for result in found.results:
        print(f"{result.asked} → {result.mp}")
    output.print_qualifier(found.warnings)
