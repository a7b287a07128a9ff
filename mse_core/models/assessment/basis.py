"""All that an assessment OM takes from the past, before any replicate is drawn."""

from dataclasses import dataclass

import numpy as np

from mse_core.compute.memory import KEPT
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.equilibrium import per_recruit, settle
from mse_core.models.assessment.lives import Lives, lives_of
from mse_core.models.assessment.past import Past, past_of
from mse_core.models.assessment.points import Points, points_of, stated_blim
from mse_core.models.assessment.recruits import Recruits, recruits_of_om
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.assessment.starting import Starting, starting_of
from mse_core.models.assessment.surveys import Survey, surveys_of
from mse_core.stocks.stock import Stock


@dataclass(frozen=True)
class Basis:
    past: Past
    start: int  # The row of the first projection year, which may lie beyond the assessment.
    lives: Lives
    recruits: Recruits
    surveys: tuple[Survey, ...]
    points: Points
    starting: Starting
    survival_sd: float

    @property
    def first_year(self) -> int:
        return self.past.first_year + self.start

    @property
    def anchor(self) -> int:
        """The last row whose numbers are taken from the assessment."""
        return min(self.start, len(self.past.accepted.years) - 1)


def basis_of(stock: Stock, om: AssessmentSettings) -> Basis:
    return KEPT.get(("basis", om.fingerprint(stock)), lambda: _basis(stock, om))


def _basis(stock: Stock, om: AssessmentSettings) -> Basis:
    """A forecast knows only the rows before its start. Hindsight's curve is fitted to them all."""
    past, given = past_of(stock, om), stock.manifest.reference_points
    start = _start(stock, past, om)
    before = min(start, past.fished)
    known = past.fished if om.is_hindsight else before
    lives = lives_of(past.accepted, om, before, known == past.fished, om.steady_from(stock, before))
    unfished = per_recruit(lives.mean, np.zeros(1))[1].item()
    if unfished <= 0:
        raise InputError(_("No fish spawn in the years that give the future its biology."))
    recruits = recruits_of_om(past, om, known, unfished, stated_blim(given, om, past))
    if settle(lives.mean, recruits.curve, np.array([1e-3]))[1][0] <= 0:
        message = _(
            "With this recruitment the stock dies out even unfished. Raise plateau, or "
            "lower breakpoint."
        )
        raise InputError(message, "breakpoint")
    surveys = surveys_of(stock, past, om, known)
    return Basis(
        past,
        start,
        lives,
        recruits,
        surveys,
        points_of(given, om, past, lives, recruits),
        starting_of(past, om, recruits.past_sd, surveys),
        past.survival_sd(known) if om.survival_sd is None else om.survival_sd,
    )


def _start(stock: Stock, past: Past, om: AssessmentSettings) -> int:
    """A forecast can start once every earlier catch is known, and by default does."""
    earliest, latest = past.first_year + 1, int(past.catch_years[-1]) + 1
    first = om.first_year
    if om.is_hindsight:
        latest = past.first_year + past.fished - 1
    if first is None:
        replayed = stock.manifest.projection.years - 1 if om.is_hindsight else 0
        first = max(latest - replayed, earliest)
    if not earliest <= first <= latest:
        message = _("first_year must be from {earliest} to {latest}, not {first}.")
        facts = {"earliest": earliest, "latest": latest, "first": first}
        raise InputError(message.format(**facts), "first_year")
    return first - past.first_year
