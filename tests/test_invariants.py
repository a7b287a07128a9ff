"""Properties that hold for every kind of OM and every rule.

The cases come from the registries and the bundled stocks, so new ones are covered unasked.
"""

from contextlib import suppress
from dataclasses import fields, replace
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mse_core as mse
from mse_core import specs
from mse_core.catalogue import readable_stocks
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.decisions.scoring.status import overfishing
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.models.model import KINDS
from mse_core.procedures.constraints import Constraints
from mse_core.procedures.manager import Manager
from mse_core.procedures.procedure import Adjusting, Lagged
from mse_core.procedures.registry import rules
from mse_core.simulation.execution import project, project_all

SERIES = ("biomass", "f", "tac", "catch")
QUIET = {"process_scale": 0, "observation_scale": 0}


def _cases():
    """The first bundled OM of each kind and each way of stepping a year."""
    found = {}
    for stock in readable_stocks():
        for om, entry in stock.manifest.oms.items():
            if stock.is_bundled and entry.role != "robustness":
                ensemble = Study.of(stock, [om], RunSize(replicates=1, years=1)).lead
                fit = getattr(ensemble.model, "fit", None)
                areas = len(getattr(fit, "areas", None) or ())
                key = ensemble.model.kind, ensemble.outline.is_random, type(fit), areas
                if key not in found or not found[key][2]:
                    found[key] = stock.id, om, ensemble.outline.has_past_indices
    return {key: case[:2] for key, case in found.items()}


CASES = _cases()
each_model = pytest.mark.parametrize("case", CASES.values(), ids="/".join)
each_random_model = pytest.mark.parametrize(
    "case", [case for key, case in CASES.items() if key[1]], ids="/".join
)


def study(case, replicates=60, years=12, seed=1, **changes):
    size = RunSize(replicates=replicates, years=years, seed=seed)
    return Study.of(mse.load_stock(case[0]), [specs.join(case[1], changes)], size)


def run(on, mp, **options):
    return project(on.lead, on.procedure(mp), **options)


def quiet(case, **options):
    return study(case, **applicable(case, QUIET), **options)


def applicable(case, changes):
    return {k: v for k, v in changes.items() if k not in study(case).lead.inapplicable}


@cache
def every_mp(case):
    """Each rule that runs under this OM, and each choice that it offers."""
    variants = [
        specs.join(name, changes)
        for name, rule in rules().items()
        for changes in [{}, *({s.name: c} for s in rule.settings().values() for c in s.choices[1:])]
    ]
    return list(filter(study(case).can_run, variants))


def same(first, second, part=np.s_[:]):
    return all(np.array_equal(getattr(first, name)[part], getattr(second, name)) for name in SERIES)


def test_every_kind_and_rule_is_covered():
    assert {key[0] for key in CASES} == set(KINDS)
    assert {mp for case in CASES.values() for mp in every_mp(case)} >= set(rules())


@each_random_model
def test_fishing_at_fmsy_without_noise_leads_to_bmsy_and_msy(case):
    result = run(steady(case), "constant_f:fraction=1")
    assert not overfishing(result).any()
    if getattr(getattr(study(case).lead.model, "fit", None), "areas", None):
        # The catch is split by past shares, not by where the fish are, so an area can run dry.
        assert result.f_fmsy[~result.fell_short] == pytest.approx(1, rel=1e-6)
        return
    assert result.f_fmsy == pytest.approx(1, rel=1e-6)
    assert np.median(result.b_bmsy[-1]) == pytest.approx(1, rel=0.01)
    assert np.median(result.catch[-1] / result.reference.msy) == pytest.approx(1, rel=0.01)


@each_random_model
def test_no_fishing_without_noise_leads_to_k(case):
    result = run(steady(case), "no-fishing")
    assert np.median(result.biomass[-1] / result.reference.k) == pytest.approx(1, rel=0.01)


def steady(case):
    return quiet(case, years=200)


