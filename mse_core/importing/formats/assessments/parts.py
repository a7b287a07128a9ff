"""What the readers of R objects share. Years run down every array, and ages along its last axis."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.assessment.soundness import MOST_AGES, MOST_CELLS
from mse_core.tables.r.objects import RObject
from mse_core.tables.report import quoted

_SOLVING_ROUNDS = 60


@contextmanager
def known_layout() -> Iterator[None]:
    """An object of the right class may still hold anything, in any shape."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except (ValueError, IndexError, KeyError, TypeError, AttributeError, ArithmeticError):
        message = _(
            "The parts of this assessment do not fit together. Save it again as its program "
            "made it, or give its numbers and F at age as tables."
        )
        raise InputError(message) from None


def needed(holder: RObject, path: str) -> Array:
    """The numbers at a path such as "pl$logN"."""
    for name in path.split("$"):
        holder = holder[name]
    if not holder.is_numeric:
        message = _('This assessment has no "{part}". Save the whole of it, after it was fitted.')
        raise InputError(message.format(part=path))
    return holder.array()


def check_size(years: int, ages: int, others: int = 1) -> None:
    limits.check(_("Years of data"), years, limits.DATA_YEARS)
    limits.check(_("Ages"), ages, MOST_AGES)
    limits.check(_("Cells"), years * ages * others, MOST_CELLS)


def in_years(values: Array, years: int) -> Array:
    """Cut to this many years, or lengthened with NaN."""
    lacking = np.full((max(years - len(values), 0), *values.shape[1:]), np.nan)
    return np.concatenate([values[:years], lacking])


def filled(values: Array, otherwise: Array | float = np.nan) -> Array:
    """A missing value is that of the year before, or else after, or else `otherwise`."""
    table = pd.DataFrame(values.reshape(len(values), -1)).ffill().bfill()
    values = table.to_numpy().reshape(values.shape)
    return np.where(np.isnan(values), otherwise, values)


def ratio(above: Array, below: Array, otherwise: Array | float = 0.0) -> Array:
    return np.where(below > 0, above / np.where(below > 0, below, 1), otherwise)


def caught(f: Array, z: Array) -> Array:
    """Baranov's share of the fish that is caught in a step: F (1 - exp(-Z)) / Z."""
    return f * ratio(-np.expm1(-z), z, 1.0)


def f_that_catches(share: Array, m: Array) -> Array:
    """The inverse of `caught`, by bisection up to an F of 10."""
    low, high = np.zeros_like(share), np.full_like(share, 10.0)
    for _round in range(_SOLVING_ROUNDS):
        middle = (low + high) / 2
        is_short = caught(middle, middle + m) < share
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    return np.where(np.isnan(share), np.nan, low)


def split_catch(
    weight: Array, landed: Array, landings_weight: Array, discards_weight: Array
) -> tuple[Array, Array, Array]:
    """The landed share and the two weights, complete, and in agreement with the catch's `weight`.

    The catch's weight is what the assessment used, so both others are scaled to give it.
    """
    landed = np.clip(filled(landed, 1.0), 0, 1)
    kept, thrown = (np.where(w > 0, w, weight) for w in (landings_weight, discards_weight))
    scale = ratio(weight, landed * kept + (1 - landed) * thrown)
    return landed, kept * scale, thrown * scale


def named(report: RObject, name: str, part: str = "value") -> Array:
    """The estimates, or the `sd`, of all that TMB's sdreport calls `name`."""
    is_it = np.array(report["value"].names) == name
    return report[part].array()[is_it] if is_it.any() and report[part].is_numeric else np.empty(0)


def usable(covariance: Array, size: int) -> Array | None:
    is_sound = covariance.shape == (size, size) and np.isfinite(covariance).all()
    return covariance if is_sound and (np.diag(covariance) >= 0).all() else None


def cv_of(log_sds: Array) -> float | None:
    """That of the last estimate."""
    return float(np.sqrt(np.expm1(log_sds[-1] ** 2))) if 0 < sum(log_sds[-1:]) < 3 else None


def root_mean_square(log_sds: Array) -> float:
    return float(np.nan_to_num(np.sqrt(np.mean(np.exp(2 * log_sds))))) if log_sds.size else 0.0


def convergence_doubts(fit: RObject) -> list[Doubt]:
    """Of a TMB fit. Its optimiser's own code is often not 0 at a true optimum, so is not used."""
    gradient = max(fit["sdrep"]["gradient.fixed"], fit["final_gradient"], key=bool).array()
    is_flat = fit["sdrep"]["pdHess"].number(1) == 0 or fit["na_sdrep"].number(0) == 1
    if not is_flat and not (np.abs(gradient) > 0.1).any():
        return []
    sentence = _("By its own diagnostics, the assessment's fit did not converge.")
    advice = _("Check that this is the accepted run.")
    return [Doubt("assessment_not_converged", Gravity.GRAVE, sentence, advice)]


def unknown_curve() -> Doubt:
    sentence = _("The assessment's stock-recruit curve is of a kind that cannot be used here.")
    advice = _("Another is fitted to its recruits. Check it on the Stock page.")
    return Doubt("curve_not_read", Gravity.MODERATE, sentence, advice)


def power_doubts(names: list[str]) -> list[Doubt]:
    sentence = _(
        "In the assessment, these surveys follow a power of the stock's size. Here they are in "
        "proportion to it: {names}."
    ).format(names=quoted(names))
    return [Doubt("survey_power", Gravity.MODERATE, sentence)] if names else []


def movement_doubt() -> Doubt:
    sentence = _("The assessment has several areas, and fish do not move between them here.")
    advice = _("If they move much in the assessment, join its areas before you import it.")
    return Doubt("movement_not_read", Gravity.MODERATE, sentence, advice)
