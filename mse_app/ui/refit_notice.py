"""Says that a user's refit is in use, on any page that shows results."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.visitor import visitor
from mse_app.scenario.scenario import Scenario
from mse_app.ui.buttons import edit_button, page_link
from mse_app.ui.notices import notice
from mse_core.i18n import _


def refit_notice(scenario: Scenario) -> list[Component]:
    if "refit" not in scenario.om_changes:
        return []
    # Setting `om` clears every change to it, so the others are set again.
    others = {f"om.{name}": text for name, text in scenario.om_changes.items() if name != "refit"}
    back = edit_button(
        _("Back to the original fit"), {"om": scenario.om or None, **others}, "small"
    )
    words = html.Span(_("A refit is in use: these results are not those of the original fit."))
    keep = page_link(_("Keep this model"), "/models", "button small")
    buttons = html.Span([keep if visitor().is_member else None, back], className="tools")
    return [notice(html.Span([words, buttons], className="refit-notice"))]
