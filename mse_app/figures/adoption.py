"""What has happened since a rule was adopted, over what was foreseen; and TACs over catches."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from mse_app.adoption.entries import Adoption, Advised
from mse_app.adoption.words import series_label
from mse_app.figures import marks, style
from mse_app.figures.style import Figure, Trace
from mse_core import numbers
from mse_core.i18n import N_, _
from mse_core.stocks.series import CATCH
from mse_core.stocks.stock import Stock

TACS_TITLE = N_("TACs and catches")
TACS_READING = N_("Bars are catches, and dots the TACs on record. A ring is not recorded yet.")
FORESEEN_READING = N_(
    "The band held 95% of the futures that were simulated when the rule was adopted. "
    "Dots are what happened, and a cross is exceptional."
)
_YEARS_BEFORE = 10
_YEARS_AHEAD = 4


def against_foreseen(stock: Stock, adoption: Adoption, advised: Advised, series: str) -> Figure:
    """One series, in the years that the advice could see."""
    checks = advised.advice.get("checks", ())
    outside = [check["year"] for check in checks if check["series"] == series and check["outside"]]
    first, last = adoption.year - _YEARS_BEFORE, max(advised.year, adoption.year) + _YEARS_AHEAD
    values = _within(advised.table.get(series, {}), first, advised.year - 1)
    ranges = _within(adoption.foreseen.get(series, {}), first, last)
    if not (values or ranges):
        return style.blank(_("No values yet"))
    label = series_label(stock, series)
    top = 1.1 * style.largest([*values.values()], [*ranges.values()])
    adopted = style.rule_line(adoption.year - 0.5, _("Adopted"), is_vertical=True)
    adopted["label"] |= {"textposition": "start", "yanchor": "bottom"}  # Clear of the band.
    return style.figure(
        [*_fan(ranges), *_happened(values, outside)],
        xaxis=style.year_axis(min([*values, *ranges]) - 0.5, last + 0.5),
        yaxis=style.axis(label, (0, top or 1)),
        shapes=[adopted],
        showlegend=True,
        meta={"columns": [_("series"), _("year"), style.text(label)]},
    )


def tacs_over_catches(stock: Stock, tacs: Mapping[int, float], advised: Advised) -> Figure:
    """`tacs` are the recorded ones. The advice's own is added, unless it is among them."""
    first, last = min([advised.year, *tacs]) - _YEARS_BEFORE, max([advised.year, *tacs])
    catches = _within(advised.table.get(CATCH, {}), first, last)
    traces = [marks.bars([*catches], [*catches.values()], _("Catch"), style.faded(style.GREY, 0.6))]
    traces[0] |= {"hovertext": [*_hover(catches)]}
    if tacs:
        dot = {"color": marks.MAIN, "size": 10}
        traces.append(_points(tacs, _("Recorded TAC"), dot, mode="lines+markers"))
    is_tac = not advised.advice.get("is_effort")
    if advised.advice and is_tac and tacs.get(advised.year) != advised.tac:
        ring = {"color": marks.SECOND, "size": 12, "symbol": "circle-open", "line": {"width": 2.5}}
        traces.append(_points({advised.year: advised.tac}, _("This advice"), ring))
    top = 1.1 * style.largest([*catches.values(), *tacs.values(), advised.tac * is_tac])
    label = series_label(stock, CATCH)
    return style.figure(
        traces,
        xaxis=style.year_axis(min([*catches, advised.year, *tacs]) - 0.6, last + 0.6),
        yaxis=style.axis(label, (0, top or 1)),
        showlegend=True,
        meta={"columns": [_("series"), _("year"), style.text(label)]},
    )


def _within(values: Mapping[int, Any], first: int, last: int) -> dict[int, Any]:
    return {year: value for year, value in sorted(values.items()) if first <= year <= last}


def _fan(ranges: Mapping[int, tuple[float, float, float]]) -> list[Trace]:
    if not ranges:
        return []
    low, median, high = zip(*ranges.values(), strict=True)
    middle = marks.curve([*ranges], median, _("Foreseen"))
    middle["hovertext"] = [*_hover(dict(zip(ranges, median, strict=True)))]
    return [*marks.band([*ranges], low, high), middle]


def _happened(values: Mapping[int, float], outside: Collection[int]) -> Iterator[Trace]:
    dot = {"color": style.GREY, "size": 8}
    yield _points(values, _("What happened"), dot, mode="lines+markers")
    if strays := {year: values[year] for year in outside if year in values}:
        yield _points(
            strays, _("Exceptional"), {"color": style.LIMIT_RED, "size": 12, "symbol": "x"}
        )


def _points(
    values: Mapping[int, float], name: str, marker: dict[str, Any], mode: str = "markers"
) -> Trace:
    look = {"name": name, "mode": mode, "marker": marker, "cliponaxis": False}
    hover = {"hovertext": [*_hover(values)], "hoverinfo": "text"}
    return style.line([*values], [*values.values()], marker["color"], 1.5) | look | hover


def _hover(values: Mapping[int, float]) -> Iterator[str]:
    return (f"{year}: <b>{numbers.amount(value, 4)}</b>" for year, value in values.items())
