"""A fit of SAM, the state-space model of the R package stockassessment (0.5 to 0.12)."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments import parts, surveys
from mse_core.importing.formats.assessments.parts import filled, in_years, named, needed, ratio
from mse_core.models.assessment.accepted import (
    Accepted,
    Fishing,
    LastYear,
    Spawning,
    StatedCurve,
    SurveyAtAge,
)
from mse_core.tables.r.objects import RObject
from mse_core.tables.report import quoted, spans

CATCH, AT_AGE, AGGREGATED, SUMMED_CATCH = 0, 2, 3, 7  # Of `fleetTypes`.
SPAWNERS, FISHABLE, BIOMASS, NUMBERS = 0, 2, 5, 6  # Of `keyBiomassTreat`.
_CURVES = {1: "ricker", 2: "beverton_holt", 61: "hockey_stick"}
_NO_CURVE = (0, 3, 62)  # A random walk, a constant mean, and AR(1).
# Biology that a fit may estimate, and then uses in place of its data.
_ESTIMATED = {
    "propMat": ("logitMO", expit),
    "stockMeanWeight": ("logSW", np.exp),
    "catchMeanWeight": ("logCW", np.exp),
    "natMor": ("logNM", np.exp),
}


def is_sam(found: RObject) -> bool:
    return found.kind == "sam"


def read_sam(fit: RObject) -> Accepted:
    years, numbers = needed(fit, "data$years").astype(int), np.exp(needed(fit, "pl$logN").T)
    types, count = needed(fit, "data$fleetTypes"), len(years)
    parts.check_size(count, size := numbers.shape[1], len(types))
    keys = needed(fit, "conf$keyLogFsta").astype(int)[types == CATCH]
    f = np.where(keys >= 0, np.exp(needed(fit, "pl$logF").T)[:, keys], 0)

    def table(name: str, otherwise: Array | float = np.nan) -> Array:
        """(years, 1 or fleets, ages). Those of the catch often lack the last year."""
        by_fleet = np.atleast_3d(biology(fit, name)).transpose(0, 2, 1)[:, : len(keys)]
        return filled(in_years(by_fleet, count), otherwise)

    maturity, weight, catch_weight = map(table, ("propMat", "stockMeanWeight", "catchMeanWeight"))
    catch_weight = np.nan_to_num(catch_weight)
    split = parts.split_catch(
        catch_weight, *map(table, ("landFrac", "landMeanWeight", "disMeanWeight"))
    )
    by_fleet, landed, kept, thrown = (values[:, None, :, None] for values in (f, *split))
    f_before = ratio((table("propF", 0.0) * f).sum(axis=1), f.sum(axis=1))[:, None]
    names = fleet_names(fit)
    fleets = tuple(name for name, kind in zip(names, types, strict=True) if kind == CATCH)
    ages = int(needed(fit, "conf$minAge")[0]) + np.arange(size)
    dead = in_years(np.exp(named(fit["sdrep"], "logCatch")), count)
    reported = _reported(fit, years, ages, f, catch_weight)
    if np.isnan(reported[-1]) and np.isfinite(reported[-2]):
        dead[-1] = np.nan  # A year of surveys, for which the fit only supposes a catch.
    log_sds = needed(fit, "pl$logSdLogN")[needed(fit, "conf$keyVarLogN").astype(int)]
    youngest, oldest = map(int, needed(fit, "conf$fbarRange"))
    accepted = Accepted(
        source=f"SAM {fit.attribute('Version').text[:20]}".strip(),
        years=years,
        ages=ages,
        groups=("all",),
        steps=np.ones(1),
        entry_step=np.zeros(1, int),
        numbers=numbers[:, None],
        mortality=table("natMor")[:, None],
        stock_weight=weight,
        maturity=maturity,
        spawning=Spawning(maturity * weight, f_before, table("propM", 0.0)),
        fishing=Fishing(fleets, by_fleet, landed, kept, thrown),
        fbar_ages=(youngest, oldest),
        ssb=in_years(np.exp(named(fit["sdrep"], "logssb")), count),
        dead_catch=dead,
        reported_catch=reported,
        has_plus_group=fit["conf"]["maxAgePlusGroup"].number(1) == 1,
        has_survival_deviations=True,
        survival_sd=parts.root_mean_square(log_sds[1:]),
        curve=_curve(fit, float(np.exp(log_sds[0]))),
        last_year=LastYear(
            parts.usable(np.atleast_2d(fit["sdrep"]["covY"].array())[:size, :size], size),
            ssb_cv=parts.cv_of(named(fit["sdrep"], "logssb", "sd")),
        ),
    )
    found = {
        name: _survey(fit, at, accepted)
        for at, name in enumerate(names)
        if types[at] not in (CATCH, SUMMED_CATCH)
    }
    return replace(
        accepted,
        surveys={name: survey for name, survey in found.items() if survey},
        doubts=tuple(_doubts(fit, [name for name, survey in found.items() if not survey])),
    )


def biology(fit: RObject, name: str) -> Array:
    """One of its tables by year and age, as the fit used it."""
    estimate, link = _ESTIMATED.get(name, ("", np.exp))
    if fit["pl"][estimate].is_numeric:
        return np.asarray(link(fit["pl"][estimate].array()))
    return needed(fit, f"data${name}")


def fleet_names(fit: RObject) -> list[str]:
    """Of fleets and surveys, all different."""
    given, count = fit["data"].attribute("fleetNames").strings, len(needed(fit, "data$fleetTypes"))
    names = [given[at] if at < len(given) else f"fleet {at + 1}" for at in range(count)]
    return [name + f" {at + 1}" * (name in names[:at]) for at, name in enumerate(names)]


def observed(fit: RObject, fleet: int, years: Array) -> tuple[Array, int]:
    """A fleet's observations as (years, its own ages), and its first age."""
    labels = needed(fit, "data$aux")[:, :3]
    is_its = (labels[:, 1] == fleet + 1) & np.isin(labels[:, 0], years)
    year, _fleet, age = labels[is_its].astype(int).T
    first = int(age.min()) if age.size else 0
    parts.check_size(len(years), width := int(age.max(initial=first)) - first + 1)
    table = np.full((len(years), width), np.nan)
    table[year - years[0], age - first] = np.exp(needed(fit, "data$logobs")[is_its])
    return table, first