@each_model
def test_a_small_tac_is_caught_exactly(case):
    on = study(case)
    result = run(on, f"constant_catch:tac={on.stock.catch_scale / 500}")
    assert result.catch == pytest.approx(result.tac, rel=1e-6)


@each_model
@pytest.mark.parametrize("tac", [1e9, 1e300])
def test_a_tac_far_above_the_biomass_collapses_the_stock(case, tac):
    on = study(case)
    result = run(on, f"constant_catch:tac={tac}")
    assert result.fell_short.all()
    assert (result.catch[0] < 20 * result.reference.k).all()
    assert (result.biomass[-1] < result.biomass[0]).all()
    assert all(
        np.isfinite(values := getattr(result, s)).all() and values.min() >= 0 for s in SERIES
    )


@each_model
def test_every_rule_stays_finite_as_it_ruins_the_stock(case):
    on = study(case, implementation_bias=3)
    for mp in every_mp(case):
        result = run(on, mp)
        for name in SERIES:
            assert np.isfinite(values := getattr(result, name)).all() and values.min() >= 0, mp


@each_model
@pytest.mark.parametrize(("years", "interval"), [(1, 1), (1, 3), (2, 1), (2, 5)])
def test_short_runs_and_closures_give_finite_metrics_or_null(case, years, interval):
    mps = ["no-fishing", *(plus(mp, f"interval={interval}") for mp in every_mp(case))]
    stock = mse.load_stock(case[0])
    document = mse.evaluate(stock, mps, [case[1]], replicates=20, years=years).as_json()
    may_be_null = {"years_to_blim", "years_to_bmsy", "final_b_btarget", "min_b_btarget"}
    for result in document["results"]:
        null = {name for name in METRICS if result["metrics"][name]["mean"] is None}
        assert null - may_be_null == ({"aav_ongoing"} if years == 1 else set()), result["mp"]


@pytest.mark.slow
@each_random_model
def test_results_depend_neither_on_workers_nor_on_other_mps(case):
    on = study(case, study(case).lead.model.block_size + 40, years=4)
    procedures = [on.procedure(mp) for mp in every_mp(case)]
    together = project_all(on.lead, procedures, workers=3)
    for procedure, result in zip(procedures, together, strict=True):
        assert same(result, project(on.lead, procedure, workers=1)), procedure


@pytest.mark.slow
@each_random_model
@settings(max_examples=4)
@given(replicates=st.integers(1, 59), years=st.integers(1, 11))
def test_a_smaller_run_is_the_start_of_a_larger_one(case, replicates, years):
    noisy = {"implementation_sd": 0.2, "bad_year_chance": 0.2}
    large, small = study(case, **noisy), study(case, replicates, years, **noisy)
    for mp in every_mp(case):
        assert same(run(large, mp), run(small, mp), np.s_[:years, :replicates]), mp


@each_random_model
def test_other_seeds_and_other_blocks_share_no_replicate(case):
    size = study(case).lead.model.block_size
    first, second = (
        run(study(case, size + 300, 3, seed, implementation_sd=0.1), "constant_catch:start=0.1")
        for seed in (1, 2)
    )
    catches = np.concatenate([found.catch[-1, ~found.fell_short[-1]] for found in (first, second)])
    assert len(np.unique(catches)) == len(catches)
    if applicable(case, {"process_scale": 0}):
        first, second = (run(study(case, seed=seed), "no-fishing") for seed in (1, 2))
        assert not np.isin(first.biomass[-1], second.biomass[-1]).any()


@each_random_model
def test_each_source_of_noise_has_its_own_stream(case):
    def under(mp, **changes):
        return run(study(case, **changes), mp, keep_data=True)

    plain = under("no-fishing")
    assert same(plain, under("no-fishing", **applicable(case, {"observation_scale": 0})))
    other_luck = under("no-fishing", implementation_sd=0.3, bad_year_chance=0.5, bad_year_size=1)
    assert same(plain, other_luck)
    assert np.array_equal(plain.indices, other_luck.indices)
    small = "constant_catch:start=0.01"
    loud = under(small, implementation_sd=0.3)
    calm = run(quiet(case, implementation_sd=0.3), small)
    assert loud.catch / loud.tac == pytest.approx(calm.catch / calm.tac, rel=1e-6)


