"""Every reason to doubt a fit of the catch-at-age model. Those from residuals are in misfits.py."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import STATUS_UNKNOWN, Doubt, Gravity, gravest_first
from mse_core.fitting.catch_at_age import misfits
from mse_core.fitting.catch_at_age.checks import Checks
from mse_core.fitting.catch_at_age.dynamics import COMPENSATION
from mse_core.fitting.catch_at_age.fit import MOST_RHAT, Posterior
from mse_core.fitting.catch_at_age.likelihood import HIGHEST_F
from mse_core.fitting.catch_at_age.model import Estimate
from mse_core.fitting.catch_at_age.peeling import BEYOND_CHANCE
from mse_core.fitting.retrospective import USUAL_RHO
from mse_core.i18n import N_, _

_WIDE, _TOO_WIDE = 3.0, 5.0  # The top of an interval over its bottom.
_STALE, _LONG_STALE = 4, 8  # Years since the last survey.
_RHO_THAT_MATTERS = 0.1  # Of overestimates, which are the ones that harm a stock.
_POOR_RHAT, _BAD_RHAT = 1.2, 2.0
_RIVAL_COST, _RIVAL_APART = 3.0, 1.2
_UNSEEN = 0.3
_CLEARLY_BETTER = 10.0  # In log posterior.
_BARELY_NARROWED = 0.85  # The posterior's sd over the prior's.
_RECENT = 3  # Years.


def fit_doubts(modes: Sequence[Estimate], posterior: Posterior) -> list[Doubt]:
    """`modes` are those of `find_modes`, and `posterior` is about the first."""
    ages = modes[0].model.data.ages  # No doubt depends on those over which F is averaged.
    found = findings(Checks(modes, posterior, (ages[0], ages[-1])))
    return gravest_first(doubt for doubts in found.values() for doubt in doubts)


def findings(checks: Checks) -> dict[str, list[Doubt]]:
    """By the keys of CLAIMS."""
    return {key: [*judge(checks)] for key, (_claim, judge) in CLAIMS.items()}


def _grave_if(is_grave: object) -> Gravity:
    return Gravity.GRAVE if is_grave else Gravity.MODERATE


def _spread(draws: Array) -> float:
    low, high = np.quantile(draws, [0.05, 0.95])
    return float(high / low)


def _on_size(checks: Checks) -> Iterator[Doubt]:
    """Only the most telling reason for a wide interval is given."""
    ssb, (low, high) = checks.course.ssb, checks.profile.interval
    spread, change = _spread(ssb[-1]), _spread(ssb[-1] / np.exp(np.log(ssb).mean(axis=0)))
    advice = _("Do not set a catch from this fit alone. Try a rule that follows the survey.")
    if change > _TOO_WIDE:
        sentence = _(
            "The data cannot tell how today's stock compares with its past: the top of the 90% "
            "interval is {times} times the bottom."
        ).format(times=numbers.amount(change, 2))
        yield Doubt(STATUS_UNKNOWN, Gravity.GRAVE, sentence, advice)
    elif low is None or high is None or high / low > _TOO_WIDE:
        sentence = _(
            "The data cannot tell how large the stock is: one several times larger or smaller "
            "fits about as well. The catches leave no clear mark on the surveys or the ages."
        )
        yield Doubt("scale_unknown", Gravity.GRAVE, sentence, advice)
    elif spread > _WIDE:
        sentence = _(
            "Today's spawning biomass is poorly known: the top of its 90% interval is {times} "
            "times the bottom."
        ).format(times=numbers.amount(spread, 2))
        advice = advice if spread > _TOO_WIDE else _("Go by the range, and not by the middle.")
        yield Doubt("biomass_uncertain", _grave_if(spread > _TOO_WIDE), sentence, advice)
    yield from _on_last_survey(checks.estimate)
    yield from _on_steepness(checks)


def _on_last_survey(estimate: Estimate) -> Iterator[Doubt]:
    p, years = estimate.model.problem, estimate.model.data.years
    last = years[p.total_precision[p.fleets :].any(axis=0)][-1]
    if (since := years[-1] - last) >= _STALE:
        sentence = _(
            "No survey has measured the stock since {year}, so its size today is worked out from "
            "the catches alone."
        ).format(year=last)
        advice = _("Add a recent survey or catch rate, and refit.")
        yield Doubt("surveys_ended", _grave_if(since >= _LONG_STALE), sentence, advice)


def _on_steepness(checks: Checks) -> Iterator[Doubt]:
    prior = checks.estimate.model.layout.sds[COMPENSATION]
    if prior and checks.posterior.draws[COMPENSATION].std() > _BARELY_NARROWED * prior:
        sentence = _(
            "The data say little of how recruitment falls when spawners are few (steepness), so "
            "MSY and the speed of a recovery rest on what was assumed."
        )
        advice = _("Try the rule under a lower steepness too.")
        yield Doubt("steepness_assumed", Gravity.SLIGHT, sentence, advice)


def _on_peels(checks: Checks) -> Iterator[Doubt]:
    peels = checks.peels
    if (rho := peels.rho.get("ssb")) is None:
        sentence = _(
            "The fit could not be repeated with fewer years, so it is not known whether its "
            "estimates hold steady as years are added."
        )
        yield Doubt("retrospective_untested", Gravity.MODERATE, sentence)
        return
    low, high = USUAL_RHO
    is_unusual = not low <= rho <= high
    is_telling, facts = is_unusual, {"share": numbers.percent(abs(rho))}
    if peels.chance:
        is_beyond_chance = abs(peels.drift) > BEYOND_CHANCE * peels.chance
        is_telling = is_beyond_chance and not low <= rho <= _RHO_THAT_MATTERS
    if is_telling:
        sentence = _(
            "Fits to fewer years put the spawning biomass {share} too high, on average, as later "
            "data showed (a retrospective pattern). Today's estimate may be too high as well."
        )
        if rho < 0:
            sentence = _(
                "Fits to fewer years put the spawning biomass {share} too low, on average, as "
                "later data showed (a retrospective pattern). Today's estimate may be too low as "
                "well."
            )
        advice = _("Look for unreported catch, or a change in natural deaths or in a survey.")
        is_grave = not 2 * low <= rho <= 2 * high
        yield Doubt("retrospective_pattern", _grave_if(is_grave), sentence.format(**facts), advice)
    elif is_unusual:
        sentence = _(
            "Fits to fewer years were out by {share} in spawning biomass, on average. That is a "
            "lot, but no more than chance would give with such data."
        )
        gravity = Gravity.SLIGHT if 1.5 * low <= rho <= 1.5 * high else Gravity.MODERATE
        yield Doubt("retrospective_noise", gravity, sentence.format(**facts))


def _on_search(checks: Checks) -> Iterator[Doubt]:
    best, rhat = checks.estimate, checks.posterior.rhat
    near = [m.ssb[-1] / best.ssb[-1] for m in checks.modes if m.cost < best.cost + _RIVAL_COST]
    ratio = max(near, key=lambda each: abs(np.log(each)))
    if (apart := max(ratio, 1 / ratio)) > _RIVAL_APART:
        sentence = _(
            "Another history of the stock fits the data almost as well, with {share} of this "
            "one's spawning biomass today. The intervals may not allow for it."
        ).format(share=numbers.percent(ratio))
        advice = _("Refit with simpler selectivity, or with natural deaths taken as known.")
        yield Doubt("rival_fit", _grave_if(apart > 2), sentence, advice)
    if not rhat <= MOST_RHAT:
        sentence = _(
            "The sampler's chains disagree (R-hat is {rhat}), so the intervals may be too narrow."
        ).format(rhat=numbers.amount(rhat))
        advice = _("Refit with simpler selectivity, or with a narrower prior on steepness.")
        gravity = Gravity.SLIGHT if rhat < _POOR_RHAT else _grave_if(not rhat < _BAD_RHAT)
        yield Doubt("chains_disagree", gravity, sentence, advice)


def _on_plausibility(checks: Checks) -> Iterator[Doubt]:
    years, f = checks.estimate.model.data.years, checks.estimate.course.f[..., 0].max(axis=1)
    if len(extreme := years[f > 0.8 * HIGHEST_F]):
        sentence = _(
            "The fit has the fishery taking nearly every fish of some ages in {year}. Its fishing "
            "rate is then at or near the highest that the model allows."
        ).format(year=extreme[-1])
        advice = _("Check that year's catch and weights, and the ages of the oldest fish.")
        yield Doubt("f_at_ceiling", _grave_if(extreme[-1] > years[-1] - _RECENT), sentence, advice)
    if (share := checks.unseen_share) > _UNSEEN:
        sentence = _(
            "Old fish that neither the fishery nor any survey sees make up {share} of the "
            "spawning biomass (cryptic biomass). They may be dead instead."
        ).format(share=numbers.percent(share))
        advice = _("Refit with logistic selectivity, and try the rule under both fits.")
        yield Doubt("cryptic_biomass", Gravity.MODERATE, sentence, advice)
    yield from _on_oldest_age(checks.estimate, checks.other_oldest_age)


def _on_oldest_age(best: Estimate, other: Estimate) -> Iterator[Doubt]:
    """Old fish that are wrongly expected look like heavy fishing, and so like a small stock."""
    ratio, data = other.ssb[-1] / best.ssb[-1], best.model.data
    is_better = other.is_settled and other.cost < best.cost - _CLEARLY_BETTER
    if is_better and (apart := max(ratio, 1 / ratio)) > _RIVAL_APART:
        sentence = _(
            "The data fit much better if age {age} includes the older fish. The spawning biomass "
            "is then {share} of this fit's."
        )
        if data.has_plus_group:
            sentence = _(
                "The data fit much better if age {age} includes no older fish. The spawning "
                "biomass is then {share} of this fit's."
            )
        sentence = sentence.format(age=data.ages[-1], share=numbers.percent(ratio))
        advice = _("Check the oldest age, and import again with the right answer about it.")
        yield Doubt("plus_group_doubted", _grave_if(apart > 1.5), sentence, advice)


# What should be true of a fit, and what finds the doubts about it.
CLAIMS: dict[str, tuple[str, Callable[[Checks], Iterator[Doubt]]]] = {
    "size": (N_("The data tell the stock's size"), _on_size),
    "retrospective": (N_("Estimates hold steady as years are added"), _on_peels),
    "surveys": (N_("It follows the surveys"), misfits.on_surveys),
    "catches": (N_("It follows the catches"), misfits.on_catches),
    "ages": (N_("It follows the ages"), misfits.on_ages),
    "errors": (N_("The scatter is as the model expects"), misfits.on_errors),
    "plausible": (N_("Its fishing and its old fish are plausible"), _on_plausibility),
    "search": (N_("It settles on one answer"), _on_search),
}
