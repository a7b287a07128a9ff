"""Advice under rules that fit a catch-at-age model to the real data."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_core.catalogue import stock_folders
from mse_core.decisions.advice.age_data import stale_doubts, with_totals
from mse_core.fitting.catch_at_age.folder import age_data
from mse_core.models.age_data.past import extended
from mse_core.simulation.projection import Projection
from tests.core.models.catch_at_age.fitted import TRUTH, fitted, study
from tests.reference.sampled_folders import stock_of

pytestmark = pytest.mark.slow

MSY = "ices_msy:assessment=catch_at_age"
STICK = "hockey_stick:assessment=catch_at_age,fraction=0.7"
FIRST = int(TRUTH.data.years[-1]) + 1


def advise(mp, stock=None, **options):
    return mse.advise(stock or fitted("plain"), mp, replicates=2, **options)


def future(mp, years, kind="plain", number=0):
    """One simulated future's TACs, and all the data by age that its assessors had."""
    tried = study(kind, replicates=number + 1, years=years)
    projection = Projection(tried.lead, 0, tried.procedure(mp))
    for t in range(years):
        projection.advance(t)
    design, seen = projection.manager.data.ages.design, projection.manager.data.ages.seen
    sources = [
        replace(source, **{name: getattr(seen, field)[place, ..., number] for name, field in _SEEN})
        for place, source in enumerate(design.sources)
    ]
    sources = [
        replace(each, at_age=np.where(np.isnan(known.at_age), np.nan, each.at_age))
        for each, known in zip(sources, design.sources, strict=True)
    ]
    fleets = len(design.fleets)
    data = replace(design, fleets=(*sources[:fleets],), surveys=(*sources[fleets:],))
    data = replace(
        data, maturity=1 + 0 * data.maturity, stock_weight=seen.spawning_weight[..., number]
    )
    return projection.run.tac[:, number], data


_SEEN = ("total", "totals"), ("at_age", "at_age"), ("weight", "weight")


def totals(data, last):
    columns = {"catch": data.fleets[0].total} | {s.name: s.total for s in data.surveys}
    return pd.DataFrame({"year": data.years, **columns}).query(f"{FIRST} <= year <= {last}")


def codes(advice, gravity=None):
    return {doubt.code for doubt in advice.warnings if gravity in (None, doubt.gravity)}


@pytest.mark.parametrize(("mp", "number"), [(MSY, 2), (STICK, 3), (f"{MSY},assessment_every=3", 0)])
def test_a_simulated_futures_data_give_that_futures_tac(mp, number):
    """A warm refit stops about 0.1% of biomass short, which a steep rule makes 1% of the TAC.

    Futures 2 and 3 would be 6% and 20% out if advice chose its shapes and weights afresh.
    """
    tacs, data = future(mp, 5, number=number)
    assert advise(mp).tac == pytest.approx(tacs[0], rel=1e-3)
    new = {"data": totals(data, FIRST + 3), "year": FIRST + 4, "last_tac": tacs[3]}
    advice = advise(mp, assessed=data, **new)
    assert advice.tac == pytest.approx(tacs[4], rel=0.015)
    assert "ages_old" not in codes(advice) and advice.options
    assert "A catch-at-age model was fitted" in advice.steps[1]
    as_recorded = advise(mp, assessed=advice.assessed.as_json(), **new)
    assert as_recorded.tac == pytest.approx(advice.tac, rel=1e-9)


def test_the_rule_in_force_fits_new_files(command, configure, tmp_path):
    tacs, data = future(STICK, 2)
    stock, newer = fitted("plain"), stock_of(data.until(FIRST), tmp_path / "newer")
    command("adopt", stock.folder, "--mp", STICK, "--replicates", 2)
    files = [part for path in newer.folder.glob("*.csv") for part in ("--assessed", path)]
    for given in (["--assessed", newer.folder], [*files, "--record"], ["--year", FIRST + 1]):
        advice = json.loads(command("advise", stock.folder, *given, "--json").out)
        assert (advice["year"], advice["tac"]) == (FIRST + 1, pytest.approx(tacs[1], rel=0.015))
    assert advice["recorded"]


def test_the_rule_in_force_fits_a_newer_version_of_the_stock(command, configure, tmp_path):
    tacs, data = future(STICK, 2)
    old, new = (
        [*s.folder.glob("*.csv")]
        for s in (fitted("plain"), stock_of(data.until(FIRST), tmp_path / "new"))
    )
    command("import", *old, "--name", "Ours", "--unit", "t", "--route", "catch_at_age", "--add")
    (stock,) = (name for name in stock_folders() if name.startswith("ours"))
    command("adopt", stock, "--mp", STICK, "--replicates", 2)
    command("import", *new, "--version-of", stock)
    advice = json.loads(command("advise", stock, "--json").out)
    assert (advice["year"], advice["tac"]) == (FIRST + 1, pytest.approx(tacs[1], rel=0.015))
    assert "ages_old" not in {doubt["code"] for doubt in advice["warning_details"]}


