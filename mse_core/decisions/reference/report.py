"""A stock's simulated reference points, with what they mean and what to doubt."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mse_core import numbers
from mse_core.decisions.evaluation import strict
from mse_core.decisions.reference.curves import LEVELS
from mse_core.decisions.reference.long_run import KEPT_YEARS, YEARS
from mse_core.decisions.reference.method import CURVE_LABELS, Method
from mse_core.decisions.reference.points import Scans
from mse_core.doubts import Doubt, Gravity, doubts_json
from mse_core.i18n import N_, _, captioned, in_a_list

_AGREES = 1.5  # A factor, between our Fmsy and the model's.
# By key: the usual symbol, whether it is an amount of fish, and what it means.
_POINTS = {
    "fmsy": ("Fmsy", False, N_("The rate with the largest lasting landings, but at most Fp.05")),
    "fmsy_lower": (N_("Fmsy lower"), False, N_("The lowest rate that keeps 95% of those landings")),
    "fmsy_upper": (N_("Fmsy upper"), False, N_("The highest that does, but at most Fp.05")),
    "fp05": ("Fp.05 (Fpa)", False, N_("A 5% chance of being below Blim, easing off at Btrigger")),
    "flim": ("Flim", False, N_("An even chance of being below Blim")),
    "f_spr": ("F{share}", False, N_("Keeps {share} of each recruit's unfished spawning")),
    "blim": ("Blim", True, N_("The limit: a judgement, which is given and not simulated")),
    "bpa": ("Bpa", True, N_("Assessed here, the stock is above Blim with a chance of 95%")),
    "btrigger": ("Btrigger", True, N_("Below this, the advised rate is reduced")),
    "bmsy": ("Bmsy", True, N_("The median biomass when fished at Fmsy")),
    "msy": ("MSY", True, N_("The median yearly landings at Fmsy")),
}


@dataclass(frozen=True)
class ReferenceReport:
    om: str
    unit: str
    ssb_unit: str  # The same, unless the assessment counts eggs or the like.
    points: dict[str, float]  # A rate that was not reached is infinite.
    in_model: dict[str, float]  # Those by which the OM's runs are judged, or that it states.
    scans: Scans
    method: Method
    replicates: int
    seed: int
    curves: dict[str, float]  # Each stock-recruit curve's share of the resamples.
    warnings: tuple[Doubt, ...]

    def rows(self) -> list[tuple[str, str, str, str]]:
        """For a table: each point's name, its value, the model's own, and its meaning."""
        share, rows = numbers.exact_percent(self.method.spawning_share), []
        for key, (symbol, is_amount, meaning) in _POINTS.items():
            if key in self.points:
                unit = (self.unit if key == "msy" else self.ssb_unit) * is_amount
                ours, own = (_shown(v.get(key), unit) for v in (self.points, self.in_model))
                name, meaning = (_(text).format(share=share) for text in (symbol, meaning))
                rows.append((name, ours, own, meaning))
        return rows

    def basis(self) -> str:
        """How they were found."""
        words = _(
            "Each rate was fished for {years} years in {count} futures, and the last {kept} count."
        ).format(years=YEARS, count=numbers.exact(self.replicates), kept=KEPT_YEARS)
        if not self.curves:
            return f"{words} {_('The futures are those of the model itself.')}"
        shares = in_a_list(
            captioned(_(CURVE_LABELS[name]), numbers.percent(share))
            for name, share in self.curves.items()
        )
        refitted = _(
            "Each future has the stock-recruit curve that best fits a resample of the "
            "assessment's years, in place of the model's own. {shares}."
        )
        return f"{words} {refitted.format(shares=shares)}"

    def as_json(self) -> dict[str, Any]:
        with_error = self.scans.with_error
        by_rate = {"f": with_error.f.tolist()}
        by_rate |= {f"risk_{name}": scan.risk.tolist() for name, scan in vars(self.scans).items()}
        for name in ("landings", "biomass"):
            for level, values in zip(LEVELS, getattr(with_error, name), strict=True):
                by_rate[f"{name}_q{round(100 * level):02}"] = values.tolist()
        about = {n: getattr(self, n) for n in ("om", "unit", "ssb_unit", "replicates", "seed")}
        found = {"reference_points": self.points, "in_model": self.in_model, "by_rate": by_rate}
        how = {"curves": self.curves, "method": self.method.model_dump()}
        return strict(about | found | how | doubts_json(self.warnings))


def _shown(value: float | None, unit: str) -> str:
    return numbers.amount(value) + f"\N{NO-BREAK SPACE}{unit}" * (value is not None and bool(unit))


def point_doubts(points: dict[str, float], scans: Scans, model_fmsy: float) -> Iterator[Doubt]:
    peak, safe = points["fmsy_uncapped"], points["fp05"]
    if safe == 0:
        words = _(
            "Even with no fishing, the chance of being below Blim is {risk}, so no rate is safe."
        )
        advice = _("Check Blim, and the years of recruitment that the model uses.")
        sentence = words.format(risk=numbers.percent(scans.with_trigger.risk[0]))
        yield Doubt("no_safe_rate", Gravity.GRAVE, sentence, advice)
    elif np.isinf(peak):
        words = _("Landings still rise at {rate}, the highest rate tried, so they do not set Fmsy.")
        advice = _("Use the rate that keeps a share of spawning per recruit in its place.")
        sentence = words.format(rate=numbers.amount(scans.steady.f[-1]))
        yield Doubt(
            "no_peak", Gravity.GRAVE if np.isinf(safe) else Gravity.MODERATE, sentence, advice
        )
    elif peak > safe:
        words = _("Landings are largest at a rate of {rate}, which is too risky, so Fmsy is Fp.05.")
        yield Doubt("fmsy_capped", Gravity.SLIGHT, words.format(rate=numbers.amount(peak)))
    if 0 < points["fmsy"] < np.inf and not 1 / _AGREES < points["fmsy"] / model_fmsy < _AGREES:
        words = _("This Fmsy is {share} of the model's own, by which rules are set and judged.")
        advice = _("Find out which assumption parts them, such as the curve of recruitment.")
        sentence = words.format(share=numbers.percent(points["fmsy"] / model_fmsy))
        yield Doubt("fmsy_differs", Gravity.MODERATE, sentence, advice)
