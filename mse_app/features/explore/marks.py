"""What the designer shows beside the points: today, the stock's reference levels and the limits."""

from typing import Any

import numpy as np

from mse_app.results import today
from mse_app.results.today import FirstDecision
from mse_core import numbers
from mse_core.decisions.study import Study
from mse_core.i18n import _, captioned
from mse_core.procedures.rules.curve import Curve

_UNLIMITED = 1e50


def marks(study: Study, curve: Curve, first: FirstDecision, level: float | None) -> dict[str, Any]:
    """For assets/pages/curve-picture.js. Heights are on the curve's own axis."""
    found: dict[str, Any] = {"steps": curve.steps, "bend": curve.bend, "scale": curve.scale}
    last_tac, unit = today.standing(study).last_tac, study.stock.unit
    size = _tac_per_height(curve, first, level, last_tac)
    if level is not None:
        found["today"] = {"at": level, "label": _("Today")}
        is_on_curve = today.responds_at_once(curve) and first.unlimited is None
        if is_on_curve or size:
            words = _("Catch in {year}") if curve.sets_effort else _("TAC in {year}")
            amount = numbers.with_unit(first.tac, unit)
            found["today"]["tac"] = captioned(words.format(year=str(first.year)), amount)
            found["today"]["gives"] = first.tac / size if size and not is_on_curve else None
    if levels := today.levels(study, curve):
        named = {"limit": (levels.limit, _("Limit")), "target": (levels.target, _("Target"))}
        found["levels"] = [
            {"at": at, "label": "≈ " * levels.is_rough + label, "look": look}
            | {"isRough": levels.is_rough}
            for look, (at, label) in named.items()
        ]
    if curve.limits_change and curve.limits_above is not None:
        found["lifted"] = {"at": curve.limits_above, "label": _("Any change")}
    if curve.sets_effort:
        found["allowed"] = _allowed(curve, 1, 1)
    elif size and curve.sets != "f":  # The TAC at a fishing rate is another at each stock size.
        found["allowed"] = _allowed(curve, first.tac if curve.hold_years else last_tac, size)
        highest = _UNLIMITED if curve.max_tac is None else curve.max_tac
        found["bounds"] = _band((curve.min_tac, highest), size, _("Lowest TAC"), _("Highest TAC"))
    return found


def _tac_per_height(
    curve: Curve, first: FirstDecision, level: float | None, last_tac: float
) -> float | None:
    """The TAC that a height of 1 stands for at the first decision, if that is known."""
    if curve.sets == "tac":
        return 1
    if curve.scales_tac:
        return last_tac if today.responds_at_once(curve) else first.tac
    if level is None or curve.sets_effort or not today.responds_at_once(curve):
        return None
    height = float(curve.response(np.array([level]))[0])
    return (first.tac if first.unlimited is None else first.unlimited) / height if height else None


def _allowed(curve: Curve, previous: float, size: float) -> dict[str, Any]:
    """The least and the most that the limits on change leave, from `previous`."""
    ends, asked = np.empty(2), np.array([0, _UNLIMITED])
    curve.on_change_only().constrain(
        asked, np.full(2, float(previous)), ends, np.zeros(2, np.int32)
    )
    return _band((float(ends[0]), float(ends[1])), size, _("Largest cut"), _("Largest rise"))


def _band(ends: tuple[float, float], size: float, below: str, above: str) -> dict[str, Any]:
    low, high = ends
    band = {"low": low / size, "lowLabel": below} if low > 0 else {}
    return band | ({"high": high / size, "highLabel": above} if high < _UNLIMITED else {})
