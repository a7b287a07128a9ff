"""Invented reports, whose truth is known, through the reader and the projection's kernels."""

import re
import time
import tracemalloc
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core.errors import InputError
from mse_core.importing.formats.assessments.ss3 import is_report, read_report
from mse_core.models.age.recruitment import CURVES, Recruitment
from mse_core.models.assessment.proof import proof_doubts, proof_of
from mse_core.models.assessment.replay import replay, surveyed
from mse_core.models.assessment.soundness import check_accepted
from tests.reference.stock_synthesis import END, FIRST, LAST, SIGMA, SSB_CV, Invented

HALVES = (0.25, 0.75)
# Each with the warnings that it must give, and no others.
STOCKS = {
    "plain": (Invented(), set()),
    "newest layout": (Invented("3.30.24.1", sexes=1, spawning=(0, 0.3)), set()),
    "pope": (Invented(is_pope=True, seasons=HALVES, spawning=(1, 0.25)), set()),
    "discards die": (Invented(discard_survival=0.0), set()),
    "discards live": (Invented(discard_survival=0.8), {"dead_weights_scaled"}),
    "birth seasons and platoons": (
        Invented(seasons=HALVES, settlements=((0, 0, 0.0), (0, 1, 0.2)), platoons=2),
        set(),
    ),
    "settles at age 1": (Invented(settlements=((1, 0, 0.0),), spawning=(0, 0.5)), set()),
    "settles at two ages": (
        Invented(seasons=HALVES, settlements=((0, 1, 0.0), (1, 1, 0.0))),
        set(),
    ),
    "female share": (Invented(sexes=-1), set()),
    "unstated spawning time": (Invented("3.30.08", spawning=(0, 0.375)), set()),
    "areas": (Invented(areas=2), set()),
    "sex change": (Invented(sex_change=0.2), {"sexes_pooled"}),
    "eggs": (Invented(in_eggs=True), {"spawning_output"}),
    "changing biology": (Invented(m_trend=0.02, growth_trend=-0.01), {"unfished_is_benchmark"}),
    "unlisted changes in M": (Invented("3.30.15", m_trend=0.02), {"unfished_is_benchmark"}),
    "wrong fecundity": (
        Invented(wrong_fecundity=(FIRST - 3, LAST, LAST + 1)),
        {"fecundity_replaced"},
    ),
    "proxy": (Invented(msy_basis="set_Fmsy=Fspr"), {"msy_is_proxy"}),
    "harvest rate": (Invented(f_basis="(F)/(Fmsy);_with_F=Exploit(bio)"), {"f_ages_chosen"}),
}


@cache
def report(stock):
    return stock.report()


def read(stock):
    check_accepted(accepted := read_report(report(stock)))
    return accepted


def codes(accepted):
    return {doubt.code for doubt in accepted.doubts}


@pytest.mark.parametrize(("stock", "warned"), STOCKS.values(), ids=STOCKS)
def test_the_kernels_give_the_true_past_forecast_and_reference_points(stock, warned):
    accepted = read(stock)
    course, proof = replay(accepted, by_f=True), proof_of(accepted)
    # Pooled sexes die at one rate within a year, and the engine's M is never quite 0.
    close = 3e-3 if stock.sex_change or (1, 1, 0.0) in stock.settlements else 2e-4
    assert course.ssb == pytest.approx(stock.yearly("ssb"), rel=close)
    assert course.fleet_catch == pytest.approx(stock.yearly("dead"), rel=close)
    assert course.landings == pytest.approx(stock.yearly("landed").sum(axis=1), rel=close)
    assert accepted.reported_catch == pytest.approx(stock.yearly("dead").sum(axis=1), rel=close)
    forecast = stock.yearly("ssb", range(LAST + 1, END + 1))
    assert proof.forecast.ssb.model == pytest.approx(forecast, rel=close)
    assert codes(accepted) == warned
    if not stock.sex_change:
        true = {name: stock.points[name] for name in ("k", "bmsy", "msy")}
        assert proof.equilibria.model == pytest.approx(true, rel=max(close, 5e-4))
        assert proof_doubts(accepted, proof) == []


