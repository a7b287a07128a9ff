"""An invented stock with a known truth, and the objects that each program would save of it."""

from types import SimpleNamespace

import numpy as np

from mse_core.importing import read_files
from mse_core.models.assessment.replay import replay
from tests.core.tables.r.writer import Marked

YEARS, AGES = np.arange(1995, 2021), np.arange(1, 6)
Q, SURVEY_TIME, SPAWNING = np.array([0.1, 0.3, 0.5, 0.5, 0]), 0.5, 0.25


def truth(survival_sd=0.0, has_plus_group=True, hardness=1.0):
    """Two fleets, the second of which discards. Arrays are (years, [fleets,] ages)."""
    random, count = np.random.default_rng(1), len(YEARS)
    effort = hardness * (0.25 + 0.1 * np.sin(np.arange(count)[:, None] / [3, 5]))
    by_fleet = effort[..., None] * np.array([[0.05, 0.4, 1, 1, 1], [0.4, 0.6, 0.3, 0.3, 0.3]])
    f, m = by_fleet.sum(axis=1), np.tile([0.5, 0.3, 0.2, 0.2, 0.2], (count, 1))
    weight = np.array([0.1, 0.4, 0.9, 1.5, 2.4]) * random.uniform(0.9, 1.1, (count, 1))
    maturity = np.tile([0.01, 0.3, 0.8, 0.99, 0.99], (count, 1))
    n = np.tile([9e3, 5e3, 2.5e3, 1.3e3, 1.2e3], (count, 1))
    for t in range(1, count):
        left = n[t - 1] * np.exp(-f[t - 1] - m[t - 1])
        n[t, 0], n[t, 1:] = 9e3 * random.lognormal(0, 0.3), left[:-1]
        n[t, -1] += has_plus_group * left[-1]
        n[t, 1:] *= random.lognormal(0, survival_sd, 4)
    caught = by_fleet * (n * -np.expm1(-f - m) / (f + m))[:, None]
    survey = Q * n * np.exp(-SURVEY_TIME * (f + m))
    ssb = (n * np.exp(-SPAWNING * (f + m)) * maturity * weight).sum(axis=1)
    catch_weight, landed = 1.1 * weight, np.tile([0.2, 0.7, 1, 1, 1], (count, 1))
    catch = (caught.sum(axis=1) * catch_weight).sum(axis=1)
    kept = locals().items()
    return SimpleNamespace(**{name: x for name, x in kept if isinstance(x, np.ndarray)})


def read(*contents, **answers):
    return read_files([(f"file{at}", x) for at, x in enumerate(contents)], answers)


def only(reading):
    reading.checked()
    (accepted,) = reading.accepted.values()
    return accepted


def codes(accepted):
    return {doubt.code for doubt in accepted.doubts}


def assert_replays(accepted, ssb, catch):
    course = replay(accepted)
    for found, true in ((accepted.ssb, ssb), (course.ssb, ssb), (course.dead_catch, catch)):
        np.testing.assert_allclose(found[: len(true)], true, rtol=2e-3)
    np.testing.assert_allclose(accepted.dead_catch[: len(catch)], catch, rtol=1e-6)


def named(**parts):
    names = [name for name, part in parts.items() for _value in np.ravel(part)]
    return Marked(np.concatenate([np.ravel(x, "F") for x in parts.values()]), {"names": names})


