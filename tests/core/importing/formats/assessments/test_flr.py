"""FLR's objects, from files made of an invented stock."""

from types import SimpleNamespace

import numpy as np
import pytest

from mse_core import importing
from mse_core.models.assessment.replay import replay
from tests.core.importing.formats.assessments.invented import (
    YEARS,
    assert_replays,
    codes,
    flindices,
    flpar,
    flstock,
    named,
    only,
    quant,
    read,
    s4,
    truth,
)
from tests.core.tables.r.writer import Call, Marked, rdata, rds

T = truth()
EMPTY = np.full_like(T.n, np.nan)


def changed(**slots):
    return only(read(rds(flstock(T, **slots))))


def test_a_plain_stock_with_its_surveys():
    reading = read(rds(flstock(T)), rdata(tun=flindices(T)))
    accepted = only(reading)
    assert_replays(accepted, T.ssb, T.catch)
    landings = (T.caught.sum(axis=1) * T.landed * T.catch_weight).sum(axis=1)
    np.testing.assert_allclose(replay(accepted).landings, landings, rtol=2e-3)
    np.testing.assert_allclose(
        reading.series.indices["Autumn survey"], (T.survey * T.weight).sum(1)
    )
    assert reading.hints.name == "Invented dab" and accepted.fbar_ages == (2, 4)
    assert not accepted.has_survival_deviations and not accepted.doubts


def test_numbers_that_stray_and_catches_that_were_observed():
    t = truth(survival_sd=0.1)
    reading = read(rds(flstock(t, catch=(1.3 * t.catch, "t"))))
    assert_replays(only(reading), t.ssb, t.catch)
    np.testing.assert_allclose(reading.series.catch, 1.3 * t.catch)
    (doubt,) = reading.warnings
    assert doubt.gravity == "moderate" and "77% of the reported" in doubt


GRAMS = dict.fromkeys(["catch_wt", "landings_wt", "discards_wt"], (T.catch_weight * 1e3, "g"))


@pytest.mark.parametrize(
    ("slots", "is_doubted"),
    [
        ({"stock_n": T.n, "catch": T.catch}, False),
        ({"stock_n": (T.n, "10^3"), "catch": (T.catch / 1e3, "1000 t")}, False),
        ({"stock_n": (T.n / 1e3, "millions"), "catch": T.catch / 1e3}, False),
        ({"stock_n": (T.n * 1e3, "1"), "catch": T.catch * 1e3}, False),
        ({"stock_n": (T.n / 1e3, "1e6"), "stock_wt": (T.weight * 1e3, "g")} | GRAMS, False),
        ({"stock_n": (T.n / 1e3, "NA")}, True),
        ({"stock_n": (T.n * 1e3, "thousands")}, True),
    ],
)
def test_units_become_thousands_and_tonnes(slots, is_doubted):
    accepted = changed(**slots)
    assert_replays(accepted, T.ssb, T.catch)
    np.testing.assert_allclose(accepted.numbers[:, 0], T.n)
    np.testing.assert_allclose(accepted.reported_catch, T.catch)
    assert codes(accepted) == ({"units_corrected"} if is_doubted else set())


def test_harvest_rates_become_f():
    accepted = changed(harvest=(T.caught.sum(axis=1) / T.n, "hr"))
    np.testing.assert_allclose(accepted.fishing.f[:, 0, 0, 0], T.f)
    assert codes(accepted) == {"harvest_rates"}


@pytest.mark.parametrize("has_plus_group", [True, False])
def test_the_numbers_show_a_plus_group_that_is_not_stated(has_plus_group):
    t = truth(has_plus_group=has_plus_group)
    accepted = only(read(rds(flstock(t, plusgroup=np.nan))))
    assert accepted.has_plus_group == has_plus_group and not accepted.has_survival_deviations
    assert_replays(accepted, t.ssb, t.catch)


def longer(count, **ends):
    """With more years, which are empty but for `ends`."""
    parts = {
        name: np.concatenate([x, np.broadcast_to(ends.get(name, np.nan), (count, *x.shape[1:]))])
        for name, x in vars(T).items()
    }
    return rds(flstock(SimpleNamespace(**parts), np.arange(YEARS[0], YEARS[-1] + count + 1)))


LAST = {name: x[-1] for name, x in vars(T).items()}
FORECAST = LAST | {"weight": T.weight[-3:].mean(axis=0), "n": T.n[:3]}


