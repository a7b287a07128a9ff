import io

import numpy as np
import pandas as pd
import pytest

from mse_core.errors import InputError
from mse_core.importing import draft_stock, read_files, read_paths, routes, suggest
from tests.reference import sampled_files as made
from tests.reference.sampled_files import AGES, CATCH, CAUGHT, DATA, SEEN, WEIGHT, YEARS

ONES = np.ones(len(YEARS))
close = np.testing.assert_allclose


def read(files, **answers):
    reading = read_files(files.items(), answers)
    reading.checked()
    return reading


def data_of(files, **answers):
    aged = read(files, **answers).aged
    assert aged.data, aged.problem
    return aged.data


def shares(values):
    return values / values.sum(axis=1, keepdims=True)


def yearly(**columns):
    return pd.DataFrame(columns, YEARS).to_csv(index_label="year").encode()


def test_sams_files_keep_their_route_and_are_offered_this_one():
    reading = read(made.sam_files())
    assert routes(reading) == ["production", "life_history", "catch_at_age"]
    data = reading.aged.data
    close(data.fleets[0].total, CATCH)
    close(data.fleets[0].at_age, CAUGHT)
    close(data.surveys[0].total, (SEEN * WEIGHT).sum(axis=1))
    close(data.mortality, DATA.mortality)
    assert data.surveys[0].timing == pytest.approx(0.6)


def test_surveys_of_every_shape():
    effort = np.arange(1.0, 21)
    young = np.c_[effort, SEEN[:, :4] * effort[:, None]]
    young[5, 1:] = -1
    older = np.c_[ONES, SEEN[:, :-1], SEEN[:, -1] * 0.7, SEEN[:, -1] * 0.3]
    files = made.sam_files(
        young=(YEARS[0], AGES[0], young),
        older=(YEARS[0], AGES[0], older),
        one=(YEARS[1], AGES[1], np.c_[ONES, SEEN[:, 1]]),
        SSB=(YEARS[0], -1, np.c_[ONES, made.STOCK.ssb]),
    )
    data = data_of(files)
    young, older, one, spawners = data.surveys
    assert data.years[-1] == YEARS[-1] + 1 and np.isnan(data.fleets[0].total[-1])
    close(young.at_age[6, :4], SEEN[6, :4])
    assert np.isnan(young.total[5]) and not young.weight[:, 4:].any() and young.plus_age is None
    close(older.at_age[:-1], SEEN)
    close(one.total[1:], SEEN[:, 1])
    assert not one.is_aged.any() and (one.weight == (AGES[1] == AGES)).all()
    close(spawners.weight[:-1], WEIGHT * DATA.maturity)
    grouped = data_of(files, **{"plus:young": "yes"}).surveys[0]
    assert grouped.plus_age == AGES[3] and grouped.weight.all()


def test_a_younger_plus_group_keeps_the_catch():
    data = data_of(made.sam_files(), plus_group=str(AGES[4]))
    close(data.fleets[0].total, CATCH)
    close(data.fleets[0].at_age[:, -1], CAUGHT[:, 4:].sum(axis=1))


def test_the_oldest_age_can_be_said_to_be_no_plus_group():
    usual, data = data_of(made.sam_files()), data_of(made.sam_files(), plus_group="none")
    assert usual.has_plus_group and not data.has_plus_group
    close(data.fleets[0].at_age, CAUGHT)


def test_a_survey_that_has_only_part_of_the_plus_group_leaves_it_out():
    files = made.sam_files(young=(YEARS[0], AGES[0], np.c_[ONES, SEEN[:, :5]]))
    survey = data_of(files, plus_group=str(AGES[4])).surveys[0]
    close(survey.total, (SEEN * WEIGHT)[:, :4].sum(axis=1))
    assert not survey.weight[:, -1].any() and np.isnan(survey.at_age[:, -1]).all()


def test_a_bridged_catch_is_not_fitted_and_years_may_lack_ages():
    caught = CAUGHT.copy()
    caught[4] = -1
    files = made.sam_files() | {"cn.dat": made.lowestoft(caught)}
    assert np.isnan(data_of(files, missing_catch="interpolate").fleets[0].total[4])
    fleet = data_of(files | {"caton.txt": made.lowestoft(CATCH, 1)}).fleets[0]
    assert fleet.total[4] == pytest.approx(CATCH[4]) and not fleet.is_aged[4]