def sam(t, **changes):
    """Its last year has a survey and no catch. A change is a dict for `data`, `pl` or `conf`."""
    counts = {1: t.caught[:-1, 0], 2: t.caught[:-1, 1], 3: t.survey[:, :4], 4: t.ssb[:, None] / 50}
    rows = [
        (YEARS[y], fleet, -1 if fleet == 4 else AGES[a], np.log(value))
        for fleet, table in counts.items()
        for (y, a), value in np.ndenumerate(table)
    ]
    keys = [[0, 1, 2, 2, 2], [3, 4, 5, 5, 5], [-1] * 5, [-1] * 5]

    def twice(table):
        return np.stack([table[:-1]] * 2, axis=-1)

    data = {
        "years": YEARS,
        "fleetTypes": [0, 0, 2, 3],
        "sampleTimes": [0, 0, SURVEY_TIME, 0],
        "aux": np.array(rows)[:, :3],
        "logobs": np.array(rows)[:, 3],
        "propMat": t.maturity,
        "stockMeanWeight": t.weight,
        "natMor": t.m,
        "propM": SPAWNING + 0 * t.m,
        "propF": np.full((*t.m.shape, 2), SPAWNING),
        "landFrac": twice(t.landed),
        **dict.fromkeys(
            ["catchMeanWeight", "landMeanWeight", "disMeanWeight"], twice(t.catch_weight)
        ),
    }
    fit = {
        "data": data,
        "pl": {
            "logN": np.log(t.n).T,
            "logF": np.log(t.by_fleet[..., :3]).reshape(-1, 6).T,
            "logSdLogN": np.log([0.3, 0.1]),
        },
        "conf": {
            "minAge": 1,
            "keyLogFsta": keys,
            "keyVarLogN": [0, 1, 1, 1, 1],
            "fbarRange": [2, 4],
            "maxAgePlusGroup": [1, 1, 0, 0],
            "keyBiomassTreat": [-1, -1, -1, 0],
            "stockRecruitmentModelCode": 0,
        },
        "sdrep": {
            "value": named(logssb=np.log(t.ssb), logCatch=np.log(t.catch[:-1])),
            "sd": np.full(2 * len(YEARS) - 1, 0.1),
            "covY": np.diag(np.arange(1, 12) / 100),
        },
    }
    fit = {part: values | changes.get(part, {}) for part, values in fit.items()}
    fit["data"] = Marked(fit["data"], {"fleetNames": ["Trawl", "Seine", "Autumn survey", "Eggs"]})
    return Marked(fit, {"class": "sam", "Version": "0.12.0"})


def quant(values, units="NA", years=YEARS, ages=AGES):
    """From (years, ages[, units, seasons, areas, iterations])."""
    values = np.asarray(values, float)
    values = values.reshape(*values.shape, *[1] * (6 - values.ndim)).swapaxes(0, 1)
    labels = [[*map(str, ages)] if len(values) > 1 else ["all"], [*map(str, years)]]
    labels += [[str(at + 1) for at in range(size)] for size in values.shape[2:]]
    return Marked(values, {"dimnames": tuple(labels), "units": units, "class": "FLQuant"})


def s4(kind, **slots):
    return Marked(None, {name.replace("_", "."): x for name, x in slots.items()} | {"class": kind})


def flpar(**values):
    table = np.array([*values.values()])[:, None]
    return Marked(table, {"dimnames": ([*values], ["1"]), "class": "FLPar"})


def flstock(t, years=YEARS, plusgroup=5, **changes):
    """A change is a slot's values, or a pair of its values and its unit."""
    caught = t.caught.sum(axis=1)
    slots = {
        "stock_n": (t.n, "1000"),
        "harvest": (t.f, "f"),
        "catch": (t.catch, "t"),
        "catch_n": caught,
        "landings_n": caught * t.landed,
        "discards_n": caught * (1 - t.landed),
        "stock_wt": (t.weight, "kg"),
        "m": t.m,
        "mat": t.maturity,
        **dict.fromkeys(["catch_wt", "landings_wt", "discards_wt"], (t.catch_weight, "kg")),
        **dict.fromkeys(["m_spwn", "harvest_spwn"], SPAWNING + 0 * t.m),
        **dict.fromkeys(["landings", "discards"], t.catch * np.nan),
    } | changes
    slots = {name: x if isinstance(x, tuple) else (x, "NA") for name, x in slots.items()}
    slots = {name: quant(*pair, years[: len(pair[0])]) for name, pair in slots.items()}
    ends = named(min=1, max=5, plusgroup=plusgroup, minfbar=2, maxfbar=4)
    return s4("FLStock", **slots, range=ends, name="Invented dab")


def flindices(t):
    ends = named(min=1, max=4, plusgroup=np.nan, startf=0.4, endf=0.6)
    index = s4("FLIndex", index=quant(t.survey[:, :4], ages=AGES[:4]), range=ends)
    return Marked({"Autumn survey": index}, {"class": "FLIndices"})


