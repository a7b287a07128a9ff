"""An FLStock. It stores no SSB and no fitted catch, so both follow from its slots.

SSB = sum(stock.n exp(-harvest harvest.spwn - m m.spwn) mat stock.wt)
"""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.assessments import parts
from mse_core.importing.formats.assessments.flr import quants
from mse_core.importing.formats.assessments.flr.quants import counted, in_these, middle, total
from mse_core.importing.formats.assessments.flr.survival import with_survival
from mse_core.importing.formats.assessments.flr.units import Scales, scales_of
from mse_core.importing.formats.assessments.flr.years import assessed_rows
from mse_core.importing.formats.assessments.parts import filled, ratio
from mse_core.models.assessment.accepted import Accepted, Fishing, LastYear, Spawning
from mse_core.numbers import percent
from mse_core.tables.r.objects import RObject
from mse_core.tables.report import Report, quoted, shown

_CENTRING_ROUNDS = 30
_NOTABLE, _LARGE = 0.01, 0.25  # Changes that the centring makes.


def is_stock(found: RObject) -> bool:
    """By its slots, since many classes extend FLStock."""
    return all(slot in found.attributes for slot in ("stock.n", "harvest", "mat", "catch.wt"))


def is_fit(found: RObject) -> bool:
    """Such as an FLSAM, an a4aFit or an FLXSA, which hold the estimates and no biology."""
    return {"stock.n", "harvest"} <= found.attributes.keys() and not is_stock(found)


def is_assessed(found: RObject) -> bool:
    return all((found[slot].array() > 0).any() for slot in ("stock.n", "harvest"))


@dataclass(frozen=True)
class _Slots:
    """Complete, as (years, iterations, seasons, groups, ages). F and M are for a whole season."""

    numbers: Array
    f: Array
    m: Array
    maturity: Array
    stock_weight: Array
    catch_weight: Array
    f_before: Array
    m_before: Array

    def spawners(self) -> Array:
        """(years, iterations, seasons)"""
        alive = self.numbers * np.exp(-self.f * self.f_before - self.m * self.m_before)
        return np.asarray((alive * self.maturity * self.stock_weight).sum(axis=(3, 4)))

    def catch(self) -> Array:
        return total(self.numbers * parts.caught(self.f, self.f + self.m) * self.catch_weight)

    def central(self, season: int, doubts: list[Doubt]) -> "_Slots":
        """One stock for all iterations: their median pattern by age, at their median SSB and catch.

        Medians do not add up, so those by age alone can give an SSB that is several percent off.
        """
        one = _Slots(*(middle(values)[:, None] for values in vars(self).values()))
        spawners, catch = middle(self.spawners()[..., season]), middle(self.catch())
        if all(values.shape[1] == 1 for values in vars(self).values()):
            return one
        given = one
        for _round in range(_CENTRING_ROUNDS):
            more = ratio(spawners, one.spawners()[:, 0, season], 1.0).reshape(-1, 1, 1, 1, 1)
            one = replace(one, numbers=one.numbers * more)
            harder = ratio(catch, one.catch()[:, 0], 1.0).reshape(-1, 1, 1, 1, 1)
            one = replace(one, f=one.f * np.clip(harder, 0.9, 1.1))
        factors = ratio(one.numbers, given.numbers, 1.0), ratio(one.f, given.f, 1.0)
        if (change := np.abs(np.array(factors) - 1).max()) > _NOTABLE:
            sentence = _(
                "The past is the median of the stock's iterations. Its numbers and F were scaled, "
                "by up to {share}, to give their median spawning biomass and catch."
            ).format(share=percent(change, 1))
            gravity = Gravity.MODERATE if change > _LARGE else Gravity.SLIGHT
            doubts.append(Doubt("iterations_centred", gravity, sentence))
        return one


