"""Catches that passed their recorded TACs, which a rule's wide simulated range can hide."""

from collections.abc import Iterator, Mapping

from mse_app.adoption.words import tac_words
from mse_core.decisions.advice.tac import Advice
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.stocks.series import CATCH


def overrun_doubts(advice: Advice, tacs: Mapping[int, float], tolerance: float) -> Iterator[Doubt]:
    """Of the newest catch that was checked, unless it is flagged as exceptional already."""
    known = [c for c in advice.checks if c.series == CATCH and c.year in tacs and c.value >= 0]
    for check in known[-1:]:
        if check.value > (1 + tolerance) * tacs[check.year] and not check.is_outside:
            words = _("The catch in {year} was {catch}, against a TAC of {tac}.")
            catch, tac = (tac_words(x, advice.unit) for x in (check.value, tacs[check.year]))
            way_out = _("Check that the rule was tested with catches so far over the TAC.")
            sentence = words.format(year=check.year, catch=catch, tac=tac)
            yield Doubt("tac_overrun", Gravity.MODERATE, sentence, way_out)
