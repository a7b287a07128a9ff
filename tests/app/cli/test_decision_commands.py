import json
import sys

import pytest

from mse_app.cli import main
from mse_core.simulation import execution


@pytest.fixture
def mse(monkeypatch, capsys):
    def call(command, *more):
        name, *options = command.split()
        arguments = ["mse", name, "plaice-3lno", "--replicates", "200", *options, *map(str, more)]
        monkeypatch.setattr(sys, "argv", arguments)
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call


def test_run_repeats_what_tune_reports(mse):
    _, out, _ = mse("tune --mp constant_catch --vary start --until final_b_bmsy.q10=0.1 --json")
    tuned = json.loads(out)
    result = json.loads(mse(f"run --mp {tuned['mp']} --json")[1])["results"][0]
    assert (tuned["reached"], tuned["setting"]) == (True, "start")
    assert tuned["mp"] == f"constant_catch:start={tuned['value']}"
    assert tuned["achieved"] == result["metrics"]["final_b_bmsy"]["q10"]


def test_frontier_marks_the_points_that_no_other_beats(mse):
    _, out, _ = mse("frontier --mp cst --mp SlpI --vary gain=0..2 --risk risk1 --points 5 --json")
    points = json.loads(out)["points"]
    pairs = [(point["yield"], point["risk"]) for point in points]
    assert len(points) == 10
    for point, (gain, risk) in zip(points, pairs, strict=True):
        is_beaten = any(g >= gain and r <= risk and (g, r) != (gain, risk) for g, r in pairs)
        assert point["efficient"] != is_beaten


def test_advise_reads_a_file(mse, tmp_path):
    data = tmp_path / "new.csv"
    data.write_text("Year;Catch;EU\n2011;2,9724;9000\n")
    advice = json.loads(mse("advise --mp AvgI:indices=eu --last-tac 3 --json --data", data)[1])
    assert (advice["year"], advice["tac"]) == (2012, pytest.approx(3.3))
    assert len(advice["exceptional"]) == 1
    assert "eu in 2011 was 9,000" in advice["exceptional"][0]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("tune --mp cst --until final_depletion.q10=0.9", "out of reach"),
        ("frontier --mp cst --mp SlpI --points 5 --threshold 0.05", "more catch"),
        ("advise --mp SlpI --year 2012", "Exceptional circumstances"),
    ],
)
def test_readable_output(mse, command, words):
    status, out, _ = mse(command)
    assert status == 0
    assert words in out


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("tune --mp cst --vary strat --until risk1=0.5", '"start"'),
        ("tune --mp cst --vary start=2..1 --until risk1=0.5", "low to high"),
        ("tune --mp cst --vary start=-1..1 --until risk1=0.5", "at least 0"),
        ("tune --mp cst --vary start=1 --until risk1=0.5", "LOW..HIGH"),
        ("tune --mp cst --vary catch_years --until risk1=0.5", "change nothing"),
        ("tune --mp SlpI --vary indices --until risk1=0.5", "no range"),
        ("tune --mp SlpI --vary window=2.5..4 --until risk1=0.5", "whole numbers"),
        ("tune --mp cst --until risk1", "then a number"),
        ("tune --mp cst --until mean_tak=3", '"mean_tac"'),
        ("tune --mp cst --until final_b_btarget=1", "Btarget"),
        ("tune --mp cst --until mean_tac@2050=1", "outside the run"),
        ("frontier --mp cst --mp SlpI --vary gian", '"gain"'),
        ("frontier --mp index_target --vary limit=2..3", "must be below"),
        ("frontier --mp cst --points 0", "points must be"),
        ("frontier --mp cst --threshold nan", "finite"),
        ("advise --mp constant_f", "true state"),
        ("advise --mp SlpI --last-tac -1", "from 0 up"),
    ],
)
def test_bad_input_exits_before_any_simulation(mse, monkeypatch, command, words):
    monkeypatch.setattr(execution, "project_block", lambda *task: pytest.fail("It simulated."))
    status, out, error = mse(command)
    assert (status, out) == (2, "")
    assert words in error
