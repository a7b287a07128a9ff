"""The report's stock-recruit curve, which gives mean recruits."""

import math
import re

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.ss3.layout import Layout, damaged
from mse_core.importing.formats.assessments.ss3.points import Derived
from mse_core.importing.formats.assessments.ss3.sections import Table, number
from mse_core.models.assessment.accepted import StatedCurve
from mse_core.numbers import percent

RICKER, BEVERTON_HOLT, CONSTANT, HOCKEY_STICK, FLAT_TOPPED = 2, 3, 4, 5, 6
SURVIVAL, SHEPHERD, RICKER_POWER, ALPHA_BETA = 7, 8, 9, 10
_FLATTEST = 1e-6  # The bend of a curve with steepness 1, as a share of unfished SSB.


def read_curve(
    layout: Layout, derived: Derived, entering: float, doubts: list[Doubt]
) -> StatedCurve | None:
    """The curve of the benchmark, which gives the reference points.

    `entering` is the unfished number of fish at the first age, which stands for R0.
    """
    opening = layout.sections.opening("SPAWN_RECRUIT")
    found = re.search(r"Function:\s*(\d+)|(\d+) # SR_Function", opening)
    code = int((found[1] or found[2])[:3]) if found else 0
    values = [value for label, value in layout.parameters.items() if label.startswith("sr_")]
    ssb, recruits = derived.value("ssb_virgin"), derived.value("recr_virgin")
    if len(values) < 3 or not (ssb > 0 and recruits > 0):
        raise damaged("PARAMETERS, DERIVED_QUANTITIES")
    per_recruit = entering / recruits if entering > 0 else 1.0
    # From 3.30.24 the curve may stay as it is when biology changes. Before, its steepness did.
    if code != ALPHA_BETA and not re.search(r"^1 # timevary_bio_4SRR", opening, re.MULTILINE):
        ssb = derived.value("ssb_unfished") or ssb
        recruits = derived.value("recr_unfished") or recruits
    at_msy = derived.value("ssb_msy") / ssb
    shape = _shape(
        code, values[1], values[2], ssb, recruits, at_msy if 0 < at_msy < 1 else 0.4, doubts
    )
    if shape is None:
        sentence = _("This report's recruitment curve is unknown here, so one was fitted instead.")
        doubts.append(Doubt("curve_unknown", Gravity.MODERATE, sentence))
        return None
    name, slope, scale = shape
    table = layout.sections.table("SPAWN_RECRUIT", "exp_recr", "pred_recr")
    sd = layout.parameter("sr_sigmar")
    if table:
        doubts += _regime_doubts(layout, table)
    return StatedCurve(
        name,
        slope * per_recruit * recruits / ssb,
        scale * ssb,
        sd if sd >= 0 else None,
        is_mean=True,
        informed_years=_informed_years(layout, table) if table else None,
    )


def _shape(
    code: int, a: float, b: float, ssb: float, r0: float, at_msy: float, doubts: list[Doubt]
) -> tuple[str, float, float] | None:
    """A curve's name, slope and scale, where unfished SSB and recruits are both 1.

    `a` and `b` are the parameters after R0. The equations are those of the Stock Synthesis manual.
    """
    if code == CONSTANT:
        return _through_unfished("beverton_holt", _FLATTEST)
    if code in (BEVERTON_HOLT, FLAT_TOPPED) and a > 0.2:
        return _through_unfished("beverton_holt", max((1 - a) / (5 * a - 1), _FLATTEST))
    if code == ALPHA_BETA and abs(b) < 100:  # R = alpha S / (1 + beta S), and b = log beta.
        return _through_unfished("beverton_holt", 1 / (math.exp(b) * ssb))
    if code == RICKER and 0 < a < 100:
        return _through_unfished("ricker", 1 / a)
    if code == HOCKEY_STICK and 0 < a <= 1 and b == 0:
        return _through_unfished("hockey_stick", a)
    x = np.append(at_msy, np.linspace(0.1, 1, 46))
    a_, b_ = np.float64(a), np.float64(b)  # So that impossible values give NaN, and no error.
    steepness = 0.2 + (a_ - 0.2) / 0.8 * (0.2 ** (1 - b_) - 0.2)
    top = 5 * steepness * 0.2**b_
    recruits = {
        HOCKEY_STICK: np.minimum(b_ + (1 - b_) * x / a_, 1),
        SURVIVAL: x * np.exp(a_ * np.log(ssb / r0) * (1 - x**b_)),
        SHEPHERD: (5 * steepness - top) * x / (1 - top + (5 * steepness - 1) * x**b_),
        RICKER_POWER: x * np.exp(np.log(5 * a_) * ((1 - x) / 0.8) ** b_),
    }.get(code)
    if recruits is None or not (np.isfinite(recruits) & (recruits > 0)).all():
        return None
    return _nearest(x, recruits, doubts)


