"""Indicators that need no population model."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.figures import indicators
from mse_app.features.stock.shown import Shown, grid, part, warnings
from mse_app.results.parameter_words import figure_of
from mse_app.ui.cards import chart
from mse_app.ui.notices import notice
from mse_app.ui.page import Slots, View
from mse_core.errors import InputError
from mse_core.fitting.indicators import Curve, Segmented, SurveyIndicators, survey_indicators
from mse_core.fitting.indicators.tables import MATURITY, NUMBERS, RECRUITS
from mse_core.i18n import N_, _
from mse_core.stocks.stock import Stock

NAME = N_("Survey indicators")
_TABLES = (NUMBERS, MATURITY, RECRUITS)


def applies(shown: Shown) -> bool:
    series = shown.stock.series
    has_index = series is not None and any(np.isfinite(v).any() for v in series.indices.values())
    return has_index or any(shown.stock.has_table(table.name) for table in _TABLES)


def layout(view: View, shown: Shown) -> list[Component | None]:
    return [html.Div(id="indicators", className="parts")]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    stock = shown.stock
    try:
        found = survey_indicators(stock)
    except InputError as error:
        yield {"indicators": notice(str(error), "error")}
        return
    notes = list(found.notes)
    if absent := [f"{table.name}.csv" for table in _TABLES if not stock.has_table(table.name)]:
        words = _("More indicators appear when the stock's folder has these tables: {names}.")
        notes.append(words.format(names=", ".join(absent)))
    yield {"indicators": [*_parts(stock, found), html.Div([notice(note) for note in notes])]}


def _parts(stock: Stock, found: SurveyIndicators) -> Iterator[Component]:
    slots = count()

    def plot(
        curve: Curve, title: str, reading: str, axis: str, by_cohort: bool = False
    ) -> Component:
        figure = indicators.indicator(curve, axis, by_cohort)
        return chart(f"indicator-{next(slots)}", title, reading, figure=figure)

    axis = _("Catch ({unit}) ÷ index").format(unit=stock.unit)
    if ratios := [
        plot(curve, _(stock.index_label(name)), _("Higher means heavier fishing."), axis)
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
            _("Total mortality, survey {survey}").format(survey=survey),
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
        by_age.append(plot(strength, _("Cohort strength"), reading, _("× the average"), True))
    maturing = {
        "age": (_("Age at 50% maturity"), _("Age (years)")),
        "length": (_("Length at 50% maturity"), _("Length (cm)")),
    }
    for measure, curve in found.half_mature.items():
        title, axis = maturing[measure]
        by_age.append(plot(curve, title, _("A fall can be a sign of stress."), axis, True))
    if by_age:
        lead = _("Bands are 95% intervals.")
        yield part(_("Cohorts and spawners"), lead, grid(by_age, "multiples"))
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
