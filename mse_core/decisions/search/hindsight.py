"""Replaying the past under a rule, and the targets of the study that asks if it did better."""

from collections.abc import Iterator
from contextlib import suppress

from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.scoring.objectives import at_least_as_good
from mse_core.decisions.search.space import choose_ranges
from mse_core.decisions.search.trials import YIELD
from mse_core.decisions.search.tuning import parse_target, tune_procedure
from mse_core.decisions.search.tuning_result import Target, Tuning
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.models.block import Outline
from mse_core.models.choose import choose_model
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress, silent
from mse_core.stocks.stock import Stock
from mse_core.stocks.usual_trials import USUAL_TRIALS

# Btarget is where the stock really ended.
END_LEVEL = parse_target("final_b_btarget.median=1")
END_SAFELY = parse_target("final_b_btarget.q025=1")


def equal_catch(replay: Outline) -> Target:
    """The mean of the real catches."""
    mean = sum(replay.actual_catches) / len(replay.actual_catches)
    return Target(at_least_as_good(parse_measure("mean_catch.median"), mean), is_equality=True)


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


def tune_any_setting(
    study: Study, base: Procedure, target: Target, progress: Progress = silent
) -> Tuning:
    """Tune by the first main setting that reaches the target, or else the one that comes nearest.

    Several are tried because a limit on yearly change can leave the starting TAC almost no effect.
    Where two values give a target catch, one has wrecked the stock: the other is taken.
    """
    is_of_catch = str(target.objective.measure).startswith("mean_catch")
    best = str(END_LEVEL.objective.measure) if is_of_catch else YIELD
    tried, names = [], [span.name for span in choose_ranges(study.stock, base)]
    for name in names or (None,):
        tried.append(
            tune_procedure(study, base, name, target, yield_measure=best, progress=progress)
        )
        if tried[-1].reached:
            return tried[-1]
    return min(tried, key=lambda tuning: abs(target.objective.margin(tuning.achieved)))


def _outlines(stock: Stock) -> Iterator[tuple[str, Outline]]:
    for name, entry in stock.manifest.oms.items():
        if name in USUAL_TRIALS and entry.role == "robustness":
            continue
        with suppress(InputError):
            yield name, choose_model(stock, name).outline(stock)
