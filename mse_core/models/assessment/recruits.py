"""The OM's stock-recruit curve: the source's own, one that is set, or one fitted to its past."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.profile import RecruitPoints
from mse_core.models.age.recruitment import CURVES, Recruitment, fit_recruitment
from mse_core.models.age.resampling import fit_curves, resampled_counts
from mse_core.models.assessment.accepted import StatedCurve
from mse_core.models.assessment.past import Past
from mse_core.models.assessment.residuals import correlation
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.noise import Noise

_FEWEST_PAIRS = 4
_REACH = 1e3  # With a set steepness, the curve bends within this factor of the spawners seen.
_HALVINGS = 45


@dataclass(frozen=True)
class Fitting:
    """What is held while a curve is fitted. Whichever of the two is None is estimated."""

    name: str
    slope: float | None = None
    scale: float | None = None

    def curves(self, points: RecruitPoints, counts: Array) -> Recruitment:
        """One for each column of `counts`, (pairs, ·), which says how often each pair is used.

        The shape comes from least squares on log recruits. That gives a median, so the level is
        then set such that recruits over the curve average 1, as future luck does.
        """
        spawners, recruits = points.spawners[:, None], points.recruits[:, None]
        shares = counts / counts.sum(axis=0)

        def slope_at(scale: Array) -> Array:
            shape = Recruitment(CURVES[self.name], np.ones(1), scale).recruits(spawners)
            return (shares * recruits / np.maximum(shape, 1e-200)).sum(axis=0)

        scale = np.full(counts.shape[1], self.scale or _REACH * spawners.max())
        if self.slope is not None:
            width = np.log(_REACH**2 * spawners.max() / spawners.min())
            for halving in range(1, _HALVINGS):  # The lower the scale, the steeper the slope.
                lower = scale * np.exp(-width / 2**halving)
                scale = np.where(slope_at(lower) <= self.slope, lower, scale)
            return Recruitment(CURVES[self.name], np.full(len(scale), self.slope), scale)
        if self.scale is None:
            scale = fit_curves(points.spawners, points.recruits, [self.name], counts).scale
        return Recruitment(CURVES[self.name], slope_at(scale), scale)


@dataclass(frozen=True)
class Recruits:
    points: RecruitPoints  # Those that the curve and its variation rest on.
    curve: Recruitment  # Of mean recruitment.
    fitting: Fitting | None  # None where the curve was given whole.
    is_own: bool  # The source's, unchanged.
    stated_sd: float | None
    unfished: float  # Spawning biomass per recruit.

    @property
    def residuals(self) -> Array:
        return np.log(self.points.recruits / self.curve.recruits(self.points.spawners))

    @property
    def past_sd(self) -> float | None:
        """Of log recruits about the curve. None where there are too few to say."""
        if self.stated_sd is not None or len(self.points.years) < _FEWEST_PAIRS:
            return self.stated_sd
        return float(self.residuals.std(ddof=1))

    @property
    def past_correlation(self) -> float:
        return correlation(self.points.years, self.residuals)

    def sd(self, om: AssessmentSettings) -> float:
        sd = self.past_sd if om.recruitment_sd is None else om.recruitment_sd
        if sd is None:
            raise _too_few(self.points, "recruitment_sd")
        return sd

    def correlation(self, om: AssessmentSettings) -> float:
        given = om.process_autocorrelation
        return self.past_correlation if given is None else given

    def drawn(self, om: AssessmentSettings, noise: Noise) -> Recruitment:
        """Each replicate's curve, fitted to a resample of the pairs; or else the one for all.

        A resample under which the stock could not last unfished gives way to the usual curve.
        """
        if self.fitting is None or not om.curve_varies or om.is_hindsight:
            return self.curve
        counts = resampled_counts(noise.whole.uniform("recruitment curve", len(self.points.years)))
        found, usual = self.fitting.curves(self.points, counts), self.curve
        is_sound = found.slope * self.unfished > 1.05
        if self.fitting.slope is not None:
            is_sound &= _bends(found, self.points)
        slope, scale = (
            noise.cut(np.where(is_sound, own, otherwise))
            for own, otherwise in ((found.slope, usual.slope), (found.scale, usual.scale))
        )
        return Recruitment(usual.curve, slope, scale)


def recruits_of_om(
    past: Past, om: AssessmentSettings, end: int, unfished: float, blim: float | None
) -> Recruits:
    """From the rows before `end`. `unfished` is spawning biomass per recruit with no fishing.

    A hockey stick that has no breakpoint of its own bends at a stated `blim`.
    """
    own, points = past.accepted.curve, _points(past, om, end)
    name = om.recruitment or (own.name if own else None)
    name = name or ("beverton_holt" if om.steepness else "hockey_stick")
    if own and om.recruitment_from is not None:
        own = None
    stated_sd = own.sd if own else None

    def given(curve: Recruitment, is_own: bool = False) -> Recruits:
        return Recruits(points, curve, None, is_own, stated_sd, unfished)

    # A Ricker curve peaks at slope x scale / e, where the others level off at slope x scale.
    plateau = om.plateau and om.plateau * (np.e if name == "ricker" else 1)
    if om.steepness is not None:
        unit = _of_steepness(name, om.steepness, unfished)
        k = _mean_curve(own, points).equilibrium(np.array([unfished])) if own else np.zeros(1)
        if plateau or k[0] > 0:
            return given(replace(unit, scale=plateau / unit.slope if plateau else unit.scale * k))
        fitting = Fitting(name, slope=unit.slope.item())
    elif plateau:
        if om.breakpoint is None and len(points.years) < _FEWEST_PAIRS:
            raise _too_few(points, "breakpoint")
        return given(
            fit_recruitment(name, points.spawners, points.recruits, plateau, om.breakpoint)
        )
    elif own and own.name == name and om.breakpoint is None:
        return given(_mean_curve(own, points), is_own=True)
    else:
        fitting = Fitting(name, scale=om.breakpoint or (blim if name == "hockey_stick" else None))
    if len(points.years) < _FEWEST_PAIRS:
        raise _too_few(points, "plateau")
    curve = fitting.curves(points, np.ones((len(points.years), 1)))
    if fitting.slope is not None and not _bends(curve, points)[0]:
        message = _(
            "No curve of so low a steepness gives as many recruits as there were. Raise it."
        )
        raise InputError(message, "steepness")
    return Recruits(points, curve, fitting, False, stated_sd, unfished)


def _points(past: Past, om: AssessmentSettings, end: int) -> RecruitPoints:
    """Without the year classes that the source could not estimate."""
    points, own = past.recruit_points(end), past.accepted.curve
    is_used = points.years >= (om.recruitment_from or 0)
    if own and own.informed_years:
        first, last = own.informed_years
        is_informed = (points.years - past.lag >= first) & (points.years - past.lag <= last)
        if (is_used & is_informed).sum() >= _FEWEST_PAIRS:
            is_used &= is_informed
    return RecruitPoints(points.years[is_used], points.spawners[is_used], points.recruits[is_used])


def _mean_curve(own: StatedCurve, points: RecruitPoints) -> Recruitment:
    """A median is raised by exp(sd^2 / 2), with the source's sd or else that of its residuals."""
    curve = Recruitment(CURVES[own.name], np.array([own.slope]), np.array([own.scale]))
    if own.is_mean:
        return curve
    residuals = np.log(points.recruits / curve.recruits(points.spawners))
    sd = own.sd if own.sd is not None else residuals.std() if len(residuals) else 0.0
    return curve.times(float(np.exp(sd**2 / 2)))


def _of_steepness(name: str, steepness: float, unfished: float) -> Recruitment:
    """The curve for K = 1. A hockey stick of steepness h bends at 0.2 / h."""
    if steepness > 1 and name != "ricker":
        raise InputError(_("Only a Ricker curve can have a steepness above 1."), "steepness")
    if name == "hockey_stick":
        return Recruitment.from_plateau(name, 1 / unfished, 0.2 / steepness)
    return Recruitment.from_steepness(name, np.array([steepness]), np.array([unfished]))


def _bends(curve: Recruitment, points: RecruitPoints) -> Array:
    return curve.scale < 0.5 * _REACH * points.spawners.max()


def _too_few(points: RecruitPoints, name: str) -> InputError:
    message = _(
        "Fitting recruitment needs {fewest} years of spawners and their recruits, and there "
        "are {count}. Set {name}, or a later first_year."
    )
    facts = {"fewest": _FEWEST_PAIRS, "count": len(points.years), "name": name}
    return InputError(message.format(**facts), name)
