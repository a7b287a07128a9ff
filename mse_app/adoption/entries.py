"""The kinds of entry in a stock's record. Each holds all that is needed to show it again."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import BaseModel, Field, TypeAdapter

from mse_app.scenario.candidates import describe
from mse_core import numbers
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.errors import InputError
from mse_core.stocks.stock import Stock

Values = dict[str, dict[int, float]]  # By series, then by year. What is missing is left out.


class Entry(BaseModel, frozen=True):
    number: int = 0  # Its place in the record; 0 until it is stored.
    by: str = ""
    at: datetime | None = None  # In UTC.
    version: str  # The id of the stock on which the rule was tested.
    mp: str  # As it was typed.
    name: str = ""
    reason: str = ""

    def title(self, stock: Stock) -> str:
        """The rule's name, or else its description."""
        return self.name or self.described(stock)

    def described(self, stock: Stock) -> str:
        with suppress(InputError, KeyError):  # The stock may since have lost the preset.
            return describe(stock, self.mp)
        return self.mp

    def as_json(self) -> dict[str, Any]:
        at = self.at and f"{self.at:%Y-%m-%dT%H:%M:%SZ}"
        return self.model_dump(mode="json") | {"at": at}


class TestedModel(BaseModel, frozen=True):
    om: str
    label: str
    weight: float


class Goal(BaseModel, frozen=True):
    """An objective, and how the rule did against it when it was adopted."""

    objective: str
    name: str
    value: float | None
    met: bool | None

    def words(self, unit: str) -> tuple[str, str]:
        """Its sentence, and the rule's figure."""
        objective = replace(parse_objective(self.objective), name=self.name)
        figure = numbers.NO_VALUE if self.value is None else objective.show(self.value)
        return objective.sentence(unit), figure


class Adoption(Entry, frozen=True):
    kind: Literal["adoption"] = "adoption"
    rule: str  # The MP without any preset, which a later version of the stock could redefine.
    year: int  # The first whose TAC it sets.
    review: date
    room: str = ""  # The code of the room that decided it,
    question: str = ""  # and what that room was asked.
    fingerprint: str  # Of the stock as it was tested.
    oms: list[TestedModel]
    size: dict[str, int]
    objectives: list[Goal]
    warnings: list[str]
    # By series and year: the low end, median and high end of the central 95% of futures.
    foreseen: dict[str, dict[int, tuple[float, float, float]]]

    def is_review_due(self, year: int = 0) -> bool:
        """Today, or by the start of the `year` for which a TAC is asked."""
        return max(date.today(), date(max(year, 1), 1, 1)) >= self.review


class Advised(Entry, frozen=True):
    """One year's advice. A `reason` tells why it replaces an earlier entry for that year."""

    kind: Literal["advice"] = "advice"
    year: int
    tac: float
    adoption: int  # The number of the entry that put its rule in force; 0 for a trial.
    advice: dict[str, Any]  # As `mse advise --json` gives it.
    sentence: str = ""  # What the rule does, in words.
    table: Values  # All the data that the rule could see.
    data: Values = Field(
        default_factory=dict
    )  # Those of them that were laid over the tested stock.
    held: Values = Field(default_factory=dict)  # The stock's own then, to tell later corrections.
    given: dict[str, Any] = Field(default_factory=dict)  # Whatever else the TAC rests on.

    def as_json(self) -> dict[str, Any]:
        return {k: v for k, v in super().as_json().items() if k not in ("table", "held")}


class Withdrawal(Entry, frozen=True):
    kind: Literal["withdrawal"] = "withdrawal"


AnyEntry = Adoption | Advised | Withdrawal
READER: TypeAdapter[AnyEntry] = TypeAdapter(Annotated[AnyEntry, Field(discriminator="kind")])


def values_of(table: pd.DataFrame) -> Values:
    """From a table indexed by year."""
    columns = {str(name): column.dropna() for name, column in table.items()}
    return {
        name: dict(zip(map(int, column.index), map(float, column), strict=True))
        for name, column in columns.items()
        if len(column)
    }
