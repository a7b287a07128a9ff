"""`mse tune`"""

from typing import Annotated

from typer import Option

import mse_core
from mse_app.cli import output
from mse_app.cli.options import (
    Mp,
    Trial,
    Yield,
    only_once,
)
from mse_app.cli.request import Request
from mse_core import specs
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.search.trials import YIELD
from mse_core.i18n import _

_VARY = "The setting, as start or start=0.5..1.  [default: the rule's main one]"
_UNTIL = "The target, as final_depletion.q10=0.2, or an objective, as 'risk3<0.05'."


def tune(
    options: Trial,
    until: Annotated[list[str], Option(help=_UNTIL, callback=only_once)],
    mp: Mp = None,
    yield_measure: Yield = YIELD,
    vary: Annotated[list[str] | None, Option(help=_VARY, callback=only_once)] = None,
) -> None:
    """Find the value of a setting at which an MP meets a target."""
    asked = Request.of(options, mp)
    loaded = asked.stock
    with output.progress_bar() as progress:
        tuning = mse_core.tune(
            loaded,
            asked.mp,
            asked.oms,
            vary=vary[0] if vary else None,
            until=until[0],
            yield_measure=yield_measure,
            **asked.settings,
            progress=progress,
        )
    output.print_warnings(tuning.warnings)
    if options.as_json:
        output.print_json(tuning.as_json())
        return
    measures = parse_measure(yield_measure), tuning.target.objective.measure
    output.print_table(
        _("{stock}: the values tried.").format(stock=_(loaded.name)),
        [tuning.setting, *(f"{m} ({m.unit_label(loaded.unit)})" for m in measures), ""],
        [
            [
                specs.write_value(point.values[tuning.setting]),
                measures[0].show(point.figures[0].value),
                measures[1].show(point.judged[0].value),
                _("chosen") if point is tuning.point else "",
            ]
            for point in tuning.curve
        ],
    )
    print(*tuning.sentences(loaded.unit), _("MP: {mp}").format(mp=tuning.mp), sep="\n")
    output.print_qualifier(tuning.warnings)
