"""Reference points, the error of the last SSB, and the ages over which F is averaged."""

import re

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.ss3.layout import Layout
from mse_core.importing.formats.assessments.ss3.sections import number
from mse_core.numbers import percent

_POINTS = {"k": "ssb_unfished", "bmsy": "ssb_msy", "msy": "dead_catch_msy", "spr_msy": "spr_msy"}
_MAXIMUM = re.compile(r"calculate_FMSY|maximize_dead_catch", re.IGNORECASE)


class Derived:
    """DERIVED_QUANTITIES, by today's labels in lower case. What is missing is 0."""

    def __init__(self, layout: Layout) -> None:
        table = layout.sections.needed("DERIVED_QUANTITIES", "label", "value")
        self._rows = {}
        for label, *cells in (
            line.lower().split(None, 3)[:3] for line in table.lines if line.strip()
        ):
            name = label.replace("spb_", "ssb_").replace("totyield_", "dead_catch_")
            self._rows[name] = [max(0.0, number(cell)) for cell in [*cells, "0", "0"][:2]]

    def value(self, label: str) -> float:
        return self._rows.get(label, [0.0])[0]

    def cv(self, label: str) -> float | None:
        """None after a run without a Hessian."""
        value, sd = self._rows.get(label, [0.0, 0.0])
        return sd / value if value > 0 and sd > 0 else None


def reference_points(layout: Layout, derived: Derived, doubts: list[Doubt]) -> dict[str, float]:
    """The report's F is seldom a mortality rate, so `spr_msy` stands for Fmsy."""
    points = {name: derived.value(label) for name, label in _POINTS.items()}
    if not all(points.values()) or points["spr_msy"] >= 1:
        return {"k": points["k"]} if points["k"] else {}
    basis = re.search(r"MSY_basis:_*(.*)", layout.sections.opening("Kobe_Plot")[:400])
    if not basis or not basis[1].strip():
        sentence = _("The report does not say whether its MSY is the highest yield or a proxy.")
        doubts.append(Doubt("msy_is_proxy", Gravity.SLIGHT, sentence))
    elif not _MAXIMUM.search(basis[1]):
        sentence = _(
            "The assessment's MSY is a proxy: the yield where spawning per recruit is {share} of "
            "unfished. It need not be the highest dead catch."
        )
        sentence = sentence.format(share=percent(points["spr_msy"]))
        doubts.append(Doubt("msy_is_proxy", Gravity.SLIGHT, sentence))
    if "2" in layout.about_fleets("fleet_type").values():
        sentence = _(
            "The assessment has a fleet of pure bycatch, whose F it may hold fixed. Here every "
            "fleet's F rises and falls together, so MSY may differ."
        )
        doubts.append(Doubt("bycatch_fleet", Gravity.MODERATE, sentence))
    virgin = derived.value("ssb_virgin")
    if virgin and abs(points["k"] / virgin - 1) > 0.02:
        sentence = _(
            "Unfished biomass is the benchmark's, as in the assessment's reference points. It is "
            "{share} of the virgin biomass, which has the first year's biology."
        )
        sentence = sentence.format(share=percent(points["k"] / virgin))
        doubts.append(Doubt("unfished_is_benchmark", Gravity.SLIGHT, sentence))
    return points


def fbar_ages(layout: Layout, ages: Array, catch: Array, doubts: list[Doubt]) -> tuple[int, int]:
    """The report's own, or else those of the middle 80% of `catch`, the recent tonnes at age."""
    basis = "".join(layout.sections.stated("DERIVED_QUANTITIES", r"F_\w*basis"))
    if found := re.search(r"ages\D*(\d{1,3})\D(\d{1,3})", basis):
        low, high = sorted(np.clip([int(found[1]), int(found[2])], ages[0], ages[-1]))
        return int(low), int(high)
    at = np.searchsorted(catch.cumsum(), catch.sum() * np.array([0.1, 0.9]))
    low, high = ages[np.minimum(at, ages.size - 1)]
    sentence = _(
        "The report's F is not a mean over ages, so it differs from F here, which is the mean over "
        "ages {low} to {high}: those that give most of the recent catch."
    )
    doubts.append(Doubt("f_ages_chosen", Gravity.SLIGHT, sentence.format(low=low, high=high)))
    return int(low), int(high)
