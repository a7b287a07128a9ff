"""The ICES rules for category 3 in real advice, on an invented stock whose sums are easy."""

import json

import pytest

import mse_core as mse
from mse_core.importing.folder import write_folder
from mse_core.importing.revising import with_fits

MANIFEST = b"""format = 1
name = "Invented"
unit = "t"
oms.base = { kind = "production", fit = { method = "bootstrap", resamples = 10 } }
oms.ages = { kind = "life_history", role = "alternative", depletion = [0.3, 0.6] }
"""
INDEX = dict(enumerate([9, 8, 7, 5, 6, 8, 8, 8, 10, 10], 2011))
# Lc is 20. The mean length above it is 30 in 2019, and 25 in 2020.
LENGTHS = {2019: {10: 10, 20: 50, 30: 100, 40: 50}, 2020: {10: 10, 20: 100, 30: 100}}
RFB = "ices_rfb:linf=50,growth_rate=0.15"  # Lref is 27.5.
NEW = {"year": [2021, 2022], "catch": [100, 100], "survey": [4, 3]}


def rows(header, lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)]).encode()


def frequencies(lengths):
    lines = [(year, *item) for year, counts in lengths.items() for item in counts.items()]
    return rows("year,length,numbers", lines)


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    files = {
        "stock.toml": MANIFEST,
        "series.csv": rows("year,catch,survey", [(year, 100, i) for year, i in INDEX.items()]),
        "length_frequencies.csv": frequencies(LENGTHS),
        "catch_history.csv": rows(
            "year,landings,discards,tac,advice",
            [(2020, 80, 20, 150, 110), (2021, "", "", 160, 120)],
        ),
    }
    return write_folder(tmp_path_factory.mktemp("invented") / "stock", with_fits(files))


def advise(stock, mp, data=None, **options):
    return mse.advise(stock, mp, data, replicates=2, **options)


def codes(advice):
    return {doubt.code for doubt in advice.warnings}


def test_rfb_starts_from_the_last_advice_and_shows_each_formula(stock):
    advice = advise(stock, RFB)
    assert advice.tac == pytest.approx(120 * (10 / 8) * (25 / 27.5) * 0.95)
    for line in (
        "Lref = (Linf + 2 × M/k × Lc) ÷ (1 + 2 × M/k) "
        "= (50 + 2 × 1.5 × 20) ÷ (1 + 2 × 1.5) = 27.5.",
        "Itrigger = w × Iloss = 1.4 × 5 = 7.",
        "Advice = last advice × r × f × b × m = 120 × 1.25 × 0.90909 × 1 × 0.95 = 129.55.",
        "Rounded as ICES prints them: r 1.25; f 0.91; b 1.00; m 0.95.",
        "Landings = advice × (1 − discard rate) = 129.55 × (1 − 0.2) = 103.64.",
    ):
        assert line in advice.steps
    assert "rule_untested" in codes(advice)


def test_the_stability_clause_is_about_the_last_advice_and_not_the_last_catch(stock):
    assert advise(stock, "ices_rb").tac == pytest.approx(0.7 * 120)
    assert advise(stock, "ices_rb", last_tac=200).tac == pytest.approx(0.7 * 200)
    assert advise(stock, "ices_rb:from_last_tac=false").tac == pytest.approx(0.7 * 100)


def test_advice_may_be_timed_as_ices_times_it(stock):
    advice = advise(stock, f"{RFB},lag=2", adopted=2022)
    assert (advice.year, advice.tac) == (2022, pytest.approx(advise(stock, RFB).tac))


def test_a_new_low_or_a_revision_does_not_move_the_year_of_the_trigger(stock):
    expected = 84 * (3.5 / (28 / 3)) * (3 / 7) * 0.5
    assert advise(stock, "ices_rb", NEW).tac == pytest.approx(expected)
    lower = {"year": [2012], "survey": [1]}
    assert advise(stock, "ices_rb", [NEW, lower]).tac == pytest.approx(expected)
    doubled = {"year": [*INDEX, 2021, 2022], "survey": [2 * i for i in (*INDEX.values(), 4, 3)]}
    assert advise(stock, "ices_rb", [NEW, doubled]).tac == pytest.approx(expected)


def test_advice_and_tacs_in_new_data_replace_the_replayed_ones(stock):
    decided = {"year": [2022, 2023], "tac": [500, 600], "advice": [50, 60]}
    advice = advise(stock, "ices_rb", [NEW, decided])
    assert (advice.year, advice.previous_tac) == (2023, 60)
    assert advise(stock, "index_slope", [NEW, decided]).previous_tac == 500


