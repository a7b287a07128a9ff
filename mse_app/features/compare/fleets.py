"""Who takes the catch under each rule, where the stock has several fleets."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.results import comparisons
from mse_app.results.findings import name
from mse_app.ui.cards import card, table
from mse_app.ui.page import Slots, View
from mse_core import numbers
from mse_core.decisions.scoring.comparison import Comparison
from mse_core.i18n import N_, _

TITLE = N_("Catch by fleet")
_SLOT = "fleets"


def layout(view: View) -> list[Component]:
    reading = _(
        "Each fleet's average dead catch in {unit} a year: the median, and a range that holds 9 "
        "futures in 10. Fleets keep their shares of the fishing rate, and have no quotas of "
        "their own."
    )
    return [card(_(TITLE), reading.format(unit=view.scenario.stock.unit), html.Div(id=_SLOT))]


def draw(view: View, _found: Comparison) -> Iterator[Slots]:
    study, candidates = view.scenario.study, view.scenario.candidates
    catches = [comparisons.fleet_catches(study, c.procedure, view.progress) for c in candidates]
    rows = ([fleet, *(_cell(each[fleet]) for each in catches)] for fleet in study.fleets)
    yield {_SLOT: table([_("Fleet"), *map(name, candidates)], rows, _(TITLE), stacks=True)}


def _cell(figures: dict[str, float]) -> list[Component | str]:
    median, low, high = (numbers.amount(figures[key]) for key in ("median", "q05", "q95"))
    return [median, html.P(f"{low}–{high}", className="help")]
