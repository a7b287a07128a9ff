"""`mse frontier`"""

import math
from collections.abc import Iterable
from typing import Annotated

from typer import Context, Option

import mse_core
from mse_app.cli import output
from mse_app.cli.options import (
    Mps,
    Trial,
    Yield,
)
from mse_app.cli.request import Request
from mse_core.decisions.search.frontier import Frontier
from mse_core.decisions.search.trials import RISK, YIELD, Point
from mse_core.i18n import _

_MOST_ROWS = 20
_VARY = "A setting, as gain or gain=0..2. May be repeated.  [default: each rule's main ones]"
_THRESHOLD = "The risk at which rules are compared.  [default: that of the stock's objective]"
_POINTS = "How many settings of each MP to try.  [default: 41 for one setting, 128 for several]"


def frontier(
    context: Context,
    options: Trial,
    mp: Mps = None,
    vary: Annotated[list[str] | None, Option(help=_VARY)] = None,
    yield_measure: Yield = YIELD,
    risk_measure: Annotated[str, Option("--risk", help="The figure at stake.")] = RISK,
    threshold: Annotated[float | None, Option(help=_THRESHOLD)] = None,
    points: Annotated[int | None, Option(help=_POINTS)] = None,
) -> None:
    """Sweep rules' settings, and show the trade-off between yield and risk."""
    mp = [*(mp or ()), *context.args]
    asked = Request.of(options, mp)
    loaded = asked.stock
    with output.progress_bar() as progress:
        found = mse_core.frontier(
            loaded,
            mp or asked.one_of_each_rule,
            asked.oms,
            vary=vary or (),
            yield_measure=yield_measure,
            risk_measure=risk_measure,
            threshold=threshold,
            points=points,
            objectives=asked.file.objectives,
            **asked.settings,
            progress=progress,
        )
    output.print_warnings(found.warnings)
    if options.as_json:
        output.print_json(found.as_json())
        return
    for rule, unbeaten in found.by_rule.items():
        title = _("{rule}: {count} of the {tried} MPs tried are unbeaten by others of this rule.")
        tried = sum(point.rule == rule for point in found.points)
        title = title.format(rule=rule, count=len(unbeaten), tried=tried)
        if (stride := math.ceil(len(unbeaten) / _MOST_ROWS)) > 1:
            title += " " + _("One in {stride} is shown; --json gives all.").format(stride=stride)
        _print_points(title, unbeaten[:: stride or 1], found, loaded.unit)
    if found.limit:
        title = _("The best of each rule. {limit}.").format(limit=found.limit.sentence(loaded.unit))
        _print_points(title, filter(None, found.at_limit.values()), found, loaded.unit)
        for rule in (rule for rule, point in found.at_limit.items() if point is None):
            print(_("No setting of {rule} that was tried is so safe.").format(rule=rule))
        print(*found.sentences(), sep="\n")
    output.print_qualifier(found.warnings)


def _print_points(title: str, points: Iterable[Point], found: Frontier, unit: str) -> None:
    output.print_table(
        title,
        [_("MP"), *(f"{m} ({m.unit_label(unit)})" for m in found.measures), _("Objectives")],
        [
            [
                point.mp,
                *(m.show(f.value) for m, f in zip(found.measures, point.figures, strict=True)),
                (_("met") if point.met else _("missed")) if point.judged else "",
            ]
            for point in points
        ],
    )
