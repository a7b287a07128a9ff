import numpy as np
import pytest

from mse_core import importing
from mse_core.fitting.catch_at_age.folder import age_data
from mse_core.importing.folder import read_folder
from mse_core.models.choose import choose_model
from tests.reference import sampled_files as made


def saved(files, folder):
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder


def test_the_template_takes_this_route():
    reading = importing.read_files([importing.template("catch_at_age")])
    files = importing.draft_stock(reading, importing.suggest(reading)).files
    assert b'kind = "catch_at_age"' in files["stock.toml"] and b"format = 2" in files["stock.toml"]
    assert reading.aged.data.surveys[0].timing == 0.5


@pytest.mark.slow
def test_an_import_is_fitted_and_the_next_years_keeps_its_settings(tmp_path):
    fit = {"selectivity": "logistic", "sources": {"trawl": {"sd": 0.1}}}
    stock = importing.import_stock(
        saved(made.sam_files(), tmp_path / "in"),
        tmp_path / "out",
        answers={"plus_group": str(made.AGES[-2])},
        route="catch_at_age",
        fit=fit,
        fmsy=0.3,
    )
    assert {"forecast", "hindsight", "creep"} <= stock.manifest.oms.keys()
    ratios = choose_model(stock, "forecast").accepted(stock).ssb / made.STOCK.ssb
    assert np.median(ratios) == pytest.approx(1, abs=0.15)
    assert importing.with_choices(stock, {}).keys() == read_folder(stock.folder).keys()

    later = np.c_[np.ones(21), np.r_[made.SEEN, made.SEEN[-1:]]]
    files = made.sam_files(trawl=(made.YEARS[0], made.AGES[0], later))
    years = np.append(made.YEARS, 2025)
    files["cn.dat"] = made.lowestoft(np.r_[made.CAUGHT, made.CAUGHT[-1:]], years=years)
    files["cw.dat"] = made.lowestoft(np.r_[made.WEIGHT, made.WEIGHT[-1:]], years=years)
    reading = importing.read_files(files.items())
    choices = importing.following(stock, reading, importing.suggest(reading))
    following = importing.write_folder(
        tmp_path / "next", importing.draft_stock(reading, choices).files
    )
    assert following.manifest.oms == stock.manifest.oms
    assert (age_data(following).years[-1], age_data(following).ages[-1]) == (2025, made.AGES[-2])


def test_new_files_may_change_what_the_earlier_ones_implied(tmp_path):
    def stock(content, earlier=None):
        reading = importing.read_files([("run.dat", content)])
        choices = importing.suggest(reading)
        choices = importing.following(earlier, reading, choices) if earlier else choices
        files = importing.draft_stock(reading, choices).files
        return importing.write_folder(tmp_path / str(bool(earlier)), files)

    first = stock(made.asap_file())
    second = stock(made.asap_file().replace(b"\n1\n1\n2\n2\n2\n", b"\n1\n1\n1\n2\n2\n"), first)
    blocks = [choose_model(s, "forecast").fit.source("Otter_trawl").blocks for s in (first, second)]
    assert blocks == [(made.YEARS[12],), (made.YEARS[13],)]
