"""An assessment's own figures beside our replay of it, and the warnings where they differ."""

from dataclasses import dataclass, field, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.models.age.equilibrium import f_at_share, find_fmsy, settle
from mse_core.models.age.recruitment import CURVES, Recruitment
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.mapping import fbar, life_from
from mse_core.models.assessment.replay import Course, implied, replay
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.numbers import percent
from mse_core.stocks.stock import Stock

TOLERANCE = 0.01
PEAK_TOLERANCE = 0.02  # The top of a yield curve is flat, so its place is less sharp.
MISMATCH = "replay_mismatch"
_NEGLIGIBLE = 1e-6  # Of a series' highest value.
# Warnings which already say that equilibria here are not the source's.
_APPROXIMATIONS = {
    "areas_pooled",
    "sexes_pooled",
    "curve_approximated",
    "bycatch_fleet",
    "benchmark_mix_assumed",
}


@dataclass(frozen=True)
class Beside:
    """One quantity by year. `source` is None where there is nothing to compare with."""

    source: Array | None
    model: Array

    @property
    def misses(self) -> Array:
        """|model / source - 1| by year: 0 where the source is silent, and 1 where we failed."""
        if self.source is None or not (self.source > 0).any():
            return np.zeros(len(self.model))
        scale = np.maximum(self.source, _NEGLIGIBLE * np.nanmax(self.source))
        misses = np.nan_to_num(np.abs(self.model - self.source) / scale, nan=1, posinf=1)
        return np.where(np.isnan(self.source), 0, misses)

    @property
    def miss(self) -> float:
        return float(self.misses.max(initial=0))


@dataclass(frozen=True)
class Equilibria:
    """The source's k, bmsy and msy, and ours from its benchmark's biology, fleets and curve."""

    source: dict[str, float]
    model: dict[str, float]  # Where spawning per recruit is as at the source's MSY.
    peak: dict[str, float]  # bmsy and msy where our yield is highest.

    def miss(self, ours: dict[str, float]) -> float:
        return max(abs(value / self.source[name] - 1) for name, value in ours.items())


@dataclass(frozen=True)
class Proof:
    years: Array
    ssb: Beside
    catch: Beside  # Of dead fish.
    f: Beside
    reported_catch: Array  # What the source was fitted to, which its own catch need not equal.
    landings: Array | None = None
    fleets: dict[str, Array] = field(default_factory=dict)  # Dead catch, if there are several.
    is_by_f: bool = False
    is_year_by_year: bool = False  # From each year's own numbers, with nothing carried forward.
    forecast: "Proof | None" = None
    equilibria: Equilibria | None = None

    @property
    def miss(self) -> float:
        return max(self.ssb.miss, self.catch.miss)


def proof_behind(stock: Stock, om: AssessmentSettings) -> Proof:
    """Of the assessment as it was given, whatever an OM then scales or changes. Cached."""
    return KEPT.get(("proof", om.source_key(stock)), lambda: proof_of(om.as_given(stock)))


def mismatch_doubts(stock: Stock, om: AssessmentSettings) -> list[Doubt]:
    """For every OM that rests on this assessment."""
    return proof_doubts(om.as_given(stock), proof_behind(stock, om))


def proof_of(accepted: Accepted) -> Proof:
    """The replay under the source's catches, or under its F if that fails and this does better.

    Under given catches, the rounding of a hard-fished stock's numbers grows from year to year.
    Under F it does not, and the catch must then come out right by itself.

    A replay under catches reads neither the later numbers nor the level of F, yet an OM starts
    from those. So each year's own must give the source's figures too, and are shown if they do not.
    """
    own = implied(accepted)
    ssb = own.ssb if np.isnan(accepted.ssb).all() else accepted.ssb

    def beside(course: Course, by_f: bool) -> Proof:
        return _beside(accepted, ssb, course, by_f)

    proof, yearly = beside(replay(accepted), False), beside(own, True)
    if proof.miss > TOLERANCE:
        proof = min(proof, beside(replay(accepted, True), True), key=lambda each: each.miss)
    if proof.miss <= TOLERANCE < yearly.miss:
        proof = replace(yearly, is_year_by_year=True)
    forecast = proof_of(accepted.forecast) if accepted.forecast else None
    return replace(proof, forecast=forecast, equilibria=_equilibria(accepted))


