"""Yearly series that an OM simulates only for the rules that ask for them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import pandas as pd

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.biology import Growth
from mse_core.models.block import Population
from mse_core.stocks.lengths import Measured, mean_above

ABOVE_LC, MEAN_MASS = "length_above_lc", "mean_mass"
STOCK_WEIGHT, RECRUITS = "mean_stock_weight", "recruit_survey"
# By the name of its column in real data.
SAMPLED = {
    ABOVE_LC: N_("Mean length above Lc"),
    MEAN_MASS: N_("Mean mass of the fish caught"),
    STOCK_WEIGHT: N_("Mean stock weight at age"),
    RECRUITS: N_("Recruit survey"),
}


@dataclass(frozen=True)
class Sample:
    """A request for one of the SAMPLED series. All but the first two fields concern ABOVE_LC."""

    name: str
    goes_on: bool = True  # False where the rule reads only the past.
    lc: float = 0.0
    includes_lc: bool = True
    unit: float = 1.0  # The rule's lengths over the OM's, such as 10 for mm over cm.
    growth: Growth | None = None  # For an OM that has none.

    def real(self, records: Measured) -> pd.Series:
        """What was really measured, by year.

        After the last length frequencies, or with none, a mean length counts as that above Lc.
        """
        if self.name != ABOVE_LC:
            return pd.Series(dtype=float)
        if records.lengths.empty:
            return records.mean_length
        later = records.mean_length[records.mean_length.index > records.lengths.index.max()]
        return mean_above(records.lengths, self.lc, self.includes_lc).combine_first(later)


class Sampler(ABC):
    """One Sample of one block. Read-only."""

    past: Array  # (years, replicates or 1), in the rows of the Record.

    @abstractmethod
    def observe(self, population: Population, t: int, out: Array) -> None:
        """Fill `out`, (replicates,), for year `t`, which has just been stepped."""


def no_ages(name: str) -> InputError:
    """For a sample that is asked of an OM that has only a biomass."""
    message = _(
        "It reads “{series}”, which only a model with ages can simulate. Give the stock a "
        "life-history model, or an assessment by age."
    )
    return InputError(message.format(series=_(SAMPLED[name])))
