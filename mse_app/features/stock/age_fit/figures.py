"""Pictures of a catch-at-age fit."""

from typing import Any

import numpy as np

from mse_app.figures import style
from mse_app.figures.marks import MAIN, SECOND, band, bars, by_year, curve, dots
from mse_app.figures.style import GREY, Figure
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.profile import RULED_OUT, Profile
from mse_core.fitting.catch_at_age.residuals import Misses, SourceResiduals
from mse_core.i18n import N_, _

LEVELS = (0.05, 0.5, 0.95)
_STRONGEST = 3  # The residual with the fullest colour.
_HIGHEST_RISE = 8
_PARTS = {
    "indices": (N_("Surveys"), "dash"),
    "catch_ages": (N_("Ages in the catch"), "dot"),
    "survey_ages": (N_("Ages in the surveys"), "dashdot"),
    "catches": (N_("Catches"), "longdash"),
    "assumptions": (N_("Assumptions"), "solid"),
}


def history(years: Array, draws: Array, title: str) -> Figure:
    low, middle, high = np.quantile(draws, LEVELS, axis=1)
    return by_year([*band(years, low, high), curve(years, middle, _("Median"))], years, title)


def selectivity(ages: Array, blocks: dict[str, Array]) -> Figure:
    """`blocks` are (ages, draws), the oldest first. The latest has its interval."""
    *earlier, (name, latest) = (
        (name, np.quantile(draws / draws.max(axis=0), LEVELS, axis=1))
        for name, draws in blocks.items()
    )
    traces = band(ages, latest[0], latest[2])
    for at, (years, levels) in enumerate(earlier):
        colour = PINNED_COLOURS[at % len(PINNED_COLOURS)]
        traces.append(curve(ages, levels[1], years, colour, width=1.5, dash="dot"))
    traces.append(dots(ages, latest[1], name, mode="lines+markers"))
    return _by_age(traces, ages, _("Selectivity"), showlegend=bool(earlier))


def followed(years: Array, series: Misses, title: str, errors: Array | None = None) -> Figure:
    """`errors` are the sds of the logs, for a band in which 9 in 10 values should lie."""
    span = _seen(series.observed)
    years, fitted = years[span], series.fitted[span]
    traces = [
        curve(years, fitted, _("Fitted"), hoverinfo="skip", connectgaps=True),
        dots(years, series.observed[span], _("Observed"), SECOND),
    ]
    if errors is None:
        return by_year(traces, years, title, yaxis=style.axis(title))
    reach = np.exp(1.645 * errors[span])
    return by_year([*band(years, fitted / reach, fitted * reach), *traces], years, title)


def residuals(years: Array, series: Misses) -> Figure:
    span = _seen(series.residuals)
    drawn = bars(years[span], series.residuals[span], _("Residual"))
    drawn["marker"]["color"] = [SECOND if value > 0 else MAIN for value in series.residuals[span]]
    reach, title = 1.05 * style.largest(np.abs(series.residuals), 2), _("Standard errors")
    return by_year([drawn], years[span], title, yaxis=style.axis(title, (-reach, reach)))


def shares(ages: Array, source: SourceResiduals) -> Figure:
    """Means over the years that have ages."""
    is_seen = np.isfinite(source.shares.observed)
    span = _seen(source.shares.observed.T)
    seen, fitted = (
        np.where(is_seen, each, 0).sum(axis=0)[span] / is_seen.any(axis=1).sum()
        for each in (source.shares.observed, source.shares.fitted)
    )
    traces = [curve(ages[span], fitted, _("Fitted")), dots(ages[span], seen, _("Observed"), SECOND)]
    return _by_age(traces, ages[span], _("Share of the fish"), tickformat=".0%")


def residuals_by_age(years: Array, ages: Array, found: Misses) -> Figure:
    """Blue and orange differ under every common colour blindness."""
    rows, columns = _seen(found.residuals), _seen(found.residuals.T)
    years, ages = years[rows], ages[columns]
    z, seen, fitted = (v[rows, columns].T for v in (found.residuals, found.observed, found.fitted))
    words = _("<b>{year}, age {age}</b><br>Observed {seen}<br>Fitted {fitted}")
    hover = [
        [
            words.format(
                year=year, age=age, seen=numbers.percent(a, 1), fitted=numbers.percent(b, 1)
            )
            for year, a, b in zip(years, *row, strict=True)
        ]
        for age, *row in zip(ages, seen, fitted, strict=True)
    ]
    shades = [
        (0, style.faded(MAIN, 1)),
        (0.5, style.faded(GREY, 0.08)),
        (1, style.faded(SECOND, 1)),
    ]
    cells = {
        "type": "heatmap",
        "name": _("Residual"),
        "x": style.values(years),
        "y": style.values(ages),
        "z": [style.values(row.round(2)) for row in z],
        "zmin": -_STRONGEST,
        "zmax": _STRONGEST,
        "colorscale": shades,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 4},
        "hovertext": hover,
        "hoverinfo": "text",
        "hoverongaps": False,
    }
    return style.figure(
        [cells],
        xaxis=style.year_axis(years[0] - 0.5, years[-1] + 0.5),
        yaxis=style.axis(_("Age (years)"), showgrid=False, **_age_ticks(ages)),
        meta={"columns": [_("series"), _("year"), _("Age (years)"), _("Standard errors")]},
    )


def profile(found: Profile) -> Figure:
    """Each kind of data is drawn from its own lowest point, which is the size that it favours."""
    traces = [
        curve(found.factors, rise - rise.min(), _(name), colour, width=1.5, dash=dash)
        for (kind, (name, dash)), colour in zip(_PARTS.items(), PINNED_COLOURS, strict=False)
        if (rise := found.parts.get(kind)) is not None
    ]
    traces.insert(0, curve(found.factors, found.total, _("All together"), width=3))
    level = style.rule_line(RULED_OUT, _("Ruled out above this"))
    level["label"] |= {"textposition": "middle", "xanchor": "center"}
    low, high = found.factors[[0, -1]]
    scale = {"type": "log", "tickvals": [0.2, 0.3, 0.5, 1, 2, 3, 5]} if high > 4 * low else {}
    return style.figure(
        traces,
        xaxis=style.axis(_("Stock size ÷ the best fit's"), None, showgrid=False, **scale),
        yaxis=style.axis(
            _("Loss of log likelihood"), (min(found.total.min(), -0.2), _HIGHEST_RISE)
        ),
        shapes=[level],
        showlegend=True,
    )


def _by_age(
    traces: list[style.Trace], ages: Array, title: str, showlegend: bool = False, **up: Any
) -> Figure:
    return style.figure(
        traces,
        xaxis=style.axis(_("Age (years)"), showgrid=False, **_age_ticks(ages)),
        yaxis=style.axis(title, rangemode="tozero", **up),
        showlegend=showlegend,
    )


def _age_ticks(ages: Array) -> dict[str, Any]:
    return {"dtick": 1} if len(ages) < 11 else {}


def _seen(values: Array) -> slice:
    """From the first row that has a value to the last."""
    rows = np.flatnonzero(np.isfinite(values).reshape(len(values), -1).any(axis=1))
    return slice(rows[0], rows[-1] + 1)