def test_it_keeps_the_names_the_curve_and_the_errors():
    stock = Invented(discard_survival=0.8)
    accepted = read(stock)
    assert accepted.source == "Stock Synthesis 3.30.22"
    assert (accepted.groups, accepted.fishing.fleets) == (("females", "males"), ("Trawl", "Line"))
    assert accepted.fbar_ages == (2, 5) and "fmsy" not in accepted.reference_points
    assert accepted.fishing.discard_survival == pytest.approx(0.8, abs=1e-3)
    assert accepted.last_year.ssb_cv == pytest.approx(SSB_CV, rel=1e-4)
    assert (accepted.curve.sd, accepted.curve.is_mean) == (SIGMA, True)
    assert accepted.curve.informed_years == (FIRST + 3, LAST - 2)
    assert accepted.maturity[0, :, 3] == pytest.approx([2 / 3, 0], abs=1e-5)
    assert accepted.stock_weight[0] == pytest.approx(stock.weight(FIRST, 0), rel=1e-5)


@pytest.mark.parametrize("stock", [Invented(areas=2, seasons=HALVES), Invented("3.24U")])
def test_a_survey_sees_the_right_fish_and_skips_unused_values(stock):
    accepted = read(stock)
    ((name, survey),) = accepted.surveys.items()
    years = accepted.years[np.isfinite(survey.index)]
    assert name == "Acoustic" and [*years] == [y for y in range(FIRST + 5, LAST + 1) if y != 2000]
    predicted = surveyed(accepted, survey.weight, survey.timing)
    assert (survey.index / predicted)[years - FIRST] == pytest.approx(0.01, rel=1e-3)


def test_version_3_24_has_other_names_and_no_benchmark_mix():
    accepted = read(stock := Invented("3.24U", is_pope=True))
    assert replay(accepted, by_f=True).ssb == pytest.approx(stock.yearly("ssb"), rel=2e-4)
    assert accepted.reference_points == pytest.approx(stock.points, rel=1e-5)
    assert codes(accepted) == {"benchmark_mix_assumed"}
    mix, last = (each.fishing.f[-1, 0, :, 0, -1] for each in (accepted.benchmark, accepted))
    assert mix / mix.sum() == pytest.approx(last / last.sum(), rel=1e-4)


@pytest.mark.parametrize(
    ("movement", "groups", "code"), [(5e-4, 4, "movement_ignored"), (0.2, 2, "areas_pooled")]
)
def test_areas_are_pooled_only_where_movement_would_show(movement, groups, code):
    accepted = read(stock := Invented(areas=2, movement=movement))
    assert (len(accepted.groups), codes(accepted)) == (groups, {code})
    assert replay(accepted).ssb == pytest.approx(stock.yearly("ssb"), rel=5e-3)


def test_years_that_are_quarters_say_so():
    accepted = read(stock := Invented(seasons=(0.25,), msy_basis=""))
    assert replay(accepted, by_f=True).ssb == pytest.approx(stock.yearly("ssb"), rel=2e-4)
    assert codes(accepted) == {"years_are_seasons"} and accepted.benchmark is None


@pytest.mark.parametrize(
    ("curve", "name", "close"),
    [
        ((3, 1.0), "beverton_holt", 1e-4),
        ((2, 1.2), "ricker", 1e-4),
        ((7, 0.9, 1.0), "ricker", 5e-3),
        ((7, 0.9, 2.0), None, 0.2),
    ],
)
def test_curves_are_kept_or_their_nearest_is_named(curve, name, close):
    stock = Invented(curve=curve, msy_basis="")
    found, unfished = (accepted := read(stock)).curve, stock.ssb(stock.virgin)
    ours = Recruitment(CURVES[found.name], np.array([found.slope]), np.array([found.scale]))
    depletion = np.array([0.1, 0.4, 1])
    true = stock.expected(depletion, unfished)
    assert ours.recruits(depletion * unfished) == pytest.approx(true, rel=close)
    assert ours.recruits(depletion[1:] * unfished) == pytest.approx(true[1:], rel=1e-3)
    assert ("curve_approximated" in codes(accepted)) == (name is None)
    assert name in (None, found.name)


@pytest.mark.parametrize(
    ("survival", "code"), [(0.0, "replay_mismatch"), (0.8, "dead_weights_scaled")]
)
def test_no_scaling_hides_wrong_weights(survival, code):
    text = report(Invented(discard_survival=survival)).decode()

    def heavier(row):
        return row[1] + " ".join(f"{2 * float(value):.6g}" for value in row[2].split())

    accepted = read_report(re.sub(r"(bodywt .* label )(.*)", heavier, text).encode())
    doubts = *accepted.doubts, *proof_doubts(accepted, proof_of(accepted))
    assert code in {doubt.code for doubt in doubts if doubt.is_grave}


