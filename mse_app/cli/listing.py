"""`mse list`"""

from collections.abc import Callable
from typing import Annotated, Any

from typer import Argument

from mse_app.access.versions import label
from mse_app.cli import output
from mse_app.cli.options import Output
from mse_app.cli.request import read_subject
from mse_core import load_stock, specs
from mse_core.catalogue import stock_folders
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.decisions.scoring.objectives import stock_objectives
from mse_core.decisions.study import Study
from mse_core.errors import InputError, look_up
from mse_core.i18n import _
from mse_core.procedures.registry import presets, rule_summary, rules
from mse_core.settings import STOCK_UNIT
from mse_core.stocks.stock import Stock

Tables = dict[str, list[dict[str, Any]]]


def list_things(
    options: Output,
    what: Annotated[str, Argument(metavar="stocks|rules|metrics")],
    stock: Annotated[str | None, Argument(metavar="STOCK", help="What this stock has.")] = None,
) -> None:
    """List stocks, rules or metrics; or a stock's own models, presets and objectives."""
    tables = look_up(_("list"), what, _LISTS)(read_subject(stock)[0] if stock else None)
    if options.as_json:
        output.print_json(tables)
        return
    for title, rows in tables.items():
        if rows:
            cells = [[_cell(value) for value in row.values()] for row in rows]
            output.print_table(title, list(rows[0]), cells, text_columns=len(rows[0]))


def _stocks(stock: Stock | None) -> Tables:
    if stock is None:
        return {"stocks": [row for name in stock_folders() for row in _readable(name)]}
    oms = [
        {"id": name, "role": entry.role, "label": _(entry.label)}
        for name, entry in stock.manifest.oms.items()
    ]
    return {"stocks": [_stock_row(stock)], "oms": oms, "presets": _presets(stock)}


def _readable(name: str) -> list[dict[str, Any]]:
    try:
        return [_stock_row(load_stock(name))]
    except InputError as error:
        output.print_warnings([f"{name}: {error}"])
        return []


def _stock_row(stock: Stock) -> dict[str, Any]:
    manifest = stock.manifest
    return {
        "id": stock.id,
        "name": label(stock.id, _(stock.name)),
        "unit": stock.unit,
        "warning": _(manifest.warning),
    }


def _presets(stock: Stock) -> list[dict[str, Any]]:
    return [
        {"id": name, "mp": entry.mp, "label": _(entry.label)}
        for name, entry in presets(stock).items()
    ]


def _rules(stock: Stock | None) -> Tables:
    study = Study.of(stock) if stock else None
    rows = [
        {
            "id": name,
            "summary": rule_summary(rule),
            "settings": {key: declared.default for key, declared in rule.settings().items()},
        }
        for name, rule in rules().items()
        if study is None or study.can_run(name)
    ]
    return {"rules": rows} | ({"presets": _presets(stock)} if stock else {})


def _metrics(stock: Stock | None) -> Tables:
    unit = stock.unit if stock else _("the stock's unit")
    rows = [
        {
            "id": name,
            "label": _(metric.label),
            "unit": unit if metric.unit == STOCK_UNIT else _(metric.unit),
            "better": metric.better,
            "definition": _(metric.help),
        }
        for name, metric in METRICS.items()
    ]
    objectives = [
        {"test": str(objective), "name": objective.sentence(unit)}
        for objective in (stock_objectives(stock) if stock else [])
    ]
    return {"metrics": rows} | ({"objectives": objectives} if stock else {})


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}={specs.write_value(item)}" for name, item in value.items())
    return str(value)


_LISTS: dict[str, Callable[[Stock | None], Tables]] = {
    "stocks": _stocks,
    "rules": _rules,
    "metrics": _metrics,
}
