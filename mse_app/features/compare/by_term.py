"""The main figures in the short, medium and long term, side by side."""

from dash import html
from dash.development.base_component import Component

from mse_app.results import comparisons
from mse_app.results.findings import Findings, title
from mse_app.ui.cards import named, table
from mse_app.ui.notices import notice
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.i18n import N_, _

_FIGURES = ("mean_catch.median", "risk3.mean", "final_b_bmsy.median")
_TERMS = (N_("Short term"), N_("Medium term"), N_("Long term"))


def terms_of(years: range) -> list[range]:
    """The first quarter of the years, the second, and the last half: ICES's 5, 5 and 10 of 20."""
    quarter, half = max(len(years) // 4, 1), max(len(years) // 2, 2)
    return [years[:quarter], years[quarter:half], years[half:]]


def by_term(findings: Findings) -> Component:
    scenario = findings.scenario
    terms = terms_of(scenario.study.lead.years)
    if not all(terms):
        return notice(_("The run is too short to be split into three terms."))
    spans = [f"{term[0]}..{term[-1]}" for term in terms]
    header = [
        [_(name), html.Small("–".join(dict.fromkeys(span.split(".."))))]
        for name, span in zip(_TERMS, spans, strict=True)
    ]

    def one(figure: str) -> Component:
        measures = [parse_measure(f"{figure}@{span}") for span in spans]
        found = comparisons.compare(
            scenario.study, scenario.candidates, measures, findings.progress
        )
        rows = (
            [named(scenario.candidates[mp]), *map(measures[0].show, found.values[mp].tolist())]
            for mp in findings.ranked
        )
        label = title(parse_measure(figure), scenario.stock.unit)
        return table([label, *header], rows, label)

    return html.Div([*map(one, _FIGURES)], className="by-term")
