"""What follows from sharing one TAC among several areas."""

from collections.abc import Iterator

import numpy as np

from mse_core import numbers
from mse_core.doubts import Doubt, Gravity
from mse_core.fitting.draws import Draws
from mse_core.i18n import _


def lasting_share(draws: Draws) -> float:
    """The largest catch that every area can go on giving its share of, over MSY: a median.

    Areas share r and the shape, so each one's MSY is in proportion to its K. The ratio is thus the
    least, over areas that are fished, of the share of K over the share of the catch.
    """
    is_fished = draws.catch_shares > 0
    ratios = (draws.k / draws.k.sum(axis=0))[is_fished] / draws.catch_shares[is_fished, None]
    return float(np.median(ratios.min(axis=0)))


def fixed_split_doubts(draws: Draws) -> Iterator[Doubt]:
    if len(draws.k) > 1:
        words = _(
            "The catch is shared among the areas as in recent years, not as the fish are. Above "
            "about {share} of MSY one area runs out, so fishing at Fmsy does not last."
        )
        yield Doubt(
            "areas_fmsy",
            Gravity.MODERATE,
            words.format(share=numbers.percent(lasting_share(draws))),
            _("If the fleet can move, switch on “Catch follows the fish” (catch_follows_fish)."),
        )
