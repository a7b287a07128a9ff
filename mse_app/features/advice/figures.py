"""New data beside the range that the models simulated."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from mse_app.figures import style
from mse_app.figures.style import Figure, Trace
from mse_app.scenario.candidates import LIVE_COLOUR
from mse_core import numbers
from mse_core.decisions.advice.checks import Check
from mse_core.i18n import _, captioned

_YEARS_OF_PAST = 10


def against_simulated(
    label: str, values: Mapping[int, float], checks: Sequence[Check], year: int
) -> Figure:
    """`values` are by year, and those before `year` are shown."""
    first = min([year, *(check.year for check in checks)]) - _YEARS_OF_PAST
    shown = pd.Series(values, dtype=float).reindex(range(first, year))
    if shown.isna().all() and not checks:
        return style.blank(_("No values yet"))
    words = [captioned(when, numbers.amount(value, 4)) for when, value in shown.items()]
    record = style.line(
        shown.index,
        shown,
        style.GREY,
        1.5,
        name=_("Recorded"),
        mode="lines+markers",
        hovertext=words,
        hoverinfo="text",
        showlegend=False,
    )
    given = [check for check in checks if not math.isnan(check.value)]
    inside = _points([c for c in given if not c.is_outside], _("Within"), LIVE_COLOUR, "circle")
    outside = _points([c for c in given if c.is_outside], _("Outside"), style.LIMIT_RED, "x")
    top = 1.1 * style.largest(shown, [check.high for check in checks])
    return style.figure(
        [_ranges(checks), record, inside, outside],
        xaxis=style.year_axis(first - 0.5, year - 0.5),
        yaxis=style.axis(label, (0, top or 1)),
        showlegend=True,
        meta={"columns": [_("series"), _("year"), style.text(label), _("low"), _("high")]},
    )


def _ranges(checks: Sequence[Check]) -> Trace:
    colour = style.faded(LIVE_COLOUR, 0.25)
    return {
        "type": "bar",
        "name": _("Expected range"),
        "x": [check.year for check in checks],
        "base": style.values([check.low for check in checks]),
        "y": style.values([check.high - check.low for check in checks]),
        "width": 0.7,
        # The outline keeps a range of no height in view, as for a catch that equals its TAC.
        "marker": {"color": colour, "line": {"color": LIVE_COLOUR, "width": 1}},
        "hovertext": [*map(_words, checks)],
        "hoverinfo": "text",
        "meta": {"rows": [[c.year, *style.values([c.median, c.low, c.high])] for c in checks]},
    }


def _points(checks: Sequence[Check], name: str, colour: str, symbol: str) -> Trace:
    return style.line(
        [check.year for check in checks],
        [check.value for check in checks],
        colour,
        name=name,
        mode="markers",
        marker={"color": colour, "size": 11, "symbol": symbol},
        hovertext=[*map(_words, checks)],
        hoverinfo="text",
        cliponaxis=False,
    )


def _words(check: Check) -> str:
    value, low, high = (numbers.amount(v, 4) for v in (check.value, check.low, check.high))
    words = _("<b>{year}: {value}</b><br>Expected {low} to {high}")
    return words.format(year=check.year, value=value, low=low, high=high)
