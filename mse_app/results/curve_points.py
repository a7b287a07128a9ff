"""Points from which to start drawing a curve, that make sense for the stock."""

import numpy as np

from mse_app.results import summaries, today
from mse_core import specs
from mse_core.decisions.requests import made_up_series
from mse_core.decisions.study import Study
from mse_core.procedures.rules.curve import Curve
from mse_core.settings import Interval, Numbers

_EVEN = (0.0, 1.0)


def first_curve(study: Study) -> str:
    """The spec of a curve that sets the TAC: from a survey or lengths, real ones first.

    Failing those, it is from an assessment.
    """
    usable = [spec for spec in ("curve", "curve:indicator=mean_length") if study.can_run(spec)]
    usable.sort(key=lambda spec: bool(made_up_series(study, study.procedure(spec))))
    named = usable[0] if usable else "curve:indicator=b_bmsy"
    curve = study.procedure(named)
    assert isinstance(curve, Curve)
    points = _stretched(_EVEN, _across(study, curve)), _stretched(_EVEN, _up(study, curve))
    return specs.join("curve", specs.split(named)[1] | _window(study, curve) | _as_changes(*points))


def _window(study: Study, curve: Curve) -> dict[str, str]:
    """Fewer years of surveys for a stock that renews itself within the usual number."""
    stock = today.standing(study)
    years = max(round(stock.bmsy / stock.msy), 1) if stock.msy > 0 else curve.window
    return {"window": str(years)} if years < curve.window and not curve.assesses else {}


def moved_points(study: Study, old: Curve, new: Curve) -> dict[str, str]:
    """`old`'s shape, stretched over `new`'s axes. Values that the user chose stay, if they can."""
    at, gives = old.at, old.gives
    if new.indicator != old.indicator:
        at = _stretched(at, _across(study, new))
    if new.sets != old.sets or gives == _stretched(gives, _up(study, old)):
        gives = _stretched(gives, _up(study, new))
    return _as_changes(at, gives)


def _across(study: Study, curve: Curve) -> Interval:
    """From the limit to the target, where the indicator knows them."""
    levels = today.levels(study, curve)
    if levels is None or levels.is_rough:
        return curve.reads.usual
    return levels.limit, max(levels.target, 1.5 * levels.limit)


def _up(study: Study, curve: Curve) -> Interval:
    """A TAC rises to the catch at Fmsy from the target, or passes through recent catches."""
    if curve.sets != "tac":
        return curve.output.usual
    stock = today.standing(study)
    recent = stock.recent_catch or stock.last_tac or 0.1 * stock.msy
    if curve.assesses:
        ends = 0.0, stock.msy * min(summaries.past(study).target or 1, 1)
    else:
        ends = (0.0, 2 * recent) if curve.indicator == "index" else (0.5 * recent, 1.5 * recent)
    return float(f"{ends[0]:.2g}"), float(f"{ends[1]:.2g}")


def _stretched(values: Numbers, ends: Interval) -> Numbers:
    low, high = min(values), max(values)
    moved = np.interp(values, (low, high), ends) if high > low else [sum(ends) / 2] * len(values)
    return tuple(float(f"{round(value, 12):.3g}") for value in moved)


def _as_changes(at: Numbers, gives: Numbers) -> dict[str, str]:
    return {"at": specs.text_of(Curve, "at", at), "gives": specs.text_of(Curve, "gives", gives)}
