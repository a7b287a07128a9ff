"""An MP in force: when it decides, under which settings, and what it has seen."""

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline, Record
from mse_core.procedures.actions import AGREED_ACTION
from mse_core.procedures.binding import ACTED, BOUND
from mse_core.procedures.observed import CATCH_AT_FMSY, TRUE_LAST_F, Observed
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.transfers import Account

BEFORE_LIMITS = N_("TAC before constraints")
BEFORE_ACTIONS = N_("TAC before any agreed action")


def check_procedure(procedure: Procedure, outline: Outline, years: int) -> None:
    """Raise InputError if the MP, or any review of it, cannot run under this OM."""
    procedure.check(outline, years)
    for stage in procedure.stages().values():
        stage.check(outline, years)
        if stage.index_names(outline) != procedure.index_names(outline):
            raise InputError(_("A review cannot change which indices are read."), "indices")
        if stage.samples(outline) != procedure.samples(outline):
            raise InputError(_("A review cannot change what is measured, nor Lc."))
        if len({(each.fits_by_age, each.age_sample_size()) for each in (stage, procedure)}) > 1:
            raise InputError(_("A review cannot change whether fish are aged, nor how many."))
        if stage.advises_effort != procedure.advises_effort:
            raise InputError(_("A review cannot change between a TAC and effort."))


