"""What a fit hands to the production model: joint draws of parameters and states."""

from dataclasses import dataclass

from mse_core.arrays import Array


@dataclass(frozen=True, eq=False)
class Draws:
    """The last axis of each parameter is the draw."""

    last_year: int
    biomass: Array  # (years, areas, draws), at the start of each year up to `last_year`.
    catch: Array  # (years, areas)
    r: Array
    k: Array  # (areas, draws)
    shape: Array
    process_sd: Array
    index_names: tuple[str, ...]
    index_areas: Array  # (indices, areas): 1 where the index observes the area, else 0.
    q: Array  # (indices, draws)
    sd: Array  # (indices, draws)
