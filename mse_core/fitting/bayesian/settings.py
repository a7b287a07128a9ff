"""The settings of the Bayesian state-space fit."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mse_core.arrays import Array
from mse_core.errors import InputError, look_up
from mse_core.fitting.bayesian import capacity
from mse_core.fitting.priors import Prior, fixed, log_uniform, lognormal, uniform
from mse_core.i18n import _
from mse_core.settings import Interval, Settings
from mse_core.stocks.series import Series

USUAL_K_CHANGE = lognormal(1, 0.7)  # 95% from a quarter to four times.
K_WALK_SDS = 0.001, 0.3  # The limits to the sd of the yearly steps in ln K.


class IndexFit(Settings):
    """How one index is fitted. `q` and `sd` are priors; or name an index whose value it shares."""

    q: Prior | None = None
    sd: Prior | None = None
    same_q_as: str | None = None
    same_sd_as: str | None = None
    first_year: int | None = None
    last_year: int | None = None
    area: str | None = None  # Left out, the index observes the sum of the areas.


def check_depletion(year: int, ends: Interval) -> None:
    if not 0.001 <= ends[0] < ends[1] <= 2:
        message = _(
            "The depletion in {year} needs two different shares of the unfished size, the lower "
            "first, from 0.001 to 2 (0.1% to 200%)."
        )
        raise InputError(message.format(year=year), "depletion")


def check_year(year: int, years: Array) -> None:
    if not years[0] <= year <= years[-1]:
        message = _(
            "A depletion is given for {year}. Choose a year of the data: {first} to {last}."
        )
        raise InputError(message.format(year=year, first=years[0], last=years[-1]), "depletion")


def prior_from_cv(values: Array) -> Prior:
    """Uniform from CV to 3 CV, where CV is the sample sd of an index's values over their mean."""
    cv = float(np.nanstd(values, ddof=1, dtype=float) / np.nanmean(values, dtype=float))
    return uniform(*(float(f"{end:.4g}") for end in (cv, 3 * cv)))  # As the refit form shows them.


