"""How a module of this folder takes on the cases of a rule in the answer keys."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

ANSWERS: dict[str, Callable] = {}


@dataclass(frozen=True)
class Case:
    """A case's question, without its answer."""

    settings: dict
    files: list[Path]
    last_advice: float | None
    folder: Path  # Empty, and this case's own.

    def table(self, number=0):
        return pd.read_csv(self.files[number])


def answers(*rules):
    """Decorate a function from a Case to its figures, under the names that the key uses."""

    def register(function):
        ANSWERS.update(dict.fromkeys(rules, function))
        return function

    return register