@pytest.mark.parametrize(
    ("content", "doubted"),
    [
        (longer(4), set()),
        (longer(1, n=T.n[0]), set()),
        (longer(2, n=0, f=0), set()),
        (longer(1, n=[np.nan, 1, 1, 1, 1], f=0.1), {"years_missing"}),
        (longer(2, **LAST), {"years_copied"}),
        (longer(3, **FORECAST), {"years_forecast"}),
        (longer(1, n=T.n[0], f=0), {"years_forecast"}),
    ],
    ids=["empty", "survivors", "zeros", "no recruits", "copies", "forecast", "unfished survivors"],
)
def test_years_that_were_not_assessed_are_left_out(content, doubted):
    accepted = only(read(content))
    assert accepted.years.tolist() == YEARS.tolist() and codes(accepted) == doubted


def test_the_user_may_keep_what_looks_like_a_forecast():
    assert only(read(longer(3, **FORECAST), last_year="2022")).years[-1] == 2022


def test_a_correction_for_retrospective_bias_gives_a_warning():
    numbers = T.n * np.where(YEARS[-1] == YEARS, 0.64, 1)[:, None]
    assert any("64% of what survives" in doubt for doubt in changed(stock_n=numbers).doubts)


def test_gaps_are_filled_or_named():
    assert codes(changed(mat=np.where(YEARS[:, None] < 2000, np.nan, T.maturity))) == {
        "slots_filled"
    }
    assert 'slot "m" is empty' in read(rds(flstock(T, m=EMPTY))).problems[0]
    np.testing.assert_allclose(changed(catch=T.catch * np.nan).reported_catch, T.catch)


def test_iterations_give_the_median_and_the_last_years_spread():
    factors = np.random.default_rng(2).lognormal(0, 0.4, (1, 5, 1, 1, 1, 9))
    numbers = T.n[..., None, None, None, None] * factors
    accepted, alive = changed(stock_n=numbers), np.exp(-0.25 * (T.f + T.m))
    ssb = np.median((T.n * alive * T.maturity * T.weight) @ factors.squeeze(), axis=1)
    catch = np.median((T.caught.sum(axis=1) * T.catch_weight) @ factors.squeeze(), axis=1)
    assert_replays(accepted, ssb, catch)
    np.testing.assert_allclose(accepted.last_year.iterations[0], numbers[-1].squeeze())
    assert "iterations_centred" in {doubt.code for doubt in accepted.doubts}
    copies = changed(stock_n=numbers[..., [0, 0, 0]])
    assert copies.last_year.iterations is None and not copies.states_ssb
    assert "iterations_centred" not in {doubt.code for doubt in copies.doubts}


def test_two_sexes_in_two_seasons_with_recruits_and_spawning_in_the_second():
    shape = (len(YEARS), 5, 2, 2)  # Years, ages, sexes and seasons.
    f, m = (x[..., None, None] * np.array([[0.3, 0.7], [0.2, 0.4]]) for x in (T.f, T.m))
    n, left = np.zeros(shape), np.outer(T.n[0], [1, 1])
    for t in range(len(YEARS)):
        n[t, 1:, :, 0] = left[:-1]
        n[t, -1, :, 0] += left[-1]
        n[t, :, :, 1] = n[t, :, :, 0] * np.exp(-f - m)[t, :, :, 0]
        n[t, 0, :, 1] = T.n[t, 0] / 2
        left = n[t, :, :, 1] * np.exp(-f - m)[t, :, :, 1]
    weight = np.broadcast_to(T.weight[..., None, None], shape)
    maturity = T.maturity[..., None, None] * np.array([[0, 1], [0, 0]])
    caught = n * f / (f + m) * -np.expm1(-f - m)
    slots = dict.fromkeys(["stock_wt", "catch_wt", "landings_wt", "discards_wt"], weight)
    slots |= dict.fromkeys(["m_spwn", "harvest_spwn", "discards_n"], np.zeros(shape))
    slots |= {"catch_n": caught, "landings_n": caught, "catch": (caught * weight).sum(1)[:, None]}
    accepted = changed(stock_n=n, harvest=(f, "f"), m=m, mat=maturity, **slots)
    assert_replays(accepted, *((x * weight).sum(axis=(1, 2, 3)) for x in (n * maturity, caught)))
    assert accepted.entry_step.tolist() == [1, 1] and accepted.spawning.step == 1
    assert not accepted.has_survival_deviations and not accepted.doubts


