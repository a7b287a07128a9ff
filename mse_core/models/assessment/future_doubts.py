"""Warnings about an assessment's future: where it breaks with the recent past, or cannot last."""

from collections.abc import Callable, Iterator

import numpy as np

from mse_core import numbers
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.models.age.equilibrium import settle
from mse_core.models.age.kernels import MAX_F
from mse_core.models.age.reference_doubts import CENTURY, cliff_doubts, proxy_doubts
from mse_core.models.assessment.basis import Basis
from mse_core.models.assessment.forecast import forecast, recruit_scatter
from mse_core.models.assessment.origins import Origins
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.noise import Noise

_SAMPLE = Noise(seed=0, block=0, block_size=512, replicates=512)  # The same in any run.
_NOTABLE = 0.05  # Of futures.
_RECENT_CLASSES = 10
_OTHER_RECRUITMENT, _OTHER_BIOLOGY = 1.5, 1.15  # Factors.


def future_doubts(
    basis: Basis, om: AssessmentSettings, origins_for: Callable[[Noise], Origins]
) -> Iterator[Doubt]:
    life, points, usual = basis.lives.mean, basis.points, basis.recruits.curve
    yield from points.disagreements(life, usual)
    if "fmsy" not in points.stated or om.follows_shift:
        yield from proxy_doubts(life, om.curve_in_use(usual), 1)
    if om.is_hindsight:
        return
    if basis.start >= basis.past.fished:
        yield from _other_recruitment(basis)
        yield from _other_biology(basis)
    if basis.lives.is_large and not basis.lives.is_benchmark:
        sentence = _(
            "This assessment has too many groups, seasons and ages for selectivity and "
            "biology to vary by year, so every future year has their means."
        )
        yield Doubt("biology_held", Gravity.SLIGHT, sentence)
    if settle(life, om.curve_in_use(usual), np.array([1e-3]))[1][0] > 0:
        origins = origins_for(_SAMPLE)
        yield from _untaken(basis, om, origins)
        aim = origins.references(basis, om, _SAMPLE.replicates)[1]
        luck = recruit_scatter(basis, om, origins, _SAMPLE, CENTURY)
        curve = om.curve_in_use(origins.curve)
        yield from cliff_doubts(origins.lives.mean, curve, basis.past.lag, luck, aim)


def _untaken(basis: Basis, om: AssessmentSettings, origins: Origins) -> Iterator[Doubt]:
    """Where a catch from after the assessment is more than the stock could give."""
    if basis.start <= basis.past.fished:
        return
    is_short = forecast(basis, om, origins, _SAMPLE, 1).bridged.f > 0.999 * MAX_F
    if (share := float(is_short.any(axis=0).mean())) >= _NOTABLE:
        year = basis.past.first_year + basis.anchor + int(is_short.mean(axis=1).argmax())
        sentence = _(
            "In {share} of futures the stock could not supply the known catch of {year}, and is "
            "all but gone when the rule starts."
        ).format(share=numbers.percent(share), year=str(year))
        advice = _("Check that catch and its unit, or import a newer assessment.")
        yield Doubt("known_catch_untaken", Gravity.GRAVE, sentence, advice)


def _other_recruitment(basis: Basis) -> Iterator[Doubt]:
    """Where the last ten year classes are far from the curve, by more than chance would leave."""
    residuals, years = basis.recruits.residuals, basis.recruits.points.years
    if len(residuals) < 2 * _RECENT_CLASSES:
        return
    recent = residuals[-_RECENT_CLASSES:]
    share, error = np.exp(recent).mean(), residuals.std() / np.sqrt(_RECENT_CLASSES)
    is_chance = abs(recent.mean() - residuals.mean()) < 2 * error
    if not is_chance and abs(np.log(share)) > np.log(_OTHER_RECRUITMENT):
        sentence = _(
            "Since {year}, recruitment has averaged {share} of the curve, to which the future "
            "returns."
        )
        advice = _("If the change may last, also try a model with recruitment_from={year}.")
        facts = {"year": str(int(years[-_RECENT_CLASSES])), "share": numbers.percent(share)}
        sentence, advice = sentence.format(**facts), advice.format(**facts)
        yield Doubt("recruitment_differs", Gravity.MODERATE, sentence, advice)


def _other_biology(basis: Basis) -> Iterator[Doubt]:
    past, row = basis.past, basis.anchor
    future = basis.lives.mean.spawning_weight[0, :, 0] @ past.numbers_at(row)[:, 0]
    if abs(np.log(share := future / past.spawning_at(row).sum())) > np.log(_OTHER_BIOLOGY):
        sentence = _(
            "With the future's weights and maturity, spawning biomass in {year} would be {share} "
            "of the assessment's, so it changes at the start for that reason alone."
        ).format(year=str(past.first_year + row), share=numbers.percent(share))
        advice = _("If the latest biology may last, also try a model with biology_years=1.")
        yield Doubt("biology_differs", Gravity.MODERATE, sentence, advice)
