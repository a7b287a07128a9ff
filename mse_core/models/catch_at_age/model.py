"""The OM that is built on a catch-at-age fit: an assessment that was made here."""

from dataclasses import replace
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.doubts import Doubt
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age import store
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.i18n import _
from mse_core.models.age.known import Known
from mse_core.models.age.life import with_detail
from mse_core.models.age.samples import Fish
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.basis import Basis, basis_of
from mse_core.models.assessment.model import Assessment
from mse_core.models.assessment.origins import Origins
from mse_core.models.block import Block
from mse_core.models.catch_at_age.accepted import accepted_from
from mse_core.models.catch_at_age.doubts import left_out_doubts, reference_point_doubts
from mse_core.models.catch_at_age.draws import (
    LASTING,
    Draws,
    life_at,
    origins_at,
    rescaled,
    unfished_of,
)
from mse_core.models.fitted import Fitted
from mse_core.models.model import register
from mse_core.models.noise import Noise
from mse_core.progress import Progress, silent
from mse_core.settings import setting_like
from mse_core.stocks.stock import Stock


@register
class CatchAtAge(Assessment, Fitted):
    kind = "catch_at_age"

    fit: CatchAtAgeSettings = Field(default_factory=CatchAtAgeSettings)
    numbers_cv: float | None = setting_like(
        Assessment,
        "numbers_cv",
        help="If set, all futures start from the best fit, with this CV in spawning biomass, and "
        "not from draws of their own",
    )
    catchability_years: int | None = setting_like(  # type: ignore[assignment]
        Assessment,
        "catchability_years",
        default=None,
        help="Future surveys catch the share of the stock that their last this many values did; "
        "as fitted, if not set",
    )

    @model_validator(mode="after")
    def _reads_no_other_source(self) -> Self:
        for name in {"source", "plus_group", "scale_weights"} & self.given().keys():
            message = _("{name} is for an imported assessment, and this model is fitted here.")
            raise InputError(message.format(name=name), name)
        return self

    def fit_key(self, stock: Stock) -> str:
        return store.fit_key(stock, self.fit)

    def fit_and_store(
        self, stock: Stock, seed: int = 1, progress: Progress = silent, folder: Path | None = None
    ) -> None:
        store.fit_and_store(stock, self.fit, seed, progress, folder)

    def stored_fit(self, stock: Stock) -> store.StoredFit:
        if self.refit is not None:
            return store.load_refit(stock, self.refit)
        return store.load_fit(stock, self.fit)

    def source_key(self, stock: Stock) -> tuple[str, ...]:
        return stock.fingerprint, self.kind, self.stored_fit(stock).fingerprint

    def as_given(self, stock: Stock) -> Accepted:
        """The best fit."""
        fit = self.stored_fit(stock)
        key = "best fit", self.source_key(stock)
        return KEPT.get(key, lambda: accepted_from(fit.estimate, fit.doubts))

    def steady_from(self, stock: Stock, end: int) -> int:
        model = self.stored_fit(stock).estimate.model
        blocks = model.problem.block[: len(model.data.fleets), :end]
        return int(np.argmax((blocks == blocks[:, -1:]).all(axis=0)))

    @property
    def is_drawn(self) -> bool:
        """Whether each replicate is a draw from the posterior. If not, all rest on the best fit."""
        return self.numbers_cv is None and not self.is_hindsight

    def draws(self, stock: Stock) -> Draws:
        fit = self.stored_fit(stock)
        model, key = fit.estimate.model, ("courses", self.source_key(stock))
        course = KEPT.get(key, lambda: model.course(fit.posterior.draws))
        return Draws(model, course, basis_of(stock, self), self)

    def picks(self, stock: Stock, noise: Noise) -> Array:
        """Each replicate's draw, from among those that could last without fishing."""
        lasting = np.flatnonzero(self._can_last(stock))
        return lasting[(noise.uniform("draw") * len(lasting)).astype(np.intp)]

    def origins(self, stock: Stock, noise: Noise) -> Origins:
        if not self.is_drawn:
            return super().origins(stock, noise)
        found = origins_at(self._every_origin(stock), self.picks(stock, noise))
        if self._draws_its_curve(basis := basis_of(stock, self)):
            return found
        return replace(found, curve=rescaled(basis.recruits.drawn(self, noise), basis, self, found))

    def as_drawn(self, known: Known, stock: Stock, noise: Noise, years: int) -> Known:
        if not self.is_drawn:
            return known
        draws, picks = self.draws(stock), self.picks(stock, noise)
        every, basis = self._every_origin(stock), draws.basis
        end = min(basis.start, basis.past.fished)
        rows = np.arange(end)[-years:]
        life = KEPT.get(
            ("known life", self.fingerprint(stock), years),
            lambda: draws.lives(replace(basis.lives, biology=rows, fishing=rows)).mean,
        )
        return replace(
            known,
            life=with_detail(life_at(life, picks)),
            past_recruits=every.recruits[end - len(known.past_recruits) : end, picks],
            last_f=every.past.f[end - 1, picks],
        )

    def fish(self, stock: Stock, block: Block, years: int) -> Fish:
        """A survey of recruits has each replicate's own past, as it will have its own future."""
        fish = super().fish(stock, block, years)
        if not self.is_drawn:
            return fish
        recruits = self._every_origin(stock).recruits[:, self.picks(stock, block.noise)]
        rows = np.minimum(np.arange(len(fish.past_recruits)), len(recruits) - 1)
        return replace(fish, past_recruits=recruits[rows])

    def _every_origin(self, stock: Stock) -> Origins:
        return KEPT.get(("origins", self.fingerprint(stock)), lambda: self.draws(stock).origins())

    def _draws_its_curve(self, basis: Basis) -> bool:
        return basis.recruits.is_own and self.curve_varies

    def _can_last(self, stock: Stock) -> Array:
        """For each draw. One that dies out unfished has no reference points to be judged by."""
        every = self._every_origin(stock)
        if not self._draws_its_curve(basis_of(stock, self)):
            return np.ones(len(every.curve.slope), bool)
        if not (can_last := every.curve.slope * unfished_of(every) > LASTING).any():
            raise InputError(_("With its recent biology, this stock dies out even unfished."))
        return can_last

    def _doubts(self, stock: Stock, basis: Basis) -> list[Doubt]:
        left_out = left_out_doubts(self._can_last(stock)) if self.is_drawn else ()
        return [*super()._doubts(stock, basis), *left_out, *reference_point_doubts(basis)]

    def _lacking(self, basis: Basis) -> dict[str, str]:
        idle = super()._lacking(basis)
        return {n: why for n, why in idle.items() if not (self.is_drawn and n == "curve_varies")}

    def _notes(self, basis: Basis) -> tuple[str, ...]:
        if not self.is_drawn:
            return super()._notes(basis)
        drawn = _(
            "Each future is one draw from the fit, with its own past, numbers, selectivity, "
            "catchability and reference points."
        )
        points, *curve = (note for note in super()._notes(basis) if note != basis.starting.note)
        return (drawn, points) if basis.recruits.is_own else (drawn, points, *curve)
