"""The map: one figure of the current MP, over two of its settings."""

from collections.abc import Iterator
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.frontier.figures import settings_words
from mse_app.features.frontier.map_figure import setting_map
from mse_app.figures.style import blank
from mse_app.results import frontiers
from mse_app.results.frontiers import Family
from mse_app.ui import controls, rule_menu, variants
from mse_app.ui.attributes import attrs
from mse_app.ui.cards import chart
from mse_app.ui.figure_choice import FigureChoice, variable_settings
from mse_app.ui.page import Slots, View, action_name
from mse_app.ui.reading import read_choice
from mse_app.ui.verdicts import emphasised
from mse_core.decisions.scoring.measures import in_words
from mse_core.decisions.search.sweep import HeatMap
from mse_core.decisions.search.trials import merit
from mse_core.errors import InputError
from mse_core.i18n import _, in_a_list
from mse_core.procedures.registry import rule_id

KEYS = ("map", "shade")


class SettingMap:
    def __init__(self, view: View) -> None:
        self.view, self.scenario = view, view.scenario
        current = self.scenario.current
        self.figure = FigureChoice.read(view, "shade", frontiers.usual_axes(self.scenario)[1])
        self.options: dict[str, dict[str, str]] = {}  # By key, for the two axes.
        varied: list[str] = []
        for axis in ("across", "up"):
            left = {
                n: s for n, s in variable_settings(current.procedure).items() if n not in varied
            }
            key = f"map.{rule_id(type(current.procedure))}.{axis}"
            self.options[key] = left
            # The setting now chosen for the other axis is no mistake: it just gives way.
            is_taken = view.query.get(key) in varied
            usual = next(iter(left))
            varied.append(usual if is_taken else read_choice(view, key, left, usual))
        self.family = Family(current.spec, current.procedure, tuple(varied))

    def side(self) -> list[Any]:
        labels = _("Setting across"), _("Setting up")
        axes = zip(self.options.items(), labels, self.family.vary, strict=True)
        return [
            rule_menu.rule_choice(self.scenario),
            *(
                controls.choice(key, label, left, name, rebuild=True)
                for (key, left), label, name in axes
            ),
            *self.figure.controls(_("Figure to shade")),
        ]

    def results(self) -> list[Component]:
        reading = _(
            "Each cell is the rule at one pair of settings. Those inside the outline meet every "
            "objective. The star is your rule now. Click a cell to explore it."
        )
        picture = chart("map", _("One figure over two settings"), reading, look="tall")
        return [html.Div(picture, **attrs(data_opens=action_name(variants.explore)))]

    def draw(self) -> Iterator[Slots]:
        scenario, measure = self.scenario, self.figure.measure
        try:
            found = frontiers.mapped(
                scenario.study, self.family, measure, scenario.objectives, self.view.progress
            )
        except InputError as error:
            yield {"headline": str(error), "findings": [], "map": blank()}
            return
        figure = setting_map(
            found,
            self.family,
            measure,
            scenario.stock.unit,
            scenario.current,
            has_objectives=bool(scenario.objectives),
        )
        yield {"map": figure, **self._summary(found)}

    def _summary(self, found: HeatMap) -> Slots:
        stock, measure = self.scenario.stock, self.figure.measure
        tried = [point for row in found.rows for point in row if point]
        passing = [point for point in tried if point.met]
        if not self.scenario.objectives:
            words = _(
                "{tried} pairs of settings were tried. Add an objective to see which meet it."
            )
        else:
            words = _("{passing} of the {tried} pairs of settings tried meet every objective.")
        headline = emphasised(words, passing=str(len(passing)), tried=str(len(tried)))
        if not passing:
            return {"headline": headline, "findings": []}
        top = max(passing, key=lambda point: merit(measure, point.figures[0]))
        best = _("The best of them gives {value}, with {settings}.").format(
            value=in_words(measure, top.figures[0].value, stock.unit),
            settings=in_a_list(settings_words(top, stock.unit)),
        )
        buttons = variants.keep_buttons(stock, self.family.variant(top.values))
        return {
            "headline": headline,
            "warnings": [*self.scenario.study.warnings, *top.warnings],
            "findings": [html.Li([best, " ", buttons])],
        }
