"""Every option of `mse import`, and each field of the Add form, changes the stock or is refused."""

import inspect

import numpy as np
import pytest
from typer.testing import CliRunner

import mse_core as mse
from mse_app import cli
from mse_app.cli.importing import import_files
from mse_app.features.add.form import Form
from mse_core import importing
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.folder import age_data, has_age_data
from mse_core.importing.life_history import FACTS
from mse_core.models.choose import choose_model
from tests.app.features.add.test_adding import view
from tests.core.models.age.helpers import run

each_route = pytest.mark.parametrize("route", importing.ROUTES)
# A new option needs a value here, other than its usual one.
VALUES = {
    "stock": "Another",
    "sheet": "Another",
    "decimal": "comma",
    "role": "absent=index",
    "answer": "absent=yes",
    "weight": "absent=2",
    "name": "Another",
    "unit": "boxes",
    "resilience": "very_low",
    "depletion": "heavy",
    "first_depletion": "moderate",
    "depletion_in": "2010=0.2..0.4",
    "blim": "0.3",
    "breakpoint": "300",
    "upper_stock_reference": "1.4",
    "last_tac": "77",
    "shape": "1.19",
    "bpa": "900",
    "btrigger": "950",
    "fmsy": "0.11",
    "bmsy": "1234",
    "recruitment": "ricker",
    "fbar_ages": "2..3",
    "numbers_cv": "0.33",
    "natural_mortality": "0.31",
    "age_at_maturity": "4",
    "fit": "selectivity=free",
    "m": "0.6",
    "steepness": "0.5",
    "max_age": "30",
    "linf": "120",
    "k": "0.4",
    "length_at_maturity": "20",
}
OPTIONS = inspect.signature(import_files).parameters.keys()
OPTIONS -= {"files", "out", "add", "replace", "route", "as_json", "shelving"}


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "home"))


def template(route):
    """Without mean lengths, by which each change would narrow the ranges afresh."""
    if route != "life_history":
        return importing.template(route)
    return "catch.csv", "\n".join(
        ["year,catch", *(f"{y},500.5" for y in range(1995, 2020))]
    ).encode()


def is_refused(*arguments):
    try:
        done = CliRunner().invoke(cli.app, ["import", *map(str, arguments)], catch_exceptions=False)
    except InputError:
        return True
    assert done.exit_code == 0, done.output
    return False


@pytest.fixture
def imported(tmp_path):
    def folder_from(route, *options):
        """None if refused."""
        name, content = template(route)
        (tmp_path / name).write_bytes(content)
        out = tmp_path / f"stock-{len([*tmp_path.iterdir()])}"
        assert is_refused(tmp_path / name, "--route", route, "--out", out, *options) != out.exists()
        return out if out.exists() else None

    return folder_from


def what_runs_use(folder):
    """Not the files, since a value can be saved and never read."""
    stock = mse.load_stock(folder)
    manifest, om = stock.manifest, next(iter(stock.manifest.oms))
    model = choose_model(stock, om)
    points = manifest.reference_points  # Blocks would need a fit, or take seconds.
    if model.kind == "assessment":
        reference = run(folder, om, "constant_catch", 1, 1).reference
        points = {name: values.item() for name, values in vars(reference).items()}
    return (
        manifest.name,
        manifest.unit,
        manifest.projection,
        model,
        points,
        stock.series.catch.sum(),
        has_age_data(stock) and (age_data(stock).mortality.sum(), age_data(stock).maturity.sum()),
    )


@pytest.mark.slow
@each_route
def test_every_option_changes_the_stock_or_is_refused(route, imported, monkeypatch):
    # A fit for each option would take minutes.
    monkeypatch.setattr(importing, "with_fits", lambda files, _progress: files)
    monkeypatch.setattr("mse_app.cli.importing._fit_warnings", lambda _stock: [])
    usual = what_runs_use(imported(route))
    for name in sorted(OPTIONS):
        folder = imported(route, f"--{name.replace('_', '-')}", VALUES[name])
        assert folder is None or what_runs_use(folder) != usual, name


@each_route
def test_every_field_of_the_form_changes_the_stock(route, tmp_path):
    reading = importing.read_files([template(route)], {})

    def form(**typed):
        values = {f"about.{name}": text for name, text in (typed | {"route": route}).items()}
        return Form(view(values), "about", importing.suggest(reading), importing.ROUTES)

    def made(name, /, **typed):
        files = importing.draft_stock(reading, form(**typed).checked()).files
        return what_runs_use(importing.write_folder(tmp_path / name, files).folder)

    usual, page = made("usual"), str(form().fields())
    names = [n for n in (*importing.Choices.settings(), *FACTS) if f"'about.{n}'" in page]
    assert len(names) > 4
    for name in set(names) - {"route"}:
        assert made(name, **{name: VALUES[name]}) != usual, name


def test_the_form_refuses_a_resilience_that_other_entries_replace():
    reading = importing.read_files([template("life_history")], {})
    typed = {"route": "life_history", "resilience": "very_low", "m": "0.3", "steepness": "0.7"}
    request = view({f"about.{name}": text for name, text in typed.items()})
    with pytest.raises(InputError, match="no effect"):
        Form(request, "about", importing.suggest(reading), importing.ROUTES).checked()
    assert list(request.problems) == ["about.resilience"]


@pytest.mark.slow
@pytest.mark.parametrize("route", ["life_history", "assessment"])
def test_blim_is_as_given_and_stays_so_after_an_edit(route, imported, tmp_path):
    def points(*options):
        edited = importing.with_choices(mse.load_stock(imported(route, *options)), {"name": "New"})
        stock = importing.write_folder(tmp_path / "edited", edited, True)
        om = next(iter(stock.manifest.oms))
        return run(stock.folder, om, "constant_catch", 5, 1).reference

    multiple = points("--blim", 0.9)
    assert multiple.blim == pytest.approx(0.9 * multiple.bmsy)
    assert np.all(points("--breakpoint", 300).blim == pytest.approx(300))
    assert imported(route, "--blim", 0.9, "--breakpoint", 300) is None


def test_a_production_model_takes_blim_as_a_biomass(tmp_path):
    edited = importing.with_choices(mse.load_stock("plaice-3lno"), {"breakpoint": 300})
    folder = importing.write_folder(tmp_path / "edited", edited).folder
    assert np.all(run(folder, "base", "constant_catch", 5, 1).reference.blim == 300)


def test_an_exported_stock_refuses_every_option(imported, tmp_path):
    stock = importing.add_stock(importing.folder.read_folder(imported("life_history")))
    (path := tmp_path / "export.zip").write_bytes(importing.export_stock(stock.id)[1])
    assert not is_refused(path)
    for name in sorted(OPTIONS):
        assert is_refused(path, f"--{name.replace('_', '-')}", VALUES[name]), name
    assert is_refused(path, "--replace")
