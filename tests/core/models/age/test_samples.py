"""Series that are simulated on request, against a stock whose age structure is known."""

import numpy as np
import pytest
from scipy import integrate, stats

import mse_core as mse
from mse_core.decisions.study import Study
from mse_core.importing.folder import write_folder
from mse_core.models.ensemble import RunSize
from mse_core.simulation.execution import project

M, LINF, K, T0, AGES = 0.3, 50.0, 0.2, -0.5, np.arange(21)
SELECTIVITY = np.clip(AGES / 3, 0, 1)
MANIFEST = f"""format = 1
name = "Steady"
unit = "t"
[oms.base]
kind = "life_history"
natural_mortality = [{M}, {M}]
steepness = [0.8, 0.8]
depletion = [0.5, 0.5]
first_depletion = [0.5, 0.5]
plus_age = 20
selection_ages = [0, 3]
recruitment_sd = 0
selectivity_sd = 0
length_sd = 0
cpue_sd = 0
"""


def steady(folder, **files):
    series = "year,catch\n" + "".join(f"{year},100\n" for year in range(1991, 2021))
    files = {"stock.toml": MANIFEST, "series.csv": series} | {
        f"{n}.csv": t for n, t in files.items()
    }
    return write_folder(folder / "stock", {name: text.encode() for name, text in files.items()})


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    return steady(tmp_path_factory.mktemp("steady"))


def run(stock, mp, om="base", years=4, replicates=2):
    study = Study.of(stock, [om], RunSize(replicates=replicates, years=years))
    procedure = study.procedure(mp)
    past = study.lead.record(0, procedure.samples(study.lead.outline)).sampled
    return project(study.lead, procedure, keep_data=True), past


def alive(z):
    numbers = np.exp(-np.r_[0, np.cumsum(z)[:-1]])
    return numbers / np.r_[np.ones(len(z) - 1), 1 - np.exp(-z[-1])]


def caught(f):
    z = M + f * SELECTIVITY
    return alive(z) * SELECTIVITY * (1 - np.exp(-z)) / z


def length(offset):
    return LINF * (1 - np.exp(-K * (AGES + offset - T0)))


def mean_above(lc, f):
    def density(size):
        return caught(f) @ stats.norm.pdf(size, length(0.5), 0.1 * length(0.5))

    sizes = np.linspace(lc, 2 * LINF, 201)
    numbers = np.array([density(size) for size in sizes])
    return integrate.simpson(sizes * numbers, x=sizes) / integrate.simpson(numbers, x=sizes)


STEADY = "hold_years=10"


def test_the_mean_length_above_lc_is_that_of_the_catch_at_age(stock):
    result, past = run(stock, f"ices_rfb:lc=24,{STEADY}")
    expected = mean_above(24, result.f[0, 0])
    assert result.sampled == pytest.approx(expected, rel=1e-3)
    assert past["length_above_lc"] == pytest.approx(expected, rel=1e-3)


def test_lengths_in_mm_give_the_same_tacs_as_in_cm(stock):
    cm, mm = (run(stock, f"ices_rfb:linf={50 * x},lc={24 * x}")[0] for x in (1, 10))
    assert mm.tac == pytest.approx(cm.tac)
    assert mm.sampled == pytest.approx(10 * cm.sampled)


def test_simulated_lengths_carry_on_from_real_frequencies(tmp_path):
    counts = {200: 10, 250: 60, 300: 100, 350: 40}
    rows = [f"{year},{size},{n}\n" for year in (2019, 2020) for size, n in counts.items()]
    real = steady(tmp_path, length_frequencies="year,length,numbers\n" + "".join(rows))
    result, past = run(real, f"ices_rfb:{STEADY}")
    assert past["length_above_lc"][-3:, 0] == pytest.approx([np.nan, 295, 295], nan_ok=True)
    assert result.sampled == pytest.approx(295, rel=1e-3)