def replay(on, mp, result, replicate, alter=lambda indices: indices):
    """The TACs that a rule sets from one replicate's data alone."""
    ensemble, procedure = on.lead, on.procedure(mp)
    record = ensemble.futures(0).block.record

    def own(values):
        return values[..., [replicate % values.shape[-1]]]

    arrays = [f.name for f in fields(record) if isinstance(getattr(record, f.name), np.ndarray)]
    record = replace(record, **{name: own(getattr(record, name)) for name in arrays})
    surveys = alter(np.concatenate([record.indices, own(result.indices)]))
    past = len(record.indices)
    record = replace(record, indices=surveys[:past])
    manager = Manager(procedure, ensemble.outline, record, len(result.years), 1)
    tacs = np.vstack([record.last_tac, np.empty((len(result.years), 1))])
    for t, year in enumerate(result.years):
        manager.decide(year, tacs[t], tacs[t + 1])
        data = manager.data
        data.catch_timeline.future(t)[:] = own(result.reported[t])
        data.index_timeline.future(t)[:] = surveys[past + t, data.columns]
        if procedure.reads_lengths:
            data.length_timeline.future(t)[:] = own(result.mean_length[t])
    return tacs[1:, 0]


def data_rules(case):
    procedures = {mp: study(case).procedure(mp) for mp in every_mp(case)}
    return [mp for mp, p in procedures.items() if isinstance(p, Lagged) and not p.needs_truth]


def plus(mp, changes):
    return f"{mp}{',' if ':' in mp else ':'}{changes}"


@each_model
def test_a_replicate_alone_gets_the_same_tacs_whatever_the_scale_of_its_indices(case):
    on = study(case)
    for mp in data_rules(case):
        result = run(on, mp, keep_data=True)
        last = result.replicates - 1
        assert replay(on, mp, result, last) == pytest.approx(result.tac[:, last], rel=1e-9), mp
        scaled = replay(on, mp, result, last, lambda indices: 1000 * indices)
        assert scaled == pytest.approx(result.tac[:, last], rel=1e-5), mp


@each_model
@pytest.mark.parametrize("lag", [1, 3])
def test_data_newer_than_the_lag_allows_do_not_move_the_tac(case, lag):
    def spoil_last(count):
        return lambda indices: np.concatenate([indices[:-count], 0.2 * indices[-count:]])

    on = study(case, years=6)
    for mp in (plus(mp, f"lag={lag}") for mp in data_rules(case)):
        result = run(on, mp, keep_data=True)
        assert list(replay(on, mp, result, 0, spoil_last(lag))) == list(replay(on, mp, result, 0))


@each_model
def test_sparse_surveys_leave_no_gap_in_the_tac(case):
    for every in (2, 50):
        on = study(case, **applicable(case, {"survey_every": every}))
        for mp in data_rules(case):
            result = run(on, mp)
            assert np.isfinite(result.tac).all(), mp
            if every == 50 and "window" in on.procedure(mp).settings() and "index" in mp:
                assert result.held.all(), mp


@each_model
def test_a_rule_that_returns_nan_holds_the_tac_and_is_reported(case):
    class Broken(Adjusting):
        def advise(self, data, previous_tac):
            previous_tac[0] = np.nan
            return previous_tac * 0.5

    on = study(case, years=4)
    evaluation = mse.evaluate(on.stock, [Broken(start=0.1)], [case[1]], replicates=5, years=4)
    tac = evaluation.results[0].pool.runs[0].tac
    assert (tac[:, 0] == tac[0, 0]).all()
    assert tac[-1, 1:] == pytest.approx(tac[0, 1:] / 8)
    assert evaluation.as_json()["results"][0]["held_decisions"] == 3


# What must be switched on before another setting can have any effect.
ENABLERS = {"bad_year_size": {"bad_year_chance": 0.3}}


