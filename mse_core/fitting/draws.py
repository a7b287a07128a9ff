"""What a fit hands to the production model: joint draws of parameters and states."""

from dataclasses import dataclass, field

import numpy as np

from mse_core.arrays import Array

PAST_LEVELS = (0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975)


@dataclass(frozen=True, eq=False)
class Draws:
    """The last axis of each parameter is the draw. Chains follow one another along it."""

    last_year: int
    biomass: Array  # (years, areas, draws), at the start of each year up to `last_year`.
    catch: Array  # (years, areas)
    r: Array
    k: Array  # (areas, draws). Where K has changed, today's: the reference points follow from it.
    shape: Array
    process_sd: Array
    index_names: tuple[str, ...]
    index_areas: Array  # (indices, areas): 1 where the index observes the area, else 0.
    q: Array  # (indices, draws)
    sd: Array  # (indices, draws)
    next_biomass: Array  # (areas, draws), a year after `last_year`, before any process error.
    f: Array | None = None  # (years, draws), given only by a continuous-time fit.
    observed: Array | None = None  # (years, indices): the values fitted, NaN elsewhere.
    standard_errors: Array | None = None  # Like `observed`; their variance adds to that of `sd`.
    first_depletion: Array | None = None  # (areas, draws): B/K at first, before process error.
    area_names: tuple[str, ...] = ()  # Empty for one area.
    chains: int = 0  # 0 for a bootstrap.
    estimate: dict[str, float] = field(default_factory=dict)  # A best fit, as in `parameters`.
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    withheld: "Withheld | None" = None
    k_shares: Array | None = None  # (years, draws): each year's K over `k`, where it has changed.

    @property
    def is_continuous(self) -> bool:
        return self.f is not None

    @property
    def years(self) -> Array:
        count = self.withheld.b_bmsy.shape[1] if self.withheld else len(self.catch)
        return np.arange(self.last_year - count + 1, self.last_year + 1)

    @property
    def bmsy(self) -> Array:
        """Bmsy of all areas together, (draws,), in the unit of the catches."""
        return self.k.sum(axis=0, dtype=float) * bmsy_share(self.shape)

    @property
    def past_k(self) -> Array:
        """Each year's K, shaped like `biomass`."""
        shares = 1 if self.k_shares is None else self.k_shares[:, None]
        return np.broadcast_to(self.k * shares, (len(self.years), *self.k.shape))

    @property
    def fmsy(self) -> Array:
        """Fmsy = r / shape, per year, (draws,)."""
        return self.r / self.shape.astype(float)

    @property
    def past_f(self) -> Array:
        """F per year, (years, draws). In a discrete-time fit, catch over start-of-year biomass."""
        if self.f is not None:
            return self.f
        return self.catch.sum(axis=1, keepdims=True) / self.biomass.sum(axis=1)

    @property
    def catch_shares(self) -> Array:
        """Each area's share of a TAC, (areas,): its share of the last five years' catch.

        If nothing was caught in those years, all years count.
        """
        if self.withheld:
            return self.withheld.catch_shares
        recent = self.catch[-5:] if self.catch[-5:].any() else self.catch
        return recent.sum(axis=0, dtype=float) / recent.sum(dtype=float)

    @property
    def future_sd(self) -> Array:
        """The log-sd of each index's future values, (indices, draws).

        It is sqrt(sd^2 + mean(se^2)), over the standard errors of the last five observations.
        """
        if self.standard_errors is None or self.observed is None:
            return self.sd
        seen = np.isfinite(self.observed.T)
        recent = [
            np.mean(se[s][-5:] ** 2) for se, s in zip(self.standard_errors.T, seen, strict=True)
        ]
        return np.sqrt(self.sd**2 + np.array(recent)[:, None])

    def parameters(self) -> dict[str, Array]:
        """Every reported quantity by name, each (draws,).

        `f_fmsy` is for `last_year`. `b_bmsy` is for the start of that year, or of the next in a
        continuous-time fit. Both are left out where the data are withheld. `k_change` is
        today's K over the first year's.
        """
        named = {"r": self.r, "k": self.k.sum(axis=0), "msy": self.bmsy * self.fmsy}
        named["process_sd"] = self.process_sd
        if not self.withheld:
            latest = self.next_biomass if self.is_continuous else self.biomass[-1]
            named["b_bmsy"] = latest.sum(axis=0) / self.bmsy
            named["f_fmsy"] = self.past_f[-1] / self.fmsy
        if self.k_shares is not None:
            named["k_change"] = 1 / self.k_shares[0]
        if (self.shape != 2).any():
            named["shape"] = self.shape
        for area, name in enumerate(self.area_names or ("",)):
            if name:
                named[f"k.{name}"] = self.k[area]
            if self.first_depletion is not None:
                named[f"first_depletion.{name}".rstrip(".")] = self.first_depletion[area]
        for kind, values in (("q", self.q), ("sd", self.sd)):
            named |= {f"{kind}.{n}": v for n, v in zip(self.index_names, values, strict=True)}
        return named


@dataclass(frozen=True, eq=False)
class Withheld:
    """All that is kept of the past where the data may not be passed on."""

    b_bmsy: Array  # (PAST_LEVELS, years)
    f_fmsy: Array
    catch_shares: Array
    status: dict[str, dict[str, float]]  # The summaries of the latest b_bmsy and f_fmsy.


def bmsy_share(shape: Array) -> Array:
    """Bmsy/K of the Pella-Tomlinson curve: shape^(-1 / (shape - 1)).

    That is 1/2 at Schaefer's shape of 2, and 1/e in the limit at Fox's shape of 1.
    """
    excess = np.asarray(shape, float) - 1
    ratio = np.divide(np.log1p(excess), excess, out=np.ones_like(excess), where=excess != 0)
    return np.exp(-ratio)
