"""`mse emulate`"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from typer import Option

import mse_core
from mse_app.cli import output
from mse_app.cli.options import Mp, Trial
from mse_app.cli.request import Request
from mse_core.decisions.emulation.stand_in import AGREEMENTS, Emulation
from mse_core.decisions.scoring.comparison import measure_of
from mse_core.i18n import _

_ASSESSMENT = (
    "The model to refit: catch_at_age or fitted.  "
    "[default: the rule's own, or else the first that the OMs can support]"
)


def emulate(
    options: Trial,
    mp: Mp = None,
    assessment: Annotated[str | None, Option(help=_ASSESSMENT)] = None,
) -> None:
    """Measure a refitted assessment's errors, and see whether the emulator can stand in for it."""
    asked = Request.of(options, mp)
    with output.progress_bar() as progress:
        found = mse_core.emulate(
            asked.stock,
            asked.mp,
            asked.oms,
            assessment=assessment,
            **asked.settings,
            progress=progress,
        )
    found = replace(found, objectives=asked.file.goals(asked.stock))
    output.print_warnings(found.warnings)
    if options.as_json:
        output.print_json(found.as_json())
        return
    print(found.measured.sentence())
    print(_("The emulator with those errors: {mp}").format(mp=found.emulated_mp))
    title = _("{mp} and its emulator, on the same {count:,} futures.")
    output.print_table(
        "\n" + title.format(mp=found.full_mp, count=found.study.lead.replicates),
        ["", _("Full run"), _("Emulated"), ""],
        _rows(found),
    )
    print(found.verdict, *found.measured.hidden(), sep="\n")
    output.print_qualifier(found.warnings)


def _rows(found: Emulation) -> Iterator[list[str]]:
    words = {True: _("met") + ": ", False: _("missed") + ": ", None: ""}
    for row in found.rows:
        show = measure_of(row.criterion).show
        cells = [words[row.met(each)] + show(each.value) for each in (row.full, row.emulated)]
        yield [row.title(found.study.stock.unit), *cells, _(AGREEMENTS[row.agreement])]
