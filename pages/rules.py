"""Every rule: what it does, where it is used, and whether this stock's data can support it."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.results.curve_points import first_curve
from mse_app.scenario.candidates import edit_for
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls, rule_menu, variants
from mse_app.ui.buttons import action_button, icon, page_link
from mse_app.ui.cards import heading
from mse_app.ui.page import Outcome, Page, View, action
from mse_app.ui.rule_menu import Offer
from mse_core import specs
from mse_core.errors import InputError, on_a_page
from mse_core.i18n import N_, _, ngettext
from mse_core.procedures.procedure import Needs
from mse_core.procedures.registry import presets, rule_label, rule_summary


def layout(view: View) -> Component:
    scenario = view.scenario
    title = _("Rules for {stock}").format(stock=_(scenario.stock.name))
    lead = _("Grouped by the data that they need. Those that this stock's data support come first.")
    own = [icon("plus"), _("Draw your own")]
    tools = [
        page_link(_("Back to Explore"), "/explore", "button"),
        action_button(own, variants.explore, first_curve(scenario.study), "primary"),
    ]
    met = rule_menu.needs_met(scenario)
    groups = [
        _group(scenario, needs, offers, needs in met)
        for needs, offers in rule_menu.offers(scenario).items()
    ]
    parts = [heading(title, lead, *tools), *groups, _ready_made(scenario)]
    return html.Div(parts, className="sheet rule-list")


def _ready_made(scenario: Scenario) -> Component:
    stock = scenario.stock
    cards = [
        _card(_(entry.label) or name, _(entry.description), "", variants.keep_buttons(stock, name))
        for name, entry in presets(stock).items()
        if scenario.study.can_run(name)
    ]
    return _fold(_("Ready-made for this stock"), cards)


def _group(scenario: Scenario, needs: Needs, offers: list[Offer], is_met: bool) -> Component:
    if is_met:
        fit = html.Span([icon("check"), _("This stock has the data")], className="verdict met")
    elif all(offer.refusal and not offer.lacking for offer in offers):
        fit = html.Span(_("This stock lacks the data"), className="verdict")
    else:
        fit = html.Span(_("Only with simulated data"), className="verdict")
    cards = [_offer_card(scenario, o) for o in sorted(offers, key=lambda o: bool(o.refusal))]
    return _fold(_(needs.value), cards, fit, is_met)


def _fold(
    title: str, cards: list[Component], fit: Component | None = None, is_open: bool = False
) -> Component:
    count = ngettext("{count} rule", "{count} rules", len(cards)).format(count=len(cards))
    top = html.Summary([html.H2(title), html.Span(count, className="help"), fit])
    return html.Details([top, html.Div(cards, className="rule-cards")], open=is_open)


def _card(label: str, summary: str, used_in: str, *rest: Component) -> Component:
    about = [html.H3(label), html.P(summary), html.P(_(used_in), className="help")]
    return html.Div([*about, *rest], className="card")


def _offer_card(scenario: Scenario, offer: Offer) -> Component:
    about = rule_label(offer.rule), rule_summary(offer.rule), offer.rule.used_in
    if not offer.refusal:
        return _card(*about, variants.keep_buttons(scenario.stock, offer.name))
    boxes = [
        dmc.TextInput(
            id=controls.field(f"{offer.name}.{each.name}"), label=_(each.label), size="xs"
        )
        for each in offer.lacking
    ]
    going = action_button([_("Explore"), icon("arrow")], explore_with, offer.name, "small")
    form = [controls.fold(_("Give what it lacks"), [*boxes, going])] if boxes else []
    return _card(*about, html.P(offer.refusal, className="help refusal"), *form)


@action(Access.VIEW)
def explore_with(view: View) -> Outcome:
    """The rule in the argument, with what was typed on its card."""
    prefix = f"{view.argument}."
    typed = {
        key.removeprefix(prefix): str(text).strip().replace(",", ".")
        for key, text in view.form.items()
        if key.startswith(prefix) and str(text or "").strip()
    }
    on_a_page.set(True)
    try:
        view.scenario.study.procedure(spec := specs.join(view.argument, typed))
    except InputError as error:
        raise InputError(error.problem) from None
    return Outcome(edit_for(spec), path="/explore")


page = Page("/rules", N_("Rules"), None, layout)
