"""Rules that forecast, given the case's numbers at age as their real assessment."""

import numpy as np

from mse_core.models.age.known import Known
from mse_core.models.age.life import life_of, with_detail
from mse_core.models.block import Outline, Record
from mse_core.procedures.given import Given
from mse_core.procedures.manager import Manager
from mse_core.procedures.rules.ices_forecast import Escapement, IcesMsy
from mse_core.procedures.rules.united_states import FortyTen, Tier3
from tests.core.procedures.keys.answering import answers

YEAR = 2000  # At whose start the numbers are known.


def decide(rule, given, catches, year=None):
    """The TAC, the working by label, and the forecast. The last of `catches` is the last TAC."""
    year = year or YEAR + len(catches)
    past = np.array([np.nan, *catches[:-1], np.nan])[:, None]
    record = Record(year, past, (), np.empty((len(past), 0, 1)), np.array(catches[-1:], float))
    manager, tac = Manager(rule, Outline(year), record, 1, 1), np.empty(1)
    manager.data.given, manager.data.trace = given, []
    manager.decide(year, record.last_tac, tac)
    noted = {note.label: note.values[""] for note in manager.data.trace}
    return tac.item(), noted, manager.data.choices and manager.data.choices.forecast


def assessment(numbers, recruits, *columns, **detail):
    life = life_of(*(np.array(values, float)[:, None] for values in columns))
    life = with_detail(life, **{name: np.reshape(v, (-1, 1)) for name, v in detail.items()})
    numbers = numbers.to_numpy(float)[:, None]
    return Given({}, Known(YEAR, life, numbers, True, np.array([[recruits]]), np.zeros(1)))


@answers("ices_msy", "escapement")
def ices(case):
    asked, ages = dict(case.settings), case.table().set_index("age")
    landed = ages.landed_share * ages.landings_weight
    weight = landed + (1 - ages.landed_share) * ages.discards_weight
    given = assessment(
        ages.filter(regex="^n(_|$)").iloc[:, 0],
        asked.pop("recruits"),
        ages.m,
        ages.selectivity / ages.selectivity.loc[slice(*asked.pop("fbar_ages"))].mean(),
        weight,
        ages.maturity * ages.stock_weight,
        landed=(landed / weight).to_numpy(),
    )
    catch = asked.pop("intermediate_catch")
    rule = (IcesMsy if "fmsy" in asked else Escapement)(**asked, sees_recruits=True)
    tac, noted, stock = decide(rule, given, [catch])
    f = stock.f_taking(np.array([tac]))
    return {
        "advice": tac,
        "f_intermediate": noted[f"Fishing rate that takes the TAC of {YEAR}"],
        "ssb_advice_year": noted["Spawning biomass in the year of the TAC"],
        "ssb_after": noted["Spawning biomass a year later"],
        "f": f.item(),
        "landings": stock.landings_and_discards(f)[0].item(),
    }


@answers("tier3")
def tier3(case):
    asked, ages = case.settings, case.table()
    gone = np.full(len(ages), (asked["spawning_month"] - 1) / 12)
    females = 0.5 * ages.maturity * ages.stock_weight
    columns = ages.m, ages.selectivity, ages.catch_weight, females
    given = assessment(ages.n, asked["mean_recruits"], *columns, f_before=gone, m_before=gone)
    rule = Tier3(prey_of_sea_lions=asked["prey_of_sea_lions"], sees_recruits=True)
    tac, noted, _stock = decide(rule, given, asked["catches"])
    found = {name: noted[f"{name.upper()}%"] for name in ("b40", "f40", "f35")}
    found["ssb"] = noted["Spawning biomass in the year of the TAC"]
    return found | {"abc": tac, "ofl": noted["Overfishing limit (OFL)"]}


@answers("forty_ten")
def forty_ten(case):
    asked, found = dict(case.settings), {"abc": [], "acl": []}
    figures = {"year": asked.pop("assessment_year"), "unfished": asked.pop("unfished")}
    for year, ofl, spawners in case.table().itertuples(index=False):
        given = Given(figures | {"ofl": ofl, "biomass": spawners})
        tac, noted, _stock = decide(FortyTen(**asked), given, [0], year)
        found["abc"].append(noted["Acceptable catch (ABC)"])
        found["acl"].append(tac)
    return found


@answers("pstar_buffer")
def buffers(case):
    asked = case.settings
    rule = FortyTen(sigma=asked["sigma"], pstar=asked["pstar"], natural_mortality=asked["m"])
    return {"buffer": [rule.buffer(years) for years in asked["years_since_assessment"]]}
