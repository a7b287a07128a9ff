"""The list of a stock's OMs, in which each can be renamed, weighted, given a role or removed."""

from typing import cast

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks
from mse_app.access.levels import Access
from mse_app.features.models.keeping import LONGEST_LABEL, copy_notice, reopened
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls
from mse_app.ui.buttons import action_button, page_link
from mse_app.ui.cards import card, tools
from mse_app.ui.page import Outcome, View, action
from mse_app.ui.reading import as_typed, typed_number
from mse_app.ui.typed_text import tidy
from mse_core.errors import located, look_up
from mse_core.i18n import N_, _, in_a_list
from mse_core.importing.own_models import Use, declared_models, with_uses
from mse_core.stocks.manifest import ModelEntry, Role
from mse_core.stocks.usual_trials import USUAL_TRIALS

_REMOVED = "removed"
_ROLES = {
    "reference": N_("Reference model"),
    "robustness": N_("Robustness test"),
    "alternative": N_("Alternative"),
    _REMOVED: N_("Remove it"),
}


def uses_card(scenario: Scenario) -> Component:
    entries, listed = scenario.stock.manifest.oms, _listed(scenario)
    usual = in_a_list(_(entry.label) or om for om, entry in entries.items() if om not in listed)
    return card(
        _("The stock's models"),
        _(
            "Results pool the reference models, each by its weight. Robustness tests show where "
            "a rule breaks, and follow the models in use."
        ),
        html.Div([_row(name, entries[name]) for name in listed], className="model-rows"),
        html.P(
            _("The usual tests are always there: {tests}.").format(tests=usual), className="help"
        ),
        copy_notice(scenario.stock),
        tools(
            action_button(_("Save changes"), save_uses, look="primary"),
            page_link(_("Compare rules under them"), "/compare", "button"),
        ),
        look="form",
    )


@action(Access.CHANGE)
def save_uses(view: View) -> Outcome:
    scenario = view.scenario
    entries = scenario.stock.manifest.oms
    uses = {name: _read(view, name, entries[name]) for name in _listed(scenario)}
    change, files = _("The models were changed."), with_uses(scenario.stock, uses)
    stock = own_stocks.revise_or_copy(scenario.stock, files, change, view.progress)
    if stock.id == scenario.stock.id:
        return Outcome(message=_("Nothing was changed."))
    return reopened(scenario, stock, change)


def _listed(scenario: Scenario) -> list[str]:
    entries = scenario.stock.manifest.oms
    return [
        name
        for name in declared_models(scenario.stock)
        if not (name in USUAL_TRIALS and entries[name].role == "robustness")
    ]


def _row(name: str, entry: ModelEntry) -> Component:
    label = dmc.TextInput(
        id=controls.field(f"label.{name}"),
        label=_("Name"),
        value=_(entry.label) or name,
        size="xs",
        autoComplete="off",
    )
    role = dmc.Select(
        id=controls.field(f"role.{name}"),
        label=_("What it is for"),
        data=[{"value": key, "label": _(words)} for key, words in _ROLES.items()],
        value=entry.role,
        allowDeselect=False,
        size="xs",
    )
    weight = dmc.TextInput(
        id=controls.field(f"weight.{name}"),
        label=_("Weight"),
        value=as_typed(entry.weight),
        size="xs",
        autoComplete="off",
    )
    return html.Fieldset(
        [html.Legend(_(entry.label) or name, className="unseen"), label, role, weight]
    )


def _read(view: View, name: str, entry: ModelEntry) -> Use | None:
    """What is left as it was shown stays as it is stored, so that it can still be translated."""
    shown = _(entry.label) or name
    label, role, weight = (
        str(view.form.get(f"{key}.{name}") or "") for key in ("label", "role", "weight")
    )
    if role == _REMOVED:
        return None
    with located(shown):
        look_up(_("choice"), role or entry.role, _ROLES)
        is_renamed = label.strip() not in ("", shown)
        is_reweighted = weight.strip() not in ("", as_typed(entry.weight))
        return Use(
            tidy(label, _("Name"), LONGEST_LABEL, is_needed=True) if is_renamed else entry.label,
            cast(Role, role or entry.role),
            typed_number(weight.strip()) if is_reweighted else entry.weight,
        )
