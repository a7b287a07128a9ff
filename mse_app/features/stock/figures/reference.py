"""What the long run holds at each fishing rate."""

import math
from typing import Any

from mse_app.figures import style
from mse_app.figures.marks import MAIN, SECOND, band, curve
from mse_app.figures.style import GREY, Figure, Trace
from mse_core.arrays import Array
from mse_core.decisions.reference.points import SAFE_RISK
from mse_core.decisions.reference.report import ReferenceReport
from mse_core.i18n import _


def landings(report: ReferenceReport) -> Figure:
    points, top = report.points, _highest_shown(report)
    title = _("Landings ({unit})").format(unit=report.unit)
    drawn = _fan(report, report.scans.with_error.landings, title)
    ends = points["fmsy_lower"], min(points["fmsy_upper"], top)
    shaded = style.region(ends, (0, 1), style.TARGET_GREEN, 0.12) | {"yref": "paper"}
    drawn["layout"]["shapes"].insert(0, shaded)
    return drawn


def biomass(report: ReferenceReport) -> Figure:
    title = _("Biomass ({unit})").format(unit=report.ssb_unit)
    drawn = _fan(report, report.scans.with_error.biomass, title)
    drawn["layout"]["shapes"].append(
        style.rule_line(report.points["blim"], "Blim", style.LIMIT_RED)
    )
    return drawn


def risk(report: ReferenceReport) -> Figure:
    scans = report.scans
    traces = [
        curve(scan.f, scan.risk, name, colour)
        for scan, name, colour in (
            (scans.with_trigger, _("Easing off at Btrigger"), MAIN),
            (scans.with_error, _("Never easing off"), SECOND),
            (scans.steady, _("Never easing off, with no error"), GREY),
        )
    ]
    lines = [
        style.rule_line(SAFE_RISK, ""),
        *_mark(report, "fp05", "Fp.05", MAIN, "right"),
        *_mark(report, "flim", "Flim", GREY),
    ]
    up = style.axis(_("Chance of being below Blim"), (0, 1.02), tickformat=".0%")
    return _by_rate(report, traces, up, lines, showlegend=True)


def _fan(report: ReferenceReport, values: Array, title: str) -> Figure:
    f, (low, median, high) = report.scans.with_error.f, values
    traces = [*band(f, low, high), curve(f, median, _("Median"))]
    up = style.axis(title, rangemode="tozero")
    return _by_rate(report, traces, up, _mark(report, "fmsy", "Fmsy", style.TARGET_GREEN))


def _mark(
    report: ReferenceReport, key: str, name: str, colour: str, side: str = "left"
) -> list[dict[str, Any]]:
    if math.isinf(report.points[key]):
        return []
    line = style.rule_line(report.points[key], name, colour, is_vertical=True)
    line["label"]["xanchor"] = side
    return [line]


def _highest_shown(report: ReferenceReport) -> float:
    needed = max(report.points[key] for key in ("flim", "fp05", "fmsy_uncapped"))
    return float(min(1.4 * needed or math.inf, report.scans.steady.f[-1]))


def _by_rate(
    report: ReferenceReport, traces: list[Trace], up: Any, lines: list[Any], **layout: Any
) -> Figure:
    across = style.axis(_("Fishing rate (F, a year)"), (0, _highest_shown(report)))
    return style.figure(traces, xaxis=across, yaxis=up, shapes=lines, hovermode="x", **layout)
