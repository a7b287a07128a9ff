"""Where a stock stands under one OM, and how it got there."""

from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from mse_app.results import summaries
from mse_app.results.summaries import MEDIAN
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.scoring.status import is_above, is_below
from mse_core.decisions.study import Study
from mse_core.doubts import is_status_unknown
from mse_core.i18n import N_, _
from mse_core.models.block import Block
from mse_core.models.ensemble import Ensemble, RunSize
from mse_core.models.production.model import Production
from mse_core.stocks.stock import Stock

_REPLICATES = 2000  # Enough for chances to the nearest point, and quick for a page of cards.


class Zone(Enum):
    CRITICAL = N_("Below its limit")
    CAUTIOUS = N_("Low")
    HEALTHY = N_("Healthy")

    @property
    def label(self) -> str:
        return self.value


@dataclass(frozen=True)
class StockStatus:
    """Quantiles are at FAN_LEVELS, along the first axis."""

    first_year: int
    fans: dict[str, Array]  # Up to `year` for biomass and b_bmsy; `fishing_year` for f_fmsy.
    reference: dict[str, Array]  # Named as in Reference.
    limit: float  # Blim over Bmsy.
    upper_reference: float
    zone_chances: dict[Zone, float]
    # Each replicate's latest B/Bmsy and F/Fmsy; None where the past is kept only as quantiles.
    latest: Array | None
    notes: tuple[str, ...]
    is_known: bool  # False where the data cannot tell the status, whatever the figures say.
    chances: dict[str, Array]  # Of being above "blim" and "bmsy", by year as for b_bmsy.

    @property
    def year(self) -> int:
        return self.years("b_bmsy")[-1]

    @property
    def fishing_year(self) -> int:
        return self.years("f_fmsy")[-1]

    @property
    def b_bmsy(self) -> Array:
        """The median, by year."""
        return self.fans["b_bmsy"][MEDIAN]

    @property
    def is_uncertain(self) -> bool:
        """False for an assessment's history, which comes without its error."""
        return bool(np.ptp(self.fans["b_bmsy"][:, -1]) > 1e-6)

    @property
    def zone(self) -> Zone:
        thresholds = [self.limit, self.upper_reference]
        return list(Zone)[np.searchsorted(thresholds, self.b_bmsy[-1], side="right")]

    @property
    def zone_words(self) -> tuple[str, str]:
        """The label of its zone, and the zone's look."""
        if not self.is_known:
            return _("Status unknown"), "unknown"
        return _(self.zone.label), self.zone.name.lower()

    @property
    def overfishing_chance(self) -> float | None:
        return None if self.latest is None else float(is_above(self.latest[1], 1).mean())

    def years(self, series: str) -> range:
        return range(self.first_year, self.first_year + self.fans[series].shape[1])

    def words(self) -> str:
        if not self.is_known:
            return ""
        words = _("{size} × Bmsy in {year}")
        return words.format(size=numbers.amount(float(self.b_bmsy[-1]), 2), year=self.year)


def of(stock: Stock, om: str | None = None) -> StockStatus:
    """At the end of the data, under `om` or else the stock's leading OM."""
    study = brief_study(stock, om)
    return summaries.remembered(study, ["status"], lambda: _measure(study.lead))


def pooled(stock: Stock) -> StockStatus:
    """As `of`, but with the stock size of all the reference OMs together, as Explore shows it."""
    now, study = of(stock), brief_study(stock, None)
    if len(study.pooled) == 1:
        return now
    past = summaries.past(study)
    fans = now.fans | {"b_bmsy": past.fans["b_bmsy"]}
    return replace(now, first_year=past.years[0], fans=fans)


def brief_study(stock: Stock, om: str | None) -> Study:
    """Enough of an OM to tell its past."""
    return Study.of(stock, [om] if om else None, RunSize(replicates=_REPLICATES, years=1))


def _measure(ensemble: Ensemble) -> StockStatus:
    block, levels = ensemble.futures(0).block, summaries.FAN_LEVELS
    points, opening = block.past_reference, block.start().biomass
    fans = block.past_quantiles(levels)
    first_year = ensemble.years[0] - fans["b_bmsy"].shape[1]
    # Counted back from the first projection year: the last of the data, and that of the size.
    fished = -1 - len(ensemble.stock.manifest.projection.known_catches)
    sized = fished + _is_sized_after_data(ensemble)
    for name, values in (("biomass", opening), ("b_bmsy", opening / points.bmsy)):
        fans[name] = _through(np.column_stack([fans[name], np.quantile(values, levels)]), sized - 1)
    fans["f_fmsy"] = _through(fans["f_fmsy"], fished)

    size = block.history.biomass[sized] if sized else opening
    if not summaries.aims_at_btarget(ensemble):
        points = replace(points, btarget=None)
    upper = np.maximum(points.blim, points.upper_stock_reference)
    critical, unhealthy = (float(is_below(size, level).mean()) for level in (points.blim, upper))
    return StockStatus(
        first_year,
        {name: fans[name] for name in ("biomass", "b_bmsy", "f_fmsy")},
        {name: np.quantile(v, levels) for name, v in vars(points).items() if v is not None},
        float(np.median(points.blim / points.bmsy)),
        float(np.median(upper / points.bmsy)),
        dict(zip(Zone, (critical, unhealthy - critical, 1 - unhealthy), strict=True)),
        _latest(block, size, fished),
        block.notes,
        not is_status_unknown(ensemble.outline.warnings),
        {name: _through(row[None], sized - 1)[0] for name, row in _chances(block, opening).items()},
    )


def _chances(block: Block, opening: Array) -> dict[str, Array]:
    """From quantiles, since some pasts keep no replicates. Blim is a weight or a share of Bmsy."""
    points, past = block.past_reference, block.past_quantiles(np.arange(0.5, 200) / 200)
    ratios = past["b_bmsy"]
    limits = ratios / np.median(points.blim / points.bmsy)
    if not np.ptp(points.blim):
        limits = past["biomass"] / points.blim[0]
    return {
        name: np.append(np.where(np.isnan(r[0]), np.nan, np.mean(r >= 1, 0)), np.mean(opening >= b))
        for name, r, b in (("blim", limits, points.blim), ("bmsy", ratios, points.bmsy))
    }


def _is_sized_after_data(ensemble: Ensemble) -> bool:
    """A continuous-time fit reports the year after its data. Withheld draws begin there."""
    if not isinstance(ensemble.model, Production):
        return False
    draws = ensemble.model.stored_fit(ensemble.stock).draws
    return draws.is_continuous or draws.withheld is not None


def _latest(block: Block, size: Array, fished: int) -> Array | None:
    if len(block.history.f) < -fished:
        return None
    points = block.past_reference
    ratios = size / points.bmsy, block.history.f[fished] / points.fmsy
    return np.array(np.broadcast_arrays(*ratios), np.float32)


def _through(fan: Array, last: int) -> Array:
    """Up to and including the column `last`, which counts back from -1."""
    return fan[:, : fan.shape[1] + last + 1]
