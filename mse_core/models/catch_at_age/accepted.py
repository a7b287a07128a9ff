"""A catch-at-age fit, as an accepted assessment."""

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt
from mse_core.fitting.catch_at_age.data import Fleet
from mse_core.fitting.catch_at_age.model import Course, Estimate, Model
from mse_core.i18n import N_
from mse_core.models.assessment.accepted import (
    Accepted,
    Fishing,
    Spawning,
    StatedCurve,
    SurveyAtAge,
)

SOURCE = N_("The catch-at-age fit")
_RECENT = 10  # Years.
_MAIN_AGES = 0.15, 0.85  # Quantiles of age in the catch, by weight.


def accepted_from(estimate: Estimate, doubts: tuple[Doubt, ...] = ()) -> Accepted:
    """Its SSB and catches are those of the fit's own equations, for the age engine to reproduce.

    A survey's weight includes its catchability.
    """
    model, course = estimate.model, estimate.course
    data, settings, fleets = model.data, model.settings, len(model.data.fleets)
    rates = rates_of(model, course, np.arange(len(data.years)))[..., 0]
    by_fleet = np.array([(rates[at], *_landing(f)) for at, f in enumerate(data.fleets)])
    curve = StatedCurve(
        settings.recruitment,
        course.slope.item(),
        course.scale.item(),
        settings.recruitment_sd,
        True,
    )
    return Accepted(
        source=SOURCE,
        years=data.years,
        ages=data.ages,
        groups=("all",),
        steps=np.ones(1),
        entry_step=np.zeros(1, int),
        numbers=course.numbers[:-1, None, :, 0].copy(),
        mortality=(course.mortality_factor * data.mortality)[:, None, None],
        stock_weight=data.stock_weight[:, None],
        maturity=data.maturity[:, None],
        spawning=Spawning(
            (data.stock_weight * data.maturity)[:, None],
            data.f_before[:, None],
            data.m_before[:, None],
        ),
        fishing=Fishing(
            tuple(fleet.name for fleet in data.fleets),
            *by_fleet.transpose(1, 2, 0, 3)[:, :, None, :, None],
        ),
        fbar_ages=main_ages(estimate),
        ssb=estimate.ssb.copy(),
        dead_catch=estimate.predicted[0][:fleets].sum(axis=0),
        reported_catch=np.sum([fleet.total for fleet in data.fleets], axis=0),
        has_plus_group=data.has_plus_group,
        surveys={
            survey.name: SurveyAtAge(survey.total, (seen * survey.weight)[:, None], survey.timing)
            for survey, seen in zip(data.surveys, rates[fleets:], strict=True)
        },
        curve=None if settings.recruitment == "none" else curve,
        doubts=doubts,
    )


def rates_of(model: Model, course: Course, rows: Array) -> Array:
    """Each fleet's F and each survey's catchability in these years: (sources, rows, ages, ·)."""
    return course.level[:, rows, None] * course.selectivity[model.problem.block[:, rows]]


def main_ages(estimate: Estimate) -> tuple[int, int]:
    """Those of the middle 70% of the last ten years' catch, by weight.

    They follow the catch and not selectivity, so that rival fits measure F alike.
    """
    data, course = estimate.model.data, estimate.course
    rows = np.arange(len(data.years))[-_RECENT:]
    z = course.f[rows, :, 0] + course.mortality_factor * data.mortality[rows]
    weights = np.array([fleet.weight[rows] for fleet in data.fleets])
    rates = rates_of(estimate.model, course, rows)[: len(weights), ..., 0]
    caught = (rates * weights * course.numbers[rows, :, 0] * -np.expm1(-z) / z).sum(axis=(0, 1))
    low, high = data.ages[np.searchsorted(np.cumsum(caught) / caught.sum(), _MAIN_AGES)]
    return int(low), int(high)


def _landing(fleet: Fleet) -> tuple[Array, Array, Array]:
    """The share landed, and weights of landings and discards whose mean is the fitted `weight`."""
    landed = np.ones(fleet.weight.shape) if fleet.landed is None else fleet.landed
    kept, thrown = (
        fleet.weight if weight is None else weight
        for weight in (fleet.landings_weight, fleet.discards_weight)
    )
    mean = landed * kept + (1 - landed) * thrown
    scale = fleet.weight / np.where(mean > 0, mean, 1)
    return landed, *(np.where(mean > 0, scale * each, fleet.weight) for each in (kept, thrown))  # type: ignore[return-value]
