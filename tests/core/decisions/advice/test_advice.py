import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_core.catalogue import stock_folders
from mse_core.decisions.advice.data import series_of
from mse_core.decisions.advice.tac import give_advice
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import rules
from mse_core.simulation.execution import project
from mse_core.stocks.zeros import above_zero
from tests.core.decisions.advice.histories import false_alarms

INDICES = ["canada_fall", "canada_spring", "eu"]
YEARS = 6


def study_of(stock, om=None, replicates=20):
    stock = mse.load_stock(stock)
    return Study.of(stock, om, RunSize.of(stock, replicates=replicates, years=YEARS))


def advise(mp, data=None, stock="plaice-3lno", **options):
    return mse.advise(mse.load_stock(stock), mp, data, replicates=400, **options)


def data_of(ensemble, procedure, run, replicate):
    """All that one replicate observed, past and future, as a user would tabulate it."""
    samples = procedure.samples(ensemble.outline)
    record = ensemble.record(0, samples)
    future = {"catch": run.catch, "mean_length": run.mean_length}
    future |= {sample.name: run.sampled[:, i] for i, sample in enumerate(samples)}
    future |= {name: run.indices[:, i] for i, name in enumerate(ensemble.outline.indices)}
    table = {"year": range(record.first_year - len(record.catch), run.years[-1] + 1)}
    for name, past in series_of(record).items():
        column = min(replicate, past.shape[1] - 1)
        table[name] = np.r_[past[:, column], future[name][:, replicate]]
    return pd.DataFrame(table)


def is_floored(table, study, before):
    indices = table.loc[table.year < before, list(study.lead.outline.indices)].to_numpy()
    new = slice(study.lead.years[0] - before, None)
    return (above_zero(indices)[new] > indices[new]).any()


def variants(study, rule):
    """The rule as it comes, then with timing, a review and constraints."""
    first, scale = study.lead.years[0], study.stock.catch_scale
    settings = rules()[rule].settings()
    own = ["assessment=fitted"] if "assessment" in settings else []
    lag = ["lag=2"] if "lag" in settings else []
    adjust = ["adjust_first=true"] if "adjust_first" in settings else []
    for changes in (
        [],
        ["interval=2", *lag, *adjust, "max_change=0.03", f"change_floor={scale / 500}"],
        ["interval=3", f"interval@{first + 2}=1", f"max_tac@{first + 4}={scale / 10}"],
    ):
        spec = f"{rule}:{','.join(own + changes)}"
        if study.can_run(spec) and not (procedure := study.procedure(spec)).needs_truth:
            yield procedure


CASES = [(stock, None) for stock in stock_folders()]
CASES += [("plaice-3lno", "base:survey_every=2,implementation_sd=0.2")]
CASES += [("generic", "detected-error")]


@pytest.mark.slow
@pytest.mark.parametrize(("stock", "om"), CASES)
def test_advice_equals_the_tac_that_the_simulation_set(stock, om):
    study = study_of(stock, om, replicates=4)
    # Real advice on effort is the effort, where a run records the catch that it takes.
    procedures = [p for rule in rules() for p in variants(study, rule) if not p.advises_effort]
    assert len(procedures) >= 6
    for i, procedure in enumerate(procedures):
        run = project(study.lead, procedure, keep_data=True)
        # Real surveys have a floor that simulated ones lack, so a crashing future may differ.
        for replicate in (n % 4 for n in range(i, i + 5)):
            table = data_of(study.lead, procedure, run, replicate)
            if not is_floored(table, study, run.years[5]):
                break
        for t in (0, 3, 4, 5) if stock == "plaice-3lno" else (5,):
            seen = table[table.year < run.years[t]]
            is_effort = procedure.advises_effort
            if is_effort and (
                (stock, om) != ("plaice-3lno", None) or "max_tac" in str(procedure.reviews)
            ):
                continue  # Elsewhere, F is not simply the last year's times the effort.
            last_tac = run.tac[t - 1, replicate] if t == 4 and not is_effort else None
            advice = give_advice(study, procedure, seen, last_tac=last_tac, workers=1)
            assert advice.year == run.years[t]
            expected = (run.f / run.f_before if is_effort else run.tac)[t, replicate]
            assert advice.tac == pytest.approx(expected, rel=1e-6), advice.mp


