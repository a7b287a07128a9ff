"""What a seed fixes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core.simulation.execution import project, project_all
from tests.invariants.cases import (
    applicable,
    each_bundled_random_model,
    each_random_model,
    every_mp,
    quiet,
    run,
    same,
    study,
)


@pytest.mark.slow
@each_bundled_random_model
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


@each_bundled_random_model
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
