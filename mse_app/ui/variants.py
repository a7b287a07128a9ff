"""An MP that a search found: its settings in words, and the buttons that keep it."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.scenario.candidates import describe
from mse_app.ui.buttons import action_button, icon, labelled
from mse_app.ui.page import Outcome, View, action
from mse_core import numbers, specs
from mse_core.decisions.scoring.measures import Measure, in_words
from mse_core.decisions.search.trials import Figure
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.stock import Stock


def with_error(measure: Measure, figure: Figure, stock_unit: str) -> str:
    """As in "0.200 B/K ± 0.0031"."""
    if measure.is_share:
        value, error = numbers.percent(figure.value, 1), numbers.percent(figure.se, 1)
    else:
        value, error = in_words(measure, figure.value, stock_unit), numbers.amount(figure.se, 2)
    return f"{value} ±\N{NO-BREAK SPACE}{error}" if figure.se > 1e-9 * figure.value else value


def keep_buttons(stock: Stock, spec: str) -> Component:
    name = describe(stock, spec)
    opening = labelled(_("Explore {name}").format(name=name))
    pinning = labelled(_("Pin {name}").format(name=name))
    buttons = [
        action_button([_("Explore"), icon("arrow")], explore, spec, "small", **opening),
        action_button([icon("pin"), _("Pin")], pin, spec, "small", **pinning),
    ]
    return html.Div(buttons, className="keep")


@action(Access.VIEW)
def explore(view: View) -> Outcome:
    view.scenario.study.procedure(view.argument)
    name, changes = specs.split(view.argument)
    # One key for each setting, so that each slider's reset works.
    settings = {f"mp.{setting}": text for setting, text in changes.items()}
    return Outcome({"mp": name, **settings}, path="/explore")


@action(Access.VIEW)
def pin(view: View) -> Outcome:
    scenario = view.scenario
    procedure = scenario.study.procedure(view.argument)
    for pinned in scenario.pinned:
        if pinned.procedure == procedure:
            raise InputError(_("This rule is already pinned, as {mark}.").format(mark=pinned.mark))
    message = _("Pinned {name}.").format(name=describe(scenario.stock, view.argument))
    return Outcome(scenario.pinning(view.argument), message=message)
