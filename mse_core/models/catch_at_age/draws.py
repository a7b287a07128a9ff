"""A past for each draw from a fit's posterior, and one of those for each replicate."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.model import Course, Model
from mse_core.models.age.equilibrium import per_recruit
from mse_core.models.age.life import Life, detail_of, life_of
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.assessment.accepted import Accepted, Spawning
from mse_core.models.assessment.basis import Basis
from mse_core.models.assessment.lives import Lives, plainest, yearly_life
from mse_core.models.assessment.mapping import life_from
from mse_core.models.assessment.origins import Origins
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.assessment.surveys import Survey
from mse_core.models.block import History
from mse_core.models.catch_at_age.accepted import rates_of

LASTING = 1.05  # Spawners in the next generation for each in this, when they are few and unfished.
_RECENT_VALUES = 10  # Of a survey, whose errors it keeps.
_OF_DETAIL = ("recruit_share", "f_before", "m_before", "landed")


@dataclass(frozen=True)
class Draws:
    """The last axis of `course` is draws. `basis` is that of the best fit."""

    model: Model
    course: Course
    basis: Basis
    om: AssessmentSettings

    def origins(self) -> Origins:
        """Of every draw. Its curve is the fit's own, whatever the OM's."""
        basis, course, om = self.basis, self.course, self.om
        anchor = np.array([basis.anchor])
        life = life_from(self._side_by_side(anchor), is_apical=om.apical_f)
        surveys, weights = zip(*map(self._survey, basis.surveys), strict=True)
        return Origins(
            self._past(),
            course.numbers[:-1, 0],
            course.numbers[basis.anchor],
            plainest(_by_draw(life, 1)),
            self.lives(basis.lives),
            Recruitment(basis.recruits.curve.curve, course.slope, course.scale),
            surveys,
            np.array(np.broadcast_arrays(*weights)),
        )

    def lives(self, best: Lives) -> Lives:
        """From the same years as the best fit's."""
        rows = max(best.biology, best.fishing, key=len)
        yearly = _by_draw(yearly_life(self._side_by_side(rows), self.om), len(rows))
        return best.with_life(yearly, int(rows[0]))

    def _side_by_side(self, rows: Array) -> Accepted:
        """One assessment whose years are these rows of every draw, row by row."""
        accepted, count = self.basis.past.accepted, len(self.course.slope)
        fishing, data = accepted.fishing, self.model.data

        def each(values: Array) -> Array:
            return values[rows].repeat(count, axis=0)

        f = rates_of(self.model, self.course, rows)[: len(data.fleets)].transpose(1, 3, 0, 2)
        mortality = data.mortality[rows, None] * self.course.mortality_factor[:, None]
        spawning = accepted.spawning
        return replace(
            accepted,
            years=each(accepted.years),
            numbers=each(accepted.numbers),
            mortality=mortality.reshape(-1, 1, 1, len(data.ages)),
            spawning=Spawning(*map(each, (spawning.weight, spawning.f_before, spawning.m_before))),  # type: ignore[arg-type]
            fishing=replace(
                fishing,
                f=f.reshape(-1, 1, len(data.fleets), 1, len(data.ages)),
                landed=each(fishing.landed),
                landings_weight=each(fishing.landings_weight),
                discards_weight=each(fishing.discards_weight),
            ),
        )

    def _past(self) -> History:
        """Catches follow Baranov's equation, and are counted as the TAC is."""
        accepted, course, data = self.basis.past.accepted, self.course, self.model.data
        weights = np.array([fleet.weight for fleet in data.fleets]).swapaxes(0, 1)
        if self.om.tac_on == "landings":
            weights = (accepted.fishing.landed * accepted.fishing.landings_weight)[:, 0, :, 0]
        catch = np.empty(course.ssb.shape)
        for row, weight in enumerate(weights):
            z, f = self._z(row), rates_of(self.model, course, np.array([row]))[: len(weight), 0]
            caught = f * (course.numbers[row] * -np.expm1(-z) / z)
            catch[row] = (weight[..., None] * caught).sum(axis=(0, 1))
        youngest, oldest = np.array(accepted.fbar_ages) - int(data.ages[0])
        mean = course.f[:, youngest : oldest + 1].mean(axis=1)
        return History(course.ssb, course.f.max(axis=1) if self.om.apical_f else mean, catch)

    def _z(self, row: int) -> Array:
        mortality = self.model.data.mortality[row, :, None] * self.course.mortality_factor
        return self.course.f[row] + mortality

    def _survey(self, survey: Survey) -> tuple[Survey, Array]:
        """With each draw's last residual; and its future weights, (ages, ·).

        Its error is the fit's, or that of its residuals if they are larger. Catchability is the
        draw's, times the best fit's recent residuals where the OM asks for those.
        """
        basis, model, om = self.basis, self.model, self.om
        recent = np.arange(min(basis.start, basis.past.fished))[-len(basis.lives.biology) :]
        if survey.index is None:
            return survey, survey.weight[recent].mean(axis=0)[:, None]
        at = [source.name for source in model.data.sources].index(survey.name)
        weight, row = model.data.sources[at].weight[..., None], survey.last_row
        then, now = rates_of(model, self.course, np.array([row, basis.anchor]))[at]
        alive = self.course.numbers[row] * np.exp(-survey.timing * self._z(row))
        q = survey.catchability if om.catchability_years or om.catchability_split else 1.0
        expected = q * (then * weight[row] * alive).sum(axis=0)
        sds = model.sd[at, : row + 1][np.isfinite(survey.ratios[: row + 1])][-_RECENT_VALUES:]
        drawn = replace(
            survey,
            catchability=q,
            past_sd=max(survey.past_sd, float(np.sqrt(np.square(sds).mean()))),
            last_residual=np.log(survey.ratios[row] * survey.predicted[row] / expected),
        )
        return drawn, now * weight[recent].mean(axis=0)


