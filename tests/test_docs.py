import re
import shlex
import sys
from pathlib import Path

import pytest

from mse_app.cli import main
from scripts import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# These need a server or a cluster, and their own tests start one.
NEEDS_A_SERVICE = re.compile(r"mse serve|--scheduler|distributed|mse_app")
# What the manual supposes that its reader has.
READERS_FILES = {
    "catch.csv": "year,catch\n"
    + "".join(f"{2000 + t},{200 + 30 * min(t, 20 - t)}\n" for t in range(20)),
    "cpue.csv": "year,cpue,old_cpue\n"
    + "".join(f"{2000 + t},{5 + abs(t - 13) / 2 + t % 3 / 4},{9 - t / 4}\n" for t in range(20)),
}


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    return [code for kind, code in found if kind in language and not NEEDS_A_SERVICE.search(code)]


def commands(page):
    lines = [line for code in blocks(page, ("", "sh")) for line in code.splitlines()]
    typed = [part for line in lines if line.startswith("mse ") for part in line.split(" && ")]
    return [shlex.split(command, comments=True) for command in typed]


def each_page(has=lambda page: True):
    return pytest.mark.parametrize("page", [*filter(has, PAGES)], ids=lambda page: page.name)


def test_the_reference_is_up_to_date():
    assert reference.PATH.read_text("utf-8") == reference.reference(), "python -m scripts.reference"


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@each_page()
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@each_page(commands)
def test_the_commands_run(page, tmp_path, monkeypatch, capsys):
    shown = re.findall(r"in `(\S+\.csv)`:\n\n```csv\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    for name, content in (READERS_FILES | dict(shown)).items():
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "home"))
    for command in commands(page):
        monkeypatch.setattr(sys, "argv", command)
        with pytest.raises(SystemExit) as ending:
            main()
        assert ending.value.code == 0, (command, capsys.readouterr().err)


@each_page(lambda page: blocks(page, ("python",)))
def test_the_python_runs(page):
    names = {"__name__": __name__}
    for code in blocks(page, ("python",)):
        exec(code, names)
    assert "mse" in names
