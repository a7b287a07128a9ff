"""What FLR keeps beside a stock: its surveys, and its stock-recruit curve."""

import numpy as np

from mse_core.arrays import Array
from mse_core.importing.formats.assessments import surveys
from mse_core.importing.formats.assessments.flr import quants
from mse_core.importing.formats.assessments.flr.units import Scales
from mse_core.importing.formats.assessments.parts import filled
from mse_core.models.assessment.accepted import Accepted, StatedCurve, SurveyAtAge
from mse_core.tables.r.objects import RObject


def is_index(found: RObject) -> bool:
    return {"index", "range"} <= found.attributes.keys()


def is_curve(found: RObject) -> bool:
    return bool(found.attribute("params").is_numeric and "ssb" in found["model"].strings)


def counts_of(index: RObject, years: Array) -> Array:
    """(years, its ages), summed over units and areas. Of several seasons, the mean."""
    values = quants.middle(quants.in_these(index["index"], years))
    if not (values > 0).any() and index["catch.n"] and index["effort"]:
        catch, effort = (quants.in_these(index[slot], years) for slot in ("catch.n", "effort"))
        values = quants.middle(catch / np.where(effort > 0, effort, np.nan))
    by_season = np.where(np.isnan(values).all(axis=2), np.nan, np.nansum(values, axis=2))
    return np.asarray(np.nansum(by_season, axis=1) / np.isfinite(by_season).sum(axis=1))


def is_biomass(index: RObject) -> bool:
    return bool(quants.counted(index["index"], quants.AGE)[0] < 0)


def read_index(index: RObject, accepted: Accepted) -> SurveyAtAge | None:
    counts, ages = counts_of(index, accepted.years), accepted.ages
    ends = dict(zip(index["range"].names, index["range"].array(), strict=False))
    timing = (ends.get("startf", np.nan) + ends.get("endf", np.nan)) / 2
    timing = float(timing) if 0 <= timing <= 1 else 0.5
    if not is_biomass(index):
        own = quants.counted(index["index"], quants.AGE)
        return surveys.summed(accepted, counts, own[0], timing, ends.get("plusgroup") == own[-1])
    pattern = index["sel.pattern"]
    if pattern and np.array_equal(quants.counted(pattern, quants.AGE), ages):
        selected = filled(quants.middle(quants.in_these(pattern, accepted.years))[:, 0], 0.0)
        if selected.any():
            return SurveyAtAge(counts[:, 0], selected[:, :1] * accepted.stock_weight, timing)
    if 0 <= ends.get("min", -1) <= ends.get("max", -1):
        is_counted = (ends["min"] <= ages) & (ages <= ends["max"])
        return SurveyAtAge(counts[:, 0], is_counted * accepted.stock_weight, timing)
    if "ssb" in index["name"].text.lower():
        return surveys.of_spawners(accepted, counts[:, 0])
    return surveys.of_fishable(accepted, counts[:, 0], timing)


def parameters(values: RObject) -> dict[str, float]:
    """An FLPar's by name: the median over iterations."""
    table = values.array().reshape(values.shape[0], -1)
    return dict(zip(values.labels(0), quants.middle(table).tolist(), strict=False))


def read_curve(model: RObject, scales: Scales) -> StatedCurve | None:
    """Known by the words of its formula. None for a kind that the OM does not have."""
    words, given = {*model["model"].strings}, parameters(model["params"])
    if "^" in words or words & {"c", "d", "covar"} & {*given, "covar"}:
        return None
    if {"s", "v"} <= given.keys() and "exp" not in words:
        steepness, unfished = given["s"], given["v"]
        level = given["R0"] if "R0" in given else unfished / given["spr0"]
        scale = unfished * (1 - steepness) / (5 * steepness - 1)
        name, slope = (
            "beverton_holt",
            4 * steepness * level / (unfished * (1 - steepness) or np.nan),
        )
    elif not {"a", "b"} <= given.keys() or not given["b"] > 0:
        return None
    elif "ifelse" in words:
        name, slope, scale = "hockey_stick", given["a"], given["b"]
    elif "exp" in words:
        name, slope, scale = "ricker", given["a"], 1 / given["b"]
    elif words & {"/", "%/%"} and words & {"+", "%+%"}:
        name, slope, scale = "beverton_holt", given["a"] / given["b"], given["b"]
    else:
        return None
    return StatedCurve(name, slope / scales.stock_weight, scale * scales.biomass)
