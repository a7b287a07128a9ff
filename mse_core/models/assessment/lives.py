"""The biology and the fishery of an assessment's future, from its recent years."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.life import LEAST_MORTALITY, Life, detail_of, in_years, life_of
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.mapping import life_from, refished
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.noise import Noise

_SELECTIVITY_YEARS, _BIOLOGY_YEARS = 10, 5
MOST_ROWS = 250  # Steps x groups x ages. A larger model cannot hold a year for each replicate.


@dataclass(frozen=True)
class Lives:
    source: Accepted  # The assessment, or its benchmark.
    biology: Array  # The rows of it that give weights, maturity and M.
    fishing: Array  # Those that give selectivity and discards.
    recent: Life  # Each array has just those rows.
    mean: Life  # Of the same, and so on the same scale of F.
    is_benchmark: bool

    @property
    def is_large(self) -> bool:
        return self.mean.mortality.shape[1] > MOST_ROWS

    def with_life(self, yearly: Life, first: int) -> "Lives":
        """The same years of another Life, which begins in the row `first`."""
        recent, mean = _recent_and_mean(yearly, self.biology - first, self.fishing - first)
        return replace(self, recent=recent, mean=mean)

    def drawn(self, om: AssessmentSettings, noise: Noise, years: int) -> Life:
        """Each year of each replicate takes one recent year's biology, and another's fishing.

        `process_scale` multiplies their distances from the mean. There are `years` + 1 of biology.
        """
        if self.is_large:
            return self.mean

        def spread(recent: Array, mean: Array, least: float = 0.0, varies: bool = True) -> Array:
            if not varies:
                return mean
            floor = np.minimum(recent, np.maximum(least, 1e-12 * mean))
            return np.maximum(mean + om.process_scale * (recent - mean), floor)

        recent, mean, varies = self.recent, self.mean, om.biology_varies
        life = life_of(
            spread(recent.mortality, mean.mortality, LEAST_MORTALITY, varies),
            spread(recent.selectivity.astype(float), mean.selectivity.astype(float)),
            spread(recent.catch_weight, mean.catch_weight, varies=varies),
            spread(recent.spawning_weight, mean.spawning_weight, varies=varies),
            recent.detail if om.process_scale else mean.detail,
        )
        if life.detail is not None and mean.detail is not None:
            # The fleets' mix must not depend on which replicates are built together.
            names = "fleet_share", *(() if varies else _BIOLOGY_DETAIL)
            steady = {name: getattr(mean.detail, name) for name in names}
            life = life._replace(detail=life.detail._replace(**steady))
        biology = noise.uniform("biology", years + 1) * len(self.biology)
        fishing = noise.uniform("selectivity", years) * len(self.fishing)
        return in_years(life, biology.astype(int), fishing.astype(int))


_BIOLOGY_DETAIL = ("recruit_share", "f_before", "m_before")


def lives_of(
    accepted: Accepted, om: AssessmentSettings, end: int, is_latest: bool, steady_from: int = 0
) -> Lives:
    """From the rows before `end`. If those are the latest, the source's benchmark comes first.

    Unless the OM sets its years, selectivity comes from none before the row `steady_from`.
    """
    is_set = om.selectivity_years or om.biology_years
    source = accepted.benchmark if accepted.benchmark and is_latest and not is_set else accepted
    rows = np.arange(end if source is accepted else 1)
    biology = rows[-(om.biology_years or _BIOLOGY_YEARS) :]
    fishing = rows[-(om.selectivity_years or min(_SELECTIVITY_YEARS, end - steady_from)) :]
    recent, mean = _recent_and_mean(yearly_life(source, om), biology, fishing)
    return Lives(source, biology, fishing, recent, mean, source is not accepted)


def _recent_and_mean(yearly: Life, biology: Array, fishing: Array) -> tuple[Life, Life]:
    detail = detail_of(yearly)

    def of(values: Array, chosen: Array) -> Array:
        return values[chosen % len(values)]

    def mean(values: Array, by: Array | float = 1.0) -> Array:
        by = np.broadcast_arrays(by, values)[0] + 1e-30
        return (values * by).sum(axis=0, keepdims=True) / by.sum(axis=0)

    selectivity = of(yearly.selectivity, fishing).astype(float)
    weight = of(yearly.catch_weight, biology)
    weight = np.where(weight > 0, weight, mean(weight, weight > 0))  # Where none were weighed.
    arrays = of(yearly.mortality, biology), selectivity, weight, of(yearly.spawning_weight, biology)
    parts = {name: of(getattr(detail, name), biology) for name in _BIOLOGY_DETAIL}
    landed, shares = of(detail.landed, fishing), of(detail.fleet_share, fishing)
    recent = detail._replace(**parts, landed=landed, fleet_share=shares)  # type: ignore[arg-type]
    usual = detail._replace(
        **{name: mean(values) for name, values in parts.items()},  # type: ignore[arg-type]
        landed=mean(landed, selectivity),
        fleet_share=mean(shares, selectivity.mean(axis=2)[:, None]),
    )
    return (
        plainest(life_of(*arrays, recent)),
        plainest(life_of(*map(mean, arrays), usual)),  # type: ignore[call-arg,arg-type]
    )


def as_fished(accepted: Accepted, om: AssessmentSettings) -> Accepted:
    """With the OM's mix of fleets and survival of discards."""
    changed = refished(accepted, om.mix(accepted.fishing.fleets), om.discard_survival)
    if not changed.fishing.f.any():
        raise InputError(_("With these fleets and discards, no fish is caught."), "fleet_mix")
    return changed


def yearly_life(accepted: Accepted, om: AssessmentSettings) -> Life:
    """Each of its years, with the OM's fleets, discards, kind of TAC and scale of F."""
    return life_from(as_fished(accepted, om), om.tac_on == "landings", om.apical_f)


def plainest(life: Life) -> Life:
    """Without its Detail where that says nothing, so that the quickest kernels can step it."""
    detail = detail_of(life)
    sizes = len(detail.steps), len(detail.entry_step), detail.fleet_share.shape[1]
    has_more = detail.f_before.any() or detail.m_before.any() or detail.landed.min() < 1 - 1e-12
    if max(sizes) > 1 or has_more or detail.is_pope or not detail.has_plus_group:
        return life
    return life._replace(detail=None)