def _through_unfished(name: str, scale: float) -> tuple[str, float, float]:
    slope = {"beverton_holt": 1 + 1 / scale, "hockey_stick": 1 / min(scale, 1)}.get(name)
    return name, slope or math.exp(1 / scale), scale


def _nearest(x: Array, recruits: Array, doubts: list[Doubt]) -> tuple[str, float, float]:
    """Of the engine's curves that give the first of these recruits, the one that strays least.

    That first is at the source's Bmsy, so the stock settles there under the same fishing.
    """
    scale = np.geomspace(1e-2, 1e3, 20_001)[:, None]
    curves = {
        "beverton_holt": x * (1 + scale) / (x + scale),
        "ricker": x * np.exp(np.minimum((1 - x) / scale, 100)),
        "hockey_stick": np.minimum(x, scale) / np.minimum(scale, 1),
    }
    found = []
    for name, curve in curves.items():
        gaps = np.abs(curve / recruits - 1)
        at = (1e3 * gaps[:, 0] + gaps.max(axis=1)).argmin()
        found.append((gaps[at, 0] > 0.005, float(gaps[at].max()), name, float(scale[at, 0])))
    _misses, gap, name, bend = min(found)
    if gap > 0.005:
        sentence = _(
            "This report's recruitment curve has three parameters, and the nearest curve with two "
            "stands for it. Between a tenth of the unfished stock and all of it, recruits differ "
            "by up to {share}."
        )
        gravity = Gravity.GRAVE if gap > 0.2 else Gravity.MODERATE
        doubts.append(Doubt("curve_approximated", gravity, sentence.format(share=percent(gap))))
    return _through_unfished(name, bend)


def _informed_years(layout: Layout, table: Table) -> tuple[int, int] | None:
    """The main period's years that have at least half the full bias adjustment.

    That adjustment is how a report says how much of a deviation's variance the data explain.
    """
    main = table.where("era", "Main")
    years, adjusted = main.numbers("yr"), np.nan_to_num(main.numbers("biasadjuster"))
    informed = adjusted >= adjusted.max(initial=0) / 2
    years = years[informed & np.isin(years, layout.years[: layout.assessed])]
    return (int(years.min()), int(years.max())) if years.size else None


def _regime_doubts(layout: Layout, table: Table) -> list[Doubt]:
    last = table.where("yr", str(layout.years[layout.last]))
    if not last.lines or "with_regime" not in table:
        return []
    curve, shifted = (number(last.words(name)[0]) for name in ("exp_recr", "with_regime"))
    if not (curve > 0 and abs(shifted / curve - 1) > 0.05):
        return []
    sentence = _(
        "In the assessment's last year, a regime or the environment puts expected recruitment at "
        "{share} of its curve. The future follows the curve."
    )
    advice = _("Try an operating model with that productivity as well.")
    sentence = sentence.format(share=percent(shifted / curve))
    return [Doubt("recruitment_regime", Gravity.MODERATE, sentence, advice)]
