import io
import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_app.cli import fit as fit_command
from mse_core.fitting.store import load_draws


def strict_json(printed):
    return json.loads(printed.out, parse_constant=pytest.fail)


def test_run_gives_json_in_the_order_typed_that_agrees_with_its_trajectories(command, tmp_path):
    oms, mps = ["base:implementation_sd=0.2", "base"], ["SlpI:gain=0.5", "no-fishing"]
    chosen = [f"--om={om}" for om in oms] + [f"--mp={mp}" for mp in mps]
    file = tmp_path / "futures.csv"
    size = ["--replicates=300", "--years=6", "--seed=4"]
    document = strict_json(
        command("run", "plaice-3lno", *chosen, *size, "--json", "--trajectories", file)
    )
    assert [document[key] for key in ("stock", "unit", "seed", "replicates", "years")] == [
        "plaice-3lno",
        "kt",
        4,
        300,
        list(range(2011, 2017)),
    ]
    assert [(r["om"], r["mp"]) for r in document["results"]] == [(o, m) for o in oms for m in mps]
    table = pd.read_csv(file)
    assert ",".join(table) == "om,mp,replicate,year,biomass,b_bmsy,f,f_fmsy,tac,catch"
    for result in document["results"]:
        rows = table[(table.om == result["om"]) & (table.mp == result["mp"])]
        catches = rows.groupby("replicate").catch.mean()
        figures = result["metrics"]["mean_catch"]
        assert [figures[name] for name in ("mean", "se", "q10", "median")] == pytest.approx(
            [catches.mean(), catches.sem(), catches.quantile(0.1), catches.median()]
        )
        above = (rows.b_bmsy > 0.3).groupby(rows.year).mean()
        assert result["by_year"]["p_above_blim"] == pytest.approx(above.tolist())
        assert set(result["metrics"]["p_collapse"]) == {"mean", "se"}
        assert all(isinstance(objective["met"], bool) for objective in result["objectives"])


def test_python_gives_what_the_command_gives(command):
    document = strict_json(command("run", "plaice-3lno", "--mp=AvgI", "--replicates=200", "--json"))
    result = mse.evaluate(mse.load_stock("plaice-3lno"), ["AvgI"], ["base"], replicates=200, seed=1)
    summary = result.summary().set_index("metric")
    assert summary.loc["aav", "q90"] == document["results"][0]["metrics"]["aav"]["q90"]
    assert len(result.trajectories()) == 200 * 20


def test_tables_name_what_they_show(command):
    assert "final_b_bmsy (× Bmsy)" in command("run", "plaice-3lno", "--replicates=50").out
    assert "plaice-3lno" in command("list", "stocks").out
    assert "risk3" in command("list", "metrics").out
    rules = command("list", "rules", "plaice-3lno").out
    assert "SlpIcap" in rules and "length_step" not in rules


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run plaice-3lmo", 'Did you mean "plaice-3lno"?'),
        ("run nowhere/at/all", "is not a stock folder"),
        ("run plaice-3lno --mp SlpI:gian=1", 'Did you mean "gain"?'),
        ("run plaice-3lno --mp length_target", "needs mean lengths"),
        ("run plaice-3lno --mp SlpI:indices=canada_engel", 'Unknown current index "canada_engel"'),
        ("run plaice-3lno --om base:mortality_trend=0.1", 'Unknown setting "mortality_trend"'),
        ("run plaice-3lno --replicates 1000001", "replicates must be at most 1,000,000"),
        ("run plaice-3lno --years 0", "years must be at least 1"),
        ("run plaice-3lno --years many", "--years"),
        ("run plaice-3lno --trajectories nowhere/x.csv", "nowhere/x.csv"),
        ("fit plaice-3lno --seed -1", "seed must be at least 0"),
        ("tune plaice-3lno --mp cst --until mean_tac.q100=1", 'Unknown statistic "q100"'),
        ("tune plaice-3lno --mp cst --mp SlpI --until risk1=0.5", "--mp is given twice"),
        ("tune plaice-3lno --mp cst --until risk1=0.5 --until aav=0", "--until is given twice"),
        ("tune plaice-3lno --mp cst --vary tac --vary start --until aav=0", "--vary is given"),
        ("advise plaice-3lno --mp cst --mp SlpI", "--mp is given twice"),
        ("list stoks", 'Did you mean "stocks"?'),
    ],
)
def test_bad_input_exits_2_with_its_cause(command, arguments, words):
    printed = command(*arguments.split(), "--json", status=2)
    assert words in printed.err and not printed.out


