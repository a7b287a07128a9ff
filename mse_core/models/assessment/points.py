"""An assessment OM's reference points: those that are stated, and the rest from its equilibria."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _, in_a_list
from mse_core.models.age.equilibrium import (
    f_at_share,
    f_at_spawning,
    find_fmsy,
    settle,
    steady_numbers,
)
from mse_core.models.age.kernels import HOCKEY_STICK
from mse_core.models.age.life import Life
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.assessment.lives import Lives
from mse_core.models.assessment.past import Past
from mse_core.models.assessment.recruits import Recruits
from mse_core.models.assessment.residuals import variance_of_sum
from mse_core.models.assessment.settings import POINT_NAMES, AssessmentSettings
from mse_core.models.block import Reference
from mse_core.stocks.manifest import ReferencePoints

MARGIN = 1.4  # Bpa over Blim: exp(1.645 x 0.2), as ICES has it where the error is not known.
_OF_YIELD = ("k", "bmsy", "msy", "fmsy", "spr_msy")
_BIOMASSES = ("blim", "bpa", "btrigger", "bmsy", "k")
_LABELS = {"k": "K", "msy": "MSY"}
_FEWEST_BELOW, _FEWEST_ABOVE = 2, 3  # Years on each side of a breakpoint that the data can place.
_OTHER_UNIT = 100.0
_AGREES = 1.15
_ONE_IN_TWENTY = 1.645


@dataclass(frozen=True)
class Points:
    stated: dict[str, float]  # By the user or the source.
    multiples: ReferencePoints  # Of Bmsy, for the limits that are not stated.
    blim: float | None  # Stated, or a fitted breakpoint.
    margin: float | None  # The multiple of a hockey stick's breakpoint that Fmsy must leave.
    doubts: tuple[Doubt, ...]

    @property
    def note(self) -> str:
        def listed(is_stated: bool) -> str:
            names = [name for name in POINT_NAMES if (name in self.stated) == is_stated]
            return in_a_list(_LABELS.get(name, name.capitalize()) for name in names)

        if not listed(True):
            return _("All reference points are worked out here, since none is stated.")
        if not listed(False):
            return _("All reference points are the assessment's own, or were set.")
        words = _("The assessment's own, or set: {stated}. Worked out here: {others}.")
        return words.format(stated=listed(True), others=listed(False))

    def after_a_shift(self) -> "Points":
        """Limits stay where they were stated, and the rest follow the stock."""
        return replace(self, stated={n: v for n, v in self.stated.items() if n not in _OF_YIELD})

    def reference(self, life: Life, curve: Recruitment) -> Reference:
        """One value for each of the curves. Bmsy and MSY are the equilibrium at Fmsy.

        Under a curve that cannot bear a stated Fmsy, they are those at its own.
        """
        count = len(curve.slope)

        def either(name: str, otherwise: Array) -> Array:
            return np.full(count, self.stated[name]) if name in self.stated else otherwise

        own = self._own_fmsy(life, curve)
        fmsy = either("fmsy", own)
        msy, bmsy = settle(life, curve, np.where(settle(life, curve, fmsy)[1] > 0, fmsy, own))
        k = settle(life, curve, np.zeros(count))[1]
        limits = self.multiples.changed({"blim_biomass": self.blim})
        found = Reference.of(either("k", k), either("bmsy", bmsy), fmsy, either("msy", msy), limits)
        bpa = either("bpa", MARGIN * found.blim)
        return replace(found, bpa=bpa, btrigger=either("btrigger", bpa))

    def _own_fmsy(self, life: Life, curve: Recruitment) -> Array:
        """A hockey stick's yield may rise to the very F at which the stock fails. With a margin,
        Fmsy is at most the F that leaves that times the breakpoint, or halfway to K in logs."""
        count = len(curve.slope)
        fmsy = find_fmsy(life, curve, count)[0]
        if self.margin is None:
            return fmsy
        room = settle(life, curve, np.zeros(count))[1] / curve.scale
        spawners = np.clip(room**0.5, 1, self.margin) / np.maximum(curve.slope, 1e-300)
        return np.minimum(fmsy, f_at_spawning(life, spawners))

    def disagreements(self, life: Life, curve: Recruitment) -> list[Doubt]:
        """Where a stated Bmsy is not where Fmsy leads."""
        if "bmsy" not in self.stated:
            return []
        found = settle(life, curve, self.reference(life, curve).fmsy)[1].item()
        if 1 / _AGREES < (ratio := found / self.stated["bmsy"]) < _AGREES:
            return []
        sentence = _("In this model, fishing at Fmsy leads to {share} of the stated Bmsy.")
        advice = _("Its recruitment, biology or selectivity differ from those behind that figure.")
        sentence = sentence.format(share=numbers.percent(ratio))
        return [Doubt("bmsy_differs", Gravity.MODERATE, sentence, advice)]


def source_points(past: Past) -> tuple[dict[str, float], list[Doubt]]:
    """The source's own, unless they are plainly in another unit than its spawning biomass."""
    points, ssb = past.accepted.reference_points, past.course.ssb
    low, high = ssb.min() / _OTHER_UNIT, ssb.max() * _OTHER_UNIT
    if all(low < points[name] < high for name in _BIOMASSES if name in points):
        return dict(points), []
    sentence = _(
        "The reference points that came with the assessment are not in the unit of its spawning "
        "biomass, and only its rates of fishing were kept."
    )
    advice = _("Set blim, and any others, in the unit of the catch.")
    kept = {name: value for name, value in points.items() if name not in (*_BIOMASSES, "msy")}
    return kept, [Doubt("reference_points_unit", Gravity.GRAVE, sentence, advice)]