def _by_draw(life: Life, years: int) -> Life:
    """The Life of `_side_by_side`, with its draws on the last axis. Fleets' shares are means."""

    def turned(values: Array) -> Array:
        values = values.reshape(years, -1, values.shape[1]).swapaxes(1, 2)
        return values[..., :1] if np.allclose(values, values[..., :1], 1e-12, 0) else values

    detail = detail_of(life)
    shares = detail.fleet_share.reshape(years, -1, *detail.fleet_share.shape[1:]).mean(axis=1)
    parts = {name: turned(getattr(detail, name)) for name in _OF_DETAIL}
    return life_of(*map(turned, life[:4]), detail._replace(**parts, fleet_share=shares))  # type: ignore[call-arg,arg-type]


def life_at(life: Life, picks: Array) -> Life:
    """With these of its draws as replicates."""
    detail = life.detail
    if detail is not None:
        detail = detail._replace(**{n: _at(getattr(detail, n), picks) for n in _OF_DETAIL})  # type: ignore[arg-type]
    return life_of(*(_at(values, picks) for values in life[:4]), detail)  # type: ignore[call-arg,arg-type]


def origins_at(every: Origins, picks: Array) -> Origins:
    """With these of the draws as replicates."""
    lives, curve = every.lives, every.curve
    return Origins(
        History(*(_at(values, picks) for values in vars(every.past).values())),
        _at(every.recruits, picks),
        _at(every.numbers, picks),
        life_at(every.life, picks),
        replace(lives, recent=life_at(lives.recent, picks), mean=life_at(lives.mean, picks)),
        Recruitment(curve.curve, curve.slope[picks], curve.scale[picks]),
        tuple(
            replace(survey, last_residual=_at(np.atleast_1d(survey.last_residual), picks))
            for survey in every.surveys
        ),
        _at(every.survey_weights, picks),
    )


def _at(values: Array, picks: Array) -> Array:
    return values if values.shape[-1] == 1 else values.take(picks, axis=-1)


def unfished_of(origins: Origins) -> Array:
    """Each one's spawning biomass per recruit, with the future's biology and no fishing."""
    return per_recruit(origins.lives.mean, np.zeros(origins.numbers.shape[1]))[1]


def rescaled(curve: Recruitment, basis: Basis, om: AssessmentSettings, to: Origins) -> Recruitment:
    """A `curve` that was made for the best fit, for replicates with other numbers of fish.

    Its recruits are in step with each one's own in the past, at the same steepness. A breakpoint or
    a plateau that is held stays as it is, unless the stock could then not last.
    """
    recruits, unfished = basis.recruits, unfished_of(to)
    rows = recruits.points.years.astype(int) - basis.past.first_year
    logs = np.log(to.recruits[rows] / recruits.points.recruits[:, None])
    # Python's sum adds the years in the same order, however many replicates there are.
    more = np.exp(sum(logs, np.zeros(len(unfished))) / max(len(logs), 1))
    slope = curve.slope * recruits.unfished / unfished
    scale = curve.scale * more * unfished / recruits.unfished
    if om.plateau or om.breakpoint or (recruits.fitting and recruits.fitting.scale):
        held = curve.slope * (1 if om.plateau else more)
        lasts = held * unfished > LASTING
        slope, scale = np.where(lasts, held, slope), np.where(lasts, curve.scale, scale)
    return Recruitment(curve.curve, slope, scale)