def read_stock(stock: RObject, fit: RObject, report: Report, key: str) -> tuple[Accepted, Scales]:
    """With its numbers and F from `fit`, which may be the stock itself."""
    ages, years = quants.ages_of(stock["m"]), counted(stock["m"], quants.YEAR)
    numbers, f = in_these(fit["stock.n"], years), in_these(fit["harvest"], years)
    if f.shape[3] > numbers.shape[3] == 1:  # An FLSAM has its fleets as areas.
        f = f.sum(axis=3, keepdims=True)
    weights = middle(in_these(stock["stock.wt"], years))
    rows, doubts = assessed_rows(years, middle(numbers), middle(f), weights, report, key)
    years, (_years, iterations, seasons, groups, size) = years[rows], numbers.shape
    slots = _completed(stock, years, numbers[rows], f[rows], doubts)
    slots = _as_rates(slots, fit["harvest"]["units"].text, doubts)
    entry = np.argmax(middle(slots.numbers)[..., 0].sum(axis=0) > 0, axis=0)
    season = _spawning_season(stock, slots, doubts)
    one = _Slots(*(values[:, 0] for values in vars(slots.central(season, doubts)).values()))
    dead, reported = middle(slots.catch()), reported_catch(stock, years)
    scales = scales_of(stock, fit, dead, reported, doubts)
    split = parts.split_catch(
        one.catch_weight * scales.catch_weight,
        _landed(stock, years),
        *(_middle(stock, f"{kind}.wt", years) for kind in ("landings", "discards")),
    )
    rates, landed, kept, thrown = (values[:, :, None] for values in (one.f * seasons, *split))

    def at_start(values: Array) -> Array:
        """From (..., seasons, groups, ages), with recruits as they enter."""
        start = values[..., 0, :, :].copy()
        start[..., 0] = values[..., entry, np.arange(groups), 0]
        return start * scales.numbers

    last = at_start(slots.numbers[-1])
    last = last[np.isfinite(last).all(axis=(1, 2)) & last.any(axis=(1, 2))]
    ends = dict(zip(stock["range"].names, stock["range"].array(), strict=False))
    fbar = np.array([ends.get(name, np.nan) for name in ("minfbar", "maxfbar")])
    youngest, oldest = np.clip(np.where(np.isnan(fbar), ages[[0, -1]], fbar), ages[0], ages[-1])
    if len(stock["m"].labels(quants.AREA)) > 1:
        doubts.append(parts.movement_doubt())
    accepted = Accepted(
        source=f"FLR ({shown(fit.kind, 30)})",
        years=years,
        ages=ages,
        groups=quants.group_names(stock["m"]),
        steps=np.full(seasons, 1 / seasons),
        entry_step=entry,
        numbers=at_start(one.numbers),
        mortality=one.m * seasons,
        stock_weight=one.stock_weight[:, 0] * scales.stock_weight,
        maturity=one.maturity[:, season],
        spawning=Spawning(
            (one.maturity * one.stock_weight)[:, season] * scales.stock_weight,
            one.f_before[:, season],
            one.m_before[:, season],
            season,
        ),
        fishing=Fishing(("all",), rates, landed, kept, thrown),
        fbar_ages=(int(youngest), int(oldest)),
        ssb=middle(slots.spawners()[..., season]) * scales.biomass,
        dead_catch=dead * scales.numbers * scales.catch_weight,
        reported_catch=np.where((reported == 0) & (dead > 0), np.nan, reported) * scales.catch,
        states_ssb=False,
        last_year=LastYear(
            _covariance(fit, int(years[-1]), groups * size),
            np.moveaxis(last, 0, -1) if iterations > 1 and np.ptp(last, axis=0).any() else None,
        ),
        survival_sd=_survival_sd(fit),
        doubts=tuple(doubts),
    )
    return with_survival(accepted, bool(ends.get("plusgroup") == ages[-1])), scales


def reported_catch(stock: RObject, years: Array) -> Array:
    """The first to be there of `catch`, its numbers times its weights, and `landings`."""

    def summed(slot: str) -> Array:
        return middle(total(in_these(stock[slot], years)))

    product = total(_middle(stock, "catch.n", years) * _middle(stock, "catch.wt", years))
    found = summed("catch")
    if not (found > 0).any():
        found = product
    if not (found > 0).any():
        found = summed("landings") + np.nan_to_num(summed("discards"))
    return found


def _middle(stock: RObject, slot: str, years: Array) -> Array:
    return middle(in_these(stock[slot], years))


def _landed(stock: RObject, years: Array) -> Array:
    """`catch.n` may be fitted where the other two are observed, so it comes second."""
    kept, thrown, both = (
        _middle(stock, f"{x}.n", years) for x in ("landings", "discards", "catch")
    )
    if not (kept > 0).any():
        return np.ones_like(kept)
    return ratio(kept, np.where(np.isnan(thrown), both, kept + thrown), np.nan)


