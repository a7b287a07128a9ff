"""What the dead fish weighed, how many were landed, and the benchmark's mix of fleets."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.parts import ratio
from mse_core.importing.formats.assessments.ss3.biology import blank_zeros
from mse_core.importing.formats.assessments.ss3.cohorts import FLEET, Cohorts
from mse_core.importing.formats.assessments.ss3.layout import BENCHMARK, Layout
from mse_core.numbers import percent

SIX_DIGITS = 2e-5
RECENT_YEARS = 5


@dataclass(frozen=True)
class Retention:
    """(seasons, fleets, groups, ages). A report gives these for its first forecast year only."""

    dying: Array  # Of the fish caught.
    landed: Array  # Of the dead, by number.
    landed_weight: Array  # Of the dead, by weight.
    heavier: Array  # The weight of a dead fish over that of a fish caught.

    @classmethod
    def of(cls, layout: Layout, ages: int) -> "Retention":
        names = ("sel_nums", "dead_nums", "sel*ret_nums", "sel*wt", "dead*wt", "sel*ret*wt")
        caught, dead, kept, caught_kg, dead_kg, kept_kg = (
            layout.carried(layout.selex(name, layout.fleets))[BENCHMARK, ..., -ages:]
            for name in names
        )
        dying = ratio(dead, caught, 1.0)
        heavier = ratio(ratio(dead_kg, caught_kg, 1.0), dying, 1.0)
        shares = (dying, ratio(kept, dead, 1.0), ratio(kept_kg, dead_kg, 1.0))
        dying, landed, landed_weight = np.clip(np.nan_to_num(shares, nan=1), 0, 1)
        return cls(dying, landed, landed_weight, np.nan_to_num(heavier, nan=1))


def with_unlisted_deaths(
    layout: Layout, cohorts: Cohorts, retention: Retention, doubts: list[Doubt]
) -> Cohorts:
    """Fill in what CATCH_AT_AGE lacks: the benchmark, and the forecast under Pope's approximation.

    A fleet kills at its apical F x `Asel2` x the share that dies. The benchmark's level of F is
    arbitrary. Early versions do not state its mix of fleets, so that is the last year's.
    """
    kept = (..., slice(layout.ages - cohorts.numbers.shape[-1], None))
    apical = layout.by_fleet("hrate" if layout.is_pope else "f")
    apical[BENCHMARK] = apical[layout.last]
    selected = layout.carried(layout.selex("Asel2", layout.fleets))
    f = np.nan_to_num(selected[kept]) * apical[..., None, None]
    if ((stated := layout.selex("F", layout.fleets)[BENCHMARK][kept]) > 0).any():
        f[BENCHMARK] = np.nan_to_num(stated)
    elif len(layout.fleets) > 1:
        sentence = _(
            "This report does not give the mix of fleets behind its reference points, so the "
            "last year's was used."
        )
        doubts.append(Doubt("benchmark_mix_assumed", Gravity.SLIGHT, sentence))
    is_there = np.array([layout.reached_by(fleet) for fleet in layout.fleets])[..., None]
    has_settled = cohorts.mortality[:, :, None] > 0
    f = np.maximum(f * retention.dying * is_there * has_settled, 0)
    if layout.is_pope:
        f /= layout.seasons[:, None, None, None]
    f[BENCHMARK] = 0.2 * ratio(f[BENCHMARK], f[BENCHMARK].sum(axis=1).max())
    is_listed = cohorts.dead.sum(axis=(1, 2, 3, 4), keepdims=True) > 0
    is_listed[: layout.assessed], is_listed[BENCHMARK] = True, False
    unlisted = np.nan_to_num(cohorts.killed(f, cohorts.numbers))
    return replace(cohorts, dead=np.where(is_listed, cohorts.dead, unlisted))


def dead_weights(
    layout: Layout, dead: Array, weight: Array, retention: Retention, doubts: list[Doubt]
) -> Array:
    """(years, seasons, fleets, groups, ages).

    `bodywt` is that of the fish caught. It is that of the dead too, unless some are released alive.
    Only then is it scaled, to the fleet's dead catch, since the report has nothing closer.
    """
    caught = layout.carried(blank_zeros(layout.selex("bodywt", layout.fleets)))
    caught = np.where(caught >= 0, caught, weight[:, :, None])[..., -dead.shape[-1] :]
    stated = layout.by_fleet("dead(b)")
    releases = layout.by_fleet("sel(n)") > layout.by_fleet("dead(n)") * (1 + SIX_DIGITS)
    releases[BENCHMARK] = True
    weights = np.where(releases[..., None, None], caught * np.maximum(retention.heavier, 0), caught)
    scale = np.where(releases & (stated > 0), ratio(stated, (dead * weights).sum((3, 4)), 1.0), 1)
    weights = weights * scale[..., None, None]
    before, after = (
        (dead * w)[: layout.assessed].sum(axis=(1, 2, 3, 4)) for w in (caught, weights)
    )
    if (change := np.abs(ratio(after, before, 1.0) - 1).max()) > 0.005:
        sentence = _(
            "Some discards survive, and the report does not say what the dead fish weighed. Their "
            "weights were scaled to its dead catch, by up to {share}, so the catch is no "
            "independent check."
        )
        sentence = sentence.format(share=percent(change, 1))
        # Released fish are the small ones, which has been seen to explain a quarter.
        gravity = Gravity.SLIGHT if change < 0.05 else Gravity.MODERATE
        doubts.append(
            Doubt("dead_weights_scaled", Gravity.GRAVE if change > 0.4 else gravity, sentence)
        )
    return weights


def landed_share(layout: Layout, dead: Array, pattern: Array, unit: str) -> Array:
    """The share of `dead` that is landed, by number (`unit` "n") or by weight ("b").

    It is the forecast's `pattern` by age, with its odds multiplied by whatever gives the share that
    the fleet landed in that season.
    """
    whole = layout.by_fleet(f"dead({unit})")
    wanted = np.clip(ratio(layout.by_fleet(f"retain({unit})"), whole), 0, 1)
    share = np.broadcast_to(pattern, dead.shape).copy()
    share[(whole > 0) & (wanted > 1 - SIX_DIGITS)] = 1
    share[(whole > 0) & (wanted == 0)] = 0
    mixed = (whole > 0) & (wanted > 0) & (wanted <= 1 - SIX_DIGITS)
    odds = scipy.special.logit(np.clip(share[mixed], 1e-6, 1 - 1e-6))
    among, shift = dead[mixed], np.zeros((len(odds), 1, 1))
    target = wanted[mixed] * among.sum(axis=(1, 2))
    for step in 16 / 2 ** np.arange(26):
        landed = (among * scipy.special.expit(odds + shift)).sum(axis=(1, 2))
        shift += step * np.sign(target - landed)[:, None, None]
    share[mixed] = scipy.special.expit(odds + shift)
    return share


def discard_survival(layout: Layout) -> float:
    """The share of the last years' discards, by weight, that lived."""
    recent = slice(max(layout.assessed - RECENT_YEARS, 0), layout.assessed)
    caught, dead, kept = (
        layout.by_fleet(f"{n}(b)")[recent].sum() for n in ("sel", "dead", "retain")
    )
    has_discards = caught - kept > 10 * SIX_DIGITS * caught
    return float(np.clip((caught - dead) / (caught - kept), 0, 1).round(4)) if has_discards else 0.0


def reported_catch(layout: Layout) -> Array:
    """The landings that the model was given, in tonnes, and its own dead discards."""
    given, tonnes, fish = map(layout.by_fleet, ("obs_cat", "retain(b)", "retain(n)"))
    # A fleet reports weight or numbers. Its data are near the model's in one of the two.
    gaps = [np.abs(given - model)[: layout.assessed].sum(axis=(0, 1)) for model in (tonnes, fish)]
    excess = ratio(given, np.where(gaps[0] <= gaps[1], tonnes, fish), 1.0) - 1
    dead = layout.by_fleet("dead(b)") + tonnes * np.where(given > 0, excess, 0)
    return dead.sum(axis=(1, FLEET))
