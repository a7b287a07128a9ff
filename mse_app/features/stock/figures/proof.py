"""A source's figures beside ours, and the catch of each fleet."""

from itertools import cycle

import numpy as np

from mse_app.figures import style
from mse_app.figures.marks import MAIN, SECOND, bars, by_year, curve, dots
from mse_app.figures.style import GREY, Figure
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.models.assessment.proof import Beside

_MOST_FLEETS = 7  # As many colours as can be told apart. The smaller fleets are summed.


def beside(
    years: Array, pair: Beside, title: str, names: tuple[str, str], reported: Array | None = None
) -> Figure:
    """The source as rings, through which our line should run. `names` are its own and ours."""
    traces = [curve(years, pair.model, names[1])]
    if pair.source is not None:
        ring = {"symbol": "circle-open", "color": SECOND, "size": 7 if len(years) < 80 else 5}
        traces.insert(0, dots(years, pair.source, names[0], SECOND, marker=ring))
    if reported is not None:
        traces.append(dots(years, reported, _("Reported"), marker={"color": GREY, "size": 4}))
    return by_year(traces, years, title, showlegend=len(traces) > 1)


def by_fleet(years: Array, fleets: dict[str, Array], title: str) -> Figure:
    largest = sorted(fleets, key=lambda name: -fleets[name].sum())
    shown = largest if len(largest) <= _MOST_FLEETS else largest[: _MOST_FLEETS - 1]
    colours = cycle([MAIN, *PINNED_COLOURS])
    traces = [bars(years, fleets[name], name, next(colours)) for name in shown]
    if rest := [fleets[name] for name in largest[len(shown) :]]:
        traces.append(bars(years, np.sum(rest, axis=0), _("Other fleets"), GREY))
    return by_year(traces, years, style.text(title), barmode="stack", showlegend=True)
