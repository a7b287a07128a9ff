"""Warnings about the futures that a catch-at-age fit gives. The fit's own are stored with it."""

from collections.abc import Iterator

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.models.assessment.basis import Basis
from mse_core.models.block import Reference

_NOTABLE, _MANY = 0.01, 0.1  # Shares of the draws.
_FAR_BEYOND = 1.5
_MOST_YEARS = 2 / 3


def left_out_doubts(can_last: Array) -> Iterator[Doubt]:
    if (share := 1 - float(np.mean(can_last))) >= _NOTABLE:
        sentence = _(
            "In {share} of the fit's draws, the stock could not last even unfished. They are left "
            "out, so risks are understated."
        ).format(share=numbers.percent(share))
        advice = _("Check the steepness, and the recent weights, maturity and natural deaths.")
        gravity = Gravity.GRAVE if share >= _MANY else Gravity.MODERATE
        yield Doubt("draws_left_out", gravity, sentence, advice)


def reference_point_doubts(basis: Basis) -> list[Doubt]:
    found = basis.points.reference(basis.lives.mean, basis.recruits.curve)
    return [*_unseen_bmsy(basis, found), *_high_blim(basis, found)]


def _unseen_bmsy(basis: Basis, found: Reference) -> Iterator[Doubt]:
    """A smooth curve carries recruits and weights to any biomass, whether or not it was seen."""
    points, most = basis.points, basis.past.course.ssb.max()
    if "bmsy" in points.stated or (times := found.bmsy.item() / most) < _FAR_BEYOND:
        return
    sentence = _(
        "Bmsy is {times} times the largest spawning biomass in the data, so it rests on the shape "
        "of the stock-recruit curve, and on fish growing as well in a far larger stock."
    ).format(times=numbers.amount(times, 2))
    advice = _("Give the stock's own reference points, or also try recruitment=hockey_stick.")
    if is_grave := points.blim is None and found.blim.item() > most:
        advice = _(
            "Blim is a share of it, so the stock counts as below Blim in every past year. Give "
            "the stock's own: set blim, as a spawning biomass."
        )
    yield Doubt("bmsy_unseen", Gravity.GRAVE if is_grave else Gravity.MODERATE, sentence, advice)


def _high_blim(basis: Basis, found: Reference) -> Iterator[Doubt]:
    """An assumed Blim under which the stock has mostly lived. Above all years, Bmsy is unseen."""
    below = float((basis.past.course.ssb < found.blim.item()).mean())
    if basis.points.blim is None and _MOST_YEARS <= below < 1:
        sentence = _(
            "Blim is assumed to be a share of Bmsy, and the stock was below it in {share} of past "
            "years. It may be far too high, and with it every risk and every cut that follows it."
        ).format(share=numbers.percent(below))
        advice = _("Give the stock's own reference points, or also try recruitment=hockey_stick.")
        yield Doubt("blim_above_history", Gravity.GRAVE, sentence, advice)
