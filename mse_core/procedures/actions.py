"""What was agreed in advance for missing data and for exceptional circumstances."""

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline
from mse_core.procedures.constraints import Constraints
from mse_core.procedures.indicators import average, just_below, window_mean
from mse_core.procedures.observed import Observed
from mse_core.settings import setting

ACTIONS = "actions"
AGREED_ACTION = "agreed_action"  # The code of the Doubt that real advice gives on taking one.
USUAL_YEARS = 10  # The last historical ones, whose mean is a survey's usual level.


class AgreedActions(Constraints):
    missing_cut: float | None = setting(
        None,
        range=(0, 0.5),
        limits=(0, 1),
        label="Cut when data are missing",
        unit="fraction",
        group=ACTIONS,
        help="Replaces the rule at each decision that lacks data. 0 holds the TAC",
    )
    missing_years: int = setting(
        1,
        range=(1, 5),
        limits=(1, 200),
        label="Years without data",
        unit="years",
        group=ACTIONS,
        help="Data count as missing once this many of the newest years have no value",
    )
    exceptional_below: float | None = setting(
        None,
        range=(0, 1),
        label="Exceptional when the survey is below",
        unit="× usual level",
        group=ACTIONS,
        help="The rule then decides at once, in any year, and may cut by any amount",
    )
    exceptional_cut: float | None = setting(
        None,
        range=(0, 1),
        limits=(0, 1),
        label="Cut when it is that low",
        unit="fraction",
        group=ACTIONS,
        help="The least cut in each such year, whatever the rule says. The whole TAC is a closure",
    )
    exceptional_above: float | None = setting(
        None,
        range=(1, 5),
        limits=(0, None),
        label="Exceptional when the survey is above",
        unit="× usual level",
        group=ACTIONS,
        help="The rule then decides at once, in any year, and may raise the TAC by any amount",
    )

    @property
    def has_alarm(self) -> bool:
        return self.exceptional_below is not None or self.exceptional_above is not None

    @property
    def has_actions(self) -> bool:
        return self.has_alarm or self.missing_cut is not None

    def watches_surveys(self, reads_lengths: bool) -> bool:
        return self.has_alarm or (self.missing_cut is not None and not reads_lengths)

    def check_actions(self, outline: Outline, reads_lengths: bool) -> None:
        if self.watches_surveys(reads_lengths) and not outline.indices:
            raise InputError(_("Its agreed action needs a survey, and this model has none."))
        if self.has_alarm and not outline.has_past_indices:
            raise InputError(_("It needs past survey values, which this stock does not include."))

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        if self.missing_cut is None:
            idle["missing_years"] = N_("Needs a cut for missing data")
        if self.exceptional_below is None:
            idle["exceptional_cut"] = N_("Needs a level below which the survey is exceptional")
        return idle

    def act_on_missing(
        self, data: Observed, reads_lengths: bool, advice: Array, previous: Array, tac: Array
    ) -> Array:
        """Set `tac` to the agreed cut where data are missing, or gave no `advice`. Returns where.

        The lowest and highest TAC hold, and the limits on change do not.
        """
        assert self.missing_cut is not None
        newest = (data.mean_lengths if reads_lengths else data.indices)(self.missing_years)
        acts = np.isnan(newest[..., 0]).all() | ~np.isfinite(advice)
        if acts[0]:
            _announce(data, N_("Data are missing, so the agreed action replaces the rule."))
        cut = _cut(data if acts[0] else None, previous, self.missing_cut)
        np.copyto(tac, np.clip(cut, self.min_tac, self.max_tac), where=acts)
        return acts

    def alarms(self, data: Observed) -> tuple[Array, Array]:
        """Where the newest survey is exceptionally low, and where high, each (replicates,).

        Each index is taken over its usual level, and those with a value that year are averaged.
        """
        usual = data.base_mean(data.index_timeline, USUAL_YEARS)
        level = average(window_mean(data.indices(1)) / usual)
        data.note(N_("Newest survey ÷ its usual level"), level)
        low, high = self.exceptional_below, self.exceptional_above
        is_low = level < (-np.inf if low is None else just_below(low))
        return is_low, level > (np.inf if high is None else -just_below(-high))

    def act_on_alarms(
        self, data: Observed, low: Array, high: Array, advice: Array, previous: Array, tac: Array
    ) -> None:
        """Move `tac` down to the `advice` and any agreed cut where `low`, and up where `high`."""
        if low[0]:
            _announce(data, N_("The survey is exceptionally low, so the agreed action is taken."))
        elif high[0]:
            _announce(data, N_("The survey is exceptionally high, so the agreed action is taken."))
        if low[0] or high[0]:
            data.note(N_("With no limit on its change, the rule gives"), advice)
        advice = np.where(np.isfinite(advice), advice, tac)
        lowered = np.minimum(tac, advice)
        if self.exceptional_cut is not None:
            cut = _cut(data if low[0] else None, previous, self.exceptional_cut)
            lowered = np.minimum(lowered, cut)
        acted = np.where(low, lowered, np.maximum(tac, advice))
        np.copyto(tac, np.clip(acted, self.min_tac, self.max_tac), where=low | high)


def _cut(shown_in: Observed | None, previous: Array, share: float) -> Array:
    cut = previous * (1 - share)
    if shown_in:
        terms = {N_("last TAC"): previous, N_("agreed cut"): share}
        shown_in.formula(N_("TAC after the agreed cut"), cut, "{0} × (1 − {1})", terms)
    return cut


def _announce(data: Observed, sentence: str) -> None:
    if data.trace is not None:
        data.remark(_(sentence))
        data.doubts.append(Doubt(AGREED_ACTION, Gravity.MODERATE, _(sentence)))
