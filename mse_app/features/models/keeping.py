"""Keeping the scenario's refitted or changed OM as one of the stock's own."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks
from mse_app.access.levels import Access
from mse_app.scenario.candidates import in_figures
from mse_app.scenario.scenario import KEYS, Scenario, sound
from mse_app.ui import controls
from mse_app.ui.buttons import action_button, page_link
from mse_app.ui.cards import card, tools
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action
from mse_app.ui.typed_text import tidy
from mse_core import specs
from mse_core.errors import look_up
from mse_core.i18n import N_, _, captioned, in_a_list
from mse_core.importing.own_models import Use, with_model
from mse_core.models.choose import default_models
from mse_core.stocks.manifest import Role
from mse_core.stocks.stock import Stock

LONGEST_LABEL = 60
_REPLACING = "replacing"
_USES: dict[str, tuple[Role, str, str]] = {
    "reference": (
        "reference",
        N_("Pool it with the reference models"),
        N_("It is plausible too, so it counts in every result, by its weight."),
    ),
    _REPLACING: (
        "reference",
        N_("Use it in place of the original"),
        N_("It is better. The original stays, as an alternative."),
    ),
    "robustness": (
        "robustness",
        N_("Make it a robustness test"),
        N_("It is less likely, but a rule should survive it."),
    ),
    "alternative": (
        "alternative",
        N_("Only keep it"),
        N_("It is in the menu of models, and counts only when chosen."),
    ),
}


def keeping_card(scenario: Scenario) -> Component:
    if not scenario.om_changes:
        how = _("Refit a model or change its settings. Then come back to keep it under a name.")
        links = [
            page_link(_("Change its settings on Explore"), "/explore", "button"),
            page_link(_("Refit it on the Stock page"), "/stock", "button"),
        ]
        return card(_("Make a model of your own"), how, tools(*links), look="form")
    source = _source(scenario)
    can_replace = specs.split(source)[0] in default_models(scenario.stock)
    options = [
        dmc.Radio(value=key, label=_(label), description=_(help), size="xs")
        for key, (_role, label, help) in _USES.items()
        if can_replace or key != _REPLACING
    ]
    name = dmc.TextInput(
        id=controls.field("label"),
        label=_("Name"),
        value="",
        size="xs",
        autoComplete="off",
        inputProps={"maxLength": LONGEST_LABEL},
    )
    use = dmc.RadioGroup(
        html.Div(options, className="radios"),
        id=controls.field("use"),
        label=_("What it is for"),
        value="reference",
        size="xs",
    )
    return card(
        _("Keep the model that you have now"),
        captioned(scenario.study.label(source), _changes_in_words(scenario)),
        html.Div(name, className="fields"),
        use,
        copy_notice(scenario.stock),
        html.Div(action_button(_("Keep this model"), keep_model, look="primary")),
        look="form",
    )


def copy_notice(stock: Stock) -> Component | None:
    if own_stocks.may_change(stock):
        return None
    return notice(_("This stock is not yours to change, so you will get a copy of your own."))


def reopened(scenario: Scenario, stock: Stock, message: str, om: str | None = None) -> Outcome:
    """The scenario's rules, objectives and size, on the stock as it now is."""
    kept = {
        key: values
        for key, values in scenario.query.values.items()
        if key.partition(".")[0] in set(KEYS) - {"om", "weight"}
    }
    return Outcome({**kept, "stock": stock.id, "om": om}, message=message)


@action(Access.CHANGE)
def keep_model(view: View) -> Outcome:
    scenario, chosen = sound(view.scenario), str(view.form.get("use") or "reference")
    label = tidy(str(view.form.get("label") or ""), _("Name"), LONGEST_LABEL, is_needed=True)
    use = Use(label, look_up(_("choice"), chosen, _USES)[0])
    name, files = with_model(scenario.stock, _source(scenario), use, chosen == _REPLACING)
    change = _("The model “{name}” was added.").format(name=label)
    stock = own_stocks.revise_or_copy(scenario.stock, files, change, view.progress)
    return reopened(scenario, stock, change, name if use.role == "alternative" else None)


def _source(scenario: Scenario) -> str:
    """The spec of the OM to keep: of several that are pooled, the heaviest."""
    return max(scenario.study.weights, key=scenario.study.weights.__getitem__)


def _changes_in_words(scenario: Scenario) -> str:
    model = scenario.study.lead.model
    settings = model.settings()
    changes = [
        f"{_(settings[name].label)} {in_figures(settings[name], getattr(model, name), text)}"
        for name, text in scenario.om_changes.items()
        if name in settings
    ]
    return in_a_list([*[_("Your refit")] * ("refit" in scenario.om_changes), *changes])
