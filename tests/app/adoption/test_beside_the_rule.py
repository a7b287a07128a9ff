"""The rule in force and its record, as other pages and commands tell of them."""

import json

import pytest

import mse_core
from mse_app import adoption
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_app.ui.in_force_notice import in_force_notice
from tests.app.adoption.members import page
from tests.app.client import at_the_machine

GOAL = "mean_catch.median>=2"


@pytest.fixture
def app(make_app):
    app = make_app()
    stock = mse_core.load_stock("plaice-3lno")
    adoption.adopt(stock, "SlpI:gain=0.4", name="Plan A", objectives=[GOAL], replicates=100)
    return app


def test_the_rule_in_force_can_be_pinned_with_its_objectives(app):
    query = Query.parse("stock=plaice-3lno&replicates=100")
    with app.server.app_context():
        (said,) = in_force_notice(Scenario(query))
        (button,) = [part for part in said._traverse() if hasattr(part, "data-edit")]
        scenario = Scenario(query.changed(json.loads(getattr(button, "data-edit"))))
        assert (scenario.pinned[-1].label, scenario.pinned[-1].procedure.gain) == ("Plan A", 0.4)
        assert [*map(str, scenario.objectives)] == [GOAL]
        assert in_force_notice(scenario) == []


def test_the_record_names_exceptional_years_and_the_administrator_sees_it(app, command):
    stock = mse_core.load_stock("plaice-3lno")
    adoption.advise(stock, {"year": [2011], "catch": [30], "canada_fall": [300]}, record=True)
    assert "Circumstances were exceptional" in " ".join(command("history", stock.id).out.split())
    (listed,) = json.loads(command("admin", "list", "--json").out)["records"]
    assert (listed["stock"], listed["in_force"], listed["entries"]) == (stock.id, "Plan A", 2)
    revised = page(at_the_machine(app), f"stock={stock.id}&new.catch=2011:31")
    assert "rests on other data" in revised and "Not recorded yet" not in revised
