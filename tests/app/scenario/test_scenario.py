import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_core import InputError


def scenario(search):
    return Scenario(Query.parse(f"stock=plaice-3lno&{search}"))


def test_what_is_left_out_is_the_stocks_own_choice():
    usual = scenario("")
    assert [pinned.spec for pinned in usual.pinned] == ["cst", "AvgI", "SlpI", "SlpIcap"]
    assert (usual.study.size.replicates, usual.study.lead.years) == (5000, range(2011, 2031))
    assert usual.objectives and not usual.problems


def test_changes_may_be_in_the_spec_or_in_keys_of_their_own():
    assert scenario("mp=SlpI:gain=0.5").current == scenario("mp=SlpI&mp.gain=0.5").current


@pytest.mark.parametrize(
    ("bad", "key", "words"),
    [
        ("mp.window=1", "mp.window", "window must be at least 2"),
        ("mp.window=", "mp.window", "window needs one value"),
        ("mp.lag=1,interval=3", "mp.lag", "lag needs one value"),
        ("mp.min_tac=9&mp.max_tac=1", "mp.min_tac", "must not be above max_tac"),
        ("om=bsae", "om", 'Did you mean "base"?'),
        ("om.bycatch=lots", "om.bycatch", "bycatch must be a number"),
        ("om.refit=../../x", "om.refit", "no refit"),
        ("replicates=900000", "replicates", "at most 100,000"),
        ("seed=-1", "seed", "seed must be at least 0"),
        ("weight.base=heavy", "weight.base", "must be a number"),
        ("pin=cst&pin=AvgI:gain=1", "pin.1", 'Unknown setting "gain"'),
        ("pin=length_step", "pin.0", "needs mean lengths"),
        ("goal=risk1<0.1&goal=rsk1<0.1", "goal.1", 'Did you mean "risk1"?'),
    ],
)
def test_a_bad_value_is_named_and_the_rest_survives(bad, key, words):
    found = scenario(f"mp=SlpI&mp.gain=0.5&years=7&om.productivity=0.8&{bad}")
    assert list(found.problems) == [key]
    assert words in found.problems[key]
    assert (found.current.procedure.gain, found.study.size.years) == (0.5, 7)
    assert found.study.lead.model.productivity == 0.8


def test_a_link_cannot_name_a_folder():
    with pytest.raises(InputError, match="Unknown stock"):
        Scenario(Query.parse("stock=data/plaice-3lno"))


def test_a_pin_takes_the_first_free_slot_until_there_is_none():
    assert scenario("pin=cst&pin=&pin=AvgI").pinning("SlpI") == {"pin": ["cst", "SlpI", "AvgI"]}
    assert scenario("pin=cst").pinning(removed=0) == {"pin": [""]}
    assert scenario("pin=").pinned == []
    with pytest.raises(InputError, match="At most 8"):
        scenario("pin=cst&" * 8).pinning("SlpI")


KEYS = [
    "om",
    "om.bycatch",
    "om.fit",
    "mp",
    "mp.gain",
    "mp.gain@2020",
    "mp.reviews",
    "mp.indices",
    "mp.",
    "pin",
    "goal",
    "weight.base",
    "years",
    "replicates",
    "seed",
]
VALUES = st.one_of(
    st.text("SlpI:gain=@,.+-*e19/ <P(", max_size=12),
    st.sampled_from(["SlpI", "SlpI:gain@²=1", "none", "nan", "1e999", "1/0", "9" * 5000, "2"]),
)


@pytest.mark.slow
@settings(max_examples=300)
@given(st.dictionaries(st.sampled_from(KEYS), st.lists(VALUES, min_size=1, max_size=2), max_size=4))
def test_any_link_gives_a_scenario_that_can_run(values):
    found = Scenario(Query({"stock": ["plaice-3lno"], **values}))
    assert all(found.study.can_run(candidate.spec) for candidate in found.candidates)
