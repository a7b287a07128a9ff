"""Pictures of how well a fit went."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from mse_app.figures import style
from mse_app.figures.marks import MAIN, SECOND, band, bars, by_year, curve, dots
from mse_app.figures.style import LIMIT_RED, Figure
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_core.arrays import Array
from mse_core.fitting.diagnostics import BAND, IndexResiduals, ProcessResiduals, SurplusProduction
from mse_core.fitting.draws import Draws
from mse_core.fitting.priors import Prior
from mse_core.i18n import _

_TRACE_POINTS = 300
_PEELED_YEARS = 20
_BINS = 36
_LOG_AXIS_FROM = 8  # The top of the draws over their median.
_PRIOR_LEVELS = np.linspace(1e-9, 1 - 1e-9, 2001)


def trace(chains: Array, title: str) -> Figure:
    kept = np.arange(0, chains.shape[1], -(-chains.shape[1] // _TRACE_POINTS))
    lines = [
        style.line(kept + 1, chain[kept], colour, 1, name=_("Chain {n}").format(n=number))
        for number, (chain, colour) in enumerate(zip(chains, cycle(PINNED_COLOURS)), 1)
    ]
    up = style.axis(title, **_scale(chains))
    return style.figure(lines, xaxis=style.axis(_("Draw")), yaxis=up, showlegend=True)


def distribution(values: Array, prior: Prior | None, best: float | None = None) -> Figure:
    """The share of draws in each bin, and the share that the prior would put there."""
    scale = _scale(values)
    forth, back = (np.log, np.exp) if scale["type"] == "log" else (np.asarray, np.asarray)
    low, high = forth(np.quantile(values, [0.002, 0.99]))
    margin = 0.2 * (high - low) or 0.1 * abs(high)
    window = np.maximum(back([low - margin, high + margin]), 0)
    bounds = (
        [b for b in (prior.low, prior.high) if b and window[0] < b < window[1]] if prior else []
    )
    # Bins end at a bound, or the last would be half empty and hide a pile-up.
    low, high = forth(np.clip(window, *prior.bounds) if prior else window)
    edges = back(np.linspace(low, high, _BINS + 1))

    def steps(shares: Array, name: str, colour: str, **more: Any) -> dict[str, Any]:
        return style.line(edges.repeat(2)[1:-1], shares.repeat(2), colour, 1.5, name=name, **more)

    shares = np.histogram(values, edges)[0] / len(values)
    traces = [steps(shares, _("Fitted"), MAIN, fill="tozeroy", fillcolor=style.faded(MAIN, 0.25))]
    if prior:
        before = np.diff(np.interp(edges, prior.quantile(_PRIOR_LEVELS), _PRIOR_LEVELS))
        traces.append(steps(before, _("Prior"), SECOND))
    lines = [style.rule_line(bound, _("Bound"), LIMIT_RED, True) for bound in bounds]
    if prior and prior.high in bounds:
        lines[-1]["label"]["xanchor"] = "right"
    if best is not None:
        lines.append(style.rule_line(best, _("Best fit"), SECOND, True))
        if forth(best) > (low + high) / 2:
            lines[-1]["label"]["xanchor"] = "right"
    ticks = 5 if window[1] < 1e5 else 3
    span = np.log10(window) if scale["type"] == "log" else window
    return style.figure(
        traces,
        xaxis=style.axis("", span.tolist(), showgrid=False, nticks=ticks, **scale),
        yaxis=style.axis(_("Share of draws"), rangemode="tozero", tickformat=".0%", nticks=4),
        shapes=lines,
        meta={"columns": [_("series"), _("edge of bin"), _("share")]},
    )


def index_fit(fit: IndexResiduals) -> Figure:
    span = _surveyed(fit)
    years, (low, middle, high) = fit.years[span], fit.fitted[:, span]
    traces = [
        *band(years, low, high),
        curve(years, middle, _("Fitted"), hoverinfo="skip"),
        dots(years, fit.observed[span], _("Observed"), SECOND),
    ]
    return by_year(traces, years, _("Index"))


def index_residuals(fit: IndexResiduals) -> Figure:
    span = _surveyed(fit)
    drawn = bars(fit.years[span], fit.residuals[span], _("Residual"))
    drawn["marker"]["color"] = [SECOND if value > 0 else MAIN for value in fit.residuals[span]]
    return by_year([drawn], fit.years[span], _("Log of observed ÷ fitted"))


def process_residuals(found: ProcessResiduals) -> Figure:
    low, middle, high = found.deviates
    traces = [*band(found.years, low, high), curve(found.years, middle, _("Median"))]
    return by_year(traces, found.years, _("Log deviate"), shapes=[style.rule_line(0, "")])


def predictive_p(fit: IndexResiduals) -> Figure:
    span, title = _surveyed(fit), _("Chance of a lower value")
    return by_year(
        [dots(fit.years[span], fit.p_smaller[span], title)],
        fit.years[span],
        title,
        yaxis=style.axis(title, (0, 1)),
        shapes=[style.rule_line(level, "", LIMIT_RED) for level in (BAND[0], BAND[-1])],
    )


def surplus(found: SurplusProduction, unit: str) -> Figure:
    low, middle, high = found.surplus
    traces = [
        *band(found.years, low, high),
        curve(found.years, middle, _("Surplus production")),
        dots(found.years, found.catch, _("Catch"), SECOND),
    ]
    title = _("Production and catch ({unit})").format(unit=unit)
    return by_year(traces, found.years, title, shapes=[style.rule_line(0, "")], showlegend=True)


def capacity(draws: Draws, title: str) -> Figure:
    years, (low, middle, high) = draws.years, np.quantile(draws.past_k.sum(axis=1), BAND, axis=1)
    return by_year([*band(years, low, high), curve(years, middle, _("Median"))], years, title)


def peels(fits: Sequence[Any], series: str, title: str) -> Figure:
    """`fits` have `years` and that series, the longest first. Only the latest years are drawn."""
    recent = fits[0].years[-_PEELED_YEARS:]
    traces = []
    for peel, colour in zip(fits, (MAIN, *PINNED_COLOURS, style.GREY), strict=False):
        kept = peel.years >= recent[0]
        years, values = peel.years[kept], getattr(peel, series)[kept]
        traces += [
            curve(years, values, str(years[-1]), colour, width=3.5 if peel is fits[0] else 1.5),
            dots(years[-1:], values[-1:], "", colour, showlegend=False),
        ]
    return by_year(traces, recent, title, showlegend=True, hovermode="closest")


def _surveyed(fit: IndexResiduals) -> slice:
    seen = np.flatnonzero(np.isfinite(fit.observed))
    return slice(seen[0], seen[-1] + 1)


def _scale(values: Array) -> dict[str, Any]:
    median, high = np.quantile(values, [0.5, 0.99])
    kind = "log" if values.min() > 0 and high > _LOG_AXIS_FROM * median else "linear"
    return {
        "type": kind,
        "minorloglabels": "complete",
        "exponentformat": "e" if high < 1e-3 else "none",
    }