def test_totals_without_ages_move_the_tac_and_are_doubted():
    tacs, data = future(STICK, 4)
    one, three = totals(data, FIRST), totals(data, FIRST + 2)
    advice = advise(STICK, data=one)
    assert advice.year == FIRST + 1 and "ages_old" in codes(advice, "moderate")
    lower = one.assign(**{survey.name: one[survey.name] / 3 for survey in data.surveys})
    assert advise(STICK, data=lower).tac < 0.9 * advice.tac
    blind = advise(STICK, data=three[["year", "catch"]], last_tac=tacs[2])
    assert {"ages_old", "surveys_ended"} <= codes(blind, "grave")


def test_years_of_closure_lack_no_ages_and_the_reopened_fishery_is_aged():
    data, (fleet,) = TRUTH.data, TRUTH.data.fleets
    is_open = data.years < FIRST - 12
    at_age = np.where(is_open[:, None], fleet.at_age, np.nan)
    closed = replace(data, fleets=(replace(fleet, total=fleet.total * is_open, at_age=at_age),))
    unaged = replace(data, fleets=(replace(fleet, at_age=at_age),))
    for each, is_doubted in (closed, False), (unaged, True):
        found = {doubt.code for doubt in stale_doubts(each, study("plain").lead)}
        assert ("ages_old" in found) == is_doubted
        assert np.isnan(extended(each, FIRST).fleets[0].at_age[-1]).all() == is_doubted


def test_a_forecast_that_assumes_far_more_recruits_than_lately_is_doubted():
    advice = advise(mp := f"{MSY},lag=1", assessed=TRUTH.data)
    assert "recruits_assumed_high" not in codes(advice)
    failed = advice.assessed.as_json()
    recruits = failed["numbers_at_age"]["past_recruits"]
    recruits[-5:] = [[value / 10] for (value,) in recruits[-5:]]
    assert "recruits_assumed_high" in codes(advise(mp, assessed=failed))
    assert "recruits_assumed_high" not in codes(advise(f"{mp},recruit_years=5", assessed=failed))


def test_the_reference_points_of_a_quota_do_not_depend_on_the_run_or_the_kind_of_assessment():
    emulated = [advise("ices_msy:lag=1", seed=seed).tac for seed in (1, 2)]
    assert emulated[0] == emulated[1] == pytest.approx(advise(f"{MSY},lag=1").tac, rel=0.01)


def test_the_fits_own_doubts_come_with_the_tac():
    data = TRUTH.data
    jumped = [replace(s, total=s.total * np.where(data.years < 2020, 1, 5)) for s in data.surveys]
    advice = advise(STICK, assessed=replace(data, surveys=tuple(jumped)))
    assert any(doubt.startswith("In the fit behind this TAC") for doubt in advice.warnings)


def test_data_that_cannot_serve_give_a_reason():
    data = TRUTH.data
    tenfold = replace(data, fleets=(replace(data.fleets[0], total=10 * data.fleets[0].total),))
    cases = {
        f"catches up to {FIRST + 1}, and they end in {FIRST - 1}": {"year": FIRST + 2},
        "Catches alone cannot tell": {"assessed": replace(data, surveys=())},
        "another stock or in another unit": {"assessed": tenfold},
        "the stock has none": {"stock": mse.load_stock("sole-north-sea")},
    }
    for reason, options in cases.items():
        with pytest.raises(mse.InputError, match=reason):
            advise(STICK, **options)
    with pytest.raises(mse.InputError, match="fits no model by age"):
        advise("hockey_stick", assessed=data)


def test_new_catches_are_shared_among_the_fleets():
    data = age_data(fitted("intricate"))
    old, new = int(data.years[3]), int(data.years[-1]) + 1
    given = pd.DataFrame({"catch": {old: 70.0, new: 50.0}})
    before = np.array([fleet.total for fleet in data.fleets])
    after = np.array([fleet.total for fleet in with_totals(data, given, True).fleets])
    np.testing.assert_allclose(after[:, 3], 70 * before[:, 3] / before[:, 3].sum())
    lately = before[:, -6:-1].sum(axis=1)
    np.testing.assert_allclose(after[:, -1], 50 * lately / lately.sum())
    assert with_totals(data, given, False).fleets[0].total[3] == before[0, 3]