def _reported(fit: RObject, years: Array, ages: Array, f: Array, weight: Array) -> Array:
    """Catch numbers times weights, in the years in which every fleet has some."""
    types = needed(fit, "data$fleetTypes")

    def tonnes(fleet: np.integer, weights: Array) -> Array:
        counts, first = observed(fit, int(fleet), years)
        own = np.clip(first + np.arange(counts.shape[1]) - ages[0], 0, len(ages) - 1)
        total = np.nansum(counts * weights[:, own], axis=1)
        return np.where(np.isnan(counts).all(axis=1), np.nan, total)

    weight = np.broadcast_to(weight, f.shape)
    mean = ratio((weight * f).sum(axis=1), f.sum(axis=1))
    apart = [tonnes(at, weight[:, k]) for k, at in enumerate(np.flatnonzero(types == CATCH))]
    joined = [tonnes(at, mean) for at in np.flatnonzero(types == SUMMED_CATCH)]
    is_whole = np.isfinite(apart).all(axis=0) | np.isfinite(joined).any(axis=0)
    return np.where(is_whole, np.nansum(apart + joined, axis=0), np.nan)


def _survey(fit: RObject, fleet: int, accepted: Accepted) -> SurveyAtAge | None:
    kind = needed(fit, "data$fleetTypes")[fleet]
    if kind not in (AT_AGE, AGGREGATED):
        return None
    counts, first = observed(fit, fleet, accepted.years)
    timing = float(np.clip(np.nan_to_num(needed(fit, "data$sampleTimes")[fleet]), 0, 1))
    if kind == AT_AGE:
        flags = fit["conf"]["maxAgePlusGroup"].array()  # Older fits have one, for the catch.
        is_plus = fleet < len(flags) and flags[fleet] == 1
        return surveys.summed(accepted, counts, first, timing, bool(is_plus))
    treatments, index = fit["conf"]["keyBiomassTreat"].array(), counts[:, 0]
    return {
        SPAWNERS: surveys.of_spawners(accepted, index),
        FISHABLE: surveys.of_fishable(accepted, index),
        BIOMASS: SurveyAtAge(index, accepted.stock_weight, timing),
        NUMBERS: SurveyAtAge(index, np.ones((1, 1, 1)), timing),
    }.get(treatments[fleet] if treatments.size else SPAWNERS)


def _curve(fit: RObject, sd: float) -> StatedCurve | None:
    """Ricker is a S exp(-b S), and Beverton-Holt a S / (1 + b S). A stick levels at a, past b."""
    if not (name := _CURVES.get(int(fit["conf"]["stockRecruitmentModelCode"].number(0)))):
        return None
    logs = [fit["pl"][key].array() for key in ("rec_pars", "rec_loga", "rec_logb")]
    a, b = np.exp(np.concatenate(logs)[:2]).tolist()
    return StatedCurve(name, *((a / b, b) if name == "hockey_stick" else (a, 1 / b)), sd)


def power_doubts(fit: RObject) -> list[Doubt]:
    keys = np.atleast_2d(fit["conf"]["keyQpow"].array())
    names = [name for name, own in zip(fleet_names(fit), keys, strict=False) if (own >= 0).any()]
    return parts.power_doubts(names)


def _doubts(fit: RObject, unread: list[str]) -> list[Doubt]:
    conf, doubts = fit["conf"], parts.convergence_doubts(fit) + power_doubts(fit)
    if conf["stockRecruitmentModelCode"].number(0) not in (*_CURVES, *_NO_CURVE):
        doubts.append(parts.unknown_curve())
    if conf["noScaledYears"].number(0) > 0:
        sentence = _(
            "The assessment multiplies the reported catches of {years} by its own factors."
        )
        years = spans(conf["keyScaledYears"].array().astype(int).tolist())
        advice = _("If catches still go unreported, give the model an implementation bias.")
        doubts.append(Doubt("catch_scaled", Gravity.MODERATE, sentence.format(years=years), advice))
    if conf["seasonTimes"].array().size > 2:
        sentence = _("The assessment has fishing seasons. Here F is spread evenly over the year.")
        doubts.append(Doubt("seasons_not_read", Gravity.MODERATE, sentence))
    if unread:
        sentence = _("These data of the assessment are no index that a rule can use: {names}.")
        doubts.append(
            Doubt("survey_not_read", Gravity.SLIGHT, sentence.format(names=quoted(unread)))
        )
    return doubts