def test_units_and_the_sum_of_products():
    off = np.where(YEARS[3] == YEARS, 1.5, 1)
    files = made.sam_files() | {"cn.dat": made.lowestoft(CAUGHT * 1000)}
    files |= {"sw.dat": made.lowestoft(WEIGHT * 1000), "caton.txt": made.lowestoft(CATCH * off, 1)}
    aged = read(files).aged
    close(aged.data.stock_weight, WEIGHT)
    close(aged.data.fleets[0].total, CATCH * off)
    assert [str(YEARS[3]) in doubt.sentence for doubt in aged.doubts] == [True]


def test_sams_fleets_and_discards():
    files = made.sam_files()
    files["cn_A.dat"], files["cn_B.dat"] = made.lowestoft(CAUGHT * 0.75), made.lowestoft(CAUGHT / 4)
    files |= {"cw_B.dat": made.lowestoft(WEIGHT * 2), "lf_B.dat": made.lowestoft(WEIGHT * 0 + 0.8)}
    del files["cn.dat"]
    reading = read(files)
    first, second = reading.aged.data.fleets
    close([first.total, second.total, reading.series.catch], np.outer([0.75, 0.5, 1.25], CATCH))
    assert first.landed is None and (second.landed == 0.8).all()
    stated = data_of(files | {"caton.txt": made.lowestoft(CATCH, 1)})
    close([fleet.total for fleet in stated.fleets], np.outer([0.6, 0.4], CATCH))


def test_a_workbook_of_shares_with_sample_sizes():
    index = (SEEN * WEIGHT).sum(axis=1)
    tables = made.biology() | {
        "totals.csv": yearly(catch=CATCH, survey=index, survey_cv=0.2 * ONES),
        "catch_at_age.csv": made.wide(shares(CAUGHT).round(3), "+", **{"sample size": 90}),
        "survey_at_age.csv": made.wide(100 * shares(SEEN[:, :5]), "+", n=40),
    }
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for name, text in tables.items():
            pd.read_csv(io.BytesIO(text)).to_excel(writer, sheet_name=name[:-4], index=False)
    data = data_of({"all.xlsx": book.getvalue()}, **{"timing:survey": "0.625"})
    (fleet,), (survey,) = data.fleets, data.surveys
    close([fleet.total, survey.total], [CATCH, index])
    close(survey.weight, WEIGHT)
    close(survey.sd, np.sqrt(np.log(1.04)))
    assert (fleet.aged[0], survey.aged[0], survey.plus_age) == (90, 40, AGES[4])
    assert survey.timing == 0.625
    del tables["totals.csv"]
    assert "No catches" in read_files(tables.items()).problems[0]


def test_errors_and_sample_sizes_in_the_yearly_table():
    sizes = {"catch_cv": 0.1 * ONES, "catch_neff": YEARS - 1950, "survey sample size": YEARS - 1990}
    files = made.biology() | {"totals.csv": yearly(catch=CATCH, survey=SEEN.sum(axis=1), **sizes)}
    files |= {
        "catch_comp.csv": made.wide(shares(CAUGHT)),
        "survey_comp.csv": made.wide(shares(SEEN)),
    }
    data = data_of(files, **{"follows:survey": "numbers"})
    (fleet,), (survey,) = data.fleets, data.surveys
    close([fleet.aged, survey.aged], [YEARS - 1950, YEARS - 1990])
    close(fleet.sd, np.sqrt(np.log(1.01)))
    assert (survey.weight == 1).all()


def test_a_long_table_of_fleets_and_surveys():
    parts = {"catch": CAUGHT, "spring survey": SEEN, "IBTS": SEEN[:, :3]}
    lines = ["year,age,source,numbers"] + [
        f"{YEARS[y]},{AGES[a]},{name},{x}"
        for name in parts
        for (y, a), x in np.ndenumerate(parts[name])
    ]
    files = made.biology() | {"ages.csv": "\n".join(lines).encode()}
    assert [question.key for question in read_files(files.items()).open_questions] == ["rows:IBTS"]
    data = data_of(files, **{"rows:IBTS": "survey"})
    close(data.fleets[0].total, CATCH)
    close(data.surveys[1].at_age[:, :3], SEEN[:, :3])


