"""Indicators that need no population model."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count

import dash_mantine_components as dmc
import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.cohort_tests import folded
from mse_app.features.stock.figures import indicators
from mse_app.features.stock.shown import Shown, grid, part, warnings
from mse_app.results.parameter_words import figure_of
from mse_app.results.survey_words import status_in_words, title_of
from mse_app.ui import controls
from mse_app.ui.cards import chart
from mse_app.ui.notices import notice
from mse_app.ui.page import Slots, View
from mse_app.ui.reading import as_typed, typed_number
from mse_core.errors import InputError
from mse_core.fitting.indicators import Curve, Segmented, SurveyIndicators, survey_indicators
from mse_core.fitting.indicators.tables import MATURITY, NUMBERS, RECRUITS
from mse_core.i18n import N_, _
from mse_core.stocks.stock import Stock

NAME = N_("Survey indicators")
LIMIT = "survey_limit"
_TABLES = (NUMBERS, MATURITY, RECRUITS)


def applies(shown: Shown) -> bool:
    series = shown.stock.series
    has_index = series is not None and any(np.isfinite(v).any() for v in series.indices.values())
    return has_index or any(shown.stock.has_table(table.name) for table in _TABLES)


def layout(view: View, shown: Shown) -> list[Component | None]:
    """The box for a limit stands apart from what it redraws, or typing would lose its place."""
    stock, box = shown.stock, None
    with suppress(InputError):  # `draw` reports it.
        if survey_indicators(stock).spawners:
            usual = stock.manifest.reference_points.survey_limit
            about = _("In the survey's units. With none, the fitted breakpoint is the limit.")
            typed = view.query.get(LIMIT, "")
            box = controls.text(LIMIT, _("Your own limit"), typed, about, as_typed(usual or np.nan))
    status = html.Div(id="survey-status", className="part")
    return [
        part(_("Status against a survey limit"), "", status, dmc.Box(box, maw="32rem"))
        if box
        else html.Div(status, hidden=True),
        html.Div(id="indicators", className="parts"),
    ]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    stock = shown.stock
    try:
        found = survey_indicators(stock, _limit(view))
    except InputError as error:
        yield {"indicators": notice(str(error), "error")}
        return
    notes = list(found.notes)
    if absent := [f"{table.name}.csv" for table in _TABLES if not stock.has_table(table.name)]:
        words = _("More indicators appear when the stock's folder has these tables: {names}.")
        notes.append(words.format(names=", ".join(absent)))
    yield {
        "survey-status": _status(found),
        "indicators": [*_parts(stock, found), html.Div([notice(note) for note in notes])],
    }


def _limit(view: View) -> float | None:
    try:
        if not (text := view.query.get(LIMIT, "").strip()):
            return None
        if 0 < (limit := typed_number(text)) < np.inf:
            return limit
        view.problems[LIMIT] = _("The limit must be above 0.")
    except InputError as error:
        view.problems[LIMIT] = str(error)
    return None


def _status(found: SurveyIndicators) -> Component:
    if not (found.spawners and (status := found.status)):
        return notice(_("No breakpoint could be fitted. Give a limit to see the status."))
    title, reading = status_in_words(status)
    doubts = warnings(found.status_warnings)
    figure = indicators.against_limit(found.spawners, status.limit)
    return grid([chart("survey-limit", title, reading, *doubts, figure=figure)], "multiples")


def _parts(stock: Stock, found: SurveyIndicators) -> Iterator[Component]:
    slots = count()

    def plot(
        curve: Curve, title: str, reading: str, axis: str, by_cohort: bool = False
    ) -> Component:
        figure = indicators.indicator(curve, axis, by_cohort)
        return chart(f"indicator-{next(slots)}", title, reading, figure=figure)

    axis = _("Catch ({unit}) ÷ index").format(unit=stock.unit)
    usual = _("Higher means heavier fishing.")
    late = _("Higher means heavier fishing. Each catch is set against the autumn before it.")
    if ratios := [
        plot(curve, _(stock.index_label(name)), late if name in found.autumn else usual, axis)
        for name, curve in found.catch_over_index.items()
    ]:
        lead = _(
            "Catch divided by a survey index rises and falls with the fishing rate (F), and needs "
            "no model. Read the changes, not the level."
        )
        yield part(_("Fishing pressure"), lead, grid(ratios, "multiples"))

    by_age = [
        plot(
            curve,
            title_of("mortality", survey),
            _("How fast each cohort dwindles, from fishing and all else."),
            _("Z (a year)"),
            True,
        )
        for survey, curve in found.mortality.items()
    ] + [
        plot(
            curve,
            _("Spawning index, survey {survey}").format(survey=survey),
            _("The weight of mature fish in the survey."),
            _("Index (survey units)"),
        )
        for survey, curve in found.spawning_index.items()
    ]
    if strength := found.cohort_strength:
        reading = _("Above 1, more young fish than usual were born that year.")
        by_age.append(
            plot(strength, title_of("cohort_strength"), reading, _("× the average"), True)
        )
    for key, curve in found.half_mature.items():
        title = title_of("half_mature", key)
        axis = _("Age (years)") if key.startswith("age") else _("Length (cm)")
        by_age.append(plot(curve, title, _("A fall can be a sign of stress."), axis, True))
    if by_age:
        lead = _("Bands are 95% intervals.")
        yield part(_("Cohorts and spawners"), lead, grid(by_age, "multiples"), folded(found))
    if found.stock_recruit:
        yield _breakpoint(found.stock_recruit)


def _breakpoint(fit: Segmented) -> Component:
    words = _(
        "Recruitment falls when spawners are below {breakpoint} (95% interval {low} to {high}). "
        "That breakpoint is a candidate for the limit reference point."
    )
    figures = {name: figure_of(getattr(fit, name)) for name in ("breakpoint", "low", "high")}
    charts = [
        chart(
            "breakpoint",
            _("Spawners and recruits"),
            _("The shading is the 95% interval."),
            figure=indicators.breakpoint_fit(fit),
        ),
        chart(
            "breakpoint-profile",
            _("How well the breakpoint is known"),
            _("The data allow any breakpoint at which the curve is above the red line."),
            figure=indicators.breakpoint_profile(fit),
        ),
    ]
    title = _("A limit from the surveys")
    return part(title, words.format(**figures), *warnings(fit.warnings), grid(charts))
