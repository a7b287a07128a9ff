"""The settings that every operating model has, and the registry of its kinds."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import ClassVar, Literal, TypeVar

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import N_, _
from mse_core.models.biology import Biology
from mse_core.models.block import Block, Outline, Reference
from mse_core.models.noise import Noise, autocorrelate
from mse_core.models.samples import Sample, Sampler, no_ages
from mse_core.settings import STOCK_UNIT, Settings, setting
from mse_core.stocks.stock import Stock


class OperatingModel(Settings):
    """One hypothesis about how a stock really behaves."""

    kind: ClassVar[str]
    block_size: ClassVar[int]  # Part of the random streams: changing it changes every result.

    implementation_sd: float = setting(
        0.0,
        range=(0, 0.6),
        limits=(0, 3),
        label="Catch error",
        unit="log sd",
        help="How far the catch strays from the TAC, year by year",
    )
    implementation_bias: float = setting(
        0.0,
        range=(-0.5, 0.5),
        limits=(-3, 3),
        label="Catch bias",
        unit="log ratio",
        help="Steady over- or under-catch: 0.18 is 20% over the TAC",
    )
    implementation_hidden: bool = setting(
        False,
        label="Catch error goes unreported",
        help="Rules see the catch that was planned, and not the one that was taken",
    )
    bycatch: float = setting(
        0.0,
        range=(0, 0.5),
        unit=STOCK_UNIT,
        label="Unavoidable bycatch",
        help="A catch that happens even when the TAC is lower",
    )
    process_scale: float = setting(
        1.0,
        range=(0, 2),
        limits=(0, 10),
        label="Natural variation",
        unit="×",
        help="Multiplies the year-to-year variation in growth or recruitment",
    )
    observation_scale: float = setting(
        1.0,
        range=(0, 3),
        limits=(0, 10),
        label="Survey noise",
        unit="×",
        help="Multiplies the error in future observations",
    )
    process_autocorrelation: float = setting(
        0.0,
        range=(0, 0.95),
        limits=(-0.999, 0.999),
        label="Runs of good and bad years",
        unit="correlation",
        help="How much one year's luck carries into the next",
    )
    productivity: float = setting(
        1.0,
        range=(0, 2),
        limits=(0, 10),
        label="Future productivity",
        unit="×",
        help="Multiplies future growth or recruitment",
    )
    bad_year_chance: float = setting(
        0.0,
        range=(0, 0.5),
        limits=(0, 1),
        label="Chance of a bad year",
        unit="fraction a year",
        help="How often growth or recruitment fails",
    )
    bad_year_size: float = setting(
        0.5,
        range=(0, 1),
        limits=(0, 10),
        label="What a bad year leaves",
        unit="×",
        help="Multiplies growth or recruitment in a bad year",
    )
    reference_points: Literal["past", "changed", "changed_unnoticed"] = setting(
        "past",
        label="Reference points",
        help="Those of the past, or those after a change in productivity or capacity. If the "
        "change is unnoticed, rules keep the old ones and are judged by the new",
    )
    catchability_creep: float = setting(
        0.0,
        range=(0, 0.1),
        limits=(-0.5, 0.5),
        label="Catchability creep",
        unit="fraction a year",
        help="Unnoticed yearly rise in how easily fish are caught, which flatters the indices",
    )
    survey_every: int = setting(
        1,
        range=(1, 5),
        limits=(1, 200),
        label="Years between surveys",
        unit="years",
        help="Future indices exist only this often",
    )

    @abstractmethod
    def outline(self, stock: Stock) -> Outline:
        """What the OM offers. Quick; raises InputError if it cannot work on this stock."""

    @abstractmethod
    def build_block(self, stock: Stock, noise: Noise, years: int) -> Block:
        """Everything about these replicates that does not depend on the MP."""

    def biology(self, stock: Stock) -> Biology | None:
        """None for an OM that has no ages."""
        return None

    def counts_eggs(self, stock: Stock) -> bool:
        """Whether its spawning biomass is in eggs or the like, and not in the unit of catch."""
        return False

    def fleets(self, stock: Stock) -> tuple[str, ...]:
        """The names of the fleets in `Trajectories.fleet_catch`, if there are several."""
        return ()

    def sampler(self, stock: Stock, block: Block, sample: Sample, years: int) -> Sampler:
        """What simulates a further series for these replicates."""
        raise no_ages(sample.name)

    def fingerprint(self, stock: Stock) -> str:
        """Changes whenever the blocks would."""
        return f"{stock.fingerprint}{self.kind}{self.model_dump_json()}"

    def ended_indices(self, stock: Stock) -> dict[str, Array]:
        """The stock's indices that have ended, by the years of its series."""
        indices = stock.series.indices if stock.series else {}
        return {name: values for name, values in indices.items() if not stock.index(name).current}

    def draws_files(self, stock: Stock) -> list[Path]:
        """What the OM reads beyond the stock's manifest and tables."""
        return []

    def unused(self) -> dict[str, str]:
        idle = {}
        if not self.bad_year_chance:
            idle["bad_year_size"] = N_("Needs a chance of a bad year")
        if not (self.implementation_sd or self.implementation_bias):
            idle["implementation_hidden"] = N_("Needs catch error or bias")
        if not self.has_shifted:
            idle["reference_points"] = N_("Needs a change in productivity or capacity")
        return idle

    @property
    def mean_productivity(self) -> float:
        """The future's multiplier of r or of recruitment, on average over good and bad years."""
        return self.productivity * (1 - self.bad_year_chance * (1 - self.bad_year_size))

    @property
    def has_shifted(self) -> bool:
        """Whether the future has another equilibrium than the past."""
        return self.mean_productivity != 1

    @property
    def follows_shift(self) -> bool:
        return self.has_shifted and self.reference_points != "past"

    def in_use(self, past: Reference, shifted: Callable[[], Reference]) -> Reference:
        """The reference points by which the future is judged.

        A replicate that could bear no fishing after the shift keeps the `past` ones.
        """
        if not self.follows_shift:
            return past
        new = shifted()
        chosen = {
            name: np.where(new.msy > 0, values, getattr(past, name))
            for name, values in vars(new).items()
            if values is not None
        }
        return replace(past, **chosen)

    def survey_doubts(self, stock: Stock, outline: Outline) -> list[Doubt]:
        """Where the real surveys have lately skipped years, and the simulated ones will not."""
        real = stock.series.indices if stock.series and outline.is_random else {}
        seen = np.isfinite([real[name] for name in outline.indices if name in real]).any(axis=0)
        gaps = np.diff(np.flatnonzero(seen))[-5:]
        if self.survey_every > 1 or len(gaps) < 3 or np.median(gaps) < 2:
            return []
        sentence = _("Surveys have lately been {count} years apart, but are simulated every year.")
        advice = _("Unless they will be yearly, set survey_every={count}.")
        count = int(np.median(gaps))
        texts = sentence.format(count=count), advice.format(count=count)
        return [Doubt("surveys_made_yearly", Gravity.MODERATE, *texts)]

    def shift_doubts(self) -> list[Doubt]:
        """Says which reference points are in use, wherever there is a choice."""
        if self.follows_shift:
            sentence = _(
                "The future is judged by reference points that follow the change in productivity "
                "or capacity, so a smaller stock can count as healthy."
            )
            advice = _("A future that could bear no fishing at all keeps those of the past.")
            return [Doubt("reference_points_changed", Gravity.MODERATE, sentence, advice)]
        if not self.has_shifted:
            return []
        sentence = _(
            "Productivity or capacity changes, but the future is judged by the reference points "
            "of the past, so Fmsy may no longer be a safe rate, nor Bmsy within reach."
        )
        advice = _("To let them follow the change, set reference_points=changed.")
        return [Doubt("reference_points_past", Gravity.MODERATE, sentence, advice)]

    @property
    def hides_catch_error(self) -> bool:
        return self.implementation_hidden

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        """The settings that nothing could make matter, each with the reason."""
        if outline.has_lengths or (outline.indices and outline.has_past_indices):
            return {}
        reason = N_("No rule can read surveys under this model")
        return dict.fromkeys(("observation_scale", "survey_every", "survey_sd"), reason)

    def process_deviates(self, noise: Noise, years: int) -> Array:
        """Standard normal deviates, AR(1) by `process_autocorrelation`, (years, replicates)."""
        return autocorrelate(noise.normal("process", years), self.process_autocorrelation)

    def bad_years(self, noise: Noise, years: int) -> Array:
        """The multiplier of r or of recruitment, (years, replicates).

        It is `bad_year_size` with probability `bad_year_chance`, independently by year; else 1.
        """
        if self.bad_year_chance == 0:
            return np.ones((years, noise.replicates))
        is_bad = noise.uniform("bad years", years) < self.bad_year_chance
        return np.where(is_bad, self.bad_year_size, 1.0)

    def creep(self, years: int) -> Array:
        """The multiplier of catchability, (years,): (1 + `catchability_creep`)^(t + 1)."""
        return (1 + self.catchability_creep) ** np.arange(1, years + 1)

    def length_bias(self, t: int) -> float:
        """Measured over true mean length in projection year `t`."""
        return 1.0

    def is_surveyed(self, t: int) -> bool:
        """Whether projection year `t` has a survey, counting from one in the year t = -1."""
        return (t + 1) % self.survey_every == 0


KINDS: dict[str, type[OperatingModel]] = {}
M = TypeVar("M", bound=type[OperatingModel])


def register(model: M) -> M:
    """Class decorator that lets stock.toml choose this model by its `kind`."""
    KINDS[model.kind] = model
    return model
