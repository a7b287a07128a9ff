"""Settling what the settings leave open: the data's weights, and the shapes of selectivity."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mse_core.fitting.catch_at_age.data import AgeData, Fleet, Source
from mse_core.fitting.catch_at_age.model import Estimate, Model
from mse_core.fitting.catch_at_age.search import from_afar, starts
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.catch_at_age.weighting import USUAL, Term, terms_of

CATCH_SD = 0.05  # Where none is stated. It cannot be estimated, since each year has its own F.
_BLOCK_YEARS = 10
_PRICE = 1.5  # What a parameter must save in cost, to be kept.


def most_flexible(data: AgeData, asked: CatchAtAgeSettings) -> CatchAtAgeSettings:
    """With first guesses at the weights, and wherever it is open, free selectivity in blocks."""
    settings = asked.model_copy(
        update={"recruitment_sd": asked.recruitment_sd or USUAL["recruitment_sd"]}
    )
    for source in data.sources:
        is_fleet, fit = isinstance(source, Fleet), asked.source(source.name)
        usual: dict[str, Any] = {
            "selectivity": (asked.selectivity or "free")
            if source.is_aged.any()
            else _unaged(source),
            "blocks": (_decades(data, source) if asked.blocks is None else asked.blocks) * is_fleet,
            "sd": None if _states(source, "sd") else CATCH_SD if is_fleet else USUAL["sd"],
            "aged": None if _states(source, "aged") else USUAL["aged"],
        }
        open_ones = {name: value for name, value in usual.items() if getattr(fit, name) is None}
        settings = settings.with_source(source.name, **open_ones)
    return settings


def open_terms(model: Model, asked: CatchAtAgeSettings) -> list[Term]:
    """Those whose weight is to be estimated."""

    def is_open(term: Term) -> bool:
        if term.kind == "recruitment_sd":
            return asked.recruitment_sd is None
        source = model.data.sources[term.source]
        is_catch = term.kind == "sd" and isinstance(source, Fleet)
        is_taken = asked.errors == "stated" and _states(source, term.kind)
        return not (is_catch or is_taken or getattr(asked.source(source.name), term.kind))

    return [*filter(is_open, terms_of(model))]


def simplest(estimate: Estimate, asked: CatchAtAgeSettings) -> Estimate:
    """Without the blocks and free shapes that were not asked for, and do not earn their keep."""
    for name, change in _simplifications(estimate.model, asked):
        model = estimate.model
        simpler = Model(model.data, model.settings.with_source(name, **change))
        start = simpler.carried(model, estimate.point)
        tried = [from_afar(simpler, point) for point in (start, next(starts(simpler)))]
        allowed = estimate.cost + _PRICE * (len(model.free) - len(simpler.free))
        good = [each for each in tried if each.is_settled and each.cost < allowed]
        estimate = min(good, key=lambda each: each.cost, default=estimate)
    return estimate


def _simplifications(
    model: Model, asked: CatchAtAgeSettings
) -> Iterator[tuple[str, dict[str, Any]]]:
    for fleet in model.data.fleets:
        is_open = asked.blocks is None and asked.source(fleet.name).blocks is None
        if is_open and model.settings.source(fleet.name).blocks:
            yield fleet.name, {"blocks": ()}
    for source in reversed(model.data.sources):
        fit = asked.source(source.name)
        if not (asked.selectivity or fit.selectivity or fit.flat_from) and source.is_aged.any():
            yield source.name, {"selectivity": "logistic"}


def _states(source: Source, name: str) -> bool:
    return (stated := getattr(source, name)) is not None and bool((stated > 0).any())


def _unaged(source: Source) -> str | tuple[float, ...]:
    """A survey that counts only some ages counts them alike."""
    is_counted = source.weight.sum(axis=0) > 0
    is_partial = not isinstance(source, Fleet) and not is_counted[-1]
    return (1.0,) * len(is_counted) if is_partial else "fishery"


def _decades(data: AgeData, source: Source) -> tuple[int, ...]:
    """Counted back from the last year with ages. The first is at least half as long."""
    years = data.years[source.is_aged]
    return tuple(
        np.sort(years[_BLOCK_YEARS // 2 :][::-1][_BLOCK_YEARS - 1 :: _BLOCK_YEARS]).tolist()
    )
