"""Replaying the past under a rule, and the two targets of the study that asks if it did better."""

from collections.abc import Iterator
from contextlib import suppress

from mse_core.decisions.tuning import parse_target
from mse_core.errors import InputError
from mse_core.models.block import Outline
from mse_core.models.choose import choose_model
from mse_core.stocks.stock import Stock

# Btarget is where the stock really ended.
END_LEVEL = parse_target("final_b_btarget.median=1")
END_SAFELY = parse_target("final_b_btarget.q025=1")


def replay_model(stock: Stock) -> tuple[str, Outline] | None:
    """The first OM that replays what happened, and knows what was really caught."""
    return next(((n, o) for n, o in _outlines(stock) if not o.is_random and o.actual_catches), None)


def forecast_models(stock: Stock, replay: Outline) -> list[str]:
    """The OMs that face the same years as the replay, without knowing how they turned out."""
    return [
        name
        for name, outline in _outlines(stock)
        if outline.is_random and outline.has_btarget and outline.first_year == replay.first_year
    ]


def _outlines(stock: Stock) -> Iterator[tuple[str, Outline]]:
    for name in stock.manifest.oms:
        with suppress(InputError):
            yield name, choose_model(stock, name).outline(stock)
