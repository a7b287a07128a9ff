"""The data by age with which a run begins: the stock's own, or simulated from the OM's past."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.data import AgeData, Fleet, Source, Survey
from mse_core.fitting.catch_at_age.folder import age_data, has_age_data
from mse_core.models.age.model import AgeStructured
from mse_core.models.age_data.ageing import aged
from mse_core.models.age_data.summing import summed
from mse_core.models.assessment.basis import basis_of
from mse_core.models.assessment.model import Assessment
from mse_core.models.assessment.replay import side_by_side
from mse_core.models.block import Block, Record
from mse_core.models.ensemble import Ensemble
from mse_core.stocks.series import CATCH

# Of simulated data. Older years and ages add much to a fit's time, and little to its answer.
MOST_YEARS, MOST_AGES = 50, 25
RECENT = 5  # Years, whose mean stands for later ones.
_STILL_AGED = 10  # Years. A source with no ages for so long has none in the future.
_UNSEEN = 1e-9  # Of the most that a fish adds to a survey.
_Part = TypeVar("_Part", AgeData, Fleet, Survey)


def real_data(ensemble: Ensemble) -> AgeData | None:
    """The folder's data before the run, if they are of the OM's own ages, fleets and surveys."""
    stock, model, outline = ensemble.stock, ensemble.model, ensemble.outline
    if not (isinstance(model, Assessment) and has_age_data(stock)):
        return None
    data, accepted = age_data(stock).until(outline.first_year - 1), model.accepted(stock)
    fleets = tuple(fleet.name for fleet in data.fleets)
    is_alike = len(data.years) and np.array_equal(data.ages, accepted.ages)
    is_alike = is_alike and (len(fleets) == 1 or fleets == accepted.fishing.fleets)
    return data if is_alike and {*outline.indices} <= {s.name for s in data.surveys} else None


def past_data(ensemble: Ensemble, block: Block, fish_aged: float) -> list[AgeData]:
    """For each of the block's futures, or one that they share, up to the year before the run.

    Catches and indices are those of the Record, as every other rule sees them.
    """
    model, record = ensemble.model, block.record
    if real := real_data(ensemble):
        return [_as_recorded(real, record, 0)]
    simulate = _of_assessment if isinstance(model, Assessment) else _of_life_history
    pasts = simulate(ensemble, block, fish_aged)
    return [_as_recorded(past, record, future) for future, past in enumerate(pasts)]


def extended(data: AgeData, last_year: int) -> AgeData:
    """With years that have the recent biology and errors, and no observations as yet."""
    more = last_year - int(data.years[-1])

    def longer(part: _Part, **rows: Array | float) -> _Part:
        changes: dict[str, Any] = {}
        arrays: dict[str, Array] = {
            n: v for n, v in vars(part).items() if isinstance(v, np.ndarray)
        }
        for name in arrays.keys() - {"years", "ages"}:
            past: Array = arrays[name]
            row = rows[name] if name in rows else past[-RECENT:].mean(axis=0)
            changes[name] = np.concatenate([past, np.full((more, *past.shape[1:]), row)])
        return replace(part, **changes)

    def unseen(source: Source) -> dict[str, Array | float]:
        rows = np.flatnonzero(source.total != 0)[-_STILL_AGED:]  # A closure has no fish to age.
        lately = source.at_age[rows][source.is_aged[rows]]
        return {"total": np.nan, "at_age": np.where(np.isfinite(lately).any(axis=0), 0, np.nan)}

    return replace(
        longer(data),
        years=np.arange(data.years[0], last_year + 1),
        fleets=tuple(longer(fleet, **unseen(fleet)) for fleet in data.fleets),
        surveys=tuple(longer(survey, **unseen(survey)) for survey in data.surveys),
    )


def _recorded(values: Array, record: Record, years: Array, future: int) -> Array:
    """One future's column of a Record's series, in these years."""
    return values[years - record.first_year, ..., min(future, values.shape[-1] - 1)]


def _as_recorded(data: AgeData, record: Record, future: int) -> AgeData:
    """Later catches are shared out, and raised for discards, as in the last years of fishing."""
    data = extended(data, record.first_year - 1)
    totals = np.array([fleet.total for fleet in data.fleets])
    catch = _recorded(record.catch, record, data.years, future)
    known = np.flatnonzero(np.isfinite(totals.sum(axis=0) + catch))
    fished = known[catch[known] > 0][-RECENT:]
    shares = totals[:, fished].sum(axis=1) / max(catch[fished].sum(), 1e-300)
    later = np.s_[:, known[-1] + 1 :]
    totals[later] = np.where(np.isnan(totals), np.outer(shares, catch), totals)[later]
    indices = _recorded(record.indices, record, data.years, future).T
    by_name = dict(zip(record.index_names, indices, strict=True))
    return replace(
        data,
        fleets=tuple(replace(f, total=total) for f, total in zip(data.fleets, totals, strict=True)),
        surveys=tuple(replace(s, total=by_name.get(s.name, s.total)) for s in data.surveys),
    )


def _of_assessment(ensemble: Ensemble, block: Block, fish_aged: float) -> list[AgeData]:
    """Every future samples the ages of the one past that the assessment gives."""
    assert isinstance(ensemble.model, Assessment)
    basis, record = basis_of(ensemble.stock, ensemble.model), block.record
    accepted, end = basis.past.accepted, min(basis.start, basis.past.fished)
    rows, ages = np.arange(end)[-MOST_YEARS:], accepted.ages[:MOST_AGES].astype(int)
    life, numbers, f = side_by_side(accepted)
    in_stock = np.broadcast_to(accepted.stock_weight, (len(f), *accepted.numbers.shape[1:]))
    weighed = [(s.weight.T, s.timing) for s in basis.surveys]
    past = summed(life, 0, numbers, f, [*weighed, (in_stock.reshape(len(f), -1).T, 0)], len(ages))
    years, stock_weight = accepted.years[rows].astype(int), past.surveyed[-1] / past.numbers

    def yearly(values: Array) -> Array:
        return values.T[rows]

    def sampled(name: str, fish: Array) -> Array:
        """(futures, years, ages)."""
        pairs = zip(yearly(fish)[..., None], years.tolist(), strict=True)
        each = [aged(row, fish_aged, block.noise, name, year) for row, year in pairs]
        return np.array(each).transpose(2, 0, 1)

    catch = _recorded(record.catch, record, years, 0)
    if ensemble.outline.counts_landings:
        catch = catch / past.landed_share[rows]
    weight, in_catch = yearly(past.catch_weight), sampled(CATCH, past.caught * (f > 0))
    fleet = Fleet(CATCH, catch, weight, in_catch[0], landed=yearly(past.landed))
    surveys, indices = [], _recorded(record.indices, record, years, 0).T
    for survey, parts, index in zip(basis.surveys, past.surveyed[:-1], indices, strict=True):
        seen = yearly(parts / past.numbers)
        each = stock_weight if _is_weighed(seen, yearly(stock_weight)) else np.ones(parts.shape)
        each = each * (seen > _UNSEEN * seen.max()).any(axis=0)[:, None]
        at_age = sampled(survey.name, parts / np.where(each > 0, each, np.inf))
        at_age = np.where(np.isfinite(index)[:, None] & (yearly(each) > 0), at_age, np.nan)
        made = Survey(survey.name, index, yearly(each), at_age[0], timing=survey.timing)
        surveys.append((made, at_age))
    mortality, spawning = yearly(past.mortality), yearly(past.spawning_weight)
    biology = np.ones(spawning.shape), spawning, yearly(past.f_before), yearly(past.m_before)
    return [
        AgeData(
            *(years, ages, mortality, *biology),
            fleets=(replace(fleet, at_age=in_catch[future]),),
            surveys=tuple(replace(survey, at_age=each[future]) for survey, each in surveys),
            has_plus_group=accepted.has_plus_group or len(ages) < len(accepted.ages),
        )
        for future in range(block.noise.replicates)
    ]


def _is_weighed(seen: Array, stock_weight: Array) -> bool:
    """Whether a survey is in weight and not numbers, from what each fish adds, (years, ages).

    Assessments keep only the product of selectivity and weight. The unit is taken to be that which
    leaves selectivity the more level, over the years and the older ages.
    """
    counted = np.flatnonzero((seen > _UNSEEN * seen.max()).all(axis=0) & stock_weight.all(axis=0))
    older = np.s_[:, counted[len(counted) // 3 :]]
    logs = np.log(seen[older])
    return bool(logs.size and np.var(logs - np.log(stock_weight[older])) < np.var(logs))


def _of_life_history(ensemble: Ensemble, block: Block, fish_aged: float) -> list[AgeData]:
    """Each future has its own past and weights, but knows only the typical M.

    Its indices are catch rates, which have the fishery's selectivity and no ages of their own.
    """
    model, stock, record, noise = ensemble.model, ensemble.stock, block.record, block.noise
    assert isinstance(model, AgeStructured)
    fish, typical = model.fish(stock, block, 1), model.typical(stock)
    first, end = record.first_year - len(record.catch), len(record.catch) - record.years_after_data
    rows, count = np.arange(end)[-MOST_YEARS:], min(len(fish.ages), MOST_AGES)
    caught = fish.past_caught[rows].swapaxes(0, 1) + 1e-30

    def folded(values: Array) -> Array:
        return np.concatenate([values[: count - 1], [sum(values[count - 1 :])]])

    def mean(weights: Array) -> Array:
        """(futures, years, ages). The oldest ages are fished alike, so the catch weighs them."""
        return (folded(caught * weights.swapaxes(0, 1)) / folded(caught)).T

    in_catch = mean(fish.past_weights[0])
    spawning = mean(fish.past_weights[1] * typical.maturity[:, None])
    samples = folded(caught * (block.history.catch[rows] > 0)).swapaxes(0, 1)
    pairs = zip(samples, (first + rows).tolist(), strict=True)
    at_age = np.array([aged(row, fish_aged, noise, CATCH, year) for row, year in pairs])
    every, unseen = np.ones((len(rows), count)), np.full((len(rows), count), np.nan)
    pasts = []
    for future, weight in enumerate(in_catch):
        catch = _recorded(record.catch, record, first + rows, future)
        fleet = Fleet(CATCH, catch, weight, at_age[..., future])
        surveys = (Survey(n, unseen[:, 0], weight, unseen, timing=0.5) for n in record.index_names)
        biology = typical.mortality[:count] * every, every, spawning[future], 0 * every, 0 * every
        ages = fish.ages[:count].astype(int)
        pasts.append(AgeData(first + rows, ages, *biology, (fleet,), tuple(surveys)))
    return pasts
