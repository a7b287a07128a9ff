"""Refusing data and settings from which the catch-at-age model could give no answer."""

import numpy as np

from mse_core import limits
from mse_core.errors import InputError, located, look_up
from mse_core.fitting.catch_at_age.data import AgeData, Source
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings, SourceFit
from mse_core.i18n import _

FEWEST_YEARS, FEWEST_AGES = 8, 3
FEWEST_AGED_YEARS, FEWEST_SURVEY_VALUES = 3, 4
_MOST_YEARLY = 900  # Year classes, and an F for each fleet and year.


def check_support(data: AgeData, settings: CatchAtAgeSettings) -> None:
    """Raises InputError, with the reason."""
    years, ages = len(data.years), len(data.ages)
    if years < FEWEST_YEARS or ages < FEWEST_AGES:
        message = _(
            "A model by age needs at least {fewest_years} years and {fewest_ages} ages, and these "
            "data have {years} and {ages}."
        )
        fewest = {"fewest_years": FEWEST_YEARS, "fewest_ages": FEWEST_AGES}
        raise InputError(message.format(**fewest, years=years, ages=ages))
    limits.check(_("Years × fleets"), years * (len(data.fleets) + 1), _MOST_YEARLY)
    if not (data.maturity * data.stock_weight).any(axis=1).all():
        raise InputError(_("In some years no fish spawn. Check maturity and the stock's weights."))
    sources = {source.name: source for source in data.sources}
    for name, fit in settings.sources.items():
        look_up(_("fleet or survey"), name, sources)
        with located(name):
            _check_source(data, sources[name], fit)
    for fleet in data.fleets:
        if not (fleet.total > 0).any():
            raise InputError(_("{name} has no catch. Leave it out.").format(name=fleet.name))
    if not any(_is_shaped(fleet, settings.source(fleet.name)) for fleet in data.fleets):
        message = _(
            "The ages in the catch are known for fewer than {fewest} years, so the model cannot "
            "tell which fish are caught. Add catches by age, or use a model without ages."
        )
        raise InputError(message.format(fewest=FEWEST_AGED_YEARS))
    # Each survey spends one value on its catchability.
    if sum(max((s.total > 0).sum() - 1, 0) for s in data.surveys) < FEWEST_SURVEY_VALUES - 1:
        message = _(
            "Catches alone cannot tell a large stock that is lightly fished from a small one "
            "that is fished hard. Add a survey or a catch rate with at least {fewest} years."
        )
        raise InputError(message.format(fewest=FEWEST_SURVEY_VALUES))


def _is_shaped(fleet: Source, fit: SourceFit) -> bool:
    if fit.selectivity in (None, "logistic", "free"):
        return bool(fleet.is_aged.sum() >= FEWEST_AGED_YEARS)
    return fit.selectivity != "fishery"


def _check_source(data: AgeData, source: Source, fit: SourceFit) -> None:
    shape, ages = fit.selectivity, len(data.ages)
    if isinstance(shape, tuple) and (len(shape) != ages or not np.any(shape)):
        message = _("Its selectivity needs a value for each of the {count} ages, and not all 0.")
        raise InputError(message.format(count=ages), "selectivity")
    if shape in ("logistic", "free") and not source.is_aged.any():
        message = _(
            "It has no ages from which to estimate its selectivity. Give a value for each age, or "
            "else fishery or spawners."
        )
        raise InputError(message, "selectivity")
