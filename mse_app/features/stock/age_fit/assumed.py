"""What a catch-at-age fit took as given, and what it estimated."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from dash.development.base_component import Component

from mse_app.features.stock.age_fit.evidence import Subject
from mse_app.features.stock.age_fit.figures import LEVELS
from mse_app.features.stock.shown import with_range
from mse_app.ui.cards import card, table
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.choosing import open_terms
from mse_core.fitting.catch_at_age.weighting import Term, terms_of
from mse_core.i18n import N_, _, captioned
from mse_core.models.catch_at_age.summary import with_priors

_CURVES = {"beverton_holt": "Beverton-Holt", "ricker": "Ricker"}
_SHAPES = {
    "logistic": N_("Rises and levels off"),
    "free": N_("Estimated at each age"),
    "fishery": N_("Assumed the same as the fishery's"),
    "spawners": N_("Assumed the same as maturity"),
}


def assumed(subject: Subject) -> list[Component]:
    model = subject.checks.estimate.model
    estimated = open_terms(model, subject.asked)
    whole, each = _("The stock"), _("Fleets and surveys")
    reading = _("The intervals take whatever is assumed as exactly right.")
    header = [_("Parameter"), _("Median (90% interval)"), _("Basis")]
    stock = card(whole, reading, table(header, _of_stock(subject, estimated), whole, stacks=True))
    reading = _("A smaller error, or more fish aged, gives those data more weight in the fit.")
    header = [
        _("Fleet or survey"),
        _("Selectivity"),
        _("Error (log sd)"),
        _("Fish aged (effective)"),
    ]
    rows = _of_sources(subject, estimated)
    return [stock, card(each, reading, table(header, rows, each, stacks=True))]


def _of_stock(subject: Subject, estimated: list[Term]) -> Iterator[list[Any]]:
    checks, model = subject.checks, subject.checks.estimate.model
    data, settings = model.data, model.settings
    for name, draws in (("ssb", checks.course.ssb), ("f", checks.f)):
        yield [f"{subject.series[name][1]}, {data.years[-1]}", _ranged(draws[-1]), _basis(True)]
    mortality = np.average(data.mortality[-1], weights=data.maturity[-1])
    drawn = with_priors(settings, checks.posterior.draws)
    prior = _prior(mortality * settings.mortality_factor, settings.mortality_sd)
    yield [_("Natural deaths of adults (M)"), _ranged(mortality * drawn["mortality_factor"]), prior]
    if curve := _CURVES.get(settings.recruitment):
        prior = _prior(settings.steepness, settings.steepness_sd)
        yield [f"{_('Steepness')} ({curve})", _ranged(drawn["steepness"]), prior]
        sd, basis = settings.recruitment_sd, _basis(Term("recruitment_sd") in estimated)
        yield [_("Variation in recruitment"), numbers.amount(sd, 2), basis]


def _of_sources(subject: Subject, estimated: list[Term]) -> Iterator[list[Any]]:
    model = subject.checks.estimate.model
    weights = {
        term: captioned(_basis(term in estimated), numbers.amount(term.weight(model), 2))
        for term in terms_of(model)
    }
    for at, source in enumerate(subject.checks.residuals):
        shape = model.settings.source(source.name).selectivity
        words = _(_SHAPES[shape]) if isinstance(shape, str) else _basis(False)
        if len(starts := model.data.years[1:][np.diff(model.problem.block[at]) > 0]):
            years = ", ".join(map(str, starts))
            words = _("{shape}, and changes in {years}").format(shape=words, years=years)
        cells = (weights.get(Term(kind, at), numbers.NO_VALUE) for kind in ("sd", "aged"))
        yield [subject.label(source), words, *cells]


def _basis(is_estimated: bool) -> str:
    return _("Estimated") if is_estimated else _("Taken as given")


def _prior(middle: float, sd: float) -> str:
    words = _("Estimated, from a prior about {value}").format(value=numbers.amount(middle, 2))
    return words if sd else _basis(False)


def _ranged(draws: Array) -> Component:
    low, middle, high = map(numbers.amount, np.quantile(draws, LEVELS))
    return with_range(middle, low, high)
