"""What every management procedure has."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from enum import Enum
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from mse_core.arrays import Array
from mse_core.doubts import Doubt
from mse_core.errors import InputError, located
from mse_core.i18n import N_, _
from mse_core.models.block import Outline
from mse_core.models.samples import Sample, no_ages
from mse_core.procedures.actions import AgreedActions
from mse_core.procedures.constraints import CLOSED, ON_AMOUNTS
from mse_core.procedures.observed import Observed
from mse_core.procedures.transfers import TRANSFERS
from mse_core.settings import Names, setting
from mse_core.stocks.stock import Stock

LONGEST_NAME = 200
NAME = "name"
START = "start"
TIMING = "timing"


class Needs(Enum):
    """The most demanding data that a rule needs, from least to most. Menus group rules by it."""

    CATCH = N_("Catches only")
    LENGTHS = N_("Lengths of the catch")
    INDEX = N_("A survey")
    INDEX_AND_LENGTHS = N_("A survey and lengths")
    ASSESSMENT = N_("An assessment")
    AGES = N_("An assessment with numbers at age")
    TRUTH = N_("Perfect knowledge (yardsticks)")


@dataclass(frozen=True)
class Sketch:
    """A rule's shape: what it does at each value of its indicator."""

    indicator: str
    response: str
    x: Array
    y: Array


