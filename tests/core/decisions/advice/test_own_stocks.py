"""Advice on stocks that a user imports: surveys of zero, and agreement with the simulations."""

import numpy as np
import pytest

import mse_core as mse
from mse_core import importing
from mse_core.decisions.advice.data import real_data
from mse_core.decisions.advice.for_rule import with_series_for
from mse_core.decisions.advice.replay import replay
from mse_core.decisions.study import Study
from mse_core.importing.folder import write_folder
from mse_core.importing.revising import with_fits, with_year
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import rules
from mse_core.simulation.execution import project
from tests.reference.ordinary_stocks import ordinary_stock

BOOTSTRAP = b"""format = 1
name = "Invented"
unit = "t"
projection = { last_tac = 123, known_catches = { 2024 = 150 } }
indices.old = { current = false }
oms.base = { kind = "production", fit = { method = "bootstrap", resamples = 10 } }
"""


def life_history(folder, table):
    reading = importing.read_files([("data.csv", table)], None)
    choices = importing.suggest(reading).changed({"route": "life_history"})
    return write_folder(folder, importing.draft_stock(reading, choices).files)


def ending_in(folder, *values):
    surveys = [4] * 6 + [4.4, 4.84, *values]
    rows = [f"{year},100,{value}" for year, value in enumerate(surveys, 2011)]
    return life_history(folder, "\n".join(["year,catch,survey", *rows]).encode())


def test_a_survey_of_every_second_year_is_not_made_yearly_in_silence(tmp_path):
    rows = [f"{year},100,{'' if year % 2 else 4}" for year in range(2005, 2021)]
    stock = life_history(tmp_path / "stock", "\n".join(["year,catch,survey", *rows]).encode())
    for changes, is_warned in (("", True), (":survey_every=2", False)):
        om = next(iter(stock.manifest.oms)) + changes
        codes = [doubt.code for doubt in Study.of(stock, [om]).warnings]
        assert ("surveys_made_yearly" in codes) == is_warned


@pytest.fixture(scope="module", params=["production", "life_history"])
def study(request, tmp_path_factory):
    folder, truth = tmp_path_factory.mktemp("own"), ordinary_stock(5, "medium", "recovery", "zeros")
    table = truth.write_csv(folder / "data.csv").read_text()
    if request.param == "life_history":
        stock = life_history(folder / "stock", table.encode())
    else:
        old = ["old", *truth.biomass[:12].astype(str), *[""] * len(truth.years)]
        table = "\n".join(map(",".join, zip(table.splitlines(), old, strict=False)))
        files = with_fits({"stock.toml": BOOTSTRAP, "series.csv": table.encode()})
        stock = write_folder(folder / "stock", files)
    assert (stock.series.indices["survey"] == 0).any()
    return Study.of(stock, None, RunSize(replicates=8, years=2))


def procedures(study):
    """Every rule that can give advice, set to read its data in the first year."""
    for name, rule in rules().items():
        wanted = {"assessment": "fitted", "adjust_first": "true"}
        changes = ",".join(f"{k}={v}" for k, v in wanted.items() if k in rule.settings())
        spec = f"{name}:{changes}".rstrip(":")
        if study.can_run(spec) and not (procedure := study.procedure(spec)).needs_truth:
            yield procedure


def replayed(study, procedure, data, year):
    real = with_series_for(procedure, study.lead.outline, real_data(study, data), study)
    record = real.record(study.stock, study.lead.years[0])
    return replay(procedure, study.lead.outline, record, real, year, None)[-1]


@pytest.mark.slow
def test_a_run_and_advice_set_the_same_first_tac(study):
    on_real_data = [p for p in procedures(study) if not (p.reads_lengths or p.advises_effort)]
    assert len(on_real_data) >= 6
    for procedure in on_real_data:
        advice = mse.advise(study.stock, procedure, replicates=8)
        assert advice.year == study.lead.years[0]
        if samples := procedure.samples(study.lead.outline):
            # The stock has no lengths: a run makes up their past, and advice must ask for them.
            assert study.stock.series.mean_length is None
            assert samples[0].name in advice.missing, advice.mp
            continue
        assert project(study.lead, procedure).tac[0] == pytest.approx(advice.tac, 1e-6), advice.mp


@pytest.mark.parametrize("is_new", [False, True])
def test_lowering_the_newest_survey_down_to_zero_never_raises_a_tac(study, is_new):
    series, first = study.stock.series, study.lead.years[0]
    year, usual = (first if is_new else first - 1), series.indices["survey"][-3:].mean()
    following = [p for p in procedures(study) if p.index_names(study.lead.outline)]
    assert len(following) >= 4
    for procedure in following:
        data = {"year": [year], "catch": [series.catch[-1]]}
        tacs = [
            replayed(study, procedure, data | {"survey": [share * usual]}, year + 1).tac
            for share in (2, 1, 0.5, 0.2, 0.05, 1e-3, 1e-9, 0)
        ]
        assert (np.diff(tacs) <= 1e-6 * tacs[0]).all(), (procedure, tacs)
        may_stay = procedure.limits_change or procedure.interval > 1
        assert tacs[-1] < tacs[0] or may_stay, procedure


@pytest.mark.slow
def test_two_empty_surveys_cut_the_tac_and_are_flagged(tmp_path):
    stock = ending_in(tmp_path / "stock", 0, 0)
    assert stock.series.indices["survey"][-2:].tolist() == [0, 0]
    advice = mse.advise(stock, "trend", last_tac=100, replicates=20)
    assert advice.tac == pytest.approx(85)
    assert advice.exceptional == ("survey found nothing in 2019–2020.",)
    assert "survey_zero" in [doubt.code for doubt in advice.warnings]

    logs = np.log([4, 4.4, 4.84, 0.4, 0.1 * (4 * 4 * 4.4 * 4.84 * 0.4) ** 0.2])
    free = mse.advise(stock, "index_slope", last_tac=100, replicates=20)
    assert free.tac == pytest.approx(100 * (1 + np.polyfit(range(5), logs, 1)[0]))

    added = write_folder(tmp_path / "added", with_year(stock, {"catch": 100, "survey": 0}))
    assert added.series.indices["survey"][-1] == 0
    new = {"year": [2021], "catch": [100], "survey": [0]}
    as_new = mse.advise(stock, "index_slope", new, last_tac=100, replicates=20)
    assert as_new.tac == pytest.approx(
        mse.advise(added, "index_slope", last_tac=100, replicates=20).tac
    )
    assert as_new.tac < 100


def test_surveys_that_keep_finding_nothing_keep_cutting_the_tac(study):
    years = range(study.lead.years[0], study.lead.years[0] + 8)
    data = {"year": years, "catch": [1] * 8, "survey": [0] * 8}
    for spec in ("index_average", "index_slope"):
        step = replayed(study, study.procedure(spec), data, years.stop)
        assert not step.is_held
        assert step.tac <= 0.8 * step.previous * (1 + 1e-9)
