"""What a rule may see, and what it makes of it."""

from dataclasses import fields, replace

import numpy as np
import pytest

import mse_core as mse
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.procedures.manager import Manager
from mse_core.procedures.procedure import Adjusting, Lagged
from tests.invariants import invented
from tests.invariants.cases import (
    SERIES,
    applicable,
    each_invented_model,
    each_model,
    each_random_model,
    every_mp,
    plus,
    run,
    study,
)


def replay(on, mp, result, replicate, alter=lambda indices: indices):
    """The TACs that a rule sets from one replicate's data alone."""
    ensemble, procedure = on.lead, on.procedure(mp)
    record = ensemble.record(0, procedure.samples(ensemble.outline))

    def own(values):
        return values[..., [replicate % values.shape[-1]]]

    arrays = [f.name for f in fields(record) if isinstance(getattr(record, f.name), np.ndarray)]
    record = replace(record, **{name: own(getattr(record, name)) for name in arrays})
    record = replace(record, sampled={name: own(past) for name, past in record.sampled.items()})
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
        for place, timeline in enumerate(data.sampled.values()):
            timeline.future(t)[:] = own(result.sampled[t, place])
    return tacs[1:, 0]


def data_rules(case):
    procedures = {mp: study(case).procedure(mp) for mp in every_mp(case)}
    usable = {mp: p for mp, p in procedures.items() if not (p.needs_truth or p.advises_effort)}
    return [mp for mp, p in usable.items() if isinstance(p, Lagged)]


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
            if every == 50 and "window" in on.procedure(mp).settings() and mp.startswith("index"):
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


@pytest.mark.slow
@each_invented_model
@pytest.mark.parametrize("values", [1, 2])
def test_an_index_of_one_or_two_values_leaves_no_gap(case, values):
    size = RunSize(replicates=20, years=6)
    on = Study.of(invented.invented(case[0], surveys=values), [case[1]], size)
    for mp in data_rules(case):
        result = run(on, mp)
        assert all(np.isfinite(getattr(result, name)).all() for name in SERIES), mp


def catches_seen(on):
    seen = []

    class Peek(Adjusting):
        def advise(self, data, previous_tac):
            seen.append(data.catches(1)[0] / previous_tac)
            return previous_tac

    result = run(on, Peek(tac=on.stock.catch_scale / 500))
    return np.array(seen), (result.catch / result.tac)[:-1]


@each_random_model
def test_no_rule_sees_catch_error_that_goes_unreported(case):
    error = {"implementation_sd": 0.3, "implementation_bias": 0.2, "years": 4}
    seen, taken = catches_seen(study(case, **error, implementation_hidden=True))
    assert seen == pytest.approx(1, rel=1e-6) and taken.std() > 0.01
    seen, taken = catches_seen(study(case, **error))
    assert seen == pytest.approx(taken)


def test_catch_error_that_went_unnoticed_in_the_past_stays_so():
    assert catches_seen(study(("generic", "undetected-error")))[0] == pytest.approx(1, rel=1e-6)
    seen, taken = catches_seen(study(("generic", "detected-error")))
    assert seen == pytest.approx(taken) and taken.std() > 0.1
