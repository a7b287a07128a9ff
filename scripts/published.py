"""Put our results beside the published ones, in the docs: `python -m scripts.published`."""

import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import mse_core as mse
from mse_core import numbers
from mse_core.decisions.scoring.objectives import stock_objectives
from mse_core.models.choose import default_models
from mse_core.procedures.registry import default_procedures
from scripts.published_causes import CAUSES, changes_of_status
from scripts.published_values import COMPARISONS, TABLES, VALUES, Table, Value, draws_of, figure
from scripts.published_values import result_of as run
from scripts.reference import table

PATH = Path(__file__).parent.parent / "docs" / "methods" / "published-results.md"
REDFISH = "redfish-3ln"
OVERFISHING = "P(f_fmsy>1).each"
_STOCKS = {name: mse.load_stock(name).manifest for name in dict.fromkeys(t.stock for t in TABLES)}
_GENERATED = re.compile(
    r"(<!-- (\w+): made by scripts.published -->\n).*?(<!-- end -->)", re.DOTALL
)


def page() -> str:
    """The page as it is, with each generated part made again."""
    parts = {
        "summary": _summary,
        "causes": _causes,
        "redfish": _redfish,
        "tolerances": _tolerances,
        "figures": _figures,
    }
    return _GENERATED.sub(
        lambda part: "\n".join([part[1], *parts[part[2]](), part[3]]), PATH.read_text("utf-8")
    )


def _summary() -> Iterator[str]:
    def counts(values: list[Value]) -> list[str]:
        misses = sum(bool(value.cause) for value in values)
        circular = sum(value.is_circular and not value.cause for value in values)
        return [f"{n:,}" for n in (len(values), len(values) - misses - circular, circular, misses)]

    rows = [
        [_link(stock.name), *counts([value for value in VALUES if value.stock == name])]
        for name, stock in _STOCKS.items()
    ]
    header = ["Stock", "Printed figures", "Agree", "Agree, but nearly circular", "Miss"]
    yield from table(header, [*rows, ["All", *counts(VALUES)]])
    rows = [
        [
            _link(cause.title),
            str(len(cause.misses)),
            "Partly suspected" if cause.suspected else "Shown",
        ]
        for cause in sorted(CAUSES.values(), key=lambda cause: -len(cause.misses))
    ]
    yield from table(["Cause", "Misses", "The explanation is"], rows)


def _causes() -> Iterator[str]:
    for cause in CAUSES.values():
        yield f"### {cause.title}\n\n- **Shown.** {cause.shown}"
        if cause.trial:
            with tempfile.TemporaryDirectory() as scratch:
                mended, spoiled = cause.outcome(Path(scratch))
            cost = f" Other figures of those runs that then miss: {spoiled}." if spoiled else ""
            agree = f"{mended} of the {len(cause.misses)} agree"
            yield f"- **Trial.** With {cause.trial_words()}, {agree}.{cost}"
        if cause.suspected:
            yield f"- **Suspected.** {cause.suspected}"
        yield ""


def redfish_failures() -> set[tuple[str, str, str]]:
    """Each OM, MP and objective that is not met."""
    stock = mse.load_stock(REDFISH)
    return {
        (om, mp, str(goal))
        for om in default_models(stock)
        for mp in default_procedures(stock)
        for goal in stock_objectives(stock)
        if not goal.is_met(figure(REDFISH, om, mp, str(goal.measure)))
    }


