"""What managers may know of a stock's biology: one typical stock, the same in every future."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array


@dataclass(frozen=True)
class Growth:
    """Von Bertalanffy's curve."""

    linf: float
    rate: float  # k, a year.
    t0: float = 0.0
    is_guess: bool = False  # Nobody stated it for this stock.

    def length(self, age: Array | float) -> Array:
        """linf (1 - exp(-k (age - t0))), in the unit of `linf`, and never quite 0."""
        return self.linf * -np.expm1(-self.rate * np.maximum(age - self.t0, 1e-3))


@dataclass(frozen=True, eq=False)
class BiologyByAge:
    """Each array has a value for each age. Weights are in kg."""

    ages: Array
    mortality: Array
    maturity: Array
    selectivity: Array
    stock_weight: Array
    catch_weight: Array


@dataclass(frozen=True, eq=False)
class Biology(BiologyByAge):
    growth: Growth | None = None
    measured_at: float = 0.5  # The share of the year gone at the lengths behind a mean length.

    @property
    def natural_mortality(self) -> float:
        """M as one number: its mean over the ages, weighted by their selectivity."""
        return float(np.average(self.mortality, weights=self.selectivity))

    @property
    def maturity_age(self) -> float:
        """The age at which maturity first reaches half of its highest, between whole ages too."""
        half = self.maturity.max() / 2
        first = int(np.argmax(self.maturity >= half))
        around = slice(max(first - 1, 0), first + 1)
        return float(np.interp(half, self.maturity[around], self.ages[around]))