def _completed(
    stock: RObject, years: Array, numbers: Array, f: Array, doubts: list[Doubt]
) -> _Slots:
    """A gap matters only where there are fish, or for the catch's weights where some are caught."""
    is_lost = np.isnan(numbers).all(axis=(2, 3, 4), keepdims=True)  # An iteration that failed.
    numbers, f, gaps = np.where(is_lost, np.nan, np.nan_to_num(numbers)), np.nan_to_num(f), []

    def complete(slot: str, matters: Array, otherwise: Array | float = np.nan) -> Array:
        given = in_these(stock[slot], years)
        parts.check_size(1, 1, int(np.prod(np.broadcast_shapes(given.shape, numbers.shape))))
        values = filled(given, otherwise)
        if (np.isnan(values) & matters).any():
            message = _('The slot "{slot}" is empty at some age in every year. Fill it in.')
            raise InputError(message.format(slot=slot))
        gaps.extend([slot] * bool((np.isnan(given) & matters).any()))
        return np.nan_to_num(values)

    is_alive = numbers > 0
    is_annual = is_alive & (numbers.shape[2] == 1)  # A season with no spawning is often left empty.
    maturity = complete("mat", is_annual)
    weight = complete("stock.wt", is_alive & (maturity > 0))
    slots = _Slots(
        numbers,
        f,
        complete("m", is_alive),
        maturity,
        weight,
        complete("catch.wt", is_alive & (f > 0), weight),
        *(complete(f"{x}.spwn", is_annual & (maturity > 0), 0.0) for x in ("harvest", "m")),
    )
    if gaps:
        sentence = _("Gaps in {slots} were filled from the nearest years, or with usual values.")
        doubts.append(Doubt("slots_filled", Gravity.SLIGHT, sentence.format(slots=quoted(gaps))))
    return slots


def _as_rates(slots: _Slots, unit: str, doubts: list[Doubt]) -> _Slots:
    if unit.strip().lower() == "f":
        return slots
    if unit.strip().lower() != "hr":
        sentence = _('The unit of "harvest" is "{unit}". It was taken to be F.').format(
            unit=shown(unit)
        )
        doubts.append(Doubt("harvest_unit", Gravity.SLIGHT, sentence))
        return slots
    sentence = _("The stock holds harvest rates. Each became the F that catches that share.")
    doubts.append(Doubt("harvest_rates", Gravity.MODERATE, sentence))
    return replace(slots, f=parts.f_that_catches(*np.broadcast_arrays(slots.f, slots.m)))


def _spawning_season(stock: RObject, slots: _Slots, doubts: list[Doubt]) -> int:
    """The first that has mature fish, among those that have a time of spawning."""
    has_spawners = np.nansum(slots.spawners(), axis=(0, 1)) > 0
    is_timed = np.isfinite(quants.values_of(stock["m.spwn"])).any(axis=(0, 1, 3, 4))
    seasons = np.flatnonzero(has_spawners & (is_timed | ~is_timed.any()))
    if not seasons.size:
        raise InputError(_('No fish of this stock is mature. Check "mat" and "stock.wt".'))
    if seasons.size > 1:
        sentence = _("Several seasons have spawners. Spawning biomass is that of season {season}.")
        advice = _('To choose another, set "mat" to 0 in the rest.')
        sentence = sentence.format(season=seasons[0] + 1)
        doubts.append(Doubt("spawning_season", Gravity.MODERATE, sentence, advice))
    return int(seasons[0])


def _covariance(fit: RObject, year: int, size: int) -> Array | None:
    """An FLSAM has that of log numbers in its last two years."""
    back = int(counted(fit["stock.n"], quants.YEAR)[-1]) - year
    name = {0: "lastLogN", 1: "beforeLastLogN"}.get(back)
    where = np.flatnonzero([label == name for label in fit["rescov"].labels(0)])
    return parts.usable(fit["rescov"].array()[np.ix_(where, where)], size) if where.size else None


def _survival_sd(fit: RObject) -> float:
    names, keys = fit["params"]["name"], fit["control"]["logN.vars"].array().astype(int)
    labels = names.strings or [names["levels"].strings[int(at) - 1] for at in names.array()]
    log_sds = fit["params"]["value"].array()[np.array(labels) == "logSdLogN"] if labels else ()
    return parts.root_mean_square(np.take(log_sds, keys[1:] - keys.min())) if len(log_sds) else 0.0
