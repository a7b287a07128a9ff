"""A carrying capacity that changes within the fitted years: in one step, or by a random walk.

Either way, ln(K[t] / today's K) is a basis times the logs of some changes, each the K after it over
the K before. K[t] governs the growth from year t to the next.
"""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.priors import Prior, lognormal
from mse_core.i18n import _

FEWEST_EACH_SIDE = 3  # Surveyed years.
_STRIDE, _MOST_STRIDES = 5, 12  # Years between the corners of a walk, unless that makes too many.


@dataclass(frozen=True)
class Changes:
    basis: Array  # (years, changes)
    priors: tuple[Prior, ...]


def steady(years: Array) -> Changes:
    return Changes(np.zeros((len(years), 0)), ())


def step(years: Array, year: int, prior: Prior) -> Changes:
    """Today's K holds from `year` on."""
    return Changes(np.where(years < year, -1.0, 0.0)[:, None], (prior,))


def walk(years: Array, sd: float) -> Changes:
    """ln K takes yearly normal steps of this `sd`, and is drawn straight between evenly set years.

    Surveys cannot tell one year's K from process error, so a parameter for each would only slow
    the chains. Over a stride of n years the change has a log sd of `sd` sqrt(n).
    """
    span = len(years) - 1
    count = min(-(-span // _STRIDE), _MOST_STRIDES)
    stride = span / count
    done = np.clip((years - years[0])[:, None] / stride - np.arange(count), 0, 1)
    return Changes(done - done[-1], (lognormal(1, sd * stride**0.5),) * count)


def can_tell(year: int, surveyed: Array) -> bool:
    """Whether enough of the `surveyed` years show the stock under each K."""
    return min(int(np.sum(surveyed <= year)), int(np.sum(surveyed > year))) >= FEWEST_EACH_SIDE


def check_step(year: int, surveyed: Array) -> None:
    if not can_tell(year, surveyed):
        message = _(
            "A change in K in {year} needs {count} years of indices up to then, and {count} after. "
            "The indices run from {first} to {last}."
        )
        facts = {
            "year": year,
            "count": FEWEST_EACH_SIDE,
            "first": surveyed[0],
            "last": surveyed[-1],
        }
        raise InputError(message.format(**facts), "k_change_year")
