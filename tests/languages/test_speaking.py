import json
import subprocess
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

import mse_core as mse
from mse_app import server
from mse_app.cli import app
from mse_app.figures import style
from mse_app.web.languages import COOKIE
from mse_core import numbers
from mse_core.compute.memory import KEPT
from mse_core.decisions.study import Study
from mse_core.fitting import store
from mse_core.fitting.bootstrap.fit import BootstrapFit
from mse_core.i18n import _, in_english, mid_sentence, ngettext, retold, speaking
from scripts.pseudo_language import disguised

pytestmark = pytest.mark.usefixtures("pseudo")


def visible(text):
    return text.replace("\N{NO-BREAK SPACE}", "_")


POINTS = "12,300 0.0123 <0.0001 1,234.5 12.3% <1% 2.5% 2011 v1.2 5,000 -0.50 +7% 0.2..0.5"
COMMAS = "12_300 0,0123 <0,0001 1_234,5 12,3_% <1_% 2,5_% 2011 v1.2 5_000 -0,50 +7_% 0.2..0.5"


@pytest.mark.slow
@pytest.mark.parametrize(("code", "expected"), [("en", POINTS), ("fr", COMMAS), ("es", COMMAS)])
def test_numbers_follow_the_language_but_years_names_and_ranges_do_not(code, expected):
    with speaking(code):
        found = [*map(numbers.amount, (12345, 0.01234, 1e-9)), numbers.exact(1234.5)]
        found += [numbers.percent(0.123, 1), numbers.percent(0.001), numbers.exact_percent(0.025)]
        message = _("{year} {name} {count:,} {x:.2f} {rho:+.0%}")
        found += [message.format(year=2011, name="v1.2", count=5000, x=np.float32(-0.5), rho=0.07)]
        found += [_("{low:g}..{high:g}").format(low=0.2, high=0.5)]
    assert visible(" ".join(found)) == expected


def test_zero_is_singular_in_french_only():
    forms = ("the first year", "the first {count} years")
    for code, expected in (("fr", [0, 0, 1]), ("es", [1, 0, 1])):
        with speaking(code):
            assert [ngettext(*forms, n) for n in range(3)] == [
                disguised(forms[i]) for i in expected
            ]


def test_an_abbreviation_keeps_its_capital_within_a_sentence():
    labels = ["Starting TAC", "TAC de départ", "F cible", "Écart"]
    assert [*map(mid_sentence, labels)] == ["starting TAC", "TAC de départ", "F cible", "écart"]


def test_charts_use_the_readers_marks():
    with speaking("fr"):
        layout = style.figure([], yaxis=style.axis("", tickformat=".1%"))["layout"]
    assert visible(layout["separators"] + layout["yaxis"]["labelalias"]["2,5%"]) == ",_2,5_%"
    assert style.figure([])["layout"]["separators"] == ".,"


def test_a_fit_made_in_one_language_warns_each_reader_in_their_own(tmp_path):
    stock, fit = mse.load_stock("plaice-3ps"), BootstrapFit(resamples=100, k=(500, 501))
    with speaking("fr"):
        french = fit.run(stock.series).warnings
        stored = store.fit_and_store(stock, fit, folder=tmp_path).warnings
        assert french and all(warning.startswith("⟦") for warning in french)
        assert tuple(map(retold, stored)) == french
        assert retold("A warning of some other version.") == "A warning of some other version."
    assert stored == fit.run(stock.series).warnings == tuple(map(retold, french))


def test_cached_models_and_bundled_draws_speak_to_each_reader():
    def warnings(code):
        with speaking(code):
            stocks = map(mse.load_stock, ("plaice-3ps", "witch-new-england", "plaice-new-england"))
            return [w for s in stocks for w in Study.of(s).warnings]

    KEPT.clear()
    french, english = warnings("fr"), warnings("en")
    assert len(french) > 1 and all(w.startswith("⟦") for w in french)
    assert not any("⟦" in w for w in english)
    assert [(in_english(w.sentence), in_english(w.advice)) for w in french] == [
        (w.sentence, w.advice) for w in english
    ]
    assert "0,2" in french[0] and "0.2" in english[0]


def test_the_command_line_translates_tables_and_reports_but_not_data(tmp_path):
    def mse_command(words):
        with speaking("en"):
            result = CliRunner().invoke(app, words.split(), catch_exceptions=False)
        return result.stdout

    request = "plaice-3ps --mp SlpI:gain=0.5 --replicates 1000 --years 3"
    table = mse_command(f"run {request} --language fr")
    assert "⟦" in table and "1_000" in visible(table) and "2011–2013" in table
    assert mse_command(f"--language fr run {request}") == table
    document = mse_command(f"run {request} --json")
    assert json.loads(document)["warnings"]
    assert mse_command(f"run {request} --json --language fr") == document
    for suffix in ("csv", "toml"):
        for code in ("en", "es"):
            mse_command(f"export {request} --out {tmp_path}/{code}.{suffix} --language {code}")
        assert (tmp_path / f"es.{suffix}").read_bytes() == (tmp_path / f"en.{suffix}").read_bytes()
    mse_command(f"export {request} --out {tmp_path}/es.html --language es")
    report = (tmp_path / "es.html").read_text("utf-8")
    assert '<html lang="es"' in report and disguised("Caveats") in report
    with pytest.raises(mse.InputError, match="en, fr, es"):
        mse_command("list stocks --language de")


def test_a_request_gets_the_cookies_language_or_else_the_browsers(monkeypatch):
    monkeypatch.setattr(server, "warm_kernels", lambda stocks: None)
    client = server.create_app().server.test_client()
    for cookie, accepted, expected in [
        ("", "", "en"),
        ("", "fr-CA, en;q=0.5", "fr"),
        ("", "de, en;q=0.2, ES-419;q=0.8", "es"),
        ("", "fr;q=0, fry, *", "en"),
        ("en", "fr", "en"),
        ("es", "fr", "es"),
        ("../../x", "fr", "fr"),
    ]:
        client.set_cookie(COOKIE, cookie)
        page, layout = (
            client.get(path, headers={"Accept-Language": accepted})
            for path in ("/", "/_dash-layout")
        )
        assert f'<html lang="{expected}"' in page.text
        assert ("translation-note" in layout.text) == (expected != "en")
        assert "Accept-Language" in page.vary and "Cookie" in layout.vary


@pytest.mark.slow
def test_english_reads_no_catalogue():
    code = "import sys, mse_app.cli; mse_app.cli._('Cancel'); assert 'babel' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
