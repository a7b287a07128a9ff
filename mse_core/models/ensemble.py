"""An OM's replicates, built block by block and shared by every MP."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.errors import InputError
from mse_core.files import digest
from mse_core.i18n import _, language
from mse_core.models.block import Block, Outline, Record
from mse_core.models.model import OperatingModel
from mse_core.models.noise import Noise, mean_one_lognormal
from mse_core.models.samples import ABOVE_LC, Sample, Sampler
from mse_core.settings import Settings, setting
from mse_core.stocks.lengths import measured
from mse_core.stocks.stock import Stock


class RunSize(Settings):
    replicates: int = setting(
        5000,
        range=(100, 20_000),
        limits=(1, limits.REPLICATES),
        label="Futures",
        unit="replicates",
        help="More futures give steadier figures, and take longer",
    )
    years: int = setting(
        20,
        range=(1, 50),
        limits=(1, limits.PROJECTION_YEARS),
        label="Years ahead",
        unit="years",
        help="How far each future runs",
    )
    seed: int = setting(
        1, limits=(0, 2**32 - 1), label="Seed", help="The same seed repeats the same luck"
    )

    @classmethod
    def of(cls, stock: Stock, **chosen: object) -> "RunSize":
        """The stock's own run size, but for the values chosen that are not None."""
        usual = stock.manifest.projection.model_dump(include={"replicates", "years"})
        return cls.build(usual | {name: v for name, v in chosen.items() if v is not None})


@dataclass(frozen=True)
class Futures:
    """A block, with the luck that is the same for every kind of OM."""

    block: Block
    catch_error: Array | None  # Catch over TAC, (years, replicates); None where it is 1.
    record: Record  # The block's, with the indices that have ended.
    lengths: Sampler | None = None  # Of the whole catch, for a block that does not sample its own.


@dataclass(frozen=True, eq=False)
class Ensemble:
    """A small, picklable description from which any process builds the same blocks."""

    stock: Stock
    model: OperatingModel
    size: RunSize
    # Where set, its blocks are parts of the OM's, of this size at most. The futures are the same.
    part_size: int = 0

    def __post_init__(self) -> None:
        most = self.outline.most_years
        if most is not None and self.size.years > most:
            message = _("{name} must be at most {most}: this model has data for no more.")
            raise InputError(message.format(name=RunSize.called("years"), most=most), "years")

    @cached_property
    def outline(self) -> Outline:
        key = "outline", self.stock.id, self.model.fingerprint(self.stock), language.get()
        return KEPT.get(key, self._outlined)

    def _outlined(self) -> Outline:
        outline = self.model.outline(self.stock)
        surveyed = self.model.survey_doubts(self.stock, outline)
        warnings = *outline.warnings, *self.model.shift_doubts(), *surveyed
        biology, records = self.model.biology(self.stock), measured(self.stock)
        outline = replace(outline, warnings=warnings, biology=biology, records=records)
        return replace(outline, has_lengths=True) if biology and biology.growth else outline

    @property
    def inapplicable(self) -> dict[str, str]:
        return self.model.inapplicable(self.outline)

    @cached_property
    def key(self) -> str:
        return digest(self.model.fingerprint(self.stock), self.size.model_dump_json())

    @property
    def replicates(self) -> int:
        return self.size.replicates if self.outline.is_random else 1

    @property
    def years(self) -> range:
        return range(self.outline.first_year, self.outline.first_year + self.size.years)

    @property
    def block_size(self) -> int:
        return math.gcd(self.model.block_size, self.part_size)

    @property
    def blocks(self) -> range:
        return range(-(-self.replicates // self.block_size))

    @property
    def simulated_years(self) -> int:
        return self.replicates * self.size.years

    def draws_files(self) -> list[Path]:
        """What a cluster's workers need beside the stock."""
        return self.model.draws_files(self.stock)

    def futures(self, number: int) -> Futures:
        """Block `number` and its catch error, built on first use and then cached.

        Catch over TAC is exp(bias + sd e - sd^2/2), with e standard normal and independent by year.
        """
        return KEPT.get(("futures", self.key, self.block_size, number), lambda: self._build(number))

    def sampler(self, number: int, sample: Sample) -> Sampler:
        """For block `number`, built on first use and then cached."""
        block, years = self.futures(number).block, self.size.years
        key = "sampler", self.key, self.block_size, number, sample
        return KEPT.get(key, lambda: self.model.sampler(self.stock, block, sample, years))

    def record(self, number: int, samples: Sequence[Sample] = ()) -> Record:
        """That of block `number`, with the past of these `samples`."""
        record = self.futures(number).record
        pasts = {sample.name: self.sampler(number, sample).past for sample in samples}
        return replace(record, sampled=pasts) if pasts else record

    def _build(self, number: int) -> Futures:
        model, years = self.model, self.size.years
        count = min(self.block_size, self.replicates - number * self.block_size)
        whole, first = divmod(number * self.block_size, model.block_size)
        noise = Noise(self.size.seed, whole, model.block_size, count, first)
        catch_error = None
        if model.implementation_sd or model.implementation_bias:
            scatter = mean_one_lognormal(
                noise.normal("implementation", years), model.implementation_sd
            )
            catch_error = scatter * np.exp(model.implementation_bias)
        block = model.build_block(self.stock, noise, years)
        record, lengths = self._with_ended(block.record), None
        if self.outline.has_lengths and record.mean_length is None:
            lengths = model.sampler(self.stock, block, Sample(ABOVE_LC), years)
            record = replace(record, mean_length=lengths.past)
        return Futures(block, catch_error, record, lengths)

    def _with_ended(self, record: Record) -> Record:
        if self.stock.series is None:
            return record
        years = np.arange(record.first_year - len(record.catch), record.first_year)
        ended = {
            name: pd.Series(values, self.stock.series.years).reindex(years).to_numpy()
            for name, values in self.model.ended_indices(self.stock).items()
        }
        return replace(record, ended=ended)
