"""What surveys say without a model."""

import numpy as np

from mse_app.figures import style
from mse_app.figures.marks import MAIN, band, by_year, curve, dots
from mse_app.figures.style import GREY, LIMIT_RED, Figure
from mse_core.fitting.indicators import Curve, Segmented
from mse_core.i18n import _


def indicator(found: Curve, title: str, is_by_cohort: bool = False) -> Figure:
    traces = [dots(found.years, found.values, title, mode="lines+markers")]
    if found.low is not None and found.high is not None:
        traces[:0] = band(found.years, found.low, found.high)
    drawn = by_year(traces, found.years, title)
    if is_by_cohort:
        drawn["layout"]["xaxis"] |= style.axis(_("Year of birth (cohort)"))
        # A cohort seen only three times has an interval that would flatten all the others.
        low, high = min(found.values.min(), 0), 1.5 * style.largest(found.values)
        drawn["layout"]["yaxis"] = style.axis(title, (1.5 * low, high))
    return drawn


def against_limit(spawners: Curve, limit: float) -> Figure:
    title = _("Spawners (survey units)")
    drawn = indicator(spawners, title)
    drawn["layout"]["shapes"] = [style.rule_line(limit, _("Limit"), LIMIT_RED)]
    drawn["layout"]["yaxis"] = style.axis(title, (0, 1.1 * max(limit, spawners.values.max())))
    return drawn


def breakpoint_fit(fit: Segmented) -> Figure:
    spawners = np.array([0, fit.breakpoint, 1.05 * fit.spawners.max()])
    interval = style.region((fit.low, fit.high), (0, 1), LIMIT_RED, 0.12) | {"yref": "paper"}
    return style.figure(
        [
            dots(fit.spawners, fit.recruits, _("Observed"), GREY),
            curve(spawners, fit.predict(spawners), _("Fitted"), MAIN),
        ],
        xaxis=style.axis(_("Spawners (survey units)"), (0, spawners[-1])),
        yaxis=style.axis(_("Recruits (survey units)"), rangemode="tozero"),
        shapes=[interval, style.rule_line(fit.breakpoint, _("Breakpoint"), LIMIT_RED, True)],
    )


def breakpoint_profile(fit: Segmented) -> Figure:
    title = _("Log likelihood, less its best")
    return style.figure(
        [curve(fit.candidates, fit.profile, title)],
        xaxis=style.axis(_("Breakpoint (survey units)")),
        yaxis=style.axis(title, (5 * fit.cutoff, -0.2 * fit.cutoff)),
        shapes=[style.rule_line(fit.cutoff, _("95% interval"), LIMIT_RED)],
    )
