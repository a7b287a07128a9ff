"""Explore's rule: its name, its menu, its first decision and the designer's points."""

import json

import pytest

from mse_app.features.explore.following import rule_today
from mse_app.features.explore.rule_panel import offered_settings
from mse_app.results import today
from mse_app.results.curve_points import first_curve
from mse_app.results.frontiers import Family
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_app.ui import rule_menu
from mse_app.ui.page import View, pages
from mse_core.procedures.procedure import Needs
from mse_core.procedures.registry import rule_label, rules
from mse_core.procedures.scales import INDICATORS, OUTPUTS
from tests.app.client import at_the_machine, words

SMALL = "replicates=100&years=5"
PLAICE = f"stock=plaice-3lno&{SMALL}&pin="
STOCKS = ["plaice-3lno", "redfish-3ln", "sole-north-sea", "generic"]


@pytest.fixture
def client(make_app):
    app = make_app()
    with app.server.test_request_context():
        yield at_the_machine(app)


def scenario(search):
    return Scenario(Query.parse(search))


def after(client, search, action, **sent):
    reply = client.act(action, "/explore", search, **sent)
    assert reply["state"] == "done", reply["message"]
    return str(Query.parse(search).changed(reply["changes"] or {}))


def test_a_name_labels_a_rule_and_changes_nothing_else(client):
    search = after(client, f"{PLAICE}&mp=SlpI&mp.gain=2&mp.name=A, B = 5%25 <b>", "explore.pin")
    (pinned,) = scenario(search).pinned
    assert pinned.label == "A, B = 5% <b>"
    assert pinned.procedure == scenario(f"{PLAICE}&mp=SlpI&mp.gain=2").current.procedure
    for path in ("/explore", "/advice"):
        assert pinned.label in words(client.draw(path, search)), path


def test_a_name_stays_with_the_rule_that_was_pinned_under_it(client):
    search = f"stock=plaice-3lno&{SMALL}&pin=&pin=SlpI:name=Ours&mp=SlpI&mp.name=Ours&mp.gain=2"
    assert scenario(search).current.label == "Ours (changed)"
    assert "already called Ours" in client.act("explore.pin", "/explore", search)["message"]


def test_pinning_a_pinned_rule_under_a_name_renames_it_in_place(client):
    search = after(client, f"{PLAICE}&pin=SlpI&pin=cst&mp=SlpI&mp.name=Ours", "explore.pin")
    pinned = [(each.mark, each.label) for each in scenario(search).pinned]
    assert pinned == [("B", "Ours"), ("C", "Constant catch")]


def test_a_search_does_not_pass_the_name_on(client):
    named = scenario(f"{PLAICE}&mp=SlpI&mp.name=Ours").current
    family = Family(named.spec, named.procedure, ("gain",), named.colour)
    assert family.variant({"gain": 2.0}) == "SlpI:gain=2"
    assert scenario(f"{PLAICE}&pin={family.tuned({'gain': 2.0})}").pinned[0].label == "Ours (tuned)"


def test_a_limit_that_keeps_the_fishery_open_is_said_and_drawn(client):
    search = f"{PLAICE}&mp=hockey_stick&mp.lower=0.3&mp.upper=1&mp.max_decrease=0.15"
    found = scenario(search)
    first = today.first_decision(found.study, found.current.procedure)
    assert first.tac == pytest.approx(0.85 * found.study.lead.futures(0).record.last_tac[0])
    assert first.unlimited == 0
    shown = words(client.draw("/explore", search))
    assert "which alone would close the fishery" in shown
    assert "Today: limited to" in shown
    assert "overrides" not in words(client.draw("/explore", f"{search}&mp.limits_above=0.3"))


def test_a_limit_that_overrides_the_starting_tac_is_said(client):
    shown = words(client.draw("/explore", f"{PLAICE}&mp=SlpIcap&mp.tac=2.4"))
    assert "which alone would give 2.40\N{NO-BREAK SPACE}kt" in shown


