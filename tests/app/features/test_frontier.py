"""Frontier and tuning, beside the rules that are pinned."""

import re

import pytest

from mse_core.decisions.scoring.objectives import examples_note, parse_objective
from tests.app.client import at_the_machine, words

SMALL = "stock=plaice-3ps&replicates=100&years=8&mp=constant_catch"


@pytest.fixture
def client(make_app):
    app = make_app()
    with app.server.test_request_context():
        yield at_the_machine(app)


def test_a_rule_is_tuned_to_the_risk_of_a_pinned_one(client):
    search = f"{SMALL}&tool=tune&aim=pin-A&pin=constant_catch:start=1.5&risk=final_b_bmsy"
    said = words(client.draw("/frontier", search))
    assert abs(float(re.search(r"starting level ([\d.]+)", said)[1]) - 1.5) < 0.02


def test_the_headline_names_a_pinned_rule_that_beats_all_that_were_tried(client):
    search = f"{SMALL}&goal=final_b_bmsy.median>=0&rules=constant_catch&risk=final_b_bmsy"
    assert "not among the rules" in words(
        client.draw("/frontier", f"{search}&pin=constant_effort:multiplier=9")
    )
    assert "not among the rules" not in words(
        client.draw("/frontier", f"{search}&pin=constant_effort:multiplier=0")
    )


def test_objectives_that_were_changed_are_no_longer_called_examples():
    own, example = (parse_objective("aav<0.1", is_example=flag) for flag in (False, True))
    assert examples_note([own, example]) == "Objective 2 is still an example."
    assert "none were agreed" in examples_note([example]) and not examples_note([own])
