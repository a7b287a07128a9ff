"""Rules that follow the mean size of the fish caught, for stocks that have no index."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import N_, _, ngettext
from mse_core.models.age.sizes import f_leaving, steady_mean
from mse_core.models.block import Outline
from mse_core.models.samples import MEAN_MASS, Sample
from mse_core.procedures.curve_wording import indicator_sentence
from mse_core.procedures.indicators import window_mean
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Adjusting, Needs, Sketch
from mse_core.procedures.readings import length_ratio
from mse_core.procedures.registry import register
from mse_core.procedures.rules.target import RecentAgainstBase, Target
from mse_core.procedures.safeguards import Safeguards
from mse_core.settings import setting
from mse_core.stocks.lengths import length_unit, usual_length

SIZE, STEPS = "indicator", "steps"


class ReadsLengths(RecentAgainstBase):
    data_needed = Needs.LENGTHS
    used_in = N_("Tested by Geromont (2014) for stocks with no index.")

    measure: Literal["length", "mass"] = setting(
        "length",
        label="Size of the fish",
        group=SIZE,
        help="Mean mass moves about three times as far as mean length, so widen the thresholds",
        choice_labels={"length": N_("Mean length"), "mass": N_("Mean mass")},
    )
    base: Literal["past", "f_equals_m", "spawning"] = setting(
        "past",
        label="Base level",
        group=SIZE,
        help="The size with which the recent one is compared: a past one, or one from the biology",
        choice_labels={
            "past": N_("That of the base years"),
            "f_equals_m": N_("Expected when fishing equals natural mortality"),
            "spawning": N_("Expected when fishing keeps a share of spawning"),
        },
    )
    spawning_share: float = setting(
        0.35,
        range=(0.1, 0.8),
        limits=(0.001, 0.999),
        label="Spawning kept per recruit",
        unit="fraction",
        group=SIZE,
        help="The share of a recruit's unfished spawning that fishing leaves, at the base level",
    )

    @property
    def reads_lengths(self) -> bool:  # type: ignore[override]
        return self.measure == "length"

    def samples(self, outline: Outline) -> tuple[Sample, ...]:
        return super().samples(outline) + (() if self.reads_lengths else (Sample(MEAN_MASS),))

    def size_ratio(self, data: Observed) -> Array:
        """The mean size over the newest `window` years / the base level, (replicates,)."""
        if self.reads_lengths and self.base == "past":
            data.indicator = ratio = length_ratio(data, self.window, self.base_years)
            return ratio
        timeline = data.length_timeline if self.reads_lengths else data.sampled[MEAN_MASS]
        recent = window_mean(data.recent(timeline, self.window))[0]
        if self.base == "past":
            base = data.base_mean(timeline, self.base_years)[0]
        else:
            if (key := f"expected size {id(self)}") not in data.memory:
                data.memory[key] = np.array(self.expected_size(data.outline))
            f, base = data.memory[key]
            data.note(N_("Steady fishing rate that gives the base level"), f)
        data.indicator = recent / base
        terms = {N_("recent mean"): recent, N_("base level"): base}
        return data.formula(N_("Size ÷ base level"), recent / base, "{0} ÷ {1}", terms)

    def expected_size(self, outline: Outline) -> tuple[float, float]:
        """The `base`'s F, and the mean size of the catch at it, in kg or the lengths' unit."""
        biology = outline.biology
        if not biology or (self.reads_lengths and not biology.growth):
            message = _("A base level from the biology needs a model with ages and growth.")
            raise InputError(message, "base")
        size = biology.catch_weight
        if self.reads_lengths and (growth := biology.growth):
            usual = usual_length(outline.records)
            size = growth.length(biology.ages + biology.measured_at)
            size *= length_unit(usual, growth.linf) if usual else 1
        is_m = self.base == "f_equals_m"
        f = biology.natural_mortality if is_m else f_leaving(biology, self.spawning_share)
        return f, steady_mean(biology, size, f)

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        if self.base != "past":
            self.expected_size(outline)

    def doubts_under(self, outline: Outline) -> Iterator[Doubt]:
        yield from super().doubts_under(outline)
        is_real = outline.is_real or (self.reads_lengths and usual_length(outline.records))
        if self.base != "past" and is_real:
            words = _(
                "Real sizes are compared with {size}, which rests on the model's growth, natural "
                "mortality and selectivity. A small error in those moves the TAC a long way."
            )
            size = numbers.amount(self.expected_size(outline)[1]) + " kg" * (not self.reads_lengths)
            advice = _("Check them on the Stock page, or compare with the base years instead.")
            yield Doubt("size_from_biology", Gravity.MODERATE, words.format(size=size), advice)

    def unused(self) -> dict[str, str]:
        idle = {} if self.base == "past" else {"base_years": N_("Replaced by the biology")}
        if self.base != "spawning":
            idle["spawning_share"] = N_("Needs a base level that keeps a share of spawning")
        return super().unused() | idle

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        subject = _("the mean length") if self.reads_lengths else _("the mean mass")
        return subject, _("{percent} of its base level").format(
            percent=numbers.exact_percent(level)
        )

    def size_sentences(self) -> list[str]:
        if self.reads_lengths and self.base == "past":
            return indicator_sentence("mean_length", self.window, self.base_years)
        recent = ngettext(
            "The size of the fish caught is that of the newest year.",
            "The size of the fish caught is averaged over the newest {count} years.",
            self.window,
        )
        base = {
            "past": _("Its base level is its mean in the last {count} historical years."),
            "f_equals_m": _("Its base level is that expected when fishing equals natural deaths."),
            "spawning": _(
                "Its base level is that expected when fishing keeps {share} of spawning."
            ),
        }[self.base]
        share = numbers.exact_percent(self.spawning_share)
        return [recent.format(count=self.window), base.format(count=self.base_years, share=share)]

    def axis(self) -> str:
        if not self.reads_lengths:
            return N_("Mean mass ÷ base level")
        is_past = self.base == "past"
        return N_("Mean length ÷ base years") if is_past else N_("Mean length ÷ base level")


@register
class LengthStep(Adjusting, ReadsLengths):
    """Step the TAC up when the fish caught get longer, and down when they get shorter."""

    label = N_("Length steps")
    main_settings = ("start", "step")

    step: float = setting(
        0.05, range=(0, 0.25), limits=(0, 10), unit="× recent catch", help="The size of one step"
    )
    up: float = setting(
        1.05,
        range=(1, 1.3),
        limits=(0, None),
        label="Step up above",
        unit="× base years",
        help="The mean length above which the TAC rises a step",
    )
    down: float = setting(
        0.98,
        range=(0.96, 1.05),
        limits=(0, None),
        label="Step down below",
        unit="× base years",
        help="The mean length below which the TAC falls a step",
    )
    down_twice: float = setting(
        0.96,
        range=(0.8, 0.98),
        limits=(0, None),
        label="Two steps down below",
        unit="× base years",
        help="The mean length below which the TAC falls two steps",
    )
    most_steps_down: int = setting(
        2,
        range=(1, 10),
        limits=(1, 50),
        unit="steps",
        group=STEPS,
        help="At one decision. Further steps are as far apart as the first two",
    )
    most_rises: int | None = setting(
        None,
        range=(1, 5),
        limits=(0, 200),
        label="Most rises in a row",
        unit="decisions",
        group=STEPS,
        help="After this many, the TAC must wait for a decision before it rises again",
    )

    @property
    def thresholds(self) -> list[float]:
        """The TAC falls a step for each of these that the ratio is below."""
        gap = self.down - self.down_twice
        further = (self.down_twice - gap * count for count in range(self.most_steps_down - 1))
        return [self.down, *further]

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The last TAC + `response`(size ratio) x `step` x the mean catch of `catch_years`."""
        steps = self.response(self.size_ratio(data))
        if self.most_rises is not None:
            rises = data.memory.get("rises in a row", 0)
            must_wait = (steps > 0) & (rises >= self.most_rises)
            steps = np.where(must_wait, 0, steps)
            data.memory["rises in a row"] = np.where(steps > 0, rises + 1, 0)
            if must_wait[0]:
                data.remark(_("The TAC has risen as often in a row as it may."))
        data.note(N_("Steps"), steps)
        catch = data.recent_catch(self.catch_years)
        terms = {N_("last TAC"): previous_tac, N_("steps"): steps}
        terms |= {N_("step"): np.array(self.step), N_("recent catch"): catch}
        tac = previous_tac + steps * self.step * catch
        return data.formula(N_("TAC"), tac, "{0} + {1} × {2} × {3}", terms)

    def response(self, ratio: Array) -> Array:
        """Steps to take: 1 above `up`, less 1 for each of the `thresholds` above it. NaN stays."""
        steps = 1.0 * (ratio > self.up) - sum(ratio < each for each in self.thresholds)
        return np.where(np.isnan(ratio), np.nan, steps)

    def sketch(self) -> Sketch:
        edges = np.add.outer([*self.thresholds, self.up], [-1e-9, 1e-9]).ravel()
        ratio = np.sort([0.95 * self.thresholds[-1], *edges, 1.05 * self.up]).clip(0)
        steps = self.step * self.response(ratio)
        return Sketch(self.axis(), N_("Change in TAC ÷ recent catch"), ratio, steps)

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "The TAC rises by a step when {subject} is above {up}, and falls by one when it is "
            "below {down}. A step is {step} of the mean catch of the last {count} historical years."
        )
        (subject, up), down = self.say_level(self.up, unit), numbers.exact_percent(self.down)
        step, twice = map(numbers.exact_percent, (self.step, self.down_twice))
        facts = {"subject": subject, "up": up, "down": down, "step": step}
        sentences = [words.format(count=self.catch_years, **facts)]
        if self.most_steps_down > 1:
            words = _("Below {level} it falls by two, and so on, up to {count} steps at once.")
            words = words if self.most_steps_down > 2 else _("Below {level} it falls by two.")
            sentences.append(words.format(level=twice, count=self.most_steps_down))
        if self.most_rises is not None:
            words = _("Rises in a row are limited to {count}.")
            sentences.append(words.format(count=self.most_rises))
        return [*sentences, *self.size_sentences()]

    def unused(self) -> dict[str, str]:
        # Recent catch sets the size of a step, even where it does not set the starting TAC.
        idle = {name: why for name, why in super().unused().items() if name != "catch_years"}
        return idle | ({} if self.most_steps_down > 1 else {"down_twice": N_("Needs two steps")})

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        self.refuse_reversed("down_twice", "down")
        self.refuse_reversed("down", "up")
        return self