def test_chr_keeps_the_harvest_rate_of_the_years_of_large_fish(stock):
    chr_ = "ices_chr:linf=50,limits_above=9"
    assert advise(stock, chr_).tac == pytest.approx(10 * (100 / 10) * 0.5)
    large = {"year": [2020, 2021], "length": [40, 40], "numbers": [900, 900]}
    later = advise(stock, chr_, [NEW | {"catch": [900, 900]}, large])
    assert later.tac == pytest.approx(3 * (100 / 10) * (3 / 7) * 0.5)


def test_the_stability_clause_acts_on_dead_catch(stock):
    tuned = "ices_chr:harvest_rate=1,discard_survival=0.5,discard_rate=0.2,last_discard_rate=0.4"
    assert advise(stock, tuned).tac == pytest.approx(0.7 * 120 * (1 - 0.2) / (1 - 0.1))


def test_the_buffer_follows_the_cap_and_may_wait(stock):
    assert advise(stock, "ices_two_over_three:buffer=true").tac == pytest.approx(120 * 1.2 * 0.8)
    level = {"year": [2021], "catch": [100], "survey": [22 / 3]}
    seldom = advise(stock, "ices_two_over_three:buffer=true,buffer_every=3", level)
    assert seldom.tac == pytest.approx(120 * 1.2 * 0.8)


def test_a_survey_shorter_than_the_comparison_is_a_grave_doubt(stock):
    assert "survey_too_short" in codes(advise(stock, "ices_rb:earlier_years=9"))
    assert "survey_too_short" not in codes(advise(stock, "ices_rb:earlier_years=8"))


@pytest.mark.parametrize(
    ("mp", "data", "reason"),
    [
        ("ices_rfb", None, "needs linf"),
        ("ices_rfb:linf=500", None, "same unit"),
        ("ices_rfb:linf=50,lc=200", None, "must be below Linf"),
        (f"{RFB},lc_years=1990..1995", None, "some for 2019–2020"),
        ("ices_chr:linf=70", None, "never reached the reference length"),
        ("ices_chr:harvest_years=1990..1995", None, "no year with a catch"),
        ("ices_rb:lowest_year=1990", None, "no survey above 0 in 1990"),
        (RFB, {"year": [2021], "length": [20], "numbers": [-1]}, "may be negative"),
    ],
)
def test_what_the_rule_cannot_use_is_refused_with_the_reason(stock, mp, data, reason):
    with pytest.raises(mse.InputError, match=reason):
        advise(stock, mp, data)


@pytest.mark.slow
def test_recorded_lengths_are_kept_and_lc_stays(stock, command, configure, tmp_path):
    (series := tmp_path / "new.csv").write_text(
        "year,landings,discards,survey\n2021,70,30,10\n2022,60,40,10"
    )
    (lengths := tmp_path / "lengths.csv").write_bytes(frequencies({2022: {20: 1, 30: 1, 40: 98}}))
    small = "--om", "ages", "--replicates", "20"
    command("adopt", stock.folder, "--mp", RFB, *small)
    first = json.loads(command("advise", stock.folder, "--record", "--json").out)
    command("advise", stock.folder, "--data", series, "--data", lengths, "--record")
    again = json.loads(command("advise", stock.folder, "--json").out)
    assert again["year"] == 2023 and not again["missing"]
    assert "f = Lmean ÷ Lref = 39.7 ÷ 27.5 = 1.4436." in again["steps"]
    assert again["tac"] == pytest.approx(1.2 * first["tac"])
    checked = {(check["series"], check["year"]): check["value"] for check in again["checks"]}
    assert (checked["catch", 2022], checked["length_above_lc", 2022]) == (100, pytest.approx(39.7))


@pytest.mark.slow
def test_growth_that_nobody_stated_is_not_relied_on(stock):
    guessed = advise(stock, "ices_rfb", oms=["ages:growth_rate=0.1"])
    assert "linf_guessed" in codes(guessed)
    assert guessed.tac == pytest.approx(advise(stock, "ices_rfb:linf=50").tac)


def test_dbsra_says_when_the_catches_cannot_lead_to_its_depletion(stock):
    # What the half-fished stock produces arrives after the second catch, however low that left it.
    early = {"year": range(2011, 2021), "catch": [500, 500] + [1] * 8}
    mp = "dbsra:natural_mortality=0.4,depletion=0.05,maturity_age=4"
    assert "depletion_out_of_reach" in codes(advise(stock, mp, early))
    assert "depletion_out_of_reach" not in codes(advise(stock, mp))
