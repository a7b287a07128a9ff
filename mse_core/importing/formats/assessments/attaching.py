"""Giving an assessment the surveys, curve and reference points that came beside it."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments import parts
from mse_core.importing.formats.assessments.finding import Found, Place
from mse_core.importing.formats.assessments.flr.beside import read_curve, read_index
from mse_core.importing.formats.assessments.flr.units import Scales
from mse_core.importing.formats.assessments.points import BIOMASSES
from mse_core.models.age.recruitment import CURVES, Recruitment
from mse_core.models.assessment.accepted import Accepted, StatedCurve
from mse_core.tables.r.objects import RObject
from mse_core.tables.report import Report, quoted

T = TypeVar("T")

_NONE = "none"
_CURVE_APART = 3  # No curve that was fitted to these recruits misses their mean by this factor.
_POINT_APART = 200


def with_companions(
    accepted: Accepted,
    scales: Scales,
    place: Place,
    others: list[Place],
    found: Found,
    report: Report,
) -> Accepted:
    """`place` is where it was found, and `others` are those of the other assessments."""

    def chosen(topic: str, offered: dict[Place, T], question: str, note: str) -> T | None:
        if where := _chosen(topic, [*offered], question, place, others, report):
            report.note(where.label, note)
        return offered[where] if where else None

    if not accepted.surveys:
        indices = surveys_of(place, others, found, report)
        read = {name: read_index(index, accepted) for name, index in indices.items()}
        if unread := [name for name in read if not read[name]]:
            report.note("", _("Not used: {names}."), names=quoted(unread))
        accepted = replace(accepted, surveys={name: s for name, s in read.items() if s})
    question, note = _("Which stock-recruit curve should be used?"), _("Its curve was read.")
    if not accepted.curve and (model := chosen("curve", found.curves, question, note)):
        accepted = _with_curve(accepted, read_curve(model, scales))
    question, note = _("Which reference points are in force?"), _("Its reference points were read.")
    if points := chosen("points", found.points, question, note):
        accepted = _with_points(accepted, points, scales)
    return accepted


def surveys_of(
    place: Place, others: list[Place], found: Found, report: Report
) -> dict[str, RObject]:
    question = _("Which surveys are this stock's?")
    where = _chosen("surveys", [*found.surveys], question, place, others, report)
    if where:
        report.note(where.label, _("Its surveys were read."))
    return found.surveys[where] if where else {}


def _chosen(
    topic: str,
    offered: list[Place],
    question: str,
    stock: Place,
    others: list[Place],
    report: Report,
) -> Place | None:
    """What is in the stock's own object, as in an FLom, is its own. Of the rest, the only one."""

    def shared(one: Place, other: Place) -> int:
        same = [a == b for a, b in zip(one.path, other.path, strict=False)]
        return [*same, False].index(False) if one.file == other.file else -1

    def is_anothers(place: Place) -> bool:
        return any(shared(place, other) > max(shared(place, stock), 0) for other in others)

    offered = [place for place in offered if not is_anothers(place)]
    nearest = max((shared(place, stock) for place in offered), default=0)
    offered = [place for place in offered if nearest < 1 or shared(place, stock) == nearest]
    may_be_anothers = nearest < 1 and any(other.file == stock.file for other in others)
    if len(offered) < (1 if may_be_anothers else 2):
        return next(iter(offered), None)
    by_label = {place.label: place for place in offered}
    choices = {label: label for label in by_label} | {_NONE: _("None")}
    assumed = offered[0].label if len(offered) == 1 else None
    return by_label.get(report.ask(f"{topic}:{stock.file}", question, choices, assumed) or _NONE)


def _with_points(accepted: Accepted, points: dict[str, float], scales: Scales) -> Accepted:
    """Their biomasses are in the stock's units or in tonnes: whichever is nearer to its SSB."""
    sizes = np.log([points[name] for name in BIOMASSES if name in points] or [np.nan]).mean()
    usual = np.log((accepted.numbers * accepted.spawning.weight).sum(axis=(1, 2)).max() / 3)
    scale = min((1.0, scales.biomass), key=lambda scale: abs(sizes + np.log(scale) - usual))
    if abs(sizes + np.log(scale) - usual) > np.log(_POINT_APART):
        sentence = _("The reference points are far from this stock's size, and were not used.")
        advice = _("Check their units, or type them in.")
        doubt = Doubt("points_not_read", Gravity.MODERATE, sentence, advice)
        return replace(accepted, doubts=(*accepted.doubts, doubt))
    scaled = {name: x * scale if name in BIOMASSES else x for name, x in points.items()}
    proxies = ("fmsy", "bmsy", "msy", "spr_msy") if "fmsy" in points else ()  # They go together.
    own = {name: x for name, x in accepted.reference_points.items() if name not in proxies}
    return replace(accepted, reference_points=own | scaled)


def _with_curve(accepted: Accepted, curve: StatedCurve | None) -> Accepted:
    """A curve from another stock, or in other units, passes nowhere near the recruits."""
    if not curve:
        return replace(accepted, doubts=(*accepted.doubts, parts.unknown_curve()))
    recruits = accepted.numbers[int(accepted.ages[0]) :, :, 0].sum(axis=1)
    shape = Recruitment(CURVES[curve.name], np.array([curve.slope]), np.array([curve.scale]))
    misses = np.log(recruits / shape.recruits(accepted.ssb[: len(recruits)]))
    misses = misses[np.isfinite(misses)]
    if curve.scale > 0 and misses.size and abs(np.median(misses)) < np.log(_CURVE_APART):
        return replace(accepted, curve=curve)
    sentence = _("The stock-recruit curve passes far from this stock's recruits, and was not used.")
    advice = _("Another is fitted to its recruits. Check it on the Stock page.")
    doubt = Doubt("curve_not_read", Gravity.MODERATE, sentence, advice)
    return replace(accepted, doubts=(*accepted.doubts, doubt))
