"""For one rule: which uncertainty matters most, and its futures under every model."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.features.compare.charts import focus_choice, focused
from mse_app.figures import fans
from mse_app.figures.across_models import bars_across, overlaid
from mse_app.results import comparisons, frontiers, summaries
from mse_app.results.findings import name, title
from mse_app.results.summaries import MEDIAN
from mse_app.results.uncertainty import uncertainty
from mse_app.scenario.candidates import Candidate
from mse_app.ui.cards import chart
from mse_app.ui.notices import notice
from mse_app.ui.page import Slots, View
from mse_app.ui.verdicts import emphasised
from mse_core import numbers
from mse_core.decisions.scoring.comparison import Comparison
from mse_core.errors import InputError
from mse_core.i18n import N_, _, captioned, mid_sentence
from mse_core.progress import part_of

_OVERLAID = {"b_bmsy": N_("Stock size"), "catch": N_("Catch")}


def layout(view: View) -> list[Component]:
    return [
        html.Div(focus_choice(view, _("Rule")), className="tools"),
        html.Div(id="uncertainty", className="stack"),
        html.Div(id="overlaid", className="grid"),
    ]


def draw(view: View, found: Comparison) -> Iterator[Slots]:
    rule = view.scenario.candidates[focused(view)]
    yield {"uncertainty": _uncertainty(view, rule)}
    yield {"overlaid": _under_each_model(view, rule)}


def _uncertainty(view: View, rule: Candidate) -> list[Component]:
    scenario = view.scenario
    if not scenario.study.lead.outline.is_random:
        return [notice(_("Hindsight replays the past, so nothing is random"))]
    measures = [*frontiers.usual_axes(scenario)[::-1]]
    found = uncertainty(scenario.study, rule.procedure, measures, view.progress)
    shares = dict(sorted(found.shares.items(), key=lambda pair: -pair[1]))
    words = _("Under {rule}, the stock's final size depends most on this: {source}.")
    lead = emphasised(words, rule=name(rule), source=mid_sentence(_(next(iter(shares)))))
    reading = _("Each one's part in the spread of the stock's final size. The parts overlap.")
    spread = bars_across({_(source): share for source, share in shares.items()}, numbers.percent)
    cards = [chart("doubt-shares", _("Where the doubt comes from"), reading, figure=spread)]
    cases = {_("As it is"): found.whole}
    cases |= {captioned(_("Without"), mid_sentence(_(n))): c for n, c in found.without.items()}
    cases[_("Without any of these")] = found.left
    reading = _("The same futures, with one source of error switched off at a time.")
    for place, measure in enumerate(measures):
        values = {label: case.figures[place] for label, case in cases.items()}
        figure = bars_across(values, measure.show, _("As it is"))
        words = title(measure, scenario.stock.unit)
        cards.append(chart(f"doubt-{place}", words, reading, figure=figure))
    return [html.P(lead, className="finding"), html.Div(cards, className="multiples")]


def _under_each_model(view: View, rule: Candidate) -> list[Component]:
    scenario, outlooks = view.scenario, {}
    entries = scenario.stock.manifest.oms
    for done, (om, entry) in enumerate(entries.items()):
        try:
            study = comparisons.under_model(scenario, om)
            progress = part_of(view.progress, done, len(entries))
            outlook = summaries.outlook(study, study.procedure(rule.spec), progress)
        except InputError:  # "Where rules break" gives the reason.
            continue
        outlooks[_(entry.label) or om] = outlook
    past, cards = summaries.past(scenario.study), []
    reading = _("The median future under each model in which this rule can run.")
    for series, words in _OVERLAID.items() if len(outlooks) > 1 else ():
        axis, shapes = fans.series_axis(series, scenario.stock, past)
        lines = {label: (o.years, o.fans[series][MEDIAN]) for label, o in outlooks.items()}
        figure = overlaid(lines, axis, shapes=shapes[:1], legend={"font": {"size": 10}})
        cards.append(chart(f"overlaid-{series}", _(words), reading, figure=figure, look="tall"))
    return cards