def _redfish() -> Iterator[str]:
    stock = mse.load_stock(REDFISH)
    mps, failures = default_procedures(stock), redfish_failures()

    def row(om: str) -> list[str]:
        chances = [figure(REDFISH, om, mp, OVERFISHING) for mp in mps]
        return [f"`{om}`", *(f"**{p:.2f}**" if p >= 0.3 else f"{p:.2f}" for p in chances)]

    sd = np.log(draws_of(REDFISH, "aspic-2014").next_biomass).std()
    trials = [f"aspic-2014:future_process_sd={each:.2f}" for each in (sd, 0.2, 0.25)]
    yield from table(["OM", *mps], map(row, [*default_models(stock), *trials]))
    on_biomass = sum(OVERFISHING not in goal for _om, _mp, goal in failures)
    yield f"- Failures on biomass under the six OMs: {on_biomass}, and 0 in the paper."
    yield f"- The log sd of the last biomass in our `aspic-2014` bootstrap: {sd:.2f}."
    yearly = (run(REDFISH, trials[1], "HCR3").pool.runs[0].f_fmsy > 1).mean(axis=1)
    yield f"- Years before `HCR3` fails at an sd of 0.2: {(yearly >= 0.3).argmax()}, and 6 printed."

    full = run(REDFISH, "bayes-full", "HCR3").pool.runs[0]
    is_low = full.reference.msy < 20_000
    low, high = ((full.f_fmsy[-1] > 1)[which].mean() for which in (is_low, ~is_low))
    yield (
        f"- Futures of `bayes-full` with an MSY under 20,000 t: {is_low.mean():.0%}. `HCR3` ends "
        f"above Fmsy in {low:.0%} of those, and in {high:.0%} of the rest."
    )
    aspic, bayes, free = (
        draws_of(REDFISH, om) for om in ("aspic-2014", "bayes-2014", "bayes-full")
    )
    k = bayes.k.mean() / aspic.k.mean()
    biomass = np.median(free.next_biomass) / np.median(aspic.next_biomass)
    yield f"- Mean K, `bayes-2014` over `aspic-2014`: {k:.1f}, and almost 2 printed."
    yield f"- Last biomass, `bayes-full` over `aspic-2014`: {biomass:.0f}, and about 5 printed.\n"


def _tolerances() -> Iterator[str]:
    def words(share: float | None, amount: float | None) -> str:
        both = (share and numbers.exact_percent(share), amount and numbers.exact(amount))
        return ", and at least ".join(each for each in both if each)

    rows = (
        [each["what"], words(each.get("share"), each.get("amount"))]
        for each in COMPARISONS["tolerances"]
    )
    yield from table(["Figure", "Tolerance"], rows)


def _figures() -> Iterator[str]:
    for name, stock in _STOCKS.items():
        yield f"### {stock.name}\n\n`{name}`. {stock.source.rstrip('.')}.\n"
        for printed in TABLES:
            if printed.stock == name:
                yield from _table(printed)


def _table(printed: Table) -> Iterator[str]:
    values = printed.values
    misses = sum(bool(value.cause) for value in values)
    tally = f"{len(values) - misses} of {len(values)} agree"
    yield f"<details><summary>{printed.where}: {tally}</summary>\n"
    cells = [row.items() for row in printed.rows.values()]
    labels = [*dict.fromkeys(label for row in cells for label, cell in row if cell)]
    if any(len(cell) > 1 for row in cells for _label, cell in row):
        low, high = (f"{100 * float('0.' + each[1:]):g}%" for each in printed.statistics[1:])
        yield f"Medians, with the {low} and {high} quantiles in brackets.\n"
    rows = []
    for key, row in printed.rows.items():
        case = " ".join(f"`{part}`" for part in re.split(r"[/@]|\.?\{\}", key) if part)
        rows.append([case, "Printed", *(_cell(row[label], is_ours=False) for label in labels)])
        rows.append(["", "Ours", *(_cell(row[label], is_ours=True) for label in labels)])
    yield from table(["", "", *labels], rows)
    yield "</details>\n"


def _cell(values: list[Value], *, is_ours: bool) -> str:
    first, *interval = [_ours(value) if is_ours else value.printed for value in values] or [""]
    mark = " °" if is_ours and any(value.is_circular for value in values) else ""
    return first + (f" ({', '.join(interval)})" if interval else "") + mark


def _ours(value: Value) -> str:
    """To as many decimals as were printed, and linked to its cause if it misses."""
    decimals = len(value.printed.partition(".")[2])
    text = f"{value.ours():.{decimals}f}"
    return _link(CAUSES[value.cause].title, f"**{text}**") if value.cause else text


def _link(heading: str, text: str = "") -> str:
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{text or heading}](#{anchor})"


if __name__ == "__main__":
    if changes := changes_of_status():
        sys.exit("\n".join(["Edit scripts/published_data/figures.toml:", *changes]))
    PATH.write_text(page(), "utf-8")
