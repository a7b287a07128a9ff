import re
import shlex
import shutil
import sys
import tomllib
from pathlib import Path

import pytest

from mse_app.cli import main
from mse_app.storage import engine
from scripts import example, reference
from tests.released.corrections import CORRECTIONS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# These need a server or a cluster, and their own tests start one.
NEEDS_A_SERVICE = re.compile(r"mse serve|--scheduler|distributed|mse_app")
FOLDERS = "assets|benchmarks|data|docs|examples|mse_app|mse_core|pages|scripts|tests"
# A path from the root, or a source file named by the end of its path.
PATH = re.compile(rf"(?:{FOLDERS})/[\w./-]*|\w[\w./-]*\.(?:py|js|css|po)")
# What the manual supposes that its reader has.
READERS_FILES = {
    "new.csv": "year,catch,canada_fall,canada_spring,eu\n2011,2.8,280,170,150\n",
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


def paths(page):
    """Those in backticks, alone or as a word of a command."""
    quoted = re.findall(r"```.*?```|`[^`]+`", page.read_text("utf-8"), re.DOTALL)
    return [word for code in quoted for word in code.strip("`").split() if PATH.fullmatch(word)]


def exists(path):
    inside = (found for folder in FOLDERS.split("|") for found in (ROOT / folder).rglob(path))
    return (ROOT / path).exists() or any(inside)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def each_page(has):
    return pytest.mark.parametrize("page", [*filter(has, PAGES)], ids=lambda page: page.name)


def test_the_reference_is_up_to_date():
    assert reference.PATH.read_text("utf-8") == reference.reference(), "python -m scripts.reference"


def test_the_example_files_are_those_that_their_script_makes():
    made = example.files()
    assert {name: (example.FOLDER / name).read_text("utf-8") for name in made} == made


def test_the_changelog_names_each_correction():
    changelog = (ROOT / "CHANGELOG.md").read_text("utf-8")
    named = [words for release in CORRECTIONS.values() for words in release]
    assert [words for words in named if words not in changelog] == []


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    links = [f"({page.relative_to(ROOT).as_posix()})" for page in PAGES[1:]]
    assert [link for link in links if link not in readme] == []


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    for name, anchor in links:
        target = page.parent / (name or page.name)
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)


@each_page(paths)
def test_named_paths_exist(page):
    assert [path for path in paths(page) if not exists(path)] == []


@pytest.mark.parametrize("package", ["mse_core", "mse_app"])
def test_the_diagram_shows_the_layers_that_are_enforced(package):
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]
    contracts = tools["importlinter"]["contracts"]
    (layers,) = [each["layers"] for each in contracts if each.get("containers") == [package]]
    page = (ROOT / "docs/development/architecture.md").read_text("utf-8")
    lines = re.search(rf"^{package}/ .*\n((?:  .*\n)+)", page, re.MULTILINE)[1].splitlines()
    drawn = [re.findall(r"(\w+)(?:/|\.py)", line.split("  ")[1]) for line in lines]
    assert drawn == [re.findall(r"\w+", layer) for layer in layers]


@pytest.mark.slow
@each_page(commands)
def test_the_commands_run(page, tmp_path, monkeypatch, capsys):
    shown = re.findall(r"in `(\S+\.csv)`:\n\n```csv\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    for name, content in (READERS_FILES | dict(shown)).items():
        (tmp_path / name).write_text(content)
    shutil.copytree(example.FOLDER, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "home"))
    engine()  # The reader has used the dashboard, so there is something to back up.
    for command in commands(page):
        monkeypatch.setattr(sys, "argv", command)
        with pytest.raises(SystemExit) as ending:
            main()
        assert ending.value.code == 0, (command, capsys.readouterr().err)
    printed = " ".join(capsys.readouterr().out.split())
    promised = [line for code in blocks(page, ("output",)) for line in code.splitlines()]
    assert [line for line in promised if " ".join(line.split()) not in printed] == []


@pytest.mark.slow
@each_page(lambda page: blocks(page, ("python",)))
def test_the_python_runs(page):
    names = {"__name__": __name__}
    for code in blocks(page, ("python",)):
        exec(code, names)
    assert "mse" in names
