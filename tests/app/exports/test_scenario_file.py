import json
import shutil

import pytest

from mse_app.results import summaries
from mse_app.scenario.file import ScenarioFile
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_app.ui import export_menu
from mse_app.ui.page import View
from mse_core import load_stock
from mse_core.fitting import store
from mse_core.models.choose import choose_model
from mse_core.progress import silent
from tests.app.exports.samples import PLAICE, POOLED, scenario


@pytest.fixture
def saved(tmp_path):
    def save(search, old="", new=""):
        text = ScenarioFile.of(scenario(search)).text()
        assert old in text
        (path := tmp_path / "scenario.toml").write_text(text.replace(old, new), "utf-8")
        return path

    return save


def on_the_dashboard(shown):
    return {
        c.spec: [
            score.value for score in summaries.scores(shown.study, c.procedure, shown.objectives)
        ]
        for c in shown.candidates
    }


def on_the_command_line(printed, part):
    found = json.loads(printed.out)[part]
    return {result["mp"]: [goal["value"] for goal in result["objectives"]] for result in found}


@pytest.mark.parametrize(("words", "is_kept"), [("Ask & wait.\nÉté", True), ("é" * 900, False)])
def test_a_reports_choices_go_into_the_link_and_from_it_into_a_file(words, is_kept):
    query = Query.parse(f"{PLAICE}&report.title=Old")
    form = {"report-words": words, "report-charts": ["kobe", "catch"]}
    outcome = export_menu.go_to_save(View(query, form=form))
    _name, content = export_menu.download(
        View(query.changed(outcome.changes), argument="toml")
    ).download
    expected = {"charts": "kobe catch"} | ({"words": words} if is_kept else {})
    assert ScenarioFile.parse(content).report == expected
    assert ("too long" in outcome.message) != is_kept


def test_run_repeats_the_dashboard_to_the_last_digit(command, saved):
    printed = command("run", saved(POOLED), "--json")
    assert on_the_command_line(printed, "pooled") == on_the_dashboard(scenario(POOLED))
    assert "may differ" not in printed.err


@pytest.mark.parametrize("search", [POOLED, f"{PLAICE}&om=bycatch&pin=&goal="])
def test_a_file_opens_as_the_scenario_that_was_saved(search):
    before = scenario(search)
    file = ScenarioFile.parse(ScenarioFile.of(before).text().encode())
    after = Scenario(file.query(before.stock))
    for part in ("candidates", "current", "objectives", "problems"):
        assert getattr(after, part) == getattr(before, part)
    assert (after.study.weights, after.study.size) == (before.study.weights, before.study.size)


@pytest.mark.parametrize(
    ("name", "options", "mp"),
    [
        ("tune", "--vary=gain --until=final_b_bmsy.median=0.2", ""),
        ("frontier", "--points=4", ""),
        ("advise", "", ""),
        ("run", "", "--mp=AvgI"),
    ],
)
def test_every_command_takes_a_file_as_if_it_were_typed(command, saved, name, options, mp):
    file = saved(f"{PLAICE}&om=overcatch&om.bycatch=1&pin=&mp=SlpI&mp.window=4")
    typed = ["--om=overcatch:bycatch=1", mp or "--mp=SlpI:window=4", "--replicates=120", "--seed=5"]
    typed += [] if name == "advise" else ["--years=8"]
    ours = command(name, file, *options.split(), *mp.split(), "--json").out
    assert ours == command(name, "plaice-3lno", *typed, *options.split(), "--json").out


@pytest.mark.slow
def test_a_refit_is_made_again_where_it_is_missing(command, saved, tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "here"))
    stock = load_stock("plaice-3lno")
    quick = {"effective_draws": 400, "time_limit": 3600, "indices": {"canada_fall": {}}}
    key = store.refit(stock, choose_model(stock, "base").fit.changed(quick))
    search = f"{PLAICE}&om=base&om.refit={key}"
    file, expected = saved(search), on_the_dashboard(scenario(search))
    assert expected != on_the_dashboard(scenario(PLAICE))
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "elsewhere"))
    printed = command("run", file, "--json")
    assert on_the_command_line(printed, "results") == expected
    assert "may differ" not in printed.err


def test_a_changed_version_fit_or_stock_is_reported(command, saved, tmp_path):
    assert "saved by version 9" in command("run", saved(PLAICE, 'version = "', 'version = "9')).err
    assert "The fit is not" in command("run", saved(PLAICE, 'draws = "', 'draws = "9')).err
    folder = shutil.copytree(load_stock("plaice-3lno").folder, tmp_path / "ours")
    command("export", folder, "--replicates=20", "--out", file := tmp_path / "ours.toml")
    assert "may differ" not in command("run", file).err
    manifest = folder / "stock.toml"
    manifest.write_text(manifest.read_text("utf-8").replace("blim = 0.3", "blim = 0.4"), "utf-8")
    assert "stock's data or settings have changed" in command("run", file).err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "format = 2", "comes from a later MSE Explorer"),
        ("replicates", "replicats", 'Did you mean "replicates"?'),
        ("replicates = 120", "replicates = 5.000", "replicates must be a whole number"),
        ("seed = 5", "seed = five", "line 6"),
        ('"SlpI",', '"SlpI:gian=1",', 'Did you mean "gain"?'),
        ('om = "base"', 'om = "bass"', 'Did you mean "base"?'),
        ("p_shortfall.mean", "p_shortfal.mean", 'Did you mean "p_shortfall"?'),
        ("plaice-3lno", "plaice-3lmo", 'Did you mean "plaice-3lno"?'),
        ('stock = "plaice-3lno"', "", "not a scenario file"),
    ],
)
def test_a_bad_file_exits_2_with_its_name_and_the_cause(command, saved, old, new, words):
    printed = command("run", saved(PLAICE, old, new), status=2)
    assert "scenario.toml: " in printed.err and words in printed.err and not printed.out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_survives_other_editors_and_a_copy_from_the_report(encoding):
    file = ScenarioFile.of(scenario(PLAICE))
    text = f"# Réunion\n{file.text()}".replace("\n", "\r\n").replace("    ", "\xa0" * 4)
    assert ScenarioFile.parse(text.encode(encoding)) == file


@pytest.mark.parametrize(("asked", "given"), [(3600, 60), (5, 5)])
def test_the_dashboard_gives_a_refit_no_more_than_its_usual_time(monkeypatch, asked, given):
    fit = choose_model(load_stock("plaice-3lno"), "base").fit
    fit = fit.changed({"effective_draws": 401, "time_limit": asked})
    file = ScenarioFile(
        format=1, stock="plaice-3lno", oms=[{"om": "base:refit=a"}], refits={"a": fit}
    )

    def tell_limit(stock, settings, *_others):
        raise TimeoutError(settings.time_limit)

    monkeypatch.setattr(store, "fit_and_store", tell_limit)
    monkeypatch.setattr(export_menu, "require", lambda access: None)
    with pytest.raises(TimeoutError) as stopped:
        export_menu.open_file(View(Query({}), silent, argument=file.text()))
    assert stopped.value.args == (given,)
