"""What the kinds of OM that rest on a stored fit have in common."""

from abc import abstractmethod
from pathlib import Path
from typing import Any, Self

from mse_core.files import home
from mse_core.models.model import OperatingModel
from mse_core.progress import Progress, silent
from mse_core.stocks.stock import Stock


class Fitted(OperatingModel):
    """It cannot run until `mse fit` has stored its draws."""

    fit: Any
    refit: str | None = None  # The key of a fit under other settings, to use in place of `fit`.

    @abstractmethod
    def fit_key(self, stock: Stock) -> str:
        """The name under which `fit` is stored, for the stock's present data."""

    @abstractmethod
    def fit_and_store(
        self, stock: Stock, seed: int = 1, progress: Progress = silent, folder: Path | None = None
    ) -> None:
        """Run `fit`, and keep it in `folder`/draws, or else where the stock's draws belong."""

    @abstractmethod
    def stored_fit(self, stock: Stock) -> Any:
        """The fit in use, with its `settings`, `draws`, `fingerprint` and `path`."""

    def with_fit(self, fit: Any) -> Self:
        """The same OM, resting on these settings of its kind of fit."""
        return self.model_copy(update={"fit": fit, "refit": None})

    def run_refit(self, stock: Stock, fit: Any, progress: Progress = silent) -> str:
        """Fit under other settings, and return the key that names the result in `OM:refit=KEY`."""
        self.with_fit(fit).fit_and_store(stock, progress=progress, folder=home())
        return self.with_fit(fit).fit_key(stock)

    def draws_files(self, stock: Stock) -> list[Path]:
        return [self.stored_fit(stock).path]

    def fingerprint(self, stock: Stock) -> str:
        return f"{super().fingerprint(stock)}{self.stored_fit(stock).fingerprint}"
