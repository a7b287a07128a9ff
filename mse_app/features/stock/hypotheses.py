"""The way on from a fit that cannot tell the stock's status."""

from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks
from mse_app.access.levels import Access
from mse_app.features.stock.shown import Shown
from mse_app.ui.buttons import action_button, edit_button
from mse_app.ui.page import Outcome, View, action
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.i18n import _
from mse_core.importing.hypotheses import with_hypotheses
from mse_core.models.choose import default_models
from mse_core.models.production.model import Production


def offer(shown: Shown) -> list[Component]:
    model = shown.model
    is_bayesian = isinstance(model, Production) and isinstance(model.fit, BayesianFit)
    if not (is_bayesian and shown.stock.series):
        return []
    buttons = [edit_button(_("State what you know"), {"topic": "refit"})]
    if shown.om not in default_models(shown.stock):
        return [html.Div(buttons, className="tools")]
    words = _(
        "You can still choose a rule: try each on a depleted, a fully fished and a lightly fished "
        "stock, as far as the data allow them."
    )
    buttons.insert(0, action_button(_("Weigh the hypotheses"), weigh, look="primary"))
    return [html.P(words), html.Div(buttons, className="tools")]


@action(Access.CHANGE)
def weigh(view: View) -> Outcome:
    shown = Shown.of(view.scenario)
    files = with_hypotheses(shown.stock, shown.om, progress=view.progress)
    change = _("Hypotheses on its status were added.")
    stock = own_stocks.revise_or_copy(shown.stock, files, change, view.progress)
    message = _("The hypotheses have equal weights. Change them on the Compare page.")
    return Outcome({"stock": stock.id, "om": None}, message=message)
