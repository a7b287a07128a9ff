"""What each rule would have done, over what really happened."""

from collections.abc import Sequence

from mse_app.figures import line_letters, style
from mse_app.figures.style import GREY, Figure, Trace
from mse_app.results.replays import Replay
from mse_app.scenario.candidates import Candidate
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _, captioned

_HIGHEST = 3  # Times the real peak. A collapse sends F far past anything worth the room.


def over_history(
    series: str,
    title: str,
    history: tuple[range, Array],
    replayed: Sequence[tuple[Candidate, Replay]],
    start: int,
) -> Figure:
    years, real = history
    top = 1.08 * style.largest(real, *(replay.series[series] for _candidate, replay in replayed))
    top = min(top, _HIGHEST * style.largest(real)) if series == "f" else top
    shading = {"fill": "tozeroy", "fillcolor": style.faded(GREY, 0.16)}
    traces = [_line(_("What really happened"), years, real, GREY, 3) | shading]
    for candidate, replay in replayed:
        values = replay.series[series]
        traces.append(_line(candidate.label, replay.years, values, candidate.colour, 2))
    rules = [candidate for candidate, _replay in replayed]
    lines = [(replay.years, replay.series[series]) for _candidate, replay in replayed]
    return style.figure(
        [*traces, *line_letters.letters(rules, lines, len(years), top or 1)],
        xaxis=style.year_axis(years[0], years[-1]),
        yaxis=style.axis(title, (0, top or 1)),
        shapes=[style.rule_line(start, _("Rules start"), is_vertical=True)],
        meta={"columns": [_("series"), _("year"), title]},
    )


def _line(name: str, years: range, values: Array, colour: str, width: float) -> Trace:
    name = style.text(name)
    hover = [
        f"<b>{name}</b><br>{captioned(y, numbers.amount(v))}"
        for y, v in zip(years, values, strict=True)
    ]
    return style.line(years, values, colour, width, name=name, hovertext=hover, hoverinfo="text")
