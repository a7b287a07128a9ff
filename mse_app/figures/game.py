"""The game's charts: what the player sees, and at the end what was true."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mse_app.figures import fans, style
from mse_app.figures.style import GREY, Figure
from mse_app.results import summaries
from mse_app.results.game import Game, Played
from mse_app.scenario.candidates import LIVE_COLOUR
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _

_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x")


def surveys(game: Game) -> Figure:
    seen = game.seen
    if not np.isfinite(seen.average).any():
        return style.blank(_("The first survey comes after your first year."))
    traces = []
    for position, (label, values) in enumerate(seen.surveys.items()):
        look = {"color": GREY, "size": 7, "symbol": _SYMBOLS[position % len(_SYMBOLS)]}
        dots: style.Trace = {"name": style.text(label), "mode": "markers", "marker": look}
        traces.append(style.line(seen.years, values, GREY, **dots, **_hover(seen.years, values)))
    average = style.line(seen.years, seen.average, LIVE_COLOUR, 3, connectgaps=True)
    traces.append(average | {"name": _("Average"), "showlegend": len(seen.surveys) > 1})
    return _so_far(game, traces, _("Survey ÷ its starting level"), showlegend=True)


def catches(game: Game) -> Figure:
    seen = game.seen
    bars = {
        "type": "bar",
        "name": _("Catch"),
        "x": list(seen.years),
        "y": style.values(seen.catch),
        "marker": {"color": [LIVE_COLOUR if y in game.years else GREY for y in seen.years]},
    }
    title = _("Catch ({unit})").format(unit=game.scenario.stock.unit)
    return _so_far(game, [bars | _hover(seen.years, seen.catch)], title)


def true_stock(game: Game) -> Figure:
    reference = game.truth.run.reference
    limit = float(reference.blim[0] / reference.bmsy[0])
    past = replace(summaries.past(game.scenario.study), limit=limit)
    title, lines = fans.series_axis("b_bmsy", game.scenario.stock, past)
    lines[-1]["label"]["yanchor"] = "top"  # Under its line, where a low stock does not cross it.
    return _race(game, lambda played: played.b_bmsy, title, lines, 1.1 * limit)


def true_catches(game: Game) -> Figure:
    title = _("Catch ({unit})").format(unit=game.scenario.stock.unit)
    return _race(game, lambda played: played.run.catch[:, 0], title, [], 0)


def surveys_against_truth(game: Game) -> Figure:
    seen = {label: values[-len(game.years) :] for label, values in game.seen.surveys.items()}
    return fans.true_and_surveyed(game.years, game.truth.b_bmsy[:-1], seen)


def _so_far(game: Game, traces: list[style.Trace], title: str, **layout: object) -> Figure:
    return style.figure(
        traces,
        xaxis=style.year_axis(game.seen.years[0] - 0.6, game.years[-1] + 0.6),
        yaxis=style.axis(title, rangemode="tozero"),
        shapes=[style.rule_line(game.years[0] - 0.5, _("You take over"), is_vertical=True)],
        meta={"columns": [_("series"), _("year"), title]},
        **layout,
    )


def _race(
    game: Game, series: Callable[[Played], Array], title: str, lines: list[Figure], floor: float
) -> Figure:
    own = series(game.truth)
    years = range(game.years[0], game.years[0] + len(own))
    traces = []
    for candidate, played in game.rivals:
        values = series(played)
        named = {"name": style.text(candidate.label), **_hover(years, values)}
        traces.append(style.line(years, values, candidate.colour, 1.75, **named))
        traces.append(style.marker(candidate, years[-1], values[-1], name=""))
    look = {"name": _("You"), "mode": "lines+markers", "marker": {"size": 8}, **_hover(years, own)}
    traces.append(style.line(years, own, GREY, 4, **look))
    top = 1.1 * style.largest(own, floor, *(series(played) for _c, played in game.rivals)) or 1
    end = {"x": years[-1], "y": float(own[-1]), "xanchor": "left", "xshift": 11, "showarrow": False}
    return style.figure(
        traces,
        xaxis=style.year_axis(years[0] - 0.2, years[-1] + 1.9),
        yaxis=style.axis(title, (0, top)),
        shapes=[line for line in lines if line["y0"] < top],
        annotations=[{"text": f"<b>{style.text(_('You'))}</b>", **end}],
        meta={"columns": [_("series"), _("year"), title]},
    )


def _hover(years: Sequence[int], values: Array) -> style.Trace:
    words = [f"{year}: {numbers.amount(v)}" for year, v in zip(years, values, strict=True)]
    return {"hovertext": words, "hoverinfo": "text"}
