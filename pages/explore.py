"""What does this rule do?"""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.compare.slides import present_button
from mse_app.features.explore import designer, emulator, words
from mse_app.features.explore.following import (
    follow,
    rule_today,
    rules_shown,
    rules_traded_off,
    series,
)
from mse_app.features.explore.reviews import review_fold
from mse_app.features.explore.rule_panel import name_control, rule_controls, rule_links
from mse_app.features.explore.tour import tour, tour_button
from mse_app.figures import fans
from mse_app.figures.kobe import with_key
from mse_app.results import frontiers, summaries
from mse_app.results.replays import ABOUT_BTARGET
from mse_app.scenario.candidates import describe
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls, panels, rule_menu, verdicts, warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, icon, labelled, page_link
from mse_app.ui.cards import chart, graph, named
from mse_app.ui.glossary import terms
from mse_app.ui.page import Outcome, Page, Slots, Step, View, action
from mse_app.ui.reading import read_choice
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.procedures.rules.curve import Curve
from mse_core.procedures.wording import limit_sentences

_SINGLES = 30
_FUTURE, _FUTURES = "more.future", {number: number for number in "123456"}


def layout(view: View) -> Component:
    scenario = view.scenario
    procedure = scenario.current.procedure
    sliders, rule_folds = rule_controls(scenario)
    is_drawn = isinstance(procedure, Curve)
    choices = [
        panels.stock_choice(scenario),
        panels.model_choice(scenario),
        panels.model_grid(scenario),
        rule_menu.rule_choice(scenario),
        rule_links(scenario),
    ]
    shape = html.Div(
        graph("shape"), className="shape", role="img", **labelled(_("The rule's shape"))
    )
    pinning = action_button([icon("pin"), _("Pin to compare")], pin, look="primary")
    settings = [
        html.P(id="limits", className="help"),
        None if is_drawn else html.P(id="today", className="today-words"),
        *sliders,
        html.Div([name_control(scenario), pinning], className="naming"),
        None if is_drawn else shape,
        *rule_folds,
        review_fold(scenario),
        html.H2(_("The stock and the run"), className="part-title"),
        panels.weights_fold(scenario),
        *panels.model_folds(scenario),
        panels.size_fold(scenario),
        controls.fold(_("Glossary"), [terms()]),
    ]
    side = [html.Div(part, className="part") for part in (choices, settings)]
    summary = [
        html.H1(
            _("Explore a rule for {stock}").format(stock=_(scenario.stock.name)), className="unseen"
        ),
        tour(),
        html.P(id="headline", className="headline", **attrs(aria_live="polite")),
        html.Div(id="objectives", className="verdicts"),
        html.Div(id="cautions"),
    ]
    return html.Div(
        [
            html.Section(summary, className="summary"),
            html.Aside(side, className="side", **attrs(aria_label=_("Controls"))),
            html.Div(_charts(view), className="results"),
        ],
        className="workbench" + " designing" * is_drawn,
    )


def _charts(view: View) -> list[Component]:
    fan = _("The median, bands that hold 50% and 90% of futures, and three single futures.")
    has_btarget = summaries.aims_at_btarget(view.scenario.study.lead)
    size = f"{fan} {_(ABOUT_BTARGET)}" if has_btarget else fan
    taken = _("What is really taken each year, in the same futures.")
    rule = view.scenario.current.procedure
    main = [
        *([designer.designer_card(view.scenario, rule)] if isinstance(rule, Curve) else []),
        chart("b_bmsy", _("Stock size"), size, look="beside"),
        chart("catch", _("Catch"), taken, look="beside"),
        html.Div(id="pinned", className="legend wide"),
        words.words_card(view.scenario),
        chart(
            "kobe",
            _("Where the stock ends up (Kobe plot)"),
            with_key(
                _("Dots are single futures in the last year. Green is enough fish, fished lightly.")
            ),
        ),
        chart(
            "trade-off",
            _("Catch against safety"),
            _(
                "Green meets the objectives for these two figures. The line is a "
                "quick search of this rule's settings; Frontier looks further."
            ),
        ),
    ]
    wants_more = view.query.get("more") == "true"
    more = controls.switch("more", _("More charts"), wants_more, rebuild=True)
    tools = html.Div(
        [more, present_button("stock", "small"), tour_button()], className="legend wide"
    )
    extra = [
        chart("f_fmsy", _("Fishing rate"), _("Above the red line is overfishing.")),
        chart("chances", _("Chance of being above the limit"), _("One line for each rule.")),
        chart(
            "surveys",
            _("What the surveys see"),
            _("One future: a rule knows only the dots, never the true line."),
            controls.choice(_FUTURE, _("Future"), _FUTURES, _future(view)),
        ),
        chart("singles", _("Thirty single futures"), _("Any one of these could be the real one.")),
    ]
    main += filter(None, [emulator.fold(view.scenario)])
    return [html.Div([*main, tools, *extra * wants_more], className="grid")]