class BayesianSettings(Settings):
    method: Literal["bayesian"] = "bayesian"
    k: Prior  # Of each area. Where K changes, this and `msy` are about today's.
    k_change_year: int | None = None  # The first year of today's K.
    k_change: Prior | None = None  # Today's K over that before. Left out, USUAL_K_CHANGE.
    k_walk_sd: float | None = Field(None, ge=K_WALK_SDS[0], le=K_WALK_SDS[1])
    r: Prior | None = None
    msy: Prior | None = None  # In place of `r`, or as well: then the three priors multiply.
    max_r: float = Field(3.0, gt=0)  # Bounds r where it has no prior.
    shape: Prior = fixed(2)
    first_depletion: Prior = uniform(0.1, 1.5)
    depletion: dict[int, Interval] = Field(default_factory=dict)  # By year, B/K's 95% range.
    process_sd: Prior = uniform(0, 1)
    catch_follows_stock: bool = False  # Estimates how far it does, and so learns from the catches.
    q: Prior = log_uniform(1e-20, 1e20)  # For each index that has none of its own.
    sd: Prior = uniform(0.01, 3)
    sd_from_cv: bool = False  # Replaces every prior on an sd: see `prior_from_cv`.
    indices: dict[str, IndexFit] | None = None  # Left out, all that the series has.
    areas: tuple[str, ...] = Field((), max_length=8)  # Each needs a column catch.AREA.
    use_standard_errors: bool = True
    effective_draws: int = Field(400, ge=400, le=3000)
    time_limit: float = Field(60.0, gt=0, le=3600)  # Seconds.

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.r is None and self.msy is None:
            raise InputError(_("Give a prior for r, for msy, or for both."), "r")
        if self.r and self.msy and self.msy.is_fixed:
            raise InputError(_("A fixed msy settles r, given k. Leave out the prior for r."), "r")
        if self.k_change_year is not None and self.k_walk_sd:
            raise InputError(_("K can change in one year or drift, but not both."), "k_walk_sd")
        if self.k_change and self.k_change_year is None:
            raise InputError(_("A prior for k_change needs a k_change_year."), "k_change")
        for year, ends in self.depletion.items():
            check_depletion(year, ends)
        indices = self.indices or {}
        for name, index in indices.items():
            if index.area is not None:
                look_up(_("area"), index.area, dict.fromkeys(self.areas))
            for kind in ("q", "sd"):
                if (other := getattr(index, f"same_{kind}_as")) is None:
                    continue
                owner = look_up(_("index"), other, indices)
                if getattr(index, kind) or getattr(owner, f"same_{kind}_as"):
                    message = _(
                        'Index "{name}" can share {kind} only if it has no prior of its own, '
                        "and only with an index that does not itself share."
                    )
                    raise InputError(message.format(name=name, kind=kind), "indices")
        return self

    def index_fits(self, series: Series) -> dict[str, IndexFit]:
        if self.indices is None:
            return dict.fromkeys(series.indices, IndexFit())
        return self.indices

    def owner(self, kind: str, index: str) -> str:
        """The index whose "q" or "sd" this one uses: usually itself."""
        return getattr((self.indices or {}).get(index), f"same_{kind}_as", None) or index

    def priors(
        self, index_names: tuple[str, ...], observed: Array | None = None
    ) -> dict[str, Prior]:
        """Each parameter's prior, named as in Draws.

        Those from a CV are left out without the `observed` values, (years, indices).
        """
        areas = [f".{area}" for area in self.areas] or [""]
        priors = {name: prior for name in ("r", "msy") if (prior := getattr(self, name))}
        priors |= {"shape": self.shape, "process_sd": self.process_sd}
        priors |= {f"k{area}": self.k for area in areas}
        priors |= {f"first_depletion{area}": self.first_depletion for area in areas}
        for kind in ("q", "sd"):
            for at, name in enumerate(index_names):
                if self.owner(kind, name) != name:
                    continue
                if kind == "q" or not self.sd_from_cv:
                    own = getattr((self.indices or {}).get(name), kind, None)
                    priors[f"{kind}.{name}"] = own or getattr(self, kind)
                elif observed is not None:
                    priors[f"sd.{name}"] = prior_from_cv(observed[:, at])
        if self.k_change_year is not None:
            priors["k_change"] = self.k_change or USUAL_K_CHANGE
        return priors

    def sampled(
        self, index_names: tuple[str, ...], observed: Array, years: Array
    ) -> dict[str, Prior]:
        """Those that the sampler keeps, in its order. Where r is one of them, MSY follows."""
        left_out = ("k_change", "msy") if self.r else ("k_change",)
        kept = {n: p for n, p in self.priors(index_names, observed).items() if n not in left_out}
        return kept | {f"k_change.{n}": p for n, p in enumerate(self.k_changes(years).priors)}

    def k_changes(self, years: Array) -> capacity.Changes:
        if self.k_change_year is not None:
            return capacity.step(years, self.k_change_year, self.k_change or USUAL_K_CHANGE)
        return capacity.walk(years, self.k_walk_sd) if self.k_walk_sd else capacity.steady(years)

    def stated_depletion(self, years: Array) -> Array:
        """(years, 2): the mean and precision of the normal prior on ln B/K, or 0 where none.

        The stated range is two standard deviations either side of the mean.
        """
        stated = np.zeros((len(years), 2))
        for year, (low, high) in self.depletion.items():
            check_year(year, years)
            stated[year - years[0]] = math.log(low * high) / 2, (4 / math.log(high / low)) ** 2
        return stated

    def without_index(self, name: str, series: Series) -> Self:
        """These settings less one index. Any that shared its q or sd go on sharing the prior."""
        kept = dict(self.index_fits(series))
        dropped = look_up(_("index"), name, kept)
        del kept[name]
        for kind in ("q", "sd"):
            heirs = [other for other in kept if self.owner(kind, other) == name]
            for heir in heirs:
                is_first = heir == heirs[0]
                kept[heir] = kept[heir].changed(
                    {
                        kind: getattr(dropped, kind) if is_first else None,
                        f"same_{kind}_as": None if is_first else heirs[0],
                    }
                )
        return self.changed({"indices": kept})
