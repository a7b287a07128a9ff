"""A result's warnings on a page: in its headline, beside it, or folded away, by their gravity."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.results.parameter_words import in_plain_words
from mse_app.scenario.scenario import Scenario
from mse_app.ui.notices import Tone, notice
from mse_app.ui.page import Slots
from mse_app.ui.refit_notice import refit_notice
from mse_app.ui.version_notice import version_notice
from mse_core.doubts import Doubt, Gravity, gravest_first, qualifier
from mse_core.i18n import ngettext

_MOST_IN_VIEW = 2  # More warnings than this would push the results off the screen.
TONES: dict[Gravity, Tone] = {
    Gravity.GRAVE: "error",
    Gravity.MODERATE: "warning",
    Gravity.SLIGHT: "info",
}


def warned(scenario: Scenario, headline: Any, doubts: Sequence[Doubt]) -> Slots:
    """The two slots that lead a page of results."""
    return {"headline": qualified(headline, doubts), "cautions": cautions(scenario, doubts)}


def qualified(headline: Any, doubts: Sequence[Doubt]) -> list[Any]:
    words = headline if isinstance(headline, list) else [headline]
    said = qualifier(doubts)
    return [html.Span(said, className="qualifier"), " ", *words] if said else words


def cautions(scenario: Scenario, doubts: Sequence[Doubt], in_room: bool = False) -> list[Component]:
    """What must be known before the numbers are trusted."""

    def shown(doubt: Doubt) -> Component:
        tone = TONES[doubt.gravity]
        return notice(in_plain_words(scenario.stock, doubt), tone)

    ordered = gravest_first(doubts)
    in_view = [doubt for doubt in ordered if doubt.gravity is not Gravity.SLIGHT][:_MOST_IN_VIEW]
    found = [*map(shown, in_view)]
    if folded := ordered[len(in_view) :]:
        count, is_slight = len(folded), folded[0].gravity is Gravity.SLIGHT
        title = (
            ngettext("{count} minor note", "{count} minor notes", count)
            if is_slight
            else ngettext("{count} more warning", "{count} more warnings", count)
        ).format(count=count)
        summary = html.Summary(title if is_slight else notice(title, "warning"))
        look = "warnings slight" if is_slight else "warnings"
        found.append(html.Details([summary, *map(shown, folded)], className=look))
    newer = [] if in_room else version_notice(scenario.stock.id, scenario.query)  # It has its own.
    return [*newer, *found, *refit_notice(scenario)]
