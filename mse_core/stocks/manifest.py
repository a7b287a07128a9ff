"""The schema of stock.toml."""

from typing import Any, Literal

from pydantic import ConfigDict, Field

from mse_core import limits
from mse_core.settings import Settings

FORMAT = 2  # The latest. A folder says the lowest that it needs, so that more releases open it.

Role = Literal["reference", "robustness", "alternative"]


class Projection(Settings):
    years: int = Field(20, ge=1, le=limits.PROJECTION_YEARS)
    replicates: int = Field(5000, ge=1, le=limits.REPLICATES)
    last_tac: float | None = Field(None, ge=0)
    # Catches in the years between the end of the data and the first decision.
    known_catches: dict[int, float] = Field(default_factory=dict)
    # The top of the catch sliders, where the catches give a poor one.
    catch_scale: float | None = Field(None, gt=0)


class ReferencePoints(Settings):
    blim: float = Field(0.5, gt=0)  # Times Bmsy.
    blim_biomass: float | None = Field(None, gt=0)  # In the stock's unit. It replaces `blim`.
    blim_over_breakpoint: bool = False  # Then `blim` holds where an assessment has a breakpoint.
    upper_stock_reference: float = Field(0.8, gt=0)  # Times Bmsy.
    collapse: float = Field(0.01, gt=0, lt=1)  # A share of the unfished biomass.
    survey_limit: float | None = Field(None, gt=0)  # In the units of a survey's spawning index.


class IndexEntry(Settings):
    label: str = ""
    current: bool = True  # False once a survey has ended: it is fitted, but has no future.


class ModelEntry(Settings):
    """An OM. Any other key is a setting of its kind, and is checked by that kind."""

    model_config = ConfigDict(extra="allow")

    label: str = ""
    description: str = ""
    role: Role = "reference"
    weight: float = Field(1.0, ge=0)
    kind: str | None = None
    like: str | None = None  # Another OM, of which this one lists only the changes.
    grid: tuple[str, str] | None = None  # Its row and column, where alternatives form a grid.

    @property
    def changes(self) -> dict[str, Any]:
        return dict(self.model_extra or {})


class PresetEntry(Settings):
    mp: str
    label: str = ""
    description: str = ""
    pinned: bool = False  # Pinned MPs are a stock's defaults.


class ObjectiveEntry(Settings):
    test: str
    name: str = ""
    example: bool = False  # True for one that the fishery's managers never agreed.


class Manifest(Settings):
    format: Literal[1, 2]
    name: str
    unit: str
    area: str = ""
    story: str = ""
    source: str = ""
    caveats: tuple[str, ...] = ()
    warning: str = ""  # Shown wherever the stock appears.
    rank: int = 100  # Menus list low ranks first.
    projection: Projection = Projection()
    reference_points: ReferencePoints = ReferencePoints()
    indices: dict[str, IndexEntry] = Field(default_factory=dict)
    oms: dict[str, ModelEntry] = Field(min_length=1)
    presets: dict[str, PresetEntry] = Field(default_factory=dict)
    objectives: tuple[ObjectiveEntry, ...] = ()
