"""What a check or advice on an assessment must not leave unsaid."""

from dataclasses import replace

import numpy as np
import pytest

import mse_core as mse
from mse_core.models.assessment.model import Assessment
from mse_core.models.assessment.sources import accepted_of
from mse_core.models.assessment.stored import accepted_file
from mse_core.procedures.registry import choose_procedure
from mse_core.procedures.wording import rule_sentence
from tests.core.models.assessment.invented import Invented, gravities
from tests.core.models.assessment.test_replay import invented
from tests.core.models.assessment.test_sources import MANIFEST, stored


def codes(found):
    return {doubt.code for doubt in found.warnings}


@pytest.mark.parametrize("spoilt", ["last numbers", "f"])
def test_numbers_or_f_that_a_replay_under_catches_never_reads_are_checked(tmp_path, spoilt):
    sound = invented()[0]
    numbers = sound.numbers.copy()
    numbers[-1, :, 1:] *= 1.3
    harder = replace(sound.fishing, f=1.3 * sound.fishing.f)
    stored(tmp_path, **({"fishing": harder} if spoilt == "f" else {"numbers": numbers}))
    found = mse.check(mse.load_stock(tmp_path))
    assert found.is_reproduced is False and found.to_dict()["replayed_under"] == "numbers"
    assert gravities(tmp_path)["replay_mismatch"] == "grave"


@pytest.mark.parametrize("states_ssb", [True, False])
def test_the_verdict_says_when_the_source_has_no_biomass_of_its_own(tmp_path, states_ssb):
    stored(tmp_path, states_ssb=states_ssb)
    found = mse.check(mse.load_stock(tmp_path))
    assert found.is_reproduced and ("states no spawning biomass" in found.verdict) != states_ssb


def test_a_stated_fmsy_does_not_lapse_unseen(tmp_path):
    stored(tmp_path, reference_points={"fmsy": 0.2})
    for changes, lapses in (("", False), (":fleet_mix_1=0", True), (":fleet_mix=0,fmsy=1", False)):
        assert ("stated_fmsy_lapsed" in gravities(tmp_path, f"forecast{changes}")) == lapses


def test_advice_says_when_its_tac_is_for_landings(tmp_path):
    stored(tmp_path)
    stock = mse.load_stock(tmp_path)
    for counted in ("catch", "landings"):
        found = mse.advise(
            stock, "constant_catch", oms=[f"forecast:tac_on={counted}"], replicates=20
        )
        assert ("tac_is_landings" in codes(found)) == (counted == "landings")


@pytest.mark.parametrize(
    ("last_f", "start", "code"),
    [(0.3, 5, "rule_collapses_stock"), (2.5, 0.01, "stock_collapsed_anyway")],
)
def test_a_rule_is_not_blamed_for_a_collapse_that_came_before_it(tmp_path, last_f, start, code):
    f = np.where(np.arange(30) < 25, 0.3, last_f)[:, None]
    folder = Invented(f=f).folder(tmp_path, {"plateau": 1000, "breakpoint": 100})
    found = mse.advise(mse.load_stock(folder), f"constant_catch:start={start}", replicates=20)
    assert codes(found) & {"rule_collapses_stock", "stock_collapsed_anyway"} == {code}


@pytest.mark.slow
def test_eggs_are_not_labelled_as_tonnes(tmp_path):
    plain = accepted_of(mse.load_stock(Invented().folder(tmp_path)))
    eggs = replace(plain, spawning=replace(plain.spawning, unit="eggs"))
    (tmp_path / "stock.toml").write_text(MANIFEST)
    for name, content in accepted_file("mine", eggs).items():
        (tmp_path / name).write_bytes(content)
    report = mse.reference(mse.load_stock(tmp_path), replicates=10)
    shown = {name: ours for name, ours, *_rest in report.rows()}
    assert shown["Blim"].endswith("spawning output") and shown["MSY"].split()[-1] == "t"
    unit, declared = mse.load_stock(tmp_path).unit, Assessment.settings()
    assert [declared[name].shown_unit(unit) for name in ("blim", "msy")] == ["spawning output", "t"]
    curve = choose_procedure(mse.load_stock(tmp_path), "curve:indicator=biomass,at=1+9,gives=0+5")
    assert "9 spawning output, the TAC is 5 t" in rule_sentence(curve, unit)


def test_an_idle_fleet_catches_nothing(tmp_path):
    stored(tmp_path)
    stock, om = mse.load_stock(tmp_path), "forecast:fleet_mix=1+0"
    (result,) = mse.evaluate(stock, ["constant_catch"], [om], replicates=10).results
    assert result.fleet_catches["line"]["mean"] == 0