@pytest.mark.parametrize("discarded", [0, 0.4])
def test_asaps_input_file(discarded):
    reading = read({"run.dat": made.asap_file(discarded)})
    aged, data = reading.aged, reading.aged.data
    (fleet,), (summer, recruits) = data.fleets, data.surveys
    assert routes(reading)[0] == "catch_at_age" and aged.fbar_ages == (3, 5)
    assert aged.fits["Otter trawl"] == {"blocks": (YEARS[12],), "selectivity": "logistic"}
    close(fleet.total, CATCH)
    close(fleet.at_age, CAUGHT)
    close(fleet.landed[0, :3] if discarded else 1, [0.6, 0.6, 1] if discarded else 1)
    assert fleet.aged[0] == (100 if discarded else 80) and (data.f_before == 0.25).all()
    close(data.stock_weight, WEIGHT / 2)
    close(summer.at_age, SEEN)
    assert (summer.name, summer.timing, recruits.name, recruits.timing) == (
        "Summer",
        0.5,
        "YOY",
        0.5,
    )
    assert np.isnan(recruits.total[:3]).all() and recruits.weight[0].tolist() == [1] + [0] * 6


def asap_data(**options):
    return data_of({"run.dat": made.asap_file(**options)})


def test_asaps_options_mean_what_they_do_in_asap():
    close(asap_data(cv=-999).surveys[0].sd, np.sqrt(np.log(1 + 100**2)))
    close(asap_data(emphasis=4).fleets[0].sd, 0.05, rtol=1e-3)
    assert asap_data(month=0).surveys[0].timing == 0
    at_age = asap_data(first_age=2).fleets[0].at_age
    close(shares(at_age), shares(CAUGHT * (AGES[0] < AGES)))


def test_discards_that_asap_does_not_kill_are_no_catch():
    aged = read({"run.dat": made.asap_file(0.4, dying=0, drift=3)}).aged
    close(aged.data.fleets[0].total, CATCH - 0.4 * (CAUGHT * WEIGHT)[:, :2].sum(axis=1))
    drifting, left_out = aged.inputs.notes
    assert "Catchability changes" in drifting and '"Otter trawl" are left out' in left_out


def test_a_landed_fraction_in_percent_is_not_taken_for_all_landed():
    files = made.sam_files() | {"lf.dat": made.lowestoft(np.full(CAUGHT.shape, 60))}
    assert "must be a share from 0 to 1" in read(files).aged.problem


def test_a_value_too_few_in_asaps_file_is_found():
    lines = made.asap_file().splitlines()
    del lines[12]
    assert "does not hold what ASAP 3" in read_files([("run.dat", b"\n".join(lines))]).problems[0]


def test_what_is_lacking_is_asked_for():
    files = made.sam_files()
    del files["nm.dat"], files["mo.dat"]
    reading = read(files)
    choices = suggest(reading).changed({"route": "catch_at_age"})
    for name, value in {"natural_mortality": 0.3, "age_at_maturity": AGES[2]}.items():
        with pytest.raises(InputError) as refusal:
            draft_stock(reading, choices)
        assert refusal.value.setting == name
        choices = choices.changed({name: float(value)})
    table = pd.read_csv(io.BytesIO(draft_stock(reading, choices).files["biology.csv"]))
    assert (table["m"] == 0.3).all() and table["maturity"].tolist()[1:4] == [0, 0.5, 1]


def test_without_a_survey_the_reason_and_the_other_routes_are_given():
    reading = read({name: x for name, x in made.sam_files().items() if name != "survey.dat"})
    with pytest.raises(InputError, match=r"Add a survey.*These data allow: life_history"):
        draft_stock(reading, suggest(reading).changed({"route": "catch_at_age"}))


@pytest.mark.parametrize(
    ("files", "route", "catch", "surveys"),
    [
        ("flstock/cod_2018_inputs_only.RData key-mse/cod4_idx.RData", "catch_at_age", 151592, 2),
        ("asap-wham/yellowtail_2022_asap.rdat", "assessment", 17916, 5),
    ],
)
def test_the_data_inside_r_files(external, files, route, catch, surveys):
    reading = read_files(read_paths([external / "assessments" / name for name in files.split()]))
    data = reading.aged.data
    assert routes(reading)[0] == route and len(data.surveys) == surveys
    assert data.fleets[0].total[data.years == 1990] == pytest.approx(catch, rel=1e-5)