def stated_blim(given: ReferencePoints, om: AssessmentSettings, past: Past) -> float | None:
    """The OM's, then the stock's, then a breakpoint that was set, then the source's."""
    if om.blim or given.blim_biomass or given.blim_over_breakpoint:
        return om.blim or given.blim_biomass
    return om.breakpoint or source_points(past)[0].get("blim")


def points_of(
    given: ReferencePoints, om: AssessmentSettings, past: Past, lives: Lives, recruits: Recruits
) -> Points:
    """The source's MSY points belong to its curve and its fleets, and lapse where those change."""
    accepted, (stated, doubts) = past.accepted, source_points(past)
    is_refished = len({*om.mix(accepted.fishing.fleets).values()}) > 1 or (
        om.discard_survival not in (None, accepted.fishing.discard_survival)
    )
    has_other_curve = accepted.curve is not None and not recruits.is_own
    if is_refished or has_other_curve or (accepted.benchmark and not lives.is_benchmark):
        if om.fmsy is None and {"fmsy", "spr_msy"} & stated.keys():
            doubts.append(_lapse())
        stated = {name: value for name, value in stated.items() if name not in _OF_YIELD}
    if om.tac_on == "landings":
        stated.pop("msy", None)
    if "spr_msy" in stated and "fmsy" not in stated:
        stated["fmsy"] = f_at_share(lives.mean, stated["spr_msy"]).item()
    elif "fmsy" in stated and (om.fbar_ages or om.apical_f):
        stated["fmsy"] *= _rescaling(past, lives)
    if om.fmsy is not None:
        stated = {name: value for name, value in stated.items() if name not in ("bmsy", "msy")}
    stated.pop("blim", None)
    stated |= {name: getattr(om, name) for name in POINT_NAMES if getattr(om, name) is not None}
    is_hockey_stick = recruits.curve.curve == HOCKEY_STICK
    if (blim := stated_blim(given, om, past)) is not None:
        stated["blim"] = blim
    elif not given.blim_over_breakpoint:
        # A breakpoint near a stated Bmsy would put the limit at the target.
        is_below = MARGIN * recruits.curve.scale.item() < stated.get("bmsy", np.inf)
        has_breakpoint = is_hockey_stick and om.steepness is None and is_below
        blim, doubt = _estimated_blim(recruits, has_breakpoint, given)
        doubts += doubt
    has_cliff = is_hockey_stick and om.breakpoint is None
    margin = _margin(lives.mean, recruits, past) if has_cliff else None
    return Points(stated, given, blim, margin, tuple(doubts))


def _lapse() -> Doubt:
    """A stated Fmsy is often a proxy or capped, so ours may differ by far more than the change."""
    sentence = _(
        "This model changes the fishery, biology or recruitment behind the assessment's Fmsy, so "
        "Fmsy and Bmsy are worked out afresh. Rules that read them, and the scores, follow."
    )
    advice = _("To compare models on the same terms, give each the same Fmsy, Bmsy and Blim.")
    return Doubt("stated_fmsy_lapsed", Gravity.MODERATE, sentence, advice)


def _margin(life: Life, recruits: Recruits, past: Past) -> float:
    """Mean spawning biomass over its 5% quantile, at the F of most yield; and at least 1.4.

    That is exp(1.645 s + s^2/2), where s is the log sd that the past's variation in recruitment
    gives to the sum of the year classes.
    """
    parts = life.spawning_weight[0] * steady_numbers(life, find_fmsy(life, recruits.curve, 1)[0])
    parts = parts.reshape(len(past.accepted.groups), -1).sum(axis=0)
    s = np.sqrt(np.log1p(variance_of_sum(parts, recruits.past_sd or 0, recruits.past_correlation)))
    return max(MARGIN, float(np.exp(_ONE_IN_TWENTY * s + s**2 / 2)))


def _rescaling(past: Past, lives: Lives) -> float:
    """The OM's F for each unit of the source's own, in the years that give its selectivity."""
    ours, theirs = (f[lives.fishing].sum() for f in (past.course.f, past.source_f))
    return float(ours / theirs) if theirs > 0 else 1.0


def _estimated_blim(
    recruits: Recruits, has_breakpoint: bool, given: ReferencePoints
) -> tuple[float | None, list[Doubt]]:
    """A hockey stick's breakpoint, where the data can place it. None is a multiple of Bmsy."""
    advice = _("Give the stock's own: set blim, as a spawning biomass.")
    share = numbers.exact_percent(given.blim)
    if not has_breakpoint:
        sentence = _("No Blim is stated, so it is taken to be {share} of Bmsy.").format(share=share)
        return None, [Doubt("blim_assumed", Gravity.SLIGHT, sentence, advice)]
    bend, spawners = recruits.curve.scale.item(), recruits.points.spawners
    below, above = (spawners < 0.999 * bend).sum(), (spawners > 1.001 * bend).sum()
    if recruits.is_own or (below >= _FEWEST_BELOW and above >= _FEWEST_ABOVE):
        sentence = _(
            "No Blim is stated, so it is estimated: the spawning biomass below which recruitment "
            "fell."
        )
        return bend, [Doubt("blim_estimated", Gravity.SLIGHT, sentence, advice)]
    gravity, sentence = (
        Gravity.MODERATE,
        _(
            "No Blim is stated, and recruitment never fell with the spawners, so the data cannot "
            "place one. It is taken to be {share} of Bmsy."
        ),
    )
    if above < _FEWEST_ABOVE <= below:
        gravity, sentence = (
            Gravity.GRAVE,
            _(
                "No Blim is stated, and recruitment rose with the spawners to the edge of the "
                "data, which cannot place Blim, Bmsy or K. Blim is taken to be {share} of Bmsy."
            ),
        )
    return None, [Doubt("blim_unplaced", gravity, sentence.format(share=share), advice)]
