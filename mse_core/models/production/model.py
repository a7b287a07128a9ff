"""The surplus-production OM: each replicate is one draw from a fit, carried into the future."""

from dataclasses import replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting import FitSettings, store
from mse_core.fitting.doubts import fit_doubts
from mse_core.fitting.draws import PAST_LEVELS, Draws
from mse_core.i18n import N_, _
from mse_core.models.block import Block, History, Outline, Population, Record, Reference
from mse_core.models.fitted import Fitted
from mse_core.models.model import register
from mse_core.models.noise import Noise
from mse_core.models.production.areas import fixed_split_doubts
from mse_core.models.production.continuous import ContinuousPopulation
from mse_core.models.production.yearly import Dynamics, YearlyPopulation
from mse_core.progress import Progress, silent
from mse_core.settings import setting
from mse_core.stocks.stock import Stock


@register
class Production(Fitted):
    """Biomass grows fastest at a middling size, and not at all at its carrying capacity."""

    kind: ClassVar[str] = "production"
    block_size: ClassVar[int] = 8192

    fit: FitSettings
    capacity: float = setting(
        1.0,
        range=(0.3, 1.5),
        limits=(0.01, 100),
        label="Future carrying capacity",
        unit="×",
        help="Multiplies how many fish the sea can hold",
    )

    @property
    def has_shifted(self) -> bool:
        return super().has_shifted or self.capacity != 1

    catch_follows_fish: bool = setting(
        False,
        label="Catch follows the fish",
        help="Shares each year's catch among the areas by their biomass, and not as in the past",
    )
    future_process_sd: float | None = setting(
        None,
        range=(0, 0.5),
        limits=(0, 2),
        label="Future natural variation",
        unit="log sd",
        help="Yearly error in future biomass, in place of the fit's. A bootstrap fit has none",
    )

    def fit_key(self, stock: Stock) -> str:
        return store.fit_key(stock.series, self.fit)

    def fit_and_store(
        self, stock: Stock, seed: int = 1, progress: Progress = silent, folder: Path | None = None
    ) -> None:
        store.fit_and_store(stock, self.fit, seed, progress, folder)

    def stored_fit(self, stock: Stock) -> store.StoredFit:
        """The draws in use, with the settings that made them."""
        if self.refit is not None:
            return store.load_refit(stock, self.refit)
        return store.load_fit(stock, self.fit)

    def ended_indices(self, stock: Stock) -> dict[str, Array]:
        """Without any years that the fit leaves out of an index as unsound."""
        ended, draws = super().ended_indices(stock), self.stored_fit(stock).draws
        for at, name in enumerate(draws.index_names):
            if name in ended and draws.observed is not None:
                ended[name] = np.where(np.isnan(draws.observed[:, at]), np.nan, ended[name])
        return ended

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        is_exact = self.fit.method == "bootstrap" and self.future_process_sd is None
        names = ("process_scale", "process_autocorrelation") if is_exact else ()
        reason = N_("A bootstrap fit has no process error")
        idle = super().inapplicable(outline) | dict.fromkeys(names, reason)
        if len(getattr(self.fit, "areas", ())) < 2:
            idle["catch_follows_fish"] = N_("The model has one area")
        return idle

    def outline(self, stock: Stock) -> Outline:
        stored = self.stored_fit(stock)
        draws = stored.draws
        return Outline(
            first_year=draws.last_year + 1 + len(_known_catches(stock, draws)),
            indices=_current_indices(stock, draws),
            has_past_indices=stock.series is not None,
            early_indices=() if draws.is_continuous else _current_indices(stock, draws),
            warnings=(
                *(fit_doubts(draws, stored.settings, stock.series)),
                *(() if self.catch_follows_fish else fixed_split_doubts(draws)),
            ),
        )

    def build_block(self, stock: Stock, noise: Noise, years: int) -> Block:
        return ProductionBlock(self, stock, noise, years)


