"""`mse advise`"""

from pathlib import Path
from typing import Annotated

from typer import Option

import mse_core
from mse_app.cli import output
from mse_app.cli.options import Futures, Mp
from mse_app.cli.request import Request
from mse_core import numbers
from mse_core.decisions.advice.checks import CATCH_TOLERANCE, LEVEL
from mse_core.i18n import _

_DATA = "A table of new or revised values: year, catch, and a column for each index."
_LAST_TAC = "The TAC now in force.  [default: replay the MP from its adoption]"
_ADOPTED = "The first year under the MP.  [default: the stock's first projection year]"
_YEAR = "The year of the TAC.  [default: the one after the newest data]"
_LEVEL = "The share of simulated futures that pass the whole check on new data."
_TOLERANCE = "The share by which a catch may pass its simulated range: 0.1 is 10%."


def advise(
    options: Futures,
    mp: Mp = None,
    data: Annotated[Path | None, Option(help=_DATA)] = None,
    last_tac: Annotated[float | None, Option(help=_LAST_TAC)] = None,
    adopted: Annotated[int | None, Option(help=_ADOPTED)] = None,
    year: Annotated[int | None, Option(help=_YEAR)] = None,
    level: Annotated[float, Option(help=_LEVEL)] = LEVEL,
    catch_tolerance: Annotated[float, Option(help=_TOLERANCE)] = CATCH_TOLERANCE,
) -> None:
    """Set the next TAC from real data, and show the working."""
    asked = Request.of(options, mp)
    with output.progress_bar() as progress:
        advice = mse_core.advise(
            asked.stock,
            asked.mp,
            data,
            asked.oms,
            last_tac=last_tac,
            adopted=adopted,
            year=year,
            level=level,
            catch_tolerance=catch_tolerance,
            replicates=asked.file.replicates,
            seed=asked.file.seed,
            weights=asked.file.weights,
            progress=progress,
        )
    output.print_warnings([*advice.warnings, *advice.unchecked])
    if options.as_json:
        output.print_json(advice.as_json())
        return
    for number, step in enumerate(advice.steps, 1):
        print(f"{number:>2}. {step}")
    output.print_qualifier(advice.warnings)
    if advice.checks:
        output.print_table(
            "\n" + _("The new data, beside what the models simulated."),
            [_("Series"), _("Year"), _("Value"), _("Low"), _("High"), ""],
            [
                [
                    check.series,
                    str(check.year),
                    *(numbers.amount(value, 4) for value in (check.value, check.low, check.high)),
                    _("outside") if check.is_outside else "",
                ]
                for check in advice.checks
            ],
        )
    for sentence in advice.exceptional:
        print(_("Exceptional circumstances: {sentence}").format(sentence=sentence))
