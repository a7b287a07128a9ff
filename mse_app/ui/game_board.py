"""The game on a page. Whoever shows it supplies the controls, for one player or for a room."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.figures import game as figures
from mse_app.results import summaries
from mse_app.results.game import Game, Played
from mse_app.results.summaries import MEDIAN
from mse_app.ui.cards import card, chart, legend, named, table
from mse_app.ui.verdicts import emphasised
from mse_core import numbers
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.decisions.scoring.status import is_below
from mse_core.i18n import _, in_a_list


def board(game: Game, *controls: Any) -> Component:
    """What is known so far, or once the game is over the truth. Its charts come drawn."""
    parts = _ending(game, controls) if game.is_over else _turn(game, controls)
    return html.Div(parts, className="game")


def _turn(game: Game, controls: tuple[Any, ...]) -> list[Component]:
    title = _("Year {turn} of {count}: how much may be caught in {year}?").format(
        turn=len(game.tacs) + 1, count=len(game.years), year=game.year
    )
    charts = [
        chart(
            "game-surveys",
            _("What the surveys say"),
            _("Each dot is a survey, and each is partly luck. The line is their average."),
            figure=figures.surveys(game),
        ),
        chart(
            "game-catches",
            _("What was caught"),
            _("Grey is before you took over."),
            figure=figures.catches(game),
        ),
    ]
    news = html.P(_news(game), className="news", role="status")
    return [card(title, "", news, *controls, look="turn"), html.Div(charts, className="grid")]


def _news(game: Game) -> list[Any]:
    seen, unit = game.seen, game.scenario.stock.unit
    catch = f"{numbers.amount(seen.catch[-1])}\N{NO-BREAK SPACE}{unit}"
    said = [*emphasised(_("Last year's catch was {catch}."), catch=catch), " "]
    if not game.tacs:
        past = summaries.past(game.scenario.study)
        words = _("Scientists put the stock near {size} × Bmsy. Its limit is {limit} × Bmsy.")
        size = numbers.amount(past.fans["b_bmsy"][MEDIAN, -1], 2)
        said += emphasised(words, size=size, limit=numbers.amount(past.limit, 2))
        return [*said, " ", _("Bmsy is the stock size that gives the best lasting catch.")]
    if not np.isfinite(seen.average[-1]):
        return [*said, _("There was no survey.")]
    words = _("The surveys stand at {level} of their starting level.")
    return said + emphasised(words, level=numbers.percent(seen.average[-1]))


def _ending(game: Game, controls: tuple[Any, ...]) -> list[Component]:
    unit, own = game.scenario.stock.unit, game.truth
    headline = emphasised(
        _("You caught {catch} a year, and the stock went from {first} to {last} × Bmsy."),
        catch=f"{numbers.amount(own.run.catch.mean())}\N{NO-BREAK SPACE}{unit}",
        first=numbers.amount(own.b_bmsy[0], 2),
        last=numbers.amount(own.b_bmsy[-1], 2),
    )
    lesson = _("One future can flatter anybody. That is why a rule is tried on thousands.")
    header = [
        _("Who set the TAC"),
        _("Average catch ({unit})").format(unit=unit),
        _("Stock at the end (× Bmsy)"),
        _("Years below the limit"),
        _("Yearly change in TAC"),
    ]
    rows: list[list[Any]] = [[html.Strong(_("You")), *map(html.Strong, _figures(own))]]
    rows += [[named(candidate), *_figures(played)] for candidate, played in game.rivals]
    title, key = _("You and the rules, with the same luck"), legend(game.scenario.candidates)
    charts = [
        chart(
            "game-stock",
            _("The true stock"),
            _("This is what nobody could see."),
            key,
            figure=figures.true_stock(game),
        ),
        chart(
            "game-yield",
            _("What was caught"),
            _("The thick line is yours."),
            key,
            figure=figures.true_catches(game),
        ),
        chart(
            "game-noise",
            _("What the surveys saw"),
            _("You had the dots. The line was the truth."),
            figure=figures.surveys_against_truth(game),
            look="wide",
        ),
    ]
    return [
        html.P(headline, className="headline", role="status"),
        card(
            title,
            "",
            html.P(_standing(game)),
            table(header, rows, title),
            html.P(lesson),
            *controls,
        ),
        html.Div(charts, className="grid"),
    ]


def _figures(played: Played) -> list[str]:
    reference, change = played.run.reference, METRICS["aav"]
    below = is_below(played.b_bmsy[1:], reference.blim[0] / reference.bmsy[0])
    changes = change.values(played.run)
    assert changes is not None
    catch, end = numbers.amount(played.run.catch.mean()), numbers.amount(played.b_bmsy[-1])
    return [catch, end, str(below.sum()), change.show(changes[0])]


def _standing(game: Game) -> str:
    def gains(played: Played) -> np.ndarray:
        return np.array([played.run.catch.mean(), played.b_bmsy[-1]])

    own = gains(game.truth)
    if better := [c.label for c, played in game.rivals if (gains(played) > own).all()]:
        return _("More catch, and more fish left, than you: {rules}.").format(
            rules=in_a_list(better)
        )
    return _("No rule both caught more and left more fish than you did.")
