"""A user's data as they were read, before any model."""

from itertools import cycle

import numpy as np

from mse_app.figures.marks import MAIN, by_year, dots
from mse_app.figures.style import Figure
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_core.i18n import _
from mse_core.stocks.series import Series
from mse_core.tables.report import shown

_MOST_IN_LEGEND = 12


def indices(series: Series) -> Figure:
    colours = cycle((MAIN, *PINNED_COLOURS))
    traces = [
        dots(
            series.years, values / np.nanmean(values), shown(name, 30), colour, mode="lines+markers"
        )
        for (name, values), colour in zip(series.indices.items(), colours, strict=False)
    ]
    has_legend = len(traces) <= _MOST_IN_LEGEND
    return by_year(traces, series.years, _("Index ÷ its average"), showlegend=has_legend)