class ProductionBlock(Block):
    def __init__(self, model: Production, stock: Stock, noise: Noise, years: int) -> None:
        draws = model.stored_fit(stock).draws
        picks = (noise.uniform("draw") * len(draws.r)).astype(np.intp)

        def picked(values: Array) -> Array:
            return values.take(picks, axis=-1).astype(float)

        self.noise, self.withheld, self.is_continuous = noise, draws.withheld, draws.is_continuous
        known = _known_catches(stock, draws)
        self.record = _record(stock, draws, known)
        r, k, process_sd = picked(draws.r), picked(draws.k), picked(draws.process_sd)
        bmsy, fmsy, points = picked(draws.bmsy), picked(draws.fmsy), stock.manifest.reference_points

        def reference(size: float, speed: float) -> Reference:
            """At equilibrium, biomass is in proportion to K, and F to r."""
            b, f = size * bmsy, speed * fmsy
            return Reference.of(size * k.sum(axis=0), b, f, b * f, points)

        self.past_reference = reference(1, 1)
        self.reference = model.in_use(
            self.past_reference, lambda: reference(model.capacity, model.mean_productivity)
        )

        # The years up to the first decision are history, which the OM's changes do not touch.
        luck = np.exp(process_sd * noise.normal("process before", 1 + len(known)))
        past = Dynamics(
            r=np.broadcast_to(r, luck.shape),
            k=k,
            luck=luck[1:],
            shares=draws.catch_shares,
            shape=None if (draws.shape == 2).all() else picked(draws.shape),
            biomass=picked(draws.next_biomass) * luck[0],
            fell_short=np.zeros(len(picks), bool),
        )
        population = self._population(past)
        biomass, f, catch = np.empty((3, len(known), len(picks)))
        for t, amount in enumerate(known):
            biomass[t] = population.biomass
            population.step(t, np.full(len(picks), amount), catch[t], f[t])
        self.history = History(  # In single precision, or it would outweigh the future.
            np.vstack([draws.biomass.sum(axis=1).take(picks, axis=1), biomass], dtype=np.float32),
            np.vstack([draws.past_f.take(picks, axis=1), f], dtype=np.float32),
            np.broadcast_to(
                np.append(draws.catch.sum(axis=1), known)[:, None],
                (len(draws.catch) + len(known), len(picks)),
            ),
        )

        surveys = []
        for name in _current_indices(stock, draws):
            at = draws.index_names.index(name)
            sd = picked(draws.future_sd[at]) * model.observation_scale
            error = np.exp(sd * noise.normal(f"index {name}", years))
            seen = draws.index_areas[at]
            area = None if seen.all() else int(seen.argmax())
            surveys.append((area, error * picked(draws.q[at]) * model.creep(years)[:, None]))
        growth = r * model.productivity
        if model.bad_year_chance:
            growth = growth * model.bad_years(noise, years)
        future_sd = process_sd if model.future_process_sd is None else model.future_process_sd
        self.dynamics = replace(
            past,
            r=np.broadcast_to(growth, (years, len(picks))),
            crowding=None if (growth == r).all() else r,
            shares=None if model.catch_follows_fish else past.shares,
            k=k * model.capacity,
            luck=np.exp(future_sd * model.process_scale * model.process_deviates(noise, years)),
            biomass=population.by_area,
            fell_short=population.fell_short,
            surveys=tuple(surveys),
        )

    def start(self) -> Population:
        return self._population(self.dynamics)

    def _population(self, dynamics: Dynamics) -> YearlyPopulation | ContinuousPopulation:
        return (ContinuousPopulation if self.is_continuous else YearlyPopulation)(dynamics)

    def past_quantiles(self, levels: Array) -> dict[str, Array]:
        """As for any Block, preceded by any years whose data are withheld.

        Those are interpolated from the stored quantiles, and NaN for a series that has none.
        """
        quantiles = super().past_quantiles(levels)
        if self.withheld is None:
            return quantiles
        for name, recent in quantiles.items():
            earlier = np.full((len(levels), self.withheld.b_bmsy.shape[1]), np.nan)
            if (kept := getattr(self.withheld, name, None)) is not None:
                earlier = np.column_stack([np.interp(levels, PAST_LEVELS, year) for year in kept.T])
            quantiles[name] = np.hstack([earlier, recent])
        return quantiles


def _current_indices(stock: Stock, draws: Draws) -> tuple[str, ...]:
    return tuple(name for name in draws.index_names if stock.index(name).current)


def _known_catches(stock: Stock, draws: Draws) -> Array:
    """The catches from the year after the data up to the first decision."""
    known = stock.manifest.projection.known_catches
    first = draws.last_year + 1
    years = range(first, max(known, default=0) + 1)
    if stock.series is None and not years:
        message = _("A stock with no series.csv needs known_catches to start from {year}.")
        raise InputError(message.format(year=first))
    for year in years:
        if known.get(year, -1) < 0:
            message = _("known_catches needs a catch of 0 or more for {year}.")
            raise InputError(message.format(year=year))
    return np.array([known[year] for year in years], float)


def _record(stock: Stock, draws: Draws, known: Array) -> Record:
    series, names = stock.series, _current_indices(stock, draws)
    catch = np.append(series.catch if series else [], known)
    indices = np.full((len(catch), len(names), 1), np.nan)
    if series and draws.observed is not None:
        for column, name in enumerate(names):
            # Only the years that were fitted are on the scale of the future values.
            is_fitted = np.isfinite(draws.observed[:, draws.index_names.index(name)])
            indices[np.flatnonzero(is_fitted), column, 0] = series.indices[name][is_fitted]
    last_tac = stock.manifest.projection.last_tac
    return Record(
        first_year=draws.last_year + 1 + len(known),
        catch=catch[:, None],
        index_names=names,
        indices=indices,
        last_tac=np.array([catch[-1] if last_tac is None else last_tac]),
        years_after_data=len(known) if series else 0,  # Else they are the only recent catches.
    )