@pytest.mark.parametrize(
    ("formula", "given", "curve"),
    [
        ("/ * a ssb + b ssb", {"a": 1e4, "b": 500}, ("beverton_holt", 20, 500)),
        ("* * a ssb exp * - b ssb", {"a": 3, "b": 1e-4}, ("ricker", 3, 1e4)),
        ("FLQuant ifelse <= c ssb b a", {"a": 3, "b": 3e3}, ("hockey_stick", 3, 3e3)),
        ("/ s R0 ssb + v", {"s": 0.8, "R0": 1e4, "v": 3e4}, ("beverton_holt", 16 / 3, 2e3)),
        ("* a ^ ssb b", {"a": 100, "b": 0.5}, None),
        ("/ * a ssb + b ssb", {"a": 10, "b": 0.5}, None),
    ],
)
def test_an_flom_brings_its_curve_and_points_in_its_own_units(formula, given, curve):
    """Its stock is in millions, so its biomass is in thousands of tonnes."""
    stock = flstock(T, stock_n=(T.n / 1e3, "millions"))
    sizes = {"a": 1e3 if formula[0] == "/" else 1, "b": 1e-3 if "exp" in formula else 1e3, "s": 1}
    params = flpar(**{name: x / sizes.get(name, 1e3) for name, x in given.items()})
    model = s4("FLSR", model=Call(["~", "rec", *formula.split()]), params=params)
    om = s4("FLom", stock=stock, sr=model, refpts=flpar(FMSY=0.2, SBMSY=8, BMSY=12))
    oem = s4("FLoem", observations={"stk": stock})
    accepted = only(read(rdata(om=om, oem=oem, stray=flpar(Fmsy=0.9))))
    assert accepted.reference_points == pytest.approx({"fmsy": 0.2, "bmsy": 8e3})
    if curve:
        assert (*vars(accepted.curve).values(),)[:3] == pytest.approx(curve)
    assert codes(accepted) == (set() if curve else {"curve_not_read"})


def test_points_of_another_size_are_not_used():
    accepted = only(read(rdata(stock=flstock(T), refpts=flpar(Blim=2))))
    assert not accepted.reference_points and codes(accepted) == {"points_not_read"}


def test_a_stock_takes_numbers_from_the_fit_beside_it_and_not_from_its_retrospective():
    labels = ["logssb", *["lastLogN"] * 5]
    fit = s4(
        "FLSAM",
        stock_n=quant(T.n),
        harvest=quant(T.by_fleet.swapaxes(1, 2)[:, :, None, None], "f"),
        rescov=Marked(np.diag(np.arange(6) / 100), {"dimnames": (labels, labels)}),
        params={"name": ["logFpar", "logSdLogN", "logSdLogN"], "value": np.log([1, 0.5, 0.1])},
        control=s4("FLSAM.control", logN_vars=named(a=0, b=1, c=1, d=1, e=1)),
    )
    retro = Marked(
        {"2019": s4("FLSAM", stock_n=quant(T.n / 2), harvest=quant(T.f))}, {"class": "FLSAMs"}
    )
    content = rdata(dab=flstock(T, stock_n=EMPTY, harvest=EMPTY), fit=fit, retro=retro)
    accepted = only(reading := read(content, stock="dab"))
    assert_replays(accepted, T.ssb, T.catch)
    assert accepted.last_year.covariance[0, 0] == 0.01 and not reading.unused_answers
    assert accepted.survival_sd == pytest.approx(0.1)


def test_inputs_alone_are_no_assessment_but_serve_other_models():
    files = rds(flstock(T, stock_n=EMPTY, harvest=EMPTY)), rds(flindices(T))
    assert importing.routes(read(*files))[0] == "catch_at_age"
    (question,) = read(files[0]).open_questions
    assert "no numbers or F at age" in question.text
    reading = read(*files, **{question.key: question.likely})
    assert importing.routes(reading)[0] == "production"
    np.testing.assert_allclose(reading.series.catch, T.catch)
    np.testing.assert_allclose(
        reading.series.indices["Autumn survey"], (T.survey * T.weight).sum(1)
    )


def test_a_file_of_many_stocks_asks_which():
    light = truth(hardness=0.8)
    runs = Marked({"base": flstock(T), "light": flstock(light)}, {"class": "FLStocks"})
    content = rdata(runs=runs, a=flpar(Fmsy=0.2), b=flpar(Fmsy=0.3))
    (question,) = read(content).open_questions
    assert [*question.choices] == ["runs$base", "runs$light", "all"]
    (question,) = read(content, stock="light").open_questions
    assert [*question.choices] == ["file0 (a)", "file0 (b)", "none"]
    accepted = only(read(content, stock="light", points="file0 (b)"))
    assert accepted.ssb == pytest.approx(light.ssb) and accepted.reference_points == {"fmsy": 0.3}
    assert [*read(content, stock="all", points="none").accepted] == ["base", "light"]
