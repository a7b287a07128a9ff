"""The report's charts, which are those of Compare."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from mse_app.exports.brief import CHARTS
from mse_app.figures import compare, fans
from mse_app.figures.kobe import kobe, with_key
from mse_app.figures.style import Figure
from mse_app.results import comparisons, frontiers, summaries
from mse_app.results.findings import Findings, name
from mse_core.decisions.scoring.measures import Statistic
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.i18n import _

_BOXES = ("mean_catch", "final_b_bmsy", "min_b_bmsy", "aav")
_MIDDLE_HALF = [1, 3]  # Rows of a spread.


@dataclass(frozen=True)
class Plate:
    """Charts that are read together. One alone is drawn large."""

    reading: str
    charts: list[tuple[str, Figure]]  # Each with its caption.
    has_key: bool = True  # Whether its rules go by their letters.


def plates(findings: Findings, chosen: Sequence[str], subject: int) -> Iterator[tuple[str, Plate]]:
    """Those of CHARTS that are chosen, each with its title. `subject` is the rule in focus."""
    makers: dict[str, Callable[[Findings], Plate]] = {
        "trade-off": _trade_off,
        "kobe": partial(_kobe, subject),
        "limit": _limit,
        "spread": _spread,
        "stock": partial(_fans, "b_bmsy"),
        "catch": partial(_fans, "catch"),
    }
    return ((_(CHARTS[chart]), makers[chart](findings)) for chart in chosen)


def _trade_off(findings: Findings) -> Plate:
    scenario, progress = findings.scenario, findings.progress
    study, candidates, axes = scenario.study, scenario.candidates, frontiers.usual_axes(scenario)
    # As an objective, a chance "in each year" is taken in the year that is hardest to meet.
    judged = {objective.measure: objective for objective in scenario.objectives}
    points = comparisons.compare(study, candidates, [judged.get(m, m) for m in axes], progress)
    bars = comparisons.bars(study, candidates, points, _MIDDLE_HALF, progress)
    drawn = compare.intervals(
        axes, study.stock.unit, candidates, points.values, bars, scenario.objectives
    )
    reading = _(
        "Bars hold the middle half of futures; for a chance, or the lowest or highest futures, "
        "twice the Monte Carlo error. Green shading meets the objectives that are about these two "
        "figures."
    )
    return Plate(reading, [("", drawn)])


def _kobe(subject: int, findings: Findings) -> Plate:
    candidates, past = findings.scenario.candidates, summaries.past(findings.scenario.study)
    reading = _("Letters are each rule's median in the last year. Dots and shares are for {rule}.")
    drawn = kobe(past, candidates, findings.outlooks, subject)
    return Plate(with_key(reading.format(rule=name(candidates[subject]))), [("", drawn)])


def _limit(findings: Findings) -> Plate:
    rules, outlooks = findings.scenario.candidates, findings.outlooks
    drawn = fans.chance_by_year("p_above_blim", _("Above Blim"), rules, outlooks)
    return Plate(_("One line for each rule."), [("", drawn)])


def _spread(findings: Findings) -> Plate:
    study, candidates = findings.scenario.study, findings.scenario.candidates
    boxed = [Statistic(METRICS[metric], "median") for metric in _BOXES]
    boxes = [
        (_(measure.metric.label), compare.boxes(measure, study.stock.unit, candidates, spreads))
        for measure in boxed
        for spreads in [comparisons.spreads(study, candidates, measure, findings.progress)]
    ]
    for _label, figure in boxes:  # There is no room for names, and the key has them.
        figure["layout"]["xaxis"]["showticklabels"] = False
    reading = _("A box holds half of the futures, and its whiskers 9 in 10. The bar is the median.")
    return Plate(reading, boxes)


def _fans(series: str, findings: Findings) -> Plate:
    study, candidates = findings.scenario.study, findings.scenario.candidates
    past = summaries.past(study)
    drawn = compare.multiples(series, study.stock, past, candidates, findings.outlooks)
    reading = _(
        "The line is the median. Bands hold 5 and 9 in 10 futures; thin lines are single ones. "
        "All the charts share one scale."
    )
    return Plate(reading, [*zip(map(name, candidates), drawn, strict=True)], has_key=False)
