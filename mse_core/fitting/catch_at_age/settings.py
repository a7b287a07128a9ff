"""The settings of the catch-at-age fit. Most that are left out are chosen from the data."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from mse_core.i18n import N_
from mse_core.settings import Settings, setting

_Share = Annotated[float, Field(ge=0)]


class SourceFit(Settings):
    """How one fleet or survey is fitted."""

    # A shape to estimate; that of the first fleet with ages; maturity; or a value for each age.
    selectivity: Literal["logistic", "free", "fishery", "spawners"] | tuple[_Share, ...] | None = (
        None
    )
    blocks: tuple[int, ...] | None = None  # The years in which a new selectivity begins.
    flat_from: int | None = None  # A free one is level from this age. By default, the last but one.
    # Means over the years. Where the data state yearly values, these scale them.
    sd: float | None = Field(None, ge=0.001, le=10)
    aged: float | None = Field(None, gt=0, le=1e5)


class CatchAtAgeSettings(Settings):
    selectivity: Literal["logistic", "free"] | None = setting(
        None,
        help="Logistic rises with age and levels off; free has a value for each age. If not set, "
        "whichever the data favour, for each fleet and survey",
    )
    blocks: tuple[int, ...] | None = None  # For every fleet that has none of its own.
    sources: dict[str, SourceFit] = Field(default_factory=dict)
    errors: Literal["stated", "estimated"] = setting(
        "stated",
        label="Errors of the data",
        help="Whether survey errors and sample sizes that the data state are taken at their word",
        choice_labels={"stated": N_("As stated"), "estimated": N_("Estimated")},
    )
    mortality_factor: float = setting(
        1.0,
        range=(0.5, 2),
        limits=(0.05, 20),
        label="Natural deaths",
        unit="×",
        help="Multiplies the natural mortality in the data",
    )
    mortality_sd: float = setting(
        0.0,
        range=(0, 0.5),
        limits=(0, 2),
        label="Doubt about natural deaths",
        unit="log sd",
        help="The width of the prior on that factor. At 0 it is taken as known",
    )
    recruitment: Literal["beverton_holt", "ricker", "none"] = setting(
        "beverton_holt",
        label="Stock-recruit curve",
        help="Year classes, and the first year's numbers, are drawn towards this curve",
    )
    steepness: float = setting(
        0.75,
        range=(0.3, 0.99),
        limits=(0.21, 0.999),
        label="Likely steepness",
        help="The share of unfished recruitment that is left when spawners are down to 20%",
    )
    steepness_sd: float = setting(
        0.15,
        range=(0, 0.3),
        limits=(0, 1),
        label="Doubt about steepness",
        unit="sd",
        help="The width of the prior on steepness. At 0 it is taken as known",
    )
    recruitment_sd: float | None = setting(
        None,
        range=(0.1, 1.5),
        limits=(0.01, 5),
        label="Variation in recruitment",
        unit="log sd",
        help="How much year classes differ; estimated if not set",
    )

    def source(self, name: str) -> SourceFit:
        return self.sources.get(name, SourceFit())

    def with_source(self, name: str, **changes: Any) -> Self:
        sources = self.sources | {name: self.source(name).model_copy(update=changes)}
        return self.model_copy(update={"sources": sources})
