from dataclasses import replace

import numpy as np
import pytest

import mse_core as mse
from mse_core.decisions.requests import made_up_series
from mse_core.decisions.study import Study
from mse_core.importing.starters import TO_BEAT, rule_of_its_kind
from mse_core.models.assessment.stored import accepted_file
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import default_procedures
from mse_core.stocks.series import Series
from tests.core.importing.formats.assessments import invented
from tests.core.tables.r.writer import rdata

YEARS = np.arange(2000, 2020)
FIT = rdata(fit=invented.sam(invented.truth()))


def series(surveys, has_lengths):
    index = np.where(YEARS[-1] - surveys < YEARS, 1.0, np.nan)
    indices = {"survey": index} if surveys else {}
    return Series(
        YEARS, np.ones(20), indices, mean_length=np.full(20, 30.0) if has_lengths else None
    )


@pytest.mark.parametrize(
    ("surveys", "has_lengths", "growth_rate", "rule"),
    [
        (20, True, 0.31, "ices_rfb"),
        (20, True, 0.32, "ices_chr"),
        (20, True, 0.45, "ices_chr"),
        (20, True, 0.6, "ices_rb"),
        (20, True, None, "ices_rb"),
        (5, False, 0.2, "ices_rb"),
        (4, True, 0.2, "dcac"),
        (0, False, 0.2, "dcac"),
    ],
)
def test_the_data_and_the_growth_rate_choose_the_rule(surveys, has_lengths, growth_rate, rule):
    om = (
        {"kind": "life_history", "growth_rate": growth_rate}
        if growth_rate
        else {"kind": "production"}
    )
    assert rule_of_its_kind(series(surveys, has_lengths), om, {}) == rule


@pytest.mark.parametrize(
    ("source", "points", "rule"),
    [
        ("SAM 0.12", {}, "ices_msy"),
        ("Stock Synthesis 3.30", {}, "forty_ten"),
        ("Stock Synthesis 3.30", {"btrigger": 900.0}, "ices_msy"),
        ("WHAM 1.0", {}, "tier3"),
    ],
)
def test_an_assessments_program_and_points_choose_the_rule(source, points, rule):
    accepted = replace(invented.only(invented.read(FIT)), source=source, reference_points=points)
    om = {"kind": "assessment", "source": "run"}
    assert rule_of_its_kind(series(20, False), om, accepted_file("run", accepted)) == rule


def test_an_imported_assessment_starts_with_its_rule_pinned(tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "home"))
    (path := tmp_path / "dab.rda").write_bytes(FIT)
    stock = mse.import_stock(path)
    assert TO_BEAT in default_procedures(stock)
    assert stock.manifest.presets[TO_BEAT].mp == "ices_msy"
    assert Study.of(stock, size=RunSize.of(stock, replicates=10)).can_run(TO_BEAT)


def test_a_rule_on_data_that_only_the_model_has_says_so(tmp_path):
    rows = "".join(f"{2000 + n},{50 + n},{35 - n / 9}\n" for n in range(12))
    (path := tmp_path / "bream.csv").write_text(f"year,catch,mean_length\n{rows}")
    study = Study.of(mse.import_stock([path], tmp_path / "bream"))
    found = [made_up_series(study, study.procedure(mp)) for mp in ("trend", "length", "current")]
    assert found == [["a survey"], [], []]