class Manager:
    """Sets each year's TAC, for simulated and for real data alike."""

    def __init__(
        self, procedure: Procedure, outline: Outline, record: Record, years: int, replicates: int
    ) -> None:
        self.procedure = procedure
        self._reviews = procedure.stages()
        self.stages = procedure, *self._reviews.values()
        names = procedure.index_names(outline)
        if any(stage.watches_surveys(stage.reads_lengths) for stage in self.stages):
            names = names or outline.indices
        self.data = Observed(record, names, procedure.data_lag(), years, replicates)
        self.data.outline = outline
        if any(stage.fits_model for stage in self.stages):
            columns = 1 + (TRUE_LAST_F if procedure.fits_by_age else CATCH_AT_FMSY)
            self.data.assessed = np.full((years, columns, replicates), np.nan, np.float32)
        if procedure.fits_by_age:
            self.data.refits = np.zeros((years, replicates), np.uint8)
        self.held = np.zeros(replicates, np.int32)  # Decisions at which the rule gave no TAC.
        has_limits = any(stage.has_limits or stage.has_actions for stage in self.stages)
        # What the limits made of each year's advice: see binding.py.
        self.outcomes = np.zeros((years, replicates), np.uint8) if has_limits else None
        self._decided = procedure  # As it stood at the last decision.
        self._last_decision: int | None = None
        self.started_from = record.last_tac  # What the last decision took as the TAC before it.
        self._effort = np.ones(replicates)  # As a multiple of the last historical year's.
        has_transfers = any(stage.transfer and not stage.sets_effort for stage in self.stages)
        self._account = Account(replicates) if has_transfers else None

    def decide(self, year: int, previous: Array, tac: Array) -> bool:
        """Fill `tac`, (replicates,), for a calendar year. Returns True in a decision year.

        The TAC is the starting one for `hold_years`, then the rule's constrained advice every
        `interval` years, and `previous` in between, unless the rule holds a fishing rate: then it
        is the catch at the rate last decided. Call it for every year in turn.
        """
        while self._reviews and min(self._reviews) <= year:
            self.procedure = self._reviews.pop(min(self._reviews))
        data, procedure, last = self.data, self.procedure, self._last_decision
        data.year, data.past_tacs[year - 1] = year, previous
        is_holding = last is None and data.t < procedure.hold_years
        if is_holding:
            is_decision = data.t == 0 and not data.is_in_force
        else:
            is_decision = last is None or year >= last + procedure.interval
        if is_decision:
            self._last_decision, self._decided = None if is_holding else year, procedure
        decided, found = self._decided, tac
        if decided.advises_effort:
            previous, found = self._effort.copy(), self._effort
        if is_decision or (decided.holds_rate and not (is_holding or decided.advises_effort)):
            self._apply(decided, previous, found, is_holding)
        else:
            found[:] = previous
            if procedure.has_alarm:
                self._review_early(procedure, previous, found)
        if found is not tac:
            self._catch_at_effort(decided, tac)
        return is_decision

    def allowed_catch(self, tac: Array) -> Array:
        """This year's `tac` after banking and borrowing. Call it once after each `decide`."""
        if not self._account:
            return tac
        rule, data = self.procedure, self.data
        return self._account.allowed_catch(data.t, tac, rule.transfer, rule.transfers_barred(data))

    def _apply(self, procedure: Procedure, previous: Array, tac: Array, is_holding: bool) -> None:
        """One decision: the rule or the hold, then the limits, then any agreed action."""
        data, limits = self.data, _limits_of(procedure)
        data.doubts.clear()
        previous = self._begin(procedure, previous)
        if is_holding:
            advice = np.full(
                tac.shape, 1.0 if procedure.advises_effort else procedure.starting_tac(data)
            )
        else:
            advice = self._propose(procedure, previous)
        lifted = procedure.lifted(data)
        if procedure.advises_effort:  # No percentage would raise an effort of 0.
            lifted = previous == 0 if lifted is None else lifted | (previous == 0)
        limits.constrain(advice, previous, tac, self.held, lifted)
        data.note(BEFORE_LIMITS, advice)
        if self.outcomes is not None:
            limits.classify(advice, tac, self.outcomes[data.t])
        if procedure.has_actions:
            data.note(BEFORE_ACTIONS, tac)
        if procedure.missing_cut is not None and not is_holding:
            self._count(limits.act_on_missing(data, procedure.reads_lengths, advice, previous, tac))
        if procedure.has_alarm:
            self._answer_alarms(procedure, None if is_holding else advice, previous, tac)
        procedure.conclude(data, tac)

    def _review_early(self, procedure: Procedure, previous: Array, tac: Array) -> None:
        """Between decisions, an exceptional survey may still move `tac`."""
        data = self.data
        data.doubts[:] = [doubt for doubt in data.doubts if doubt.code != AGREED_ACTION]
        indicator = data.indicator
        self._answer_alarms(procedure, None, self._begin(procedure, previous), tac)
        data.indicator = indicator  # Transfers go by the last regular decision.
        procedure.conclude(data, tac)

    def _answer_alarms(
        self, procedure: Procedure, advice: Array | None, previous: Array, tac: Array
    ) -> None:
        low, high = procedure.alarms(self.data)
        if advice is None:
            # Asked even where nothing is exceptional, so that no future depends on the others.
            # The rule forgets that it was, or its own timetable would move in them all.
            remembered = dict(self.data.memory)
            with self.data.traced_if(low[0] or high[0]):
                advice = self._propose(procedure, previous)
            self.data.memory = remembered
        _limits_of(procedure).act_on_alarms(self.data, low, high, advice, previous, tac)
        self._count(low | high)

    def _begin(self, procedure: Procedure, previous: Array) -> Array:
        self.data.lag, self.data.indicator = procedure.data_lag(), None
        self.started_from = procedure.last_tac(self.data, previous)
        return self.started_from

    def _propose(self, procedure: Procedure, previous: Array) -> Array:
        # A user's rule may work in place, or answer with one number for all.
        advice = np.asarray(procedure.propose(self.data, previous.copy()), float)
        is_ready = advice.shape == self.held.shape and advice.flags.writeable
        return advice if is_ready else np.full(self.held.shape, advice)

    def _count(self, acted: Array) -> None:
        assert self.outcomes is not None
        self.outcomes[self.data.t, acted] = ACTED

    def _catch_at_effort(self, procedure: Procedure, tac: Array) -> None:
        """Fill `tac` with the catch that the effort takes, within the lowest and highest TAC.

        Real advice has no stock to fish, and gets the effort itself.
        """
        if not (truth := self.data.truth):
            tac[:] = self._effort
            return
        catch = truth.catch_at(self._effort * truth.f_at_last_effort)
        np.clip(catch, procedure.min_tac, procedure.max_tac, out=tac)
        if self.outcomes is not None:
            self.outcomes[self.data.t, tac != catch] = BOUND


def _limits_of(procedure: Procedure) -> Procedure:
    return procedure.on_change_only() if procedure.advises_effort else procedure
