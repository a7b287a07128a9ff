"""The charts under the scorecard, one topic at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.figures import compare as figures
from mse_app.figures.kobe import kobe, with_key
from mse_app.results import comparisons, frontiers, summaries
from mse_app.ui import controls
from mse_app.ui.cards import chart, legend
from mse_app.ui.criteria import added, findings_of
from mse_app.ui.figure_choice import FigureChoice
from mse_app.ui.page import Slots, View
from mse_app.ui.reading import read_choice
from mse_core.decisions.scoring.comparison import Comparison
from mse_core.decisions.scoring.measures import Measure, Statistic, parse_measure
from mse_core.i18n import N_, _, captioned

AXES = ("across", "up")
_BARS, _FOCUS, _SERIES = "compare.bars", "compare.focus", "compare.series"
_BAR_KINDS = {
    "half": N_("The middle half of futures"),
    "most": N_("9 in 10 futures"),
    "error": N_("Twice the Monte Carlo error"),
}
_FAN_ROWS = {"half": [1, 3], "most": [0, 4]}
_SERIES_NAMES = {"b_bmsy": N_("Stock size"), "catch": N_("Catch"), "f_fmsy": N_("Fishing rate")}
_MOST_SPOKES = 6
_SPOKES = ("mean_catch", "final_b_bmsy", "aav", "risk1", "p_kobe_green", "largest_cut")
_BOXES = ("mean_catch", "final_b_bmsy", "min_b_bmsy", "aav", "catch_rate", "aav_catch")


def trade_offs(view: View) -> list[Component]:
    across, up = _axes(view)
    tools = [
        *across.controls(_("Across")),
        *up.controls(_("Up")),
        _choice(view, _BARS, _("Bars show"), _BAR_KINDS),
    ]
    reading = _(
        "Each point is a rule. Green shading meets the objectives that are about these two "
        "figures. For a chance, or the lowest or highest futures, a bar is twice the Monte Carlo "
        "error."
    )
    key = legend(view.scenario.candidates)
    cards = [
        chart(
            "trade-off",
            _("One figure against another (trade-off)"),
            reading,
            html.Div(tools, className="tools"),
            key,
            look="tall",
        ),
        chart(
            "radar",
            _("Strengths and weaknesses (radar)"),
            _(
                "Further out is better: more catch, but less risk or change. Each spoke runs from "
                "the worst of these rules to the best, so a small difference can look large. "
                "Metrics that you add come first."
            ),
            look="tall",
        ),
    ]
    return [html.Div(cards, className="grid uneven")]


def draw_trade_offs(view: View, found: Comparison) -> Iterator[Slots]:
    scenario, progress = view.scenario, view.progress
    study, candidates, unit = scenario.study, scenario.candidates, scenario.stock.unit
    across, up = axes = [choice.measure for choice in _axes(view)]
    # An objective knows which year is the worst for it.
    judged = {objective.measure: objective for objective in scenario.objectives}
    points = comparisons.compare(study, candidates, [judged.get(m, m) for m in axes], progress)
    rows = _FAN_ROWS.get(_read(view, _BARS, _BAR_KINDS), [])
    bars = comparisons.bars(study, candidates, points, rows, progress)
    spokes = _with_added(view, _SPOKES)[:_MOST_SPOKES]
    shapes = comparisons.compare(study, candidates, spokes, progress)
    yield {
        "trade-off": figures.intervals(
            (across, up), unit, candidates, points.values, bars, scenario.objectives
        ),
        "radar": figures.radar(spokes, unit, candidates, shapes),
    }


def status(view: View) -> list[Component]:
    focus = focus_choice(view, _("Dots, track and shares are for"))
    reading = _(
        "Letters are each rule's median in the last year; dots are single futures. "
        "Green is enough fish, fished lightly."
    )
    tools = html.Div(focus, className="tools"), legend(view.scenario.candidates)
    where = chart(
        "kobe",
        _("Where the stock ends up (Kobe plot)"),
        with_key(reading),
        *tools,
        look="tall",
    )
    through = _multiples(
        view,
        "quadrants",
        _("The stock's state, year by year"),
        _("Each bar is all the futures in one year, split among the Kobe plot's colours."),
    )
    return [html.Div([where, through], className="grid status")]


def draw_status(view: View, found: Comparison) -> Iterator[Slots]:
    scenario, outlooks = view.scenario, findings_of(view).outlooks
    slots = {f"quadrants-{i}": figures.quadrants_by_year(o) for i, o in enumerate(outlooks)}
    yield slots | {
        "kobe": kobe(summaries.past(scenario.study), scenario.candidates, outlooks, focused(view))
    }


def over_time(view: View) -> list[Component]:
    reading = _(
        "The line is the median. Bands hold 5 and 9 in 10 futures; thin lines are single ones. "
        "All the charts share one scale."
    )
    choice = html.Div(_choice(view, _SERIES, _("Show"), _SERIES_NAMES), className="tools")
    return [_multiples(view, "series", _("Each rule's futures"), reading, choice)]


def draw_over_time(view: View, found: Comparison) -> Iterator[Slots]:
    scenario, series = view.scenario, _read(view, _SERIES, _SERIES_NAMES)
    past = summaries.past(scenario.study)
    drawn = figures.multiples(
        series, scenario.stock, past, scenario.candidates, findings_of(view).outlooks
    )
    yield {f"series-{i}": figure for i, figure in enumerate(drawn)}


def spread(view: View) -> list[Component]:
    reading = _("A box holds half of the futures, and its whiskers 9 in 10. The bar is the median.")
    waits = reading + " " + _("What runs off the top is not reached within the run.")
    cards = [
        chart(f"box-{i}", _box_title(measure), waits if measure.metric.unit == "years" else reading)
        for i, measure in enumerate(_boxed(view))
    ]
    return [legend(view.scenario.candidates), html.Div(cards, className="grid")]


def draw_spread(view: View, found: Comparison) -> Iterator[Slots]:
    study, candidates = view.scenario.study, view.scenario.candidates
    yield {
        f"box-{i}": figures.boxes(measure, study.stock.unit, candidates, spreads)
        for i, measure in enumerate(_boxed(view))
        for spreads in [comparisons.spreads(study, candidates, measure, view.progress)]
    }


def _axes(view: View) -> tuple[FigureChoice, FigureChoice]:
    risk, catch = frontiers.usual_axes(view.scenario)
    return FigureChoice.read(view, AXES[0], risk), FigureChoice.read(view, AXES[1], catch)


def _with_added(view: View, usual: Sequence[str]) -> list[Measure]:
    return list(dict.fromkeys([*added(view), *map(parse_measure, usual)]))


def _boxed(view: View) -> list[Statistic]:
    measures = [m for m in _with_added(view, _BOXES) if isinstance(m, Statistic)]
    spreading = [m for m in measures if not m.metric.is_probability]
    return list(dict.fromkeys(Statistic(m.metric, "median", m.window) for m in spreading))


def _box_title(measure: Statistic) -> str:
    label = _(measure.metric.label)
    return f"{label}, {measure.window.words()}" if measure.window.text else label


def focus_choice(view: View, label: str) -> Component:
    """The rule in focus may have been unpinned since, which is no mistake."""
    rules = {c.mark: captioned(c.mark, c.label) for c in view.scenario.candidates}
    chosen = view.query.get(_FOCUS) if view.query.get(_FOCUS) in rules else "best"
    return controls.choice(_FOCUS, label, {"best": _("The leading rule")} | rules, chosen)


def focused(view: View) -> int:
    marks, chosen = [c.mark for c in view.scenario.candidates], view.query.get(_FOCUS)
    return marks.index(chosen) if chosen in marks else findings_of(view).contenders[0]


def _multiples(view: View, slot: str, title: str, reading: str, *tools: Any) -> Component:
    cards = [
        chart(f"{slot}-{i}", captioned(c.mark, c.label), "")
        for i, c in enumerate(view.scenario.candidates)
    ]
    words = html.Div([html.H2(title), html.P(reading, className="reading")])
    top = html.Div([words, *tools], className="heading")
    return html.Section([top, html.Div(cards, className="multiples")], className="topic")


def _choice(view: View, key: str, label: str, options: dict[str, str]) -> Component:
    names = {value: _(words) for value, words in options.items()}
    return controls.choice(key, label, names, _read(view, key, options))


def _read(view: View, key: str, options: dict[str, str]) -> str:
    return read_choice(view, key, options, next(iter(options)))
