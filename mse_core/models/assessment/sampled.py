"""What lets an assessment's OM simulate lengths, masses and recruits for the rules that ask."""

from abc import abstractmethod

import numpy as np

from mse_core.arrays import Array
from mse_core.i18n import N_
from mse_core.models.age.model import AgeStructured
from mse_core.models.age.samples import Fish
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.biology import Growth
from mse_core.models.block import Block, Outline
from mse_core.models.life_history.settings import Assumptions
from mse_core.models.life_history.stated import StatedBiology
from mse_core.settings import setting, setting_like
from mse_core.stocks.stock import Stock

GROWTH = "growth"
USUAL_SD = 0.3  # For a survey whose own past cannot tell.


class Sampled(AgeStructured):
    source: str
    survey_sd: float | None

    linf: float | None = setting(
        None,
        limits=(0.1, 1e5),
        label="Full-grown length (Linf)",
        unit="cm",
        group=GROWTH,
        help="Set it to simulate lengths, which an assessment by age does not have",
    )
    growth_rate: float = setting_like(StatedBiology, "growth_rate", group=GROWTH)
    t0: float = setting_like(StatedBiology, "t0", default=0.0, group=GROWTH)
    length_sd: float = setting_like(Assumptions, "length_sd", group=GROWTH)

    @abstractmethod
    def as_assessed(self, stock: Stock) -> Accepted:
        """The assessment, with whatever the OM changes in it."""

    @property
    def growth(self) -> Growth | None:
        return Growth(self.linf, self.growth_rate, self.t0) if self.linf else None

    def unused(self) -> dict[str, str]:
        names = () if self.linf else ("growth_rate", "t0")
        return super().unused() | dict.fromkeys(names, N_("Needs a full-grown length"))

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        reason = N_("Hindsight replays the past, so nothing is random")
        return super().inapplicable(outline) | ({} if outline.is_random else {"length_sd": reason})

    def fish(self, stock: Stock, block: Block, years: int) -> Fish:
        """The past is the assessment's. Hindsight has its later weights too, and no error."""
        accepted, is_random = self.as_assessed(stock), self.outline(stock).is_random
        start = block.record.first_year - int(accepted.years[0])
        caught, recruits, *weights = _by_age(accepted)
        if is_random:
            typical = self.typical(stock)
            future = [each[None, :, None] for each in (typical.catch_weight, typical.stock_weight)]
        else:
            future = [each[start : start + years] for each in weights]
        rows, drift = np.minimum(np.arange(start), len(caught) - 1), self.weight_drift(years)
        return Fish(
            accepted.ages,
            caught[rows],
            recruits[rows],
            (weights[0][rows], weights[1][rows]),
            (future[0] * drift, future[1] * drift),
            self.growth.length(accepted.ages[:, None] + 0.5) if self.growth else None,
            self.length_sd * is_random,
            (USUAL_SD if self.survey_sd is None else self.survey_sd) * is_random,
            self.observation_scale,
        )


def _by_age(accepted: Accepted) -> tuple[Array, Array, Array, Array]:
    """Numbers killed, recruits, and weights in the catch and in the stock, over all groups.

    Each is (years, ages, 1), but for the recruits, (years, 1). Deaths follow Baranov for the year.
    """
    fishing, numbers = accepted.fishing, accepted.numbers + 1e-30
    lasts = accepted.steps[:, None, None]
    f = np.nan_to_num(fishing.f) * lasts[:, None] + 1e-30
    landed = np.nan_to_num(fishing.landed * fishing.landings_weight)
    weight = landed + np.nan_to_num((1 - fishing.landed) * fishing.discards_weight)
    z = f.sum(axis=(1, 2)) + (accepted.mortality * lasts).sum(axis=1)
    killed = f * (numbers * -np.expm1(-z) / z)[:, None, None]
    caught = killed.sum(axis=(1, 2, 3))
    in_catch = (killed * weight).sum(axis=(1, 2, 3)) / caught
    in_stock = (numbers * accepted.stock_weight).sum(axis=1) / numbers.sum(axis=1)
    return caught[..., None], numbers.sum(axis=1)[:, :1], in_catch[..., None], in_stock[..., None]
