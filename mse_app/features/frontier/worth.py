"""Whether the catch that data make possible pays for collecting them."""

from collections.abc import Iterable

from dash.development.base_component import Component

from mse_app.ui import controls
from mse_app.ui.page import View
from mse_app.ui.reading import read_number
from mse_core import numbers
from mse_core.decisions.scoring.measures import Measure
from mse_core.decisions.search.trials import Point
from mse_core.i18n import _
from mse_core.procedures.procedure import Lagged
from mse_core.procedures.registry import rule_label

KEY = "worth"
_PRICE, _COST = f"{KEY}.price", f"{KEY}.cost"


def worth_fold(view: View) -> Component:
    price, cost = _given(view)
    each = _("Value of 1 {unit} of catch").format(unit=view.scenario.stock.unit)
    boxes = [
        controls.number(_PRICE, each, price, None, None, help=_("In any currency")),
        controls.number(_COST, _("Yearly cost of the data"), cost, None, None),
    ]
    return controls.fold(_("Do the data pay?"), boxes, is_open=price is not None)


def worth(view: View, best: Iterable[Point | None], gain: Measure) -> list[str]:
    """The best rule that reads data, against the best that reads none, at the same risk limit."""
    price, cost = _given(view)
    if price is None:
        return []
    usable = [point for point in best if point and not point.procedure.is_yardstick]
    informed, blind = (
        [point for point in usable if isinstance(point.procedure, Lagged) is reads]
        for reads in (True, False)
    )
    if not (informed and blind and str(gain).startswith(("mean_catch.", "mean_landings."))):
        return [_("To value the data, show average catch, for one rule with data and one without.")]
    top, base = (max(points, key=lambda p: p.figures[0].value) for points in (informed, blind))
    extra = price * (top.figures[0].value - base.figures[0].value)
    words = _("The extra catch of {rule} is worth {worth} a year, or {net} after the data's cost.")
    facts = {"worth": numbers.amount(extra), "net": numbers.amount(extra - (cost or 0))}
    return [words.format(rule=rule_label(type(top.procedure)), **facts)]


def _given(view: View) -> tuple[float | None, float | None]:
    return read_number(view, _PRICE, None, 0, 1e15), read_number(view, _COST, None, 0, 1e15)
