"""Every setting does something, and no other is accepted."""

import shutil
from contextlib import suppress
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import mse_core as mse
from mse_app.results.comparisons import under_model
from mse_core import specs
from mse_core.decisions.study import Study
from mse_core.fitting.store import fit_key, save_draws
from mse_core.models.choose import choose_model
from mse_core.models.ensemble import RunSize
from mse_core.models.model import KINDS
from mse_core.procedures.actions import AgreedActions
from mse_core.procedures.registry import rules
from mse_core.stocks.manifest import ModelEntry
from tests.invariants import invented
from tests.invariants.cases import (
    BUNDLED,
    CASES,
    each_model,
    each_random_model,
    every_mp,
    run,
    same,
    stock_of,
    study,
)


def test_every_kind_and_rule_is_covered():
    assert {key[0] for key in BUNDLED} == set(KINDS)
    assert {mp for case in CASES for mp in every_mp(case)} >= set(rules())


# What must be switched on before another setting can have any effect.
ENABLERS = {"bad_year_size": {"bad_year_chance": 0.3}}


def far_values(owner, name, on):
    declared, current, outline = owner.declarations()[name], owner.value_of(name), on.lead.outline
    if declared.kind == "flag":
        return [not current]
    if declared.kind == "choice":
        # A catch-at-age assessment is slow, and has tests of its own.
        return [choice for choice in declared.choices if choice not in (current, "catch_at_age")]
    if declared.kind == "names":
        return [outline.indices[:1]] if len(outline.indices) > 1 else []
    if declared.range is None or declared.kind == "numbers":  # Each number is tried on its own.
        return []
    low, high = owner.search_span(name, on.stock.catch_scale)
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
    able = [case for case in BUNDLED.values() if mp in every_mp(case)]
    outlines = {case: study(case).lead.outline for case in able}
    return max(able, key=lambda case: outlines[case].has_past_indices * len(outlines[case].indices))


@pytest.mark.parametrize("mp", sorted({mp for case in CASES for mp in every_mp(case)}))
def test_every_setting_of_a_rule_does_something(mp):
    on = study(roomiest_case(mp))
    usual = on.procedure(mp)
    if mp == "survey_harvest_rate":  # A given rate needs one survey.
        usual = usual.changed({"indices": on.lead.outline.indices[-1:], "harvest_rate": 0.01})
    if mp == "ices_rb":  # The newest survey counts only below the trigger.
        usual = usual.changed({"trigger_ratio": 4})
    # The Manager applies these for all rules, and test_shared_settings.py checks them.
    limits = {*AgreedActions.settings(), "transfer", "hold_years"} - {"max_tac"}
    if len(set(on.stock.series.catch[-5:] if on.stock.series else ())) == 1:
        limits.add("from_last_tac")  # The last catch is the recent mean.
    if usual.is_template:  # Some of its points lie where this stock never goes.
        limits |= set(filter(usual.list_of, usual.declarations()))
    steady_tac = {"interval"} if mp == "constant_catch" else set()
    for name in usual.declarations().keys() - limits - steady_tac - usual.unused().keys():
        if name in usual.inapplicable(on.lead.outline) or "discard" in name:
            continue  # Discards bear on real advice, and are tested with it.
        values = far_values(usual, name, on)
        assert has_effect(lambda changes: run(on, usual.changed(changes)), name, values), name


@pytest.mark.slow
@pytest.mark.parametrize("case", [*BUNDLED.values(), *invented.CASES[:2]], ids="/".join)
def test_every_setting_of_a_model_does_something(case):
    def run_with(enablers, mp, changes):
        return run(study(case, 20, **enablers, **changes), mp)

    model = study(case).lead.model
    for name in model.settings():
        enablers = ENABLERS.get(name, {})
        if name in study(case).lead.inapplicable:
            with pytest.raises(mse.InputError, match=f"{name} does not apply"):
                value = getattr(model, name)
                other = 1 if model.settings()[name].kind == "integer" else 0.1
                study(case, **{name: value if isinstance(value, bool) else value or other})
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


@each_random_model
def test_a_model_follows_changes_to_the_one_that_it_is_declared_like(case):
    stock = stock_of(case)
    entries = stock.manifest.oms
    changed = ModelEntry(**entries[case[1]].model_dump() | {"productivity": 0.5})
    oms = entries | {case[1]: changed, "heir": ModelEntry(like=case[1], bycatch=0.001)}
    edited = replace(stock, manifest=stock.manifest.model_copy(update={"oms": oms}))
    assert choose_model(edited, "heir") == choose_model(
        stock, f"{case[1]}:productivity=0.5,bycatch=0.001"
    )


def test_a_model_follows_a_refit_of_the_one_that_it_is_declared_like(tmp_path):
    stock = mse.load_stock(shutil.copytree(invented.invented("sardine").folder, tmp_path / "own"))
    fit = choose_model(stock, "yearly").fit.changed({"effective_draws": 500})
    draws = invented.steady_draws(stock, "sardine", depletion=0.2)
    save_draws(draws, fit, stock.series, stock.folder)
    refitted = f"yearly:refit={fit_key(stock.series, fit)}"
    size = RunSize(replicates=50, years=1)
    scenario = SimpleNamespace(
        stock=stock, study=Study.of(stock, [refitted], size), om_changes=specs.split(refitted)[1]
    )

    def start(om):
        return np.median(run(under_model(scenario, om), "no-fishing").b_bmsy)

    assert start("overcatch") == start("yearly") == pytest.approx(0.4, rel=0.1)
    assert start("continuous") == pytest.approx(1.2)
    for oms, is_left in ([refitted, "overcatch"], True), ([refitted, "yearly"], False):
        codes = {doubt.code for doubt in Study.of(stock, oms, size).warnings}
        assert ("refit_not_shared" in codes) == is_left