@pytest.mark.parametrize("stock", STOCKS)
def test_the_menu_is_short_repeats_no_name_and_offers_only_what_runs(client, stock):
    found = scenario(f"stock={stock}&{SMALL}")
    items = [
        item for group in rule_menu.rule_choice(found).children[0].data for item in group["items"]
    ]
    labels = [item["label"] for item in items]
    assert len(set(labels)) == len(labels) <= 22
    assert all(found.study.can_run(item["value"]) for item in items)


def test_the_page_of_rules_has_them_all_with_those_that_suit_first(client):
    shown = words(client.draw("/rules", PLAICE))
    for name, rule in rules().items():
        assert name == "curve" or json.dumps(rule_label(rule), ensure_ascii=False) in shown
    groups = list(rule_menu.offers(scenario(PLAICE)))
    assert groups.index(Needs.INDEX) < groups.index(Needs.CATCH) < groups.index(Needs.LENGTHS)


def test_a_rule_that_lacks_a_fact_is_given_it_on_the_page_of_rules(client):
    sole = f"stock=sole-north-sea&{SMALL}&pin="
    assert not scenario(sole).study.can_run("ices_rfb")
    assert '"ices_rfb.linf"' in words(client.draw("/rules", sole))
    form = {"ices_rfb.linf": "40", "ices_rfb.growth_rate": "0,25", "ices_rfb.lc": ""}
    found = scenario(after(client, sole, "rules.explore_with", argument="ices_rfb", form=form))
    assert (found.mp, found.current.procedure.growth_rate, found.problems) == ("ices_rfb", 0.25, {})


@pytest.mark.parametrize("stock", STOCKS)
def test_every_stock_has_a_first_curve(client, stock):
    search = f"stock={stock}&{SMALL}&pin="
    search = str(Query.parse(search).changed({"mp": first_curve(scenario(search).study)}))
    assert scenario(search).problems == {}
    assert scenario(search).mp == "curve"


def test_the_three_assessed_scales_put_today_at_one_place_between_the_levels(client):
    search, places = f"{PLAICE}&mp=curve&mp.limits_above=0.7", []
    for indicator in ("b_bmsy", "depletion", "biomass"):
        search = after(client, search, "designer.change_axis", argument=f"indicator={indicator}")
        study, curve = (found := scenario(search)).study, found.current.procedure
        assert curve.limits_above is None
        places.append([today.indicator(study, curve) / at for at in curve.at])
    # The stock is at about 0.1 of Bmsy in the first year, and its limit at 0.3.
    assert places == [pytest.approx([0.1 / 0.3, 0.1], rel=0.2)] * 3


def test_a_curve_keeps_its_shape_and_still_runs_on_any_axes(client):
    search = f"stock=generic&{SMALL}&pin=&mp=curve&mp.at=0.5+1+1.5&mp.gives=0+300+300"
    for change in [*(f"indicator={n}" for n in INDICATORS), *(f"sets={n}" for n in OUTPUTS)]:
        search = after(client, search, "designer.change_axis", argument=change)
        found = scenario(search)
        at, gives = found.current.procedure.at, found.current.procedure.gives
        assert found.problems == {}
        assert at[1] == pytest.approx((at[0] + at[2]) / 2, rel=0.02, abs=1e-9), change
        assert gives[0] < gives[1] == gives[2], change


@pytest.mark.slow
def test_every_rule_has_a_control_for_each_setting_and_takes_a_review(client):
    sole = f"stock=sole-north-sea&{SMALL}&pin="
    study = scenario(sole).study
    for name in filter(study.can_run, rules()):
        view = View(Query.parse(f"{sole}&mp={name}"))
        found = view.scenario
        shown = repr(pages()["/explore"].layout(view).to_plotly_json())
        for setting in offered_settings(found, found.current.procedure):
            assert f"'mp.{setting}'" in shown, (name, setting)
        assert rule_today(found)["today"], name
        form = {"review-year": str(study.lead.years[2]), "review-setting": "max_tac"}
        reviewed = scenario(after(client, str(view.query), "reviews.add_review", form=form))
        assert reviewed.current.procedure.reviews, name


def test_an_unknown_key_in_a_link_is_answered_with_a_few_near_ones(client):
    said = client.draw("/explore", f"{PLAICE}&zzz=1")["problems"]["zzz"]
    assert "The nearest are" in said and said.count(",") == 3
