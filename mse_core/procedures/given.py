"""A real assessment, which takes the place of an emulated one when a rule gives real advice."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.i18n import N_
from mse_core.models.age.forecast import Forecast
from mse_core.models.age.known import Known
from mse_core.models.block import Reference
from mse_core.settings import BIOMASS_UNIT, STOCK_UNIT

# What a rule can ask of an assessment, by the name under which it is typed: its label and unit.
FIGURES = {
    "biomass": (N_("Biomass"), BIOMASS_UNIT),
    "bmsy": ("Bmsy", BIOMASS_UNIT),
    "fmsy": ("Fmsy", N_("a year")),
    "unfished": (N_("Unfished biomass"), BIOMASS_UNIT),
    "f": (N_("Last fishing rate"), N_("a year")),
    "btrigger": ("Btrigger", BIOMASS_UNIT),
    "bpa": ("Bpa", BIOMASS_UNIT),
    "ofl": (N_("Overfishing limit (OFL)"), STOCK_UNIT),
    "year": (N_("Year of the assessment"), ""),
}
# Where an OM states no Bpa: ICES's usual margin, for an assessment's error of 0.2.
_OVER_BLIM = 1.4


@dataclass(frozen=True)
class Choices:
    """What a table of catch options sets beside a rule's advice, each by its name."""

    forecast: Forecast  # At the start of the year of the TAC.
    rates: Mapping[str, Array | float]
    levels: Mapping[str, Array | float]  # Of next year's spawning biomass.


@dataclass(frozen=True)
class Given:
    """For one decision. It is empty for an earlier year that the assessment says nothing of."""

    figures: Mapping[str, float]
    known: Known | None = None
    catch_at: Callable[[Array], Array] | None = None  # From F, where it is not F x biomass.
    choices: Choices | None = None  # For a rule that makes no forecast of its own.

    def figure(self, name: str) -> Array:
        return np.array([self.figures.get(name, np.nan)])


def model_point(reference: Reference, name: str) -> Array:
    """An OM's reference point, by the name of its figure. Btrigger falls back on Bpa."""
    if name in ("btrigger", "bpa"):
        stated = (getattr(reference, each, None) for each in (name, "bpa"))
        return next((v for v in stated if v is not None), _OVER_BLIM * reference.blim)
    found: Array = getattr(reference, "k" if name == "unfished" else name)
    return found
