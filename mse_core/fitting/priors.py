"""What is believed about a positive parameter before the data are seen."""

import math
from typing import Any, Literal, Self

import numpy as np
import scipy
from pydantic import Field, model_validator

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.settings import Settings

Form = Literal["lognormal", "uniform", "log_uniform", "gamma", "fixed"]

# The numbers that each form needs. Any but "fixed" may also be cut off at `low` and `high`.
NEEDS: dict[Form, tuple[str, ...]] = {
    "lognormal": ("median", "log_sd"),
    "uniform": ("low", "high"),
    "log_uniform": ("low", "high"),
    "gamma": ("shape", "rate"),
    "fixed": ("value",),
}
_SMALLEST, _LARGEST = 1e-30, 1e30  # Stand in for open ends, so that logs stay finite.


class Prior(Settings):
    """In stock.toml, a table with its `form`; or a bare number, for a fixed value."""

    form: Form
    median: float | None = Field(None, gt=_SMALLEST, lt=_LARGEST)
    log_sd: float | None = Field(None, ge=1e-6, le=1e3)
    shape: float | None = Field(None, gt=0, le=1e6)
    rate: float | None = Field(None, gt=0, lt=_LARGEST)
    value: float | None = Field(None, gt=_SMALLEST, lt=_LARGEST)
    low: float | None = Field(None, ge=0, lt=_LARGEST)
    high: float | None = Field(None, gt=_SMALLEST, lt=_LARGEST)

    @model_validator(mode="before")
    @classmethod
    def _number_is_fixed(cls, given: Any) -> Any:
        return {"form": "fixed", "value": given} if isinstance(given, int | float) else given

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed, given = set(NEEDS[self.form]), set(self.given()) - {"form"}
        allowed = needed if self.is_fixed else needed | {"low", "high"}
        if not needed <= given <= allowed:
            message = _('A "{form}" prior is given by {names}.')
            raise InputError(message.format(form=self.form, names=", ".join(NEEDS[self.form])))
        if self.form == "log_uniform" and not self.low:
            raise InputError(_('low must be above 0 in a "log_uniform" prior.'))
        if not self.is_fixed and self.bounds[0] >= self.bounds[1]:
            raise InputError(_("low must be below high."))
        return self

    @property
    def is_fixed(self) -> bool:
        return self.form == "fixed"

    @property
    def bounds(self) -> tuple[float, float]:
        return self.value or self.low or _SMALLEST, self.value or self.high or _LARGEST

    def terms(self) -> tuple[float, ...]:
        """(a, b, m, p, low, high), where y = log(value) lies between `low` and `high` with log
        density a y - b exp(y) - p (y - m)^2 / 2. Every form is a case of that."""
        power = 1.0 if self.form == "uniform" else self.shape or 0.0
        precision = self.log_sd**-2 if self.log_sd else 0.0
        centre = math.log(self.median or 1)
        return power, self.rate or 0.0, centre, precision, *map(math.log, self.bounds)

    def quantile(self, levels: Array | float) -> Array:
        """The values at these cumulative probabilities, allowing for `low` and `high`."""
        low, high = self.bounds
        levels = np.asarray(levels)
        if self.median and self.log_sd:
            ends = np.log(np.array(self.bounds) / self.median) / self.log_sd
            return self.median * np.exp(self.log_sd * scipy.stats.truncnorm.ppf(levels, *ends))
        if self.shape and self.rate:
            gamma = scipy.stats.gamma(self.shape, scale=1 / self.rate)
            first, last = gamma.cdf(self.bounds)
            return np.clip(gamma.ppf(first + levels * (last - first)), low, high)
        if self.form == "log_uniform":
            return low * (high / low) ** levels
        return low + levels * (high - low)


def lognormal(
    median: float, log_sd: float, low: float | None = None, high: float | None = None
) -> Prior:
    return Prior(form="lognormal", median=median, log_sd=log_sd, low=low, high=high)


def uniform(low: float, high: float) -> Prior:
    return Prior(form="uniform", low=low, high=high)


def log_uniform(low: float, high: float) -> Prior:
    return Prior(form="log_uniform", low=low, high=high)


def fixed(value: float) -> Prior:
    return Prior(form="fixed", value=value)
