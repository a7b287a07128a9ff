"""An age-structured stock's life, and where steady fishing leaves it."""

from itertools import cycle
from typing import Any

import numpy as np

from mse_app.figures import style
from mse_app.figures.marks import MAIN, SECOND, curve, dots
from mse_app.figures.style import GREY, Figure, Trace
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.models.age.profile import Profile


def at_age(ages: Array, lines: dict[str, Array], title: str, **axis: Any) -> Figure:
    colours = (MAIN, SECOND) if len(lines) < 3 else (MAIN, *PINNED_COLOURS)
    mode = "lines+markers" if len(ages) * len(lines) < 70 else "lines"
    traces = [
        dots(ages, values, name, colour, mode=mode)
        for (name, values), colour in zip(lines.items(), cycle(colours))
    ]
    ticks: dict[str, Any] = {"dtick": 1} if len(ages) < 16 else {}
    return style.figure(
        traces,
        xaxis=style.axis(_("Age (years)"), showgrid=False, **ticks),
        yaxis=style.axis(title, rangemode="tozero", **axis),
        showlegend=len(lines) > 1,
    )


def stock_and_recruits(profile: Profile, unit: str) -> Figure:
    traces = [curve(profile.spawners, profile.recruits, _("Expected"))]
    if points := profile.biology.points:
        years = [str(year) for year in points.years]
        traces.append(dots(points.spawners, points.recruits, _("Estimated"), GREY, hovertext=years))
    across, up = _("Spawning biomass ({unit})").format(unit=unit), _("Recruits (as assessed)")
    if profile.biology.is_relative:
        across, up = _("Spawning biomass ÷ unfished"), _("Recruits ÷ unfished")
    return _plane(traces, across, up)


def against_f(profile: Profile, values: Array, title: str, **axis: Any) -> Figure:
    marks = {"Fmsy": (profile.fmsy, style.TARGET_GREEN)}
    if profile.f_at_share is not None:
        marks[share_name(profile)] = (profile.f_at_share, SECOND)
    lines = []
    # The labels face away from each other, since the two rates are often close.
    for (name, (f, colour)), side in zip(
        sorted(marks.items(), key=lambda mark: -mark[1][0]), ("left", "right"), strict=False
    ):
        lines.append(style.rule_line(f, name, colour, is_vertical=True))
        lines[-1]["label"] |= {"xanchor": side, "textposition": "start", "yanchor": "bottom"}
        lines[-1]["line"]["width"] = 2
    return style.figure(
        [curve(profile.f, values, title)],
        xaxis=style.axis(_("Fishing rate (F, a year)"), (0, profile.f[-1])),
        yaxis=style.axis(title, None, **{"rangemode": "tozero"} | axis),
        shapes=lines,
        hovermode="x",
    )


def size_against_depletion(depletion: Array, size: Array, title: str) -> Figure:
    lasts = np.flatnonzero(depletion > 0)
    drawn = _plane([curve(depletion[lasts], size[lasts], title)], _("Spawners ÷ unfished"), title)
    drawn["layout"]["yaxis"]["rangemode"] = "normal"
    return drawn


def share_name(profile: Profile) -> str:
    """As in F35%."""
    return f"F{numbers.exact(round(100 * profile.spawning_share, 2))}%"


def _plane(traces: list[Trace], across: str, up: str) -> Figure:
    return style.figure(
        traces,
        xaxis=style.axis(across, rangemode="tozero"),
        yaxis=style.axis(up, rangemode="tozero"),
    )