def test_the_slope_rule_by_hand():
    series = mse.load_stock("plaice-3lno").series
    new = dict(zip(INDICES, (300.0, 160.0, 120.0), strict=True))
    slopes = []
    for name, value in new.items():
        values = np.r_[series.indices[name][-4:], value]
        exists = np.isfinite(values)
        slopes.append(np.polyfit(np.arange(5)[exists], np.log(values[exists]), 1)[0])
    advice = advise("SlpI", {"year": [2011]} | {k: [v] for k, v in new.items()}, last_tac=4)
    assert (advice.year, advice.exceptional) == (2012, ())
    assert advice.tac == pytest.approx(4 * (1 + np.mean(slopes)))
    assert any("canada_fall" in step and "2011: 300" in step for step in advice.steps)


def test_a_last_tac_is_adjusted_even_in_the_first_year():
    assert advise("AvgI").tac == pytest.approx(2.9724)
    assert advise("AvgI", last_tac=10).tac == pytest.approx(8)  # The spring survey is low.


def test_new_data_move_neither_the_starting_tac_nor_the_decision_years():
    data = {"year": [2011, 2012], "catch": [50, 60]}
    advice = advise("constant_catch:interval=3", data)
    assert advice.tac == pytest.approx(2.9724)
    assert not advice.is_decision_year
    assert any("not a decision year" in step for step in advice.steps)
    adopted_later = advise("constant_catch:catch_years=2", data, adopted=2013)
    assert adopted_later.tac == pytest.approx(55)
    assert advice.exceptional
    assert not adopted_later.exceptional  # Those catches came before the MP.


def test_a_revised_value_is_used_and_named():
    advice = advise("constant_catch:catch_years=1", {"year": [2010], "catch": [7]})
    assert (advice.year, advice.tac) == (2011, 7)
    assert any("revise catch for 2010" in step for step in advice.steps)


@pytest.mark.parametrize(
    ("limits", "tac", "words"),
    [
        ("max_change=0.1", 11, "rise by at most 10%"),
        ("max_change=0.1,change_floor=2", 12, "rise by at most 2 kt"),
        ("change_ceiling=0.5", 10.5, "rise by at most 0.5 kt"),
        ("max_tac=15", 15, "not be above 15 kt"),
        ("min_tac=25", 25, "not be below 25 kt"),
        ("max_decrease=0.1", 20, "No constraint binds"),
    ],
)
def test_the_working_names_the_constraint_that_bound(limits, tac, words):
    advice = advise(f"constant_catch:tac=20,{limits}", last_tac=10)
    assert advice.tac == pytest.approx(tac)
    assert words in advice.steps[-2]


def test_intervals_are_quantiles_of_the_simulated_data():
    study = study_of("plaice-3lno", replicates=400)
    procedure = study.procedure("SlpI")
    low, high = np.quantile(
        project(study.lead, procedure, keep_data=True).indices[0, 0], [0.1, 0.9]
    )
    name = study.lead.outline.indices[0]
    for value, flags in ((0.99 * low, 1), (1.01 * low, 0), (0.99 * high, 0), (1.01 * high, 1)):
        advice = give_advice(study, procedure, {"year": [2011], name: [value]}, level=0.8)
        (check,) = [check for check in advice.checks if check.series == name]
        assert (check.low, check.high) == pytest.approx((low, high))
        assert sum(name in sentence for sentence in advice.exceptional) == flags


@pytest.mark.slow
def test_histories_from_the_model_itself_are_flagged_about_as_often_as_stated():
    share = false_alarms("plaice-3lno", "SlpI", years=5, histories=100, replicates=500, level=0.8)
    assert share == pytest.approx(0.2, abs=0.1)  # 2.5 standard errors.


