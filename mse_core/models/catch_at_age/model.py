"""The OM that is built on a catch-at-age fit: an assessment that was made here."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from mse_core.compute.memory import KEPT
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age import store
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.i18n import _
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.model import Assessment
from mse_core.models.catch_at_age.accepted import accepted_from
from mse_core.models.fitted import Fitted
from mse_core.models.model import register
from mse_core.progress import Progress, silent
from mse_core.stocks.stock import Stock


@register
class CatchAtAge(Assessment, Fitted):
    kind = "catch_at_age"

    fit: CatchAtAgeSettings = Field(default_factory=CatchAtAgeSettings)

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
