"""The report's charts, which are those of Compare."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mse_app.figures import compare, fans
from mse_app.figures.kobe import kobe, with_key
from mse_app.figures.style import Figure
from mse_app.results import comparisons, summaries
from mse_app.results.findings import CATCH, Findings, name
from mse_core.decisions.scoring.comparison import measure_of
from mse_core.decisions.scoring.measures import Statistic
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.i18n import N_, _

_FANS = {"b_bmsy": N_("Stock size"), "catch": N_("Catch")}
_BOXES = ("mean_catch", "final_b_bmsy", "min_b_bmsy", "aav")
_MIDDLE_HALF = [1, 3]  # Rows of a spread.


@dataclass(frozen=True)
class Plate:
    """Charts that are read together. One alone is drawn large."""

    title: str
    reading: str
    charts: list[tuple[str, Figure]]  # Each with its caption.
    has_key: bool = True  # Whether its rules go by their letters.


def plates(findings: Findings) -> Iterator[Plate]:
    scenario, outlooks = findings.scenario, findings.outlooks
    candidates, past, best = (
        scenario.candidates,
        summaries.past(scenario.study),
        findings.contenders[0],
    )
    reading = _(
        "Bars hold the middle half of futures; for a chance, or the lowest or highest futures, "
        "twice the Monte Carlo error. Green shading meets the objectives that are about these two "
        "figures."
    )
    yield Plate(_("One figure against another (trade-off)"), reading, [("", _trade_off(findings))])
    reading = _("Letters are each rule's median in the last year. Dots and shares are for {rule}.")
    yield Plate(
        _("Where the stock ends up (Kobe plot)"),
        with_key(reading.format(rule=name(candidates[best]))),
        [("", kobe(past, candidates, outlooks, best))],
    )
    chances = fans.chance_by_year("p_above_blim", _("Above Blim"), candidates, outlooks)
    yield Plate(_("Chance of being above the limit"), _("One line for each rule."), [("", chances)])
    boxed = [Statistic(METRICS[metric], "median") for metric in _BOXES]
    boxes = [
        (_(measure.metric.label), compare.boxes(measure, scenario.stock.unit, candidates, spreads))
        for measure in boxed
        for spreads in [comparisons.spreads(scenario.study, candidates, measure, findings.progress)]
    ]
    for _label, figure in boxes:  # There is no room for names, and the key has them.
        figure["layout"]["xaxis"]["showticklabels"] = False
    reading = _("A box holds half of the futures, and its whiskers 9 in 10. The bar is the median.")
    yield Plate(_("Spread (box plots)"), reading, boxes)
    reading = _(
        "The line is the median. Bands hold 5 and 9 in 10 futures; thin lines are single ones. "
        "All the charts share one scale."
    )
    for series, title in _FANS.items():
        drawn = compare.multiples(series, scenario.stock, past, candidates, outlooks)
        yield Plate(_(title), reading, [*zip(map(name, candidates), drawn, strict=True)], False)


def _trade_off(findings: Findings) -> Figure:
    """Catch against the first figure that says something else about the rules."""
    scenario, found = findings.scenario, findings.comparison
    measures = [*map(measure_of, found.criteria)]
    usable = [
        i for i, m in enumerate(measures) if m != CATCH and np.isfinite(found.values[:, i]).all()
    ]
    telling = [i for i in usable if np.ptp(found.values[:, i])]
    columns = [(telling or usable)[0], measures.index(CATCH)]
    across, up = (measures[column] for column in columns)
    study, candidates, progress = scenario.study, scenario.candidates, findings.progress
    points = comparisons.compare(study, candidates, [found.criteria[c] for c in columns], progress)
    bars = comparisons.bars(study, candidates, points, _MIDDLE_HALF, progress)
    return compare.intervals(
        (across, up), study.stock.unit, candidates, points.values, bars, scenario.objectives
    )
