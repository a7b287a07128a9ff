"""The classes from which rules are put together, in one place to import them from."""

from typing import ClassVar

from mse_core.procedures.base import LONGEST_NAME, NAME, START, TIMING, Needs, Procedure, Sketch
from mse_core.procedures.lagged import Lagged, ReadsIndices
from mse_core.procedures.responsive import LIFTED, Responsive, limits_above_setting
from mse_core.procedures.starting import Adjusting, StartingTac
from mse_core.settings import Names

__all__ = [
    "LIFTED",
    "LONGEST_NAME",
    "NAME",
    "START",
    "TIMING",
    "Adjusting",
    "Lagged",
    "Needs",
    "Procedure",
    "ReadsIndices",
    "Responsive",
    "Rule",
    "Sketch",
    "StartingTac",
    "limits_above_setting",
]


class Rule(Adjusting, ReadsIndices):
    """The usual base of a new rule: it starts at T*, then adjusts the TAC from the indices."""

    main_settings: ClassVar[Names] = ("start",)