@pytest.mark.parametrize(
    ("section", "number"),
    [("NUMBERS_AT_AGE", 35), ("CATCH_AT_AGE", 40), ("AGE_SELEX", 32), ("TIME_SERIES", 16)],
)
def test_a_section_that_is_switched_off_is_named_with_its_number(section, number):
    with pytest.raises(InputError, match=f"no {section}: .*starter.ss.* add {number} "):
        read_report(Invented(msy_basis="").report(without=[section]))


def test_sections_that_are_not_vital_may_be_switched_off():
    stock, biology = STOCKS["plain"][0], "Biology_at_age_in_endyr"
    for without in (["Natural_Mortality"], [biology, "MEAN_BODY_WT(Begin)", "INDEX_2"]):
        assert proof_of(read_report(stock.report(without))).miss < 2e-4
    assert codes(read_report(stock.report(["Kobe_Plot"]))) == {"msy_is_proxy"}
    with pytest.raises(InputError, match="add 43 "):
        read_report(stock.report(["Natural_Mortality", biology]))


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(" ", "\t").encode("utf-16"),
        lambda text: text.replace("Trawl", "Chalut_côtier").encode("cp1252").rstrip(),
    ],
)
def test_the_way_it_was_saved_changes_nothing(saved):
    content = saved(report(stock := STOCKS["plain"][0]).decode())
    assert is_report(content[:4096]) and not is_report(b"#V3.30.22\nStartTime: noon\nSize_Bins_pop")
    assert np.array_equal(read_report(content).fishing.f, read(stock).fishing.f)


CELLS = [
    "",
    "NA",
    "nan",
    "-1",
    "0",
    "1e308",
    "1e-320",
    "99999999999",
    "2.5",
    "\n",
    "\n\n",
    "é",
    "²",
]
SPOILT = [STOCKS[name][0] for name in ("discards live", "settles at two ages", "sex change")]


def refused_or_sound(content):
    try:
        check_accepted(read_report(content))
    except InputError as error:
        assert len(str(error)) < 500


@settings(max_examples=120)
@given(st.sampled_from(SPOILT), st.data())
def test_a_spoilt_report_gives_a_result_or_a_refusal(stock, data):
    sections = [part.split("\n") for part in report(stock).decode().split("\n\n")]
    for _ in range(data.draw(st.integers(1, 3))):
        lines = data.draw(st.sampled_from(sections[4:-1]))
        first = data.draw(st.integers(0, len(lines) - 1))
        column, cell = data.draw(st.integers(0, 24)), data.draw(st.sampled_from(CELLS))
        for at in range(first, min(first + data.draw(st.sampled_from([1, 9999])), len(lines))):
            cells = lines[at].split(" ")
            cells[column % len(cells)] = cell
            lines[at] = " ".join(cells)
    content = "\n\n".join(map("\n".join, sections)).encode()
    refused_or_sound(content[: data.draw(st.none() | st.integers(0, len(content)))])


def test_a_curve_that_overflows_is_refused():
    content = report(Invented(curve=(2, 1e-3), msy_basis=""))
    with pytest.raises(InputError, match="curve"):
        check_accepted(read_report(re.sub(rb"SSB_Virgin \S+", b"SSB_Virgin 1e308", content)))


@given(st.binary(max_size=300))
def test_any_bytes_are_refused(content):
    with pytest.raises(InputError):
        read_report(b"#V3.30\nStartTime: noon\n" + content)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"Season_Durations: 1", b"Season_Durations:" + b" 1" * 10_000),
        (b"B VIRG", b"B VIRG" + b" 0" * 200_000),
        (b"Era 0 1 2", b"Era " + " ".join(map(str, range(5000))).encode()),
        (b"Area Yr Era", b"Area Yr Era" + b"".join(b" dead(B):_%d" % n for n in range(2000))),
        (b"noon", b"\n" * 2_000_000),
        (b"Fleet fleet_type", b" 1" * 14_000 + b"\nFleet fleet_type"),
    ],
    ids=["seasons", "line", "ages", "fleets", "rows", "words"],
)
def test_a_report_that_claims_too_much_takes_little_memory_and_time(old, new):
    content = report(STOCKS["plain"][0]).replace(old, new, 1)
    tracemalloc.start()
    started = time.process_time()
    refused_or_sound(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50_000_000 and time.process_time() - started < 10


def test_an_index_that_follows_a_power_of_abundance_gives_a_warning():
    stock = Invented()
    powers = "".join(f"9{n} Q_power_any({n}) 0.8 _ -1\n" for n in range(1, 6))
    bent = re.sub(r"(.*SR_regime.*\n)", rf"\g<1>{powers}", report(stock).decode(), count=1)
    assert {doubt.code for doubt in read_report(bent.encode()).doubts} == {"survey_power"}
