"""The data as the Bayesian fit reads them, and whether they can support a fit at all."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError, look_up
from mse_core.fitting.bayesian.capacity import check_step
from mse_core.fitting.bayesian.settings import BayesianSettings, IndexFit
from mse_core.i18n import _
from mse_core.stocks.series import Series
from mse_core.stocks.zeros import FLOOR_SHARE, above_zero

FEWEST_YEARS = 5
_FEW_YEARS = 10
_LITTLE_CONTRAST = 1.5  # An index's highest value over its lowest.
# A value at the floor says only that the stock was low: two of these errors reach the lowest level.
_FLOOR_ERROR = -np.log(FLOOR_SHARE) / 2


@dataclass(frozen=True)
class Observations:
    catch: Array  # (years, areas)
    names: tuple[str, ...]
    values: Array  # (years, indices), NaN where missing or left out.
    standard_errors: Array  # (years, indices), 0 where there are none.
    index_areas: Array  # (indices, areas)
    warnings: tuple[str, ...]


def observations(fit: BayesianSettings, series: Series) -> Observations:
    """The catches by area and the chosen indices, with warnings where they say little.

    An index of 0 counts as `above_zero` says, and negative ones are left out. A missing standard
    error takes its index's mean. Raises InputError for data that cannot support a fit.
    """
    indices = fit.index_fits(series)
    if not indices:
        raise InputError(_("A fit needs at least one index of abundance."), "indices")
    if not np.isfinite(series.catch).all() or (series.catch < 0).any():
        raise InputError(_("A fit needs a catch of 0 or more in every year."))
    values = np.column_stack([within_years(series, *item) for item in indices.items()])
    warnings = [
        _('Index "{name}" has negative values, which were left out.').format(name=name)
        for name, column in zip(indices, values.T, strict=True)
        if (column < 0).any()
    ]
    values[~(np.isfinite(values) & (values >= 0))] = np.nan
    found, values = values, above_zero(values)
    warnings += _check_support(series.catch, tuple(indices), values)
    if fit.k_change_year is not None:
        check_step(fit.k_change_year, series.years[np.isfinite(values).any(axis=1)])
    errors = np.zeros_like(values)
    for column, name in enumerate(indices):
        given = series.standard_errors.get(name)
        if fit.use_standard_errors and given is not None and np.isfinite(given).any():
            errors[:, column] = np.nan_to_num(given, nan=float(np.nanmean(given)))
    errors = np.where(values > found, np.hypot(errors, _FLOOR_ERROR), errors)
    sees = [[i.area in (None, area) for area in fit.areas or [None]] for i in indices.values()]
    catch = series.catch[:, None] * _area_shares(fit.areas, series)
    return Observations(
        catch, tuple(indices), values, errors, np.array(sees, float), tuple(warnings)
    )


def within_years(series: Series, name: str, index: IndexFit) -> Array:
    """The index's values, (years,), with NaN outside its `first_year` to `last_year`."""
    years = series.years
    is_kept = (years >= (index.first_year or years[0])) & (years <= (index.last_year or years[-1]))
    return np.where(is_kept, look_up(_("index"), name, series.indices), np.nan)


def _area_shares(areas: tuple[str, ...], series: Series) -> Array:
    """(years, areas). A year with no split is interpolated, or takes the nearest there is."""
    if not areas:
        return np.ones((len(series.years), 1))
    split = np.array([look_up(_("catch area"), area, series.area_catches) for area in areas])
    is_known = split.sum(axis=0) > 0
    if not is_known.any() or (split < 0).any():
        raise InputError(_("Catches by area must be 0 or more, and complete in some year."))
    shares = split[:, is_known] / split[:, is_known].sum(axis=0)
    return np.column_stack([np.interp(series.years, series.years[is_known], s) for s in shares])


def _check_support(catch: Array, names: tuple[str, ...], values: Array) -> list[str]:
    """Refuse data that say nothing about the stock's size, and warn of those that say little."""
    is_seen = np.isfinite(values)
    for name, count in zip(names, is_seen.sum(axis=0), strict=True):
        if count < 2:
            message = _('Index "{name}" needs two values or more in the years fitted. Drop it.')
            raise InputError(message.format(name=name), "indices")
    years = np.flatnonzero(is_seen.any(axis=1))
    if len(years) < FEWEST_YEARS:
        message = _("The indices cover only {count} years. A fit needs at least {fewest}.")
        raise InputError(message.format(count=len(years), fewest=FEWEST_YEARS))
    if not catch.any():
        raise InputError(_("Every catch is 0, so nothing shows how large the stock is."))
    if not catch[years[0] : years[-1]].any():
        message = _(
            "Nothing was caught in the years that the indices cover, so they cannot show how "
            "the stock responds to fishing. Check the years of both."
        )
        raise InputError(message)
    contrast = np.nanmax(values, axis=0) / np.nanmin(values, axis=0)
    if contrast.min() < 1.001:
        message = _('Index "{name}" never changes, so it cannot measure the stock. Drop it.')
        raise InputError(message.format(name=names[contrast.argmin()]), "indices")
    warnings = []
    if contrast.max() < _LITTLE_CONTRAST:
        warnings.append(_("The indices barely change, so the results rest mostly on the priors."))
    if len(years) < _FEW_YEARS:
        message = _("The indices cover only {count} years, so the results rest on the priors.")
        warnings.append(message.format(count=len(years)))
    return warnings