def far_values(owner, name, on):
    declared, current, outline = owner.settings()[name], getattr(owner, name), on.lead.outline
    if declared.kind == "flag":
        return [not current]
    if declared.kind == "choice":
        return [choice for choice in declared.choices if choice != current]
    if declared.kind == "names":
        return [outline.indices[:1]] if len(outline.indices) > 1 else []
    if declared.range is None:
        return []
    low, high = declared.span(on.stock.catch_scale)
    values = [low, high, 3 * high, (low + high) / 2, low + (high - low) / 100]
    if declared.kind == "interval":
        return [(value, value) for value in values]
    return [round(value) for value in values] if declared.kind == "integer" else values


def has_effect(run_with, name, values):
    baseline = run_with({})
    for value in values:
        with suppress(mse.InputError):  # Not every value goes with the other settings.
            if not same(baseline, run_with({name: value})):
                return True
    return not values


def roomiest_case(mp):
    """The OM with most indices among those on which the rule runs."""
    able = [case for case in CASES.values() if mp in every_mp(case)]
    outlines = {case: study(case).lead.outline for case in able}
    return max(able, key=lambda case: outlines[case].has_past_indices * len(outlines[case].indices))


@pytest.mark.parametrize("mp", sorted({mp for case in CASES.values() for mp in every_mp(case)}))
def test_every_setting_of_a_rule_does_something(mp):
    on = study(roomiest_case(mp))
    usual = on.procedure(mp)
    # One function applies the limits for all rules, and test_rules.py checks each of them.
    limits = set(Constraints.settings()) - {"max_tac"}
    steady_tac = {"interval"} if mp == "constant_catch" else set()
    for name in usual.settings().keys() - limits - steady_tac - usual.unused().keys():
        values = far_values(usual, name, on)
        assert has_effect(lambda changes: run(on, usual.changed(changes)), name, values), name


@pytest.mark.slow
@each_model
def test_every_setting_of_a_model_does_something(case):
    def run_with(enablers, mp, changes):
        return run(study(case, 20, **enablers, **changes), mp)

    model = study(case).lead.model
    for name in model.settings():
        enablers = ENABLERS.get(name, {})
        if name in study(case).lead.inapplicable:
            with pytest.raises(mse.InputError, match=f"{name} does not apply"):
                study(case, **{name: getattr(model, name) or 0.1})
        elif model.unused().keys().isdisjoint(enablers or [name]):
            values = far_values(model, name, study(case))
            tries = (partial(run_with, enablers, mp) for mp in ["no-fishing", *every_mp(case)])
            assert any(has_effect(attempt, name, values) for attempt in tries), name


@pytest.mark.slow
@each_model
def test_a_tiny_change_in_a_setting_barely_moves_the_results(case):
    on = study(case)
    for mp in every_mp(case):
        usual = on.procedure(mp)
        baseline = run(on, usual)
        for name, value in usual:
            if isinstance(value, float) and value and name not in usual.unused():
                nudged = run(on, usual.changed({name: value * (1 - 1e-6)}))
                change = np.abs(nudged.biomass - baseline.biomass) / baseline.reference.k
                assert np.quantile(change[-1], 0.9) < 1e-3, (mp, name)


@pytest.mark.parametrize(
    "request_",
    [
        {"mps": ["SlpI", "SlpY"]},
        {"mps": ["SlpI", "SlpI:gian=1"]},
        {"mps": ["SlpI:indices=europe"]},
        {"oms": ["base", "bsae"]},
        {"oms": ["base", "base:bycach=1"]},
        {"objectives": ["rsik1<0.1"]},
        {"weights": {"bsae": 1}},
        {"replicates": 1_000_001},
        {"years": 201},
    ],
    ids=str,
)
def test_a_bad_request_is_refused_before_anything_runs(request_):
    started = []
    with pytest.raises(mse.InputError):
        mse.evaluate(
            mse.load_stock("plaice-3lno"), **request_, progress=lambda *a: started.append(a)
        )
    assert not started
