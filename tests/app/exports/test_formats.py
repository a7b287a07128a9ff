import io
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import mse_core as mse
from mse_app.exports.formats import FORMATS, export
from mse_core.catalogue import readable_stocks
from mse_core.decisions.scoring.metrics import METRICS
from tests.app.exports.samples import FORMULA, MARKUP, POOLED, RECORD, scenario


@pytest.fixture(scope="module")
def reference():
    """POOLED, by way of the Python interface."""
    shown = scenario(POOLED)
    return mse.evaluate(
        shown.stock,
        [c.spec for c in shown.candidates],
        list(shown.study.ensembles),
        replicates=80,
        seed=3,
        weights=shown.study.weights,
        objectives=["mean_catch.median>=17000"],
    )


def test_the_csv_holds_every_figure_of_the_run(reference):
    table = pd.read_csv(io.BytesIO(export(scenario(POOLED), "csv")))
    expected = reference.summary()
    metrics = table[table.met.isna()].reset_index(drop=True)
    pd.testing.assert_frame_equal(metrics[list(expected)], expected, check_exact=True)
    goal = table[(table.om == "pooled") & (table.metric == "mean_catch.median>=17000")]
    medians = [result.metrics["mean_catch"]["median"] for result in reference.pooled]
    assert goal.value.tolist() == medians
    assert goal.met.tolist() == [False, True, True]


def test_the_workbook_holds_numbers_as_numbers_and_text_as_text(reference):
    content = export(scenario(POOLED), "xlsx", RECORD)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    header, catches = sheets["Scorecard"][2], sheets["Scorecard"][4]
    by_mark = {name[-2]: value for name, value in zip(header[1:], catches[1:], strict=True)}
    medians = [result.metrics["mean_catch"]["median"] for result in reference.pooled]
    assert [by_mark[mark] for mark in "AC★"] == pytest.approx(medians)
    assert len(sheets["By year"]) == 1 + 3 * 12
    assert [FORMULA] in sheets["Summary"]
    workshop = sheets["Workshop"]
    assert ["Survey trend", "SlpI:gain=0.5", FORMULA, "Industry", MARKUP, "Yes"] in workshop
    for row in (["Safety", 30, 100], ["Constant catch", 2, 1], ["Survey trend", 2, ""]):
        assert [*row, "", "", ""] in workshop
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        cells = b"".join(parts.read(name) for name in parts.namelist() if "worksheets/" in name)
    assert b"<f>" not in cells and b"<hyperlink" not in cells


@pytest.mark.slow
def test_r_reads_the_slick_file(reference, tmp_path):
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("R is not on the PATH")
    (file := tmp_path / "redfish.slick").write_bytes(export(scenario(POOLED), "slick"))
    script = Path(__file__).with_name("read_slick.R")
    done = subprocess.run(["Rscript", script, file], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    said = {name: [*map(float, rest)] for name, *rest in map(str.split, done.stdout.splitlines())}
    steps = len(said["catch"])
    # Five OMs, since one has no weight. The last number of each is how many figures are named.
    assert said["oms"] == [5]
    assert said["Boxplot"] == [80, 5, 3, 4, 4]
    assert said["Kobe"] == [80, 5, 3, 2, 12, 2]
    assert said["Timeseries"] == [80, 5, 3, 3, steps, 3]
    assert said["Quilt"] == said["Tradeoff"] == said["Spider"] == [5, 3, 5, 5]
    assert said["time"] == [2027 - steps, 2026, 2014, 2015, 2026]
    result = reference.results[1 * 3 + 2]
    run = result.pool.runs[0]
    assert said["kobe"] == pytest.approx(run.b_bmsy[:, 6])
    assert said["catch"][-13:] == pytest.approx([6500, *run.catch[:, 6]])
    assert said["box"] == pytest.approx([run.catch[:, 6].mean()])
    assert said["quilt"] == pytest.approx([np.median(run.catch.mean(axis=0))])
    assert said["safety"] == pytest.approx([1 - (run.biomass < run.reference.blim).mean()])
    assert said["steadiness"] == pytest.approx([1 - METRICS["aav"].values(run)[6]])
    assert 0 <= said["spider"][0] < said["spider"][1] == 1
    assert said["star"] == [ord("★")]


@pytest.mark.parametrize(
    "search",
    [
        *(f"stock={s.id}&replicates=10&years=2&pin=" for s in readable_stocks() if s.is_bundled),
        "stock=sole-north-sea&om=hindsight",
        "stock=plaice-3lno&replicates=1&years=1&pin=&mp=no-fishing&goal=years_to_bmsy.median<5",
    ],
)
def test_every_stock_and_the_smallest_runs_give_every_file(search):
    shown = scenario(search if "generic" not in search else f"{search}&goal=")
    starts = {"html": b"<!doctype", "xlsx": b"PK", "slick": b"\x1f\x8b", "toml": b"#"}
    for suffix in FORMATS:
        assert export(shown, suffix).lstrip().startswith(starts.get(suffix, b"\xef\xbb\xbfom,mp,"))


@pytest.mark.slow
def test_the_command_writes_every_kind_without_dash(tmp_path):
    code = f"""if True:
        import sys
        from mse_app.cli import app
        mps = [f"--mp=SlpI:gain={{gain / 4}}" for gain in range(10)]
        for suffix in {[*FORMATS]}:
            more = ["--om=base", "--om=bycatch:bycatch=5", "--replicates=9", "--out=a." + suffix]
            app(["export", "plaice-3lno", *mps, *more], standalone_mode=False)
        sys.exit("dash" in sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0
    assert {path.suffix[1:] for path in tmp_path.iterdir()} == set(FORMATS)
    table = pd.read_csv(tmp_path / "a.csv")
    assert (table.mp.nunique(), table.om.unique().tolist()) == (10, ["base", "bycatch:bycatch=5"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("export plaice-3lno --out=a.pdf", "must end in one of: .html"),
        ("export plaice-3lno --out=nowhere/a.csv", "not a file in a folder that exists"),
        ("export plaice-3lno --mp=Slp1 --out=a.csv", 'Did you mean "SlpI"?'),
        ("export missing.toml --out=a.csv", "missing.toml: No such file"),
        (
            "export sole-north-sea --om=forecast --om=hindsight --years=3 --out=a.slick",
            "same years",
        ),
        ("advise plaice-3lno", "No rule is in force"),
    ],
)
def test_bad_input_writes_nothing(command, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    assert words in command(*arguments.split(), status=2).err
    assert list(tmp_path.iterdir()) == []