def test_the_mean_mass_is_that_of_the_catch_at_age(stock):
    result, past = run(stock, f"length_target:measure=mass,{STEADY}")
    expected = np.average(1e-5 * length(0.5) ** 3, weights=caught(result.f[0, 0]))
    assert result.sampled == pytest.approx(expected, rel=1e-3)
    assert past["mean_mass"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("measure", ["length", "mass"])
def test_a_target_from_the_biology_is_the_mean_size_at_its_fishing_rate(stock, measure):
    study = Study.of(stock, None, RunSize(replicates=1, years=1))
    size = length(0) if measure == "length" else 1e-5 * length(0.5) ** 3
    for base in ("f_equals_m", "spawning"):
        rule = study.procedure(f"length_target:measure={measure},base={base}")
        f, target = rule.expected_size(study.lead.outline)
        assert target == pytest.approx(np.average(size, weights=caught(f)))
        spawning = (AGES >= 3) * length(0) ** 3
        kept = spawning @ alive(M + f * SELECTIVITY) / (spawning @ alive(M + 0 * AGES))
        assert (f, kept)[base == "spawning"] == pytest.approx((M, 0.35)[base == "spawning"])
        result = run(stock, rule, years=1)[0]
        ratio = np.average(size, weights=caught(result.f_before[0])) / target
        assert result.tac == pytest.approx(100 * (0.5 + 0.5 * (ratio - 0.9) / 0.1), rel=1e-2)


def test_the_weight_safeguard_follows_a_fall_in_weights(stock):
    flat = "index_target:weight=1,limit=0,weight_safeguard=true"
    result = run(stock, flat, "base:weight_trend=-0.1")[0]
    assert result.tac[:, 0] == pytest.approx([100, 100, 90, 81])


@pytest.mark.parametrize(("every", "first_cut"), [(1, 3), (2, 4)])
def test_poor_recruit_surveys_in_a_row_cut_the_tac(stock, every, first_cut):
    flat = "index_target:weight=1,limit=0,poor_recruit_years=2"
    result = run(stock, flat, f"base:productivity=0.3,survey_every={every}", years=6)[0]
    assert result.tac[:, 0] == pytest.approx([100] * first_cut + [75] * (6 - first_cut))


def test_real_advice_warns_of_poor_recruits(stock):
    data = {"year": range(2011, 2023), "cpue": [1] * 12, "recruit_survey": [10] * 10 + [4, 3]}
    advice = mse.advise(stock, "index_target:weight=1,poor_recruit_years=2", data, replicates=2)
    assert advice.tac == pytest.approx(75)
    assert "recruits_failing" in {doubt.code for doubt in advice.warnings}


def test_a_size_limit_spares_small_fish_unless_they_die_on_release(stock):
    free, limited, deadly = (
        run(stock, mp, years=60)[0]
        for mp in (
            "constant_effort",
            "size_limit:length=30",
            "size_limit:length=30,release_mortality=1",
        )
    )
    sizes = np.linspace(1, 2 * LINF, 2001)
    retention = 0.05 ** ((np.minimum(sizes - 30, 0) / 1.5) ** 2)
    spread = stats.norm.pdf(sizes[:, None], length(0.5), 0.1 * length(0.5))
    kept, f = retention @ spread / spread.sum(axis=0), free.f[0, 0]
    z, weight = M + f * SELECTIVITY * kept, length(0.5) ** 3
    yields = weight @ (alive(z) * f * SELECTIVITY * kept * (1 - np.exp(-z)) / z)
    spawners = ((AGES >= 3) * length(0) ** 3) @ alive(z)
    assert limited.catch[-1] / limited.biomass[-1] == pytest.approx(yields / spawners, rel=1e-3)
    assert deadly.biomass == pytest.approx(free.biomass, rel=1e-5)
    landed = (weight * kept) @ caught(f) / (weight @ caught(f))
    assert deadly.landings == pytest.approx(landed * free.catch, rel=2e-3)


def test_a_size_limit_waits_for_the_holding_years_and_follows_reviews(stock):
    catch = run(stock, "size_limit:length=35,hold_years=1,length@2023=0")[0].catch[:, 0]
    assert catch[0] == pytest.approx(100, rel=1e-3)
    assert catch[1] < 70 and catch[2] > 100


def test_an_assessment_has_lengths_once_it_is_given_growth():
    sole = mse.load_stock("sole-north-sea")
    with pytest.raises(mse.InputError, match="linf"):
        run(sole, "ices_rfb", "hindsight")
    grown = "hindsight:linf=40,growth_rate=0.3"
    given = run(sole, "ices_rfb:lc=22", grown)[0]
    borrowed = run(sole, "ices_rfb:lc=22,linf=40,growth_rate=0.3", "hindsight")[0]
    assert borrowed.tac == pytest.approx(given.tac)
    assert ((given.sampled > 22) & (given.sampled < 40)).all()
    assert np.isfinite(run(sole, "length_step", grown)[0].mean_length).all()


def test_hindsight_weighs_the_fish_as_its_biomass_does():
    plaice, mp = mse.load_stock("plaice-new-england"), "target-forecast:weight_safeguard=true"
    result, past = run(plaice, mp, "hindsight", years=20)
    biology, ssb = plaice.table("biology"), plaice.table("assessment_summary")["ssb"].to_numpy()
    numbers = plaice.table("numbers_at_age").drop(columns="year").to_numpy()
    scales = ssb / (numbers @ (biology["maturity"] * biology["stock_weight"]))
    found = np.r_[past["mean_stock_weight"][:, 0], result.sampled[:, 0, 0]]
    assert found == pytest.approx(scales * biology["stock_weight"].mean(), rel=1e-3)
