"""A refitted assessment's errors over a run, and what an emulator leaves out of them."""

import math
from dataclasses import dataclass

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.emulation.errors import Errors, average, correlation, usual_gap
from mse_core.decisions.scoring.pool import Pool
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.refitting import FAILED
from mse_core.i18n import _
from mse_core.procedures.observed import CATCH_AT_FMSY, SPAWNERS, STATUS, TRUE_SPAWNERS
from mse_core.procedures.procedure import Procedure
from mse_core.simulation.trajectories import Trajectories

_FEWEST = 30  # Assessments, in all futures.
_NOTABLE_SHARE, _NOTABLE_GAP, _NOTABLE_LINK = 0.01, 0.1, 0.3


@dataclass(frozen=True, eq=False)
class Measured:
    """Arrays are of (OMs, years, futures). Errors are NaN where there is none to count."""

    logs: Array  # Of the error that the emulator is to copy.
    status_logs: Array  # Of the error in B/Bmsy.
    truth: Array  # ln B/Bmsy
    weights: Array
    counts: dict[str, int]  # Of assessments: measured, failed, and of collapsed stocks.
    errors: Errors
    is_by_age: bool

    @classmethod
    def of(cls, procedure: Procedure, pool: Pool) -> "Measured":
        """The emulator's one error multiplies the biomass, the status and the catch at Fmsy alike.

        A fit with reference points of its own has several, so the one that sets the TAC is taken.
        A collapsed stock's is left out: it can be any multiple of next to nothing.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.log([_ratios(run, procedure) for run in pool.runs]).swapaxes(0, 1)
        is_fitted = np.array([*map(_is_fitted, pool.runs)])
        is_gone = np.array([run.biomass < run.collapse_level for run in pool.runs])
        is_counted = np.isfinite(ratios).all(axis=0) & ~is_gone
        counts = {
            "measured": int(is_counted.sum()),
            "failed": sum(map(_failures, pool.runs)),
            "collapsed": int((is_fitted & ~is_counted).sum()),
        }
        if counts["measured"] < _FEWEST:
            message = _(
                "The errors cannot be measured from {measured} assessments: {failed} more failed, "
                "and {collapsed} were of a collapsed stock. Try more futures or years, or a "
                "gentler rule."
            )
            raise InputError(message.format(**counts))
        logs, status, truth = np.where(is_counted, ratios, np.nan)
        return cls(
            logs,
            status,
            truth,
            pool.weights,
            counts,
            Errors.of(logs, pool.weights),
            procedure.fits_by_age,
        )

    def sentence(self) -> str:
        errors = self.errors
        words = _(
            "Over {count} assessments, the estimate averaged {mean} of the truth, and 9 in 10 were "
            "from {low} to {high} of it."
        )
        is_known = np.isfinite(self.logs)
        weights = np.repeat(self.weights, is_known.sum(axis=(1, 2)))
        ends = np.quantile(
            self.logs[is_known], [0.05, 0.95], weights=weights, method="inverted_cdf"
        )
        mean, low, high = map(_percent, np.exp([errors.bias, *ends]))
        count = numbers.formatted(self.counts["measured"], ",")
        return words.format(count=count, mean=mean, low=low, high=high)

    def hidden(self) -> list[str]:
        """What these assessments did that no setting of the emulator can copy."""
        found = [
            *self._uncounted(),
            self._start(),
            self._lag(),
            self._drift(),
            self._points(),
            self._by_model(),
            self._by_age(),
        ]
        return [sentence for sentence in found if sentence]

    def _uncounted(self) -> list[str]:
        words = {
            "failed": _("{share} of the fits failed. The emulator never fails."),
            "collapsed": _("{share} of the fits were of a collapsed stock, and are not measured."),
        }
        shares = {name: self.counts[name] / sum(self.counts.values()) for name in words}
        return [
            words[name].format(share=numbers.percent(share))
            for name, share in shares.items()
            if share >= _NOTABLE_SHARE
        ]

    def _start(self) -> str:
        """The real data are the same in every future, and so is the error of the fit to them."""
        first = self._typical(self.logs[:, self._years[:1]])
        if not self._are_apart(first, usual := self._typical(self.logs)):
            return ""
        words = _(
            "The first fit gives {first} of the truth, against {usual} over the whole run. The "
            "emulator treats the first years like any others."
        )
        return words.format(first=_percent(first), usual=_percent(usual))

    def _lag(self) -> str:
        """What is new in an emulated error has nothing to do with how the stock has just moved."""
        if not (gap := usual_gap(self.logs)):
            return ""
        news = self.logs[:, gap:] - self.errors.autocorrelation**gap * self.logs[:, :-gap]
        moved = self.truth[:, gap:] - self.truth[:, :-gap]
        if not correlation(news, moved, self.weights) < -_NOTABLE_LINK:
            return ""
        return _(
            "The fit is slow to see change: it is too high just when the stock falls, and too low "
            "when it rises. The emulator's errors take no notice of the stock."
        )

    def _drift(self) -> str:
        first, _middle, last = (
            self._typical(self.logs[:, part]) for part in np.array_split(self._years, 3)
        )
        if not self._are_apart(first, last):
            return ""
        words = _(
            "The fit's bias moves, from {first} of the truth in the early years to {last} in the "
            "late ones. The emulator's stays the same."
        )
        return words.format(first=_percent(first), last=_percent(last))

    def _points(self) -> str:
        catch, status = self._typical(self.logs), self._typical(self.status_logs)
        if not self._are_apart(catch, status):
            return ""
        words = _(
            "The fit's reference points are out too: it puts the stock at {status} of its true "
            "status, and the catch at Fmsy at {catch} of the true one. The emulator has one error "
            "for both, and is given that of the catch."
        )
        return words.format(status=_percent(status), catch=_percent(catch))

    def _by_model(self) -> str:
        each = [math.exp(average(logs[None], np.ones(1))) for logs in self.logs]
        if not self._are_apart(low := np.nanmin(each), high := np.nanmax(each)):
            return ""
        words = _(
            "The fit's bias depends on the model, from {low} to {high} of the truth. The emulator "
            "has one for all."
        )
        return words.format(low=_percent(low), high=_percent(high))

    def _by_age(self) -> str:
        return self.is_by_age * _(
            "The emulator has one error for all ages, and the true selectivity. The fit has an "
            "error for each year class, and estimates selectivity."
        )

    @property
    def _years(self) -> Array:
        return np.flatnonzero(np.isfinite(self.logs).any(axis=(0, 2)))

    def _are_apart(self, one: float, other: float) -> bool:
        """By enough to matter, and by more than these few futures could give by chance."""
        chance = 2 * self.errors.sd / math.sqrt(self.logs.shape[2])
        return abs(math.log(one / other)) > max(_NOTABLE_GAP, chance)

    def _typical(self, logs: Array) -> float:
        return math.exp(average(logs, self.weights))


def _ratios(run: Trajectories, procedure: Procedure) -> tuple[Array, Array, Array]:
    """The error that the rule acts on, the error in B/Bmsy, and the true B/Bmsy."""
    assert run.assessed is not None
    seen, truth, read = run.assessed, run.b_bmsy, {*procedure.assessed_figures}
    if run.refits is not None:
        truth = seen[:, TRUE_SPAWNERS] / run.reference.bmsy
        if read <= {"biomass"} or np.isnan(seen[:, STATUS]).all():  # No points of its own count.
            error = seen[:, SPAWNERS] / seen[:, TRUE_SPAWNERS]
            return error, error, truth
    status, catch = seen[:, STATUS] / truth, seen[:, CATCH_AT_FMSY] / (truth * run.reference.msy)
    return catch if "fmsy" in read else status, status, truth


def _is_fitted(run: Trajectories) -> Array:
    assert run.assessed is not None
    return np.isfinite(run.assessed[:, STATUS if run.refits is None else SPAWNERS])


def _failures(run: Trajectories) -> int:
    if run.refits is not None:
        return int((run.refits == FAILED).sum())
    is_fitted = _is_fitted(run)
    return int((~is_fitted[is_fitted.any(axis=1)]).sum())


def _percent(ratio: float) -> str:
    return numbers.formatted(ratio, ",.0%")