@pytest.mark.slow
def test_a_changed_folder_is_refused_until_it_is_refitted_and_then_scales(command, tmp_path):
    """The same stock in tonnes: the same ratios, with K and MSY a thousand times as large."""
    folder = shutil.copytree(mse.load_stock("plaice-3lno").folder, tmp_path / "tonnes")
    series = pd.read_csv(folder / "series.csv")
    series.iloc[:, 1:] *= 1000
    series.to_csv(folder / "series.csv", index=False)
    manifest = folder / "stock.toml"
    manifest.write_text(manifest.read_text().replace("median = 897.85", "median = 897850"))
    assert f"mse fit {folder}" in command("run", folder, status=2).err

    (fit,) = strict_json(command("fit", folder, "--json"))["fits"]
    assert set(fit["parameters"]["r"]) == {"estimate", "median", "q025", "q975", "rhat", "ess"}
    ours, usual = (
        strict_json(command("run", stock, "--mp=index_slope", "--json"))["results"][0]["metrics"]
        for stock in (folder, "plaice-3lno")
    )
    for name, scale in (("final_b_bmsy", 1), ("mean_catch", 1000)):
        assert np.isclose(ours[name]["median"], scale * usual[name]["median"], rtol=0.12)


def test_a_typo_deep_in_a_manifest_gets_the_nearest_name(command, tmp_path):
    manifest = (mse.load_stock("plaice-3lno").folder / "stock.toml").read_text()
    (tmp_path / "stock.toml").write_text(manifest.replace("log_sd", "logsd", 1))
    error = command("run", tmp_path, status=2).err
    assert 'r: Unknown setting "logsd". Did you mean "log_sd"?' in error


def test_run_answers_for_everything_typed_and_names_what_had_no_effect(command):
    om, mp = "--om=base:bad_year_size=0.1", "--mp=SlpI:catch_years=2,gain=2"
    printed = command("run", "plaice-3lno", om, om, mp, "--replicates=20", "--json")
    assert len(strict_json(printed)["results"]) == 2
    idle = [line.split()[1] for line in printed.err.splitlines() if "has no effect" in line]
    assert idle == ["bad_year_size", "catch_years"]


def test_frontier_takes_several_mps_after_one_option(command):
    arguments = "frontier plaice-3lno --mp cst SlpI --points 2 --replicates 20 --json"
    points = strict_json(command(*arguments.split()))["points"]
    assert {point["rule"] for point in points} == {"constant_catch", "index_slope"}


def test_list_and_fit_take_a_scenario_file_and_a_rejected_fit_says_so(
    command, tmp_path, monkeypatch
):
    def stored(stock, fits, *_rest):
        return [load_draws(stock, fit) for fit in fits]

    monkeypatch.setattr(fit_command, "fit_and_store_all", stored)
    file = tmp_path / "saved.toml"
    written = strict_json(command("export", "plaice-2j3k", "--om=low-r", "--out", file, "--json"))
    assert written["file"] == str(file)
    assert "high-r" in command("list", "stocks", file).out
    (fit,) = strict_json(command("fit", file, "--json"))["fits"]
    assert fit["om"] == "low-r" and "rejected" in fit["warnings"][0]
    assert "must be a folder" in command("fit", file, "--out", file, status=2).err


def test_a_table_survives_an_output_that_lacks_its_symbols(command, monkeypatch):
    monkeypatch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "ascii"))
    command("run", "plaice-3lno", "--replicates=20")
    pipe.flush()
    assert b"final_b_bmsy (? Bmsy)" in pipe.buffer.getvalue()


@pytest.mark.parametrize("call", [mse.evaluate, mse.frontier, mse.find_best])
def test_python_refuses_an_objective_that_the_run_cannot_judge(call):
    stock = mse.load_stock("plaice-3lno")
    for objective, words in (("risk1@2050<0.1", "outside the run"), ("min_b_btarget>1", "Btarget")):
        with pytest.raises(mse.InputError, match=words):
            call(stock, "cst", objectives=objective)


@pytest.mark.slow
def test_only_serve_imports_dash():
    code = "import sys, mse_app.cli; sys.exit('dash' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.slow
def test_loading_the_usual_kernels_does_not_import_linear_algebra():
    run = "mse.evaluate(mse.load_stock('plaice-3lno'), ['AvgI', 'SlpI'], replicates=20)"
    code = f"import sys, mse_core as mse; {run}; sys.exit('scipy.linalg' in sys.modules)"
    subprocess.run([sys.executable, "-c", code])  # Compiling them does.
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