@register
class LengthTarget(Safeguards, Target, ReadsLengths):
    """Set the TAC by how far the mean length of the catch stands from a target."""

    label = N_("Length target")

    target: float = setting(
        1.05,
        range=(1, 1.4),
        limits=(0, None),
        unit="× base years",
        help="The mean length at which the starting TAC is taken in full",
    )
    limit: float = setting(
        0.9,
        range=(0.5, 0.99),
        limits=(0, None),
        unit="× base years",
        help="Below this mean length the TAC falls steeply",
    )

    @property
    def _aimed(self) -> Self:
        """A base level from the biology is itself the target."""
        return self if self.base == "past" else self.model_copy(update={"target": 1.0})

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        return self._aimed.tac_at(data, self.size_ratio(data)[None])

    def sketch(self) -> Sketch:
        shape = Target.sketch(self._aimed)
        return Sketch(self.axis(), shape.response, shape.x, shape.y)

    def sentences(self, unit: str) -> list[str]:
        first = Target.sentences(self._aimed, unit)[0]
        return [first, *self.size_sentences(), *self.safeguard_sentences()]

    def unused(self) -> dict[str, str]:
        idle = {} if self.base == "past" else {"target": N_("Replaced by the biology")}
        return super().unused() | idle

    @model_validator(mode="after")
    def _limit_below_base(self) -> Self:
        self._aimed.refuse_reversed("limit", "target", may_equal=False)
        return self