def _beside(accepted: Accepted, ssb: Array, course: Course, by_f: bool) -> Proof:
    names = accepted.fishing.fleets
    fleets = course.fleet_catch if len(names) > 1 else None
    return Proof(
        accepted.years,
        Beside(ssb, course.ssb),
        Beside(accepted.dead_catch, course.dead_catch),
        Beside(fbar(accepted), course.f),
        accepted.reported_catch,
        course.landings,
        {} if fleets is None else dict(zip(names, fleets.T, strict=True)),
        by_f,
    )


def _equilibria(accepted: Accepted) -> Equilibria | None:
    stated, benchmark, names = accepted.reference_points, accepted.benchmark, ("k", "bmsy", "msy")
    if not (benchmark and accepted.curve and all(stated.get(n) for n in (*names, "spr_msy"))):
        return None
    life, given = life_from(benchmark), accepted.curve
    curve = Recruitment(CURVES[given.name], np.array([given.slope]), np.array([given.scale]))
    rates = np.zeros(1), f_at_share(life, stated["spr_msy"]), find_fmsy(life, curve, 1)[0]
    unfished, same, peak = ([value.item() for value in settle(life, curve, f)] for f in rates)
    return Equilibria(
        {name: stated[name] for name in names},
        {"k": unfished[1], "bmsy": same[1], "msy": same[0]},
        {"bmsy": peak[1], "msy": peak[0]},
    )


def proof_doubts(accepted: Accepted, proof: Proof) -> list[Doubt]:
    doubts = []
    if proof.miss > TOLERANCE:
        is_ssb = proof.ssb.miss >= proof.catch.miss
        sentence = (
            _("We do not reproduce the assessment: spawning biomass is {share} out in {year}.")
            if is_ssb
            else _("We do not reproduce the assessment: the catch is {share} out in {year}.")
        )
        year = proof.years[(proof.ssb if is_ssb else proof.catch).misses.argmax()]
        advice = _(
            "Compare the two under Proof on the Stock page, or with mse check. Look for wrong "
            "units, weights or time of spawning."
        )
        sentence = sentence.format(share=percent(proof.miss, 1), year=str(int(year)))
        doubts.append(Doubt(MISMATCH, Gravity.GRAVE, sentence, advice))
    if proof.forecast and proof.forecast.miss > TOLERANCE:
        sentence = _("Our replay of the assessment's own forecast is up to {share} out.")
        sentence = sentence.format(share=percent(proof.forecast.miss, 1))
        doubts.append(Doubt("forecast_mismatch", Gravity.MODERATE, sentence))
    codes = {doubt.code for doubt in accepted.doubts}
    return doubts + (_equilibrium_doubts(proof.equilibria, codes) if proof.equilibria else [])


def _equilibrium_doubts(found: Equilibria, codes: set[str]) -> list[Doubt]:
    if (miss := found.miss(found.model)) > TOLERANCE:
        sentence = _(
            "We do not reproduce the assessment's reference points: its unfished biomass, MSY or "
            "Bmsy is {share} out."
        )
        is_explained = codes & _APPROXIMATIONS and miss < 10 * TOLERANCE
        gravity = Gravity.MODERATE if is_explained else Gravity.GRAVE
        return [Doubt("points_mismatch", gravity, sentence.format(share=percent(miss, 1)))]
    if found.miss(found.peak) > PEAK_TOLERANCE and "msy_is_proxy" not in codes:
        sentence = _(
            "The assessment's MSY is not where we find the highest yield, which is {catch} of it, "
            "at {biomass} of its Bmsy."
        )
        catch, biomass = (percent(found.peak[n] / found.source[n]) for n in ("msy", "bmsy"))
        sentence = sentence.format(catch=catch, biomass=biomass)
        return [Doubt("msy_is_off_peak", Gravity.MODERATE, sentence)]
    return []