def asap(t, steepness=0.7):
    kept, thrown = t.by_fleet * t.landed[:, None], t.by_fleet * (1 - t.landed[:, None])
    tonnes = t.caught * t.catch_weight[:, None]
    landings, discards = ((tonnes * x[:, None]).sum(axis=2).T for x in (t.landed, 1 - t.landed))
    weights = {f"WAA.{x}.fleet{n}": t.catch_weight for n in (1, 2) for x in ("catch", "discard")}
    return {
        "info": {"program": "ASAP3"},
        "parms": {"styr": YEARS[0], "nfleets": 2},
        "options": {"frac.yr.spawn": SPAWNING, "Freport.agemin": 2, "Freport.agemax": 4},
        "initial.guesses": {"release.mort": [0.6, 0.6]},
        "control.parms": {
            "index.units.aggregate": 1,
            "index.month": 7,
            "index.sel.start.age": 1,
            "index.sel.end.age": 4,
        },
        "WAA.mats": weights | {"WAA.jan1": t.weight, "index.WAA.ind01": t.weight},
        "M.age": t.m,
        "maturity": t.maturity,
        "fecundity": t.maturity * t.weight,
        "N.age": t.n,
        **dict.fromkeys(["catch.obs", "catch.pred"], landings),
        **dict.fromkeys(["discard.obs", "discard.pred"], discards),
        "fleet.sel.start.age": [1, 1],
        "fleet.sel.end.age": [5, 5],
        "fleet.FAA": {
            f"FAA.{kind}.fleet{n + 1}": f[:, n]
            for n in (0, 1)
            for kind, f in (("directed", kept), ("discarded", thrown))
        },
        "SSB": t.ssb,
        "Fref": {"F40": 0.21},
        "SR.parms": {"SR.alpha": 1e4, "SR.beta": 500, "SR.steepness": steepness},
        "index.sel": [[0.2, 0.6, 1, 1, 1]],
        "index.year": {"ind01": YEARS[3:]},
        "index.obs": {"ind01": (t.survey * t.weight).sum(axis=1)[3:]},
    }


def wham(t, is_early=False):
    """In the layout of 1.0, or else with axes for stocks and regions. It projects a year."""
    count, tonnes = len(YEARS) - 1, (t.caught * t.catch_weight[:, None]).sum(axis=2)
    place, by_year = (..., (0, 1, 2)) if is_early else ((None, None), (1, 0, 2))
    data = {
        "n_years_model": count,
        "mature": t.maturity if is_early else t.maturity[None],
        "waa": np.stack([t.catch_weight, t.weight]),
        "waa_pointer_fleets": [1, 1],
        "waa_pointer_ssb": 2,
        "waa_pointer_indices": 2,
        "fracyr_SSB": np.full(count, SPAWNING),
        "Fbar_ages": [2, 3, 4],
        "agg_catch": tonnes[:count],
        "use_agg_catch": np.ones((count, 2)),
        "agg_indices": (t.survey * t.weight).sum(axis=1)[:count, None],
        "use_indices": np.arange(count)[:, None] >= 3,
        "units_indices": 1,
        "fracyr_indices": np.full((count, 1), SURVEY_TIME),
        "avg_years_ind": [count - 1],
    } | ({"n_NAA_sigma": 2} if is_early else {"NAA_re_model": 2})
    shape = t.f[count - 1] / t.f[count - 1].max()
    points = {"log_SSB_FXSPR_static": np.log(9e3), "log_Y_FXSPR_static": np.log(2e3)}
    points |= {"log_FXSPR_static": np.log(0.3)}
    points |= {} if is_early else {"log_FAA_XSPR_static": np.log([0.1 * shape, 0.3 * shape])}
    rep = {
        "NAA": t.n[place],
        "MAA": t.m[place],
        "FAA": t.by_fleet.transpose(by_year),
        "QAA": np.tile(Q, (len(YEARS), 1, 1)).transpose(by_year),
        "SSB": t.ssb,
        "pred_catch": tonnes,
    }
    variances = np.arange(t.n.size) / 1e4
    return {
        "years": YEARS[:count],
        "input": {"data": data},
        "rep": rep | points,
        "parList": {"log_NAA_sigma": np.log([0.3, 0.1, 0.1, 0.1, 0.1])[place]},
        "sdrep": {"value": named(log_NAA_rep=np.log(t.n)), "cov": np.diag(variances)},
    }