@pytest.mark.parametrize(
    ("catch", "options", "is_flagged"),
    [
        (2.97, {}, False),
        (3.29, {}, False),
        (3.32, {}, True),
        (2.68, {}, True),
        (2.97, {"catch_tolerance": 0}, True),
        (3.0, {"catch_tolerance": 0}, False),
        (3.7, {"catch_tolerance": 0.25}, False),
    ],
)
def test_a_catch_may_miss_its_tac_by_the_tolerance(catch, options, is_flagged):
    advice = advise("constant_catch:tac=3", {"year": [2011], "catch": [catch]}, **options)
    assert bool(advice.exceptional) == is_flagged


def test_a_missing_survey_and_an_overshoot_are_exceptional():
    advice = advise("SlpI", {"year": [2011], "catch": [9], "canada_fall": [300], "eu": [120]})
    assert advice.missing == {"canada_spring": [2011]}
    assert [check.series for check in advice.checks if check.is_outside] == ["catch"]
    assert len(advice.exceptional) == 2


def test_a_simulated_past_is_never_taken_for_data():
    advice = advise("Itarget1", stock="generic")
    assert "needs your own" in advice.exceptional[0]
    assert any("gives no TAC" in step for step in advice.steps)


def test_the_users_own_index_may_be_in_any_unit():
    name = study_of("generic").lead.outline.indices[0]
    index = np.linspace(1, 1.2, 11)
    small, large = (
        advise("Itarget1", {"year": range(2000, 2011), name: unit * index}, stock="generic")
        for unit in (1, 1000)
    )
    assert small.exceptional == large.exceptional == ()
    assert small.tac == pytest.approx(large.tac)
    assert small.tac != pytest.approx(small.previous_tac)
    assert large.checks[1].high == pytest.approx(1000 * small.checks[1].high)


@pytest.mark.parametrize(
    ("mp", "data", "options", "words"),
    [
        ("constant_f", None, {}, "true state"),
        ("SlpI", {"year": [2011], "canada_fal": [1]}, {}, 'mean "canada_fall"'),
        ("SlpI", {"year": [2011, 2011], "eu": [1, 2]}, {}, "2011 twice"),
        ("SlpI", {"year": [2011], "eu": [-1]}, {}, 'column "eu"'),
        ("SlpI", {"year": [2011], "catch": [-1]}, {}, 'column "catch"'),
        ("SlpI", {"year": [2011], "eu": ["many"]}, {}, "numbers"),
        ("SlpI", {"year": [20111], "eu": [1]}, {}, "not 20111"),
        ("SlpI", {"year": [2011.5], "eu": [1]}, {}, "not 2011.5"),
        ("SlpI", {"eu": [1]}, {}, '"year"'),
        ("SlpI", "nowhere.csv", {}, "not a file"),
        ("SlpI", None, {"last_tac": float("nan")}, "last TAC"),
        ("SlpI", None, {"level": 95}, "between 0 and 1"),
        ("SlpI", None, {"catch_tolerance": 10}, "0.1 for 10%"),
        ("SlpI", None, {"adopted": 2015}, "catch of 2014"),
        ("SlpI", None, {"year": 2005}, "from 2011"),
    ],
)
def test_bad_input_is_refused(mp, data, options, words):
    with pytest.raises(mse.InputError, match=words):
        advise(mp, data, **options)


@pytest.mark.parametrize(("tac", "is_ruinous"), [(1, False), (50, True)])
def test_advice_from_a_ruinous_rule_says_so(tac, is_ruinous):
    advice = mse.advise(mse.load_stock("plaice-3lno"), f"cst:tac={tac}")
    assert any("collapses the stock" in warning for warning in advice.warnings) == is_ruinous


@pytest.mark.parametrize(
    ("mp", "adopted", "is_warned"),
    [
        ("curve", 2011, False),
        ("curve", 2012, True),
        ("index_target", 2012, True),
        ("curve:base_until=2009", 2012, False),
        ("constant_catch", 2012, False),
    ],
)
def test_base_years_that_moved_with_a_later_adoption_are_warned_of(mp, adopted, is_warned):
    new = {"year": [2011], "catch": [2], "canada_fall": [300], "canada_spring": [160], "eu": [110]}
    advice = mse.advise(mse.load_stock("plaice-3lno"), mp, new, adopted=adopted, replicates=50)
    assert ("base_years_moved" in [doubt.code for doubt in advice.warnings]) == is_warned