def draw(view: View) -> Iterator[Slots]:
    scenario = view.scenario
    stock, study, current = scenario.stock, scenario.study, scenario.current
    slots = follow(view) | {
        "cautions": warnings.cautions(scenario, verdicts.rule_warnings(scenario)),
        "limits": " ".join(limit_sentences(current.procedure, stock.unit)),
        **rule_today(scenario),
        **words.slots(scenario),
        **emulator.slots(view),
        "pinned": _legend(scenario),
    }
    if view.query.get("more") == "true":
        slots["f_fmsy"] = series(view, "f_fmsy")
        slots["chances"] = fans.chance_by_year("p_above_blim", _("Above Blim"), *rules_shown(view))
        seen = summaries.one_future(study, current.procedure, int(_future(view)))
        slots["surveys"] = fans.true_and_surveyed(*seen)
        paths = summaries.pool(study, current.procedure).sample("b_bmsy", _SINGLES)
        past = summaries.past(study)
        slots["singles"] = fans.single_futures("b_bmsy", stock, past, study.lead.years, paths)
    yield slots
    axes = frontiers.usual_axes(scenario)
    for best in frontiers.own_frontier(study, current.procedure, axes, view.progress):
        yield {"trade-off": rules_traded_off(view, best)}


def _future(view: View) -> str:
    return read_choice(view, _FUTURE, _FUTURES, "1")


def _legend(scenario: Scenario) -> list[Component]:
    def chip(position: int) -> Component:
        pinned = scenario.pinned[position]
        about = labelled(_("Unpin {name}").format(name=pinned.label))
        remove = action_button(icon("cross"), unpin, pinned.slot, "quiet", **about)
        return html.Span([named(pinned), remove], className="chip")

    return [
        html.Span(named(scenario.current), className="chip"),
        *map(chip, range(len(scenario.pinned))),
        page_link([_("Compare"), icon("arrow")], "/compare", "button small"),
    ]


@action(Access.VIEW)
def pin(view: View) -> Outcome:
    scenario = view.scenario
    current, is_named = scenario.current, "name" in scenario.mp_changes
    label = describe(scenario.stock, current.spec)
    same = next((p for p in scenario.pinned if p.procedure == current.procedure), None)
    if same and (same.label == label or not is_named):
        message = _("This rule is already pinned, as {mark}. Move a slider to try another.")
        return Outcome(message=message.format(mark=same.mark))
    for pinned in scenario.pinned:
        if is_named and pinned.label == label:
            message = _("Rule {mark} is already called {name}. Choose another name, or unpin it.")
            raise InputError(message.format(mark=pinned.mark, name=label))
    changes = scenario.renaming(same, current.spec) if same else scenario.pinning(current.spec)
    return Outcome(changes, message=_("Pinned {name}.").format(name=label))


@action(Access.VIEW)
def unpin(view: View) -> Outcome:
    if not view.argument.isdecimal():
        raise InputError(_("There is no such pinned rule."))
    return Outcome(view.scenario.pinning(removed=int(view.argument)))


options = "more", emulator.OPEN
page = Page("/explore", N_("Explore"), 30, layout, draw, options, follow=follow, step=Step.TRY)
