from math import exp, log

import pytest

from mse_core.errors import InputError
from mse_core.importing.life_history import life_history_settings, unused_facts
from mse_core.models.life_history.settings import Assumptions


def settings(**facts):
    return life_history_settings("unknown", (0.1, 0.7), {"m": 0.2} | facts)


@pytest.mark.parametrize(
    ("facts", "age"),
    [
        ({"linf": 100, "length_at_maturity": 30}, -0.5 - log(0.7) / (0.2 / 1.5) + 0.5),
        ({"linf": 100, "k": 0.2, "length_at_maturity": 50}, -0.5 - log(0.5) / 0.2 + 0.5),
        ({"linf": 100, "k": 0.2, "t0": 0, "length_at_maturity": 50}, -log(0.5) / 0.2 + 0.5),
    ],
)
def test_the_age_at_maturity(facts, age):
    assert settings(**facts)["maturity_age"] == pytest.approx(age, abs=0.02)


@pytest.mark.parametrize("growth", [{}, {"k": 0.3}, {"linf": 90}, {"linf": 45, "k": 0.1, "t0": -2}])
def test_the_model_grows_to_each_length_at_the_age_that_it_was_given(growth):
    lengths = {"length_at_maturity": 40, "length_at_first_capture": 22}
    model = Assumptions.build(settings(**growth, **lengths, length_at_full_selection=35))
    ages = (model.maturity_age - 0.5, *model.selection_ages)
    grown = [model.linf * (1 - exp(-model.growth_rate * (age - model.t0))) for age in ages]
    assert grown == pytest.approx([40, 22, 35], rel=0.01)
    assert (model.length_level_sd is not None) == ("linf" in growth)


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ({"linf": 100, "length_at_maturity": 500}, "same unit"),
        ({"linf": 100, "length_at_first_capture": 100}, "same unit"),
        ({"linf": 100, "length_at_maturity": 90, "max_age": 8}, "oldest age of 8"),
    ],
)
def test_lengths_that_fish_never_reach_are_refused(facts, words):
    with pytest.raises(InputError, match=words):
        settings(**facts)


def test_lengths_with_no_growth_curve_are_named_as_unused():
    assert unused_facts({"length_at_first_capture": 20}) == ["length_at_first_capture"]
    assert unused_facts({"length_at_first_capture": 20, "linf": 60}) == []
