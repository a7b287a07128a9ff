"""Put our results beside the published ones, in the docs: `python -m scripts.published`."""

from collections.abc import Iterator
from pathlib import Path

import mse_core as mse
from mse_core import numbers
from mse_core.decisions.scoring.objectives import stock_objectives
from mse_core.models.choose import default_models
from mse_core.procedures.registry import default_procedures
from scripts.published_values import VALUES, Value, figure
from scripts.reference import table

PATH = Path(__file__).parent.parent / "docs" / "methods" / "published-results.md"
MARK = "<!-- What follows is made by `python -m scripts.published`. -->\n"
REDFISH = "redfish-3ln"


def _row(value: Value) -> list[str]:
    ours = value.ours()
    verdict = "yes" if abs(ours - value.published) <= value.margin else "**no**"
    figures = numbers.exact(value.published), numbers.amount(ours, 3 if ours < 100 else 4)
    return [value.case, f"`{value.figure}`", *figures, value.tolerance, verdict]


def _redfish_objectives() -> Iterator[str]:
    stock = mse.load_stock(REDFISH)
    goals = stock_objectives(stock)

    def cell(om: str, mp: str) -> str:
        found = [(goal, figure(REDFISH, om, mp, str(goal.measure))) for goal in goals]
        missed = [f"`{goal}`: {value:.2f}" for goal, value in found if not goal.is_met(value)]
        return "; ".join(missed) or "all met"

    mps = default_procedures(stock)
    rows = ([om, *(cell(om, mp) for mp in mps)] for om in default_models(stock))
    yield "## Objectives missed on redfish\n"
    yield from table(["OM", *mps], rows)


def _lines() -> Iterator[str]:
    for stock_id in dict.fromkeys(value.stock for value in VALUES):
        yield f"## `{stock_id}`\n\n{mse.load_stock(stock_id).manifest.source}\n"
        rows = (_row(value) for value in VALUES if value.stock == stock_id)
        yield from table(["OM, MP", "Figure", "Published", "Ours", "Tolerance", "Within"], rows)
    yield from _redfish_objectives()


if __name__ == "__main__":
    written = PATH.read_text("utf-8").partition(MARK)[0]
    PATH.write_text("\n".join([written + MARK, *_lines()]), "utf-8")