class Procedure(AgreedActions):
    """A harvest control rule, its settings and its constraints."""

    label: ClassVar[str] = ""
    used_in: ClassVar[str] = ""  # A sentence, which claims no more than a source confirms.
    data_needed: ClassVar[Needs] = Needs.CATCH
    defaults: ClassVar[Mapping[str, Any]] = {}  # New ones, for settings that it inherits.
    is_template: ClassVar[bool] = False  # It is its parent with other `defaults`.
    main_settings: ClassVar[Names] = ()  # What a frontier sweeps; the first has most effect.
    reads_lengths: ClassVar[bool] = False
    needs_truth: ClassVar[bool] = False
    fits_model: ClassVar[bool] = False  # Then its estimates are kept, and checked on the truth.
    fits_by_age: ClassVar[bool] = False  # That model is the catch-at-age one: a full MSE.
    sets_effort: ClassVar[bool] = False  # Then there is no quota, and the catch stands for it.
    holds_rate: ClassVar[bool] = False  # Its F or effort lasts between decisions, not its TAC.
    advises_effort: ClassVar[bool] = False  # `advise` and the limits on change are of effort.
    scales_tac: ClassVar[bool] = False  # Its advice is a multiple of the previous TAC.
    follows_advice: ClassVar[bool] = False  # It goes on from the last advice, whatever the TAC was.
    never_read: ClassVar[Names] = ()  # Taken for the sake of its family. Pages leave them out.
    is_yardstick: ClassVar[bool] = False  # A comparison that nobody could apply.

    name: str = setting("", group=NAME, help="What the rule is called in results and reports")
    interval: int = setting(
        1,
        range=(1, 5),
        limits=(1, 200),
        label="Years between decisions",
        unit="years",
        group=TIMING,
        help="The TAC stays the same in between",
    )
    reviews: dict[int, dict[str, Any]] = Field(default_factory=dict)  # Changes, from a year on.
    hold_years: int = setting(
        0,
        range=(0, 10),
        limits=(0, 200),
        label="Years before the rule starts",
        unit="years",
        group=TIMING,
        help="The starting TAC stays for this long",
    )
    transfer: float = setting(
        0.0,
        range=(0, 0.25),
        limits=(0, 0.5),
        label="Banking and borrowing",
        unit="fraction",
        group=TRANSFERS,
        help="The share of a TAC that may move between years. The fleet banks and borrows in turn",
    )

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        super().__pydantic_init_subclass__(**kwargs)
        for name, value in vars(cls).get("defaults", {}).items():
            cls.model_fields[name] = field = copy(cls.model_fields[name])
            field.default = value

    @classmethod
    def completed(cls, values: dict[str, Any], stock: Stock) -> dict[str, Any]:
        """The `values` that were typed, with those defaults that depend on the stock."""
        return values

    @abstractmethod
    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The TAC before constraints, (replicates,), in the stock's unit. NaN keeps the last."""

    def propose(self, data: Observed, previous_tac: Array) -> Array:
        """What the loop calls: `advise`, unless the first year is special."""
        return self._adjust(data, previous_tac)

    @property
    def reopening(self) -> float | None:
        """The TAC at which a rule that multiplies the last one reopens a closed fishery."""
        return self.reopen_tac or self.change_floor

    def _adjust(self, data: Observed, tac: Array) -> Array:
        """`advise`, but a closed fishery reopens at `reopening` when the rule calls for a rise.

        No multiple of 0 would reopen it.
        """
        floor = self.reopening
        if not (self.scales_tac and floor and (is_closed := tac < CLOSED * floor).any()):
            return self.advise(data, tac)
        advice = self.advise(data, np.where(is_closed, floor, tac))
        reopens = is_closed & (advice > floor)
        if reopens[0]:
            data.note(N_("The rule calls for a rise, so the fishery reopens at"), np.array([floor]))
        return np.where(reopens, floor, np.where(is_closed, tac * advice / floor, advice))

    def starting_tac(self, data: Observed) -> Array:
        """What stays during `hold_years`, (replicates,): the last TAC, unless the rule sets one."""
        return np.broadcast_to(data.record.last_tac, data.replicates)

    def start_words(self, unit: str) -> str:
        """`starting_tac`, for a sentence."""
        return _("the last TAC")

    def transfers_barred(self, data: Observed) -> Array | None:
        """Where the last decision rules out banking and borrowing, if anywhere."""
        return None

    def last_tac(self, data: Observed, previous_tac: Array) -> Array:
        """What a decision, and the limits on its change, start from."""
        return previous_tac

    def conclude(self, data: Observed, tac: Array) -> None:
        """Called with the TAC that the limits left, to remember it or to add to the working."""

    def sentences(self, unit: str) -> list[str]:
        """What the rule itself does, in the reader's language, from its actual settings.

        `unit` is the stock's. wording.py adds the start, timing, limits, actions and reviews.
        """
        return []

    def lifted(self, data: Observed) -> Array | None:
        """Where the limits on change do not hold for the advice just given, if anywhere."""
        return None

    def sketch(self) -> Sketch | None:
        """The rule's response to its indicator, for drawing; None if it has no such curve."""
        return None

    def doubts(self) -> list[Doubt]:
        """What its settings alone give reason to warn of."""
        return []

    def doubts_under(self, outline: Outline) -> Iterable[Doubt]:
        """What they give reason to warn of under this OM, or with these real data."""
        return ()

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        """The settings that nothing could make matter under this OM, each with the reason."""
        return {}

    @property
    def assessed_figures(self) -> Names:
        """What it reads from a real assessment, in `data.given`. See FIGURES in given.py."""
        return ()

    @property
    def figures_for_ages(self) -> Names:
        """Those that can stand in for numbers at age, in a rule that forecasts."""
        return ()

    def ages_kept(self) -> int:
        """For how many years back it needs the numbers at age. 0 if it makes no forecast."""
        return 0

    def samples(self, outline: Outline) -> tuple[Sample, ...]:
        """The further series that the rule reads, which it then finds in `data.sampled`."""
        return ()

    def age_sample_size(self) -> float | None:
        """For a rule that `fits_by_age`: how many fish it has aged, if not the usual number."""
        return None

    def retention(self, outline: Outline) -> tuple[Array, float] | None:
        """Under a size limit, the share kept at each age, and the share of the rest that dies."""
        return None

    def index_names(self, outline: Outline) -> Names:
        """The indices that the rule reads under this OM."""
        return ()

    def data_lag(self) -> int:
        """Years from the newest data to the TAC that they set: 1 means last year's data."""
        return 1

    def check(self, outline: Outline, years: int) -> None:
        """Raise InputError, with the reason, if the rule cannot run under this OM."""
        self.check_actions(outline, self.reads_lengths)
        if self.reads_lengths and not outline.has_lengths:
            raise InputError(_("It needs mean lengths, which this model does not produce."))
        for sample in self.samples(outline):
            if not (outline.biology or outline.is_real):
                raise no_ages(sample.name)
        for name, reason in self.inapplicable(outline).items():
            if name in self.given():
                message = _("{name} does not apply here. {reason}.")
                raise InputError(message.format(name=self.called(name), reason=_(reason)), name)

    def stages(self) -> dict[int, Self]:
        """The MP as it stands after each review, by the year of the review."""
        stages = {}
        current = self.model_copy(update={"reviews": {}}) if self.reviews else self
        for year, changes in sorted(self.reviews.items()):
            with located(_("review of {year}").format(year=year)):
                stages[year] = current = current.changed(changes)
        return stages

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        if self.sets_effort:
            idle["transfer"] = N_("There is no quota to move")
        if None not in (self.max_increase, self.max_decrease):
            idle["max_change"] = N_("Replaced by the largest rise and cut")
        if self.largest_changes() == (None, None) and not self.scales_tac:
            idle["change_floor"] = N_("Needs a largest change, rise or cut")
        if self.advises_effort:
            idle |= dict.fromkeys(ON_AMOUNTS, N_("The limits on change apply to effort"))
        if self.holds_rate and not self.reviews and not self.advises_effort:
            idle["interval"] = N_("The fishing rate is the same at every decision")
        return idle

    def only_at_start(self) -> Names:
        """The settings that have no effect once the rule has made its first decision."""
        return ("hold_years",)

    def refuse_reversed(self, low: str, high: str, may_equal: bool = True) -> None:
        """Raise InputError if setting `low` is above `high`, or equal without `may_equal`."""
        first, second = getattr(self, low), getattr(self, high)
        if None not in (first, second) and (first > second if may_equal else first >= second):
            message = (
                _("{low} ({first:g}) must not be above {high} ({second:g}).")
                if may_equal
                else _("{low} ({first:g}) must be below {high} ({second:g}).")
            )
            facts = {"low": self.called(low), "high": self.called(high)}
            raise InputError(message.format(first=first, second=second, **facts), low)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.refuse_reversed("min_tac", "max_tac")
        self.refuse_reversed("exceptional_below", "exceptional_above")
        self.refuse_reversed("change_floor", "change_ceiling")
        if len(self.name) > LONGEST_NAME or len(f"{self.name}.".splitlines()) > 1:
            message = _("A name is one line of at most {most} characters.")
            raise InputError(message.format(most=LONGEST_NAME), "name")
        if any("name" in changes for changes in self.reviews.values()):
            raise InputError(_("A review cannot change a rule's name."), "name")
        self.stages()
        return self
