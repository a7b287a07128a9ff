"""The OM that is built on an accepted assessment: a forecast, or a replay."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.doubts import Doubt
from mse_core.i18n import N_, _
from mse_core.models.age.known import Known
from mse_core.models.age.population import AgeBlock
from mse_core.models.age.profile import Typical
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.basis import Basis, basis_of
from mse_core.models.assessment.forecast import Future, forecast
from mse_core.models.assessment.future_doubts import future_doubts
from mse_core.models.assessment.hindsight import hindsight
from mse_core.models.assessment.origins import Origins, origins_of
from mse_core.models.assessment.past import past_of
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.assessment.stored import accepted_names
from mse_core.models.assessment.surveys import survey_doubts
from mse_core.models.assessment.typical import typical_of
from mse_core.models.block import History, Outline, Record
from mse_core.models.model import register
from mse_core.models.noise import Noise
from mse_core.stocks.lengths import measured
from mse_core.stocks.stock import Stock

_FIXED = Noise(seed=0, block=0, block_size=1, replicates=1)  # Hindsight is the same for any seed.
_MID_YEAR = 0.5
_RANDOM = (
    *("implementation_sd", "process_scale", "observation_scale", "process_autocorrelation"),
    *("bad_year_chance", "bad_year_size", "recruitment_sd", "curve_varies", "numbers_cv"),
    *("survival_sd", "biology_varies", "mortality_sd", "weight_sd", "survey_sd"),
    *("survey_autocorrelation", "catchability_years", "catchability_split"),
)


@dataclass(frozen=True)
class _Outline(Outline):
    # Settings that this assessment gives nothing to act on, each with the reason.
    lacking: tuple[tuple[str, str], ...] = ()


@register
class Assessment(AssessmentSettings):
    kind = "assessment"
    block_size = 2000

    def accepted(self, stock: Stock) -> Accepted:
        """The assessment behind this OM."""
        return past_of(stock, self).accepted

    def counts_eggs(self, stock: Stock) -> bool:
        return self._is_imported(stock) and self.accepted(stock).spawning.unit != "t"

    def fleets(self, stock: Stock) -> tuple[str, ...]:
        names = self.accepted(stock).fishing.fleets
        return names if len(names) > 1 else ()

    def stated_points(self, stock: Stock) -> dict[str, float]:
        """The reference points that the user or the source states, by lower-case name."""
        return dict(basis_of(stock, self).points.stated)

    def _is_imported(self, stock: Stock) -> bool:
        return self.kind == Assessment.kind and bool(accepted_names(stock))

    def _untimed(self, stock: Stock, basis: Basis) -> tuple[str, ...]:
        """An assessment's own file times every survey, and so does a fit. Tables need not."""
        if self.kind != Assessment.kind or self._is_imported(stock):
            return ()
        real = (survey.name for survey in basis.surveys if survey.index is not None)
        return tuple(name for name in real if name not in measured(stock).timing)

    def outline(self, stock: Stock) -> Outline:
        basis = basis_of(stock, self)
        past, start = basis.past, basis.start
        later = past.reported(self)[past.catch_years >= past.first_year + max(start, past.fished)]
        doubts = KEPT.get(("doubts", self.fingerprint(stock)), lambda: self._doubts(stock, basis))
        doubts = [*past.doubts, *basis.points.doubts, *survey_doubts(basis.surveys, self), *doubts]
        return _Outline(
            basis.first_year,
            tuple(survey.name for survey in basis.surveys),
            early_indices=tuple(s.name for s in basis.surveys if s.timing <= _MID_YEAR),
            untimed_indices=self._untimed(stock, basis),
            has_btarget=True,
            actual_catches=(
                *basis.past.caught(self)[start : past.fished].tolist(),
                *later.tolist(),
            ),
            most_years=past.fished - start if self.is_hindsight else None,
            is_random=not self.is_hindsight,
            counts_landings=self.tac_on == "landings",
            warnings=tuple(doubt.retold() for doubt in doubts),
            lacking=tuple(self._lacking(basis).items()),
        )

    def origins(self, stock: Stock, noise: Noise) -> Origins:
        return origins_of(basis_of(stock, self), self, noise)

    def as_drawn(self, known: Known, stock: Stock, noise: Noise, years: int) -> Known:
        """What is `known` from the assessment's last `years`, as each replicate's past has it."""
        return known

    def build_block(self, stock: Stock, noise: Noise, years: int) -> AgeBlock:
        basis, origins = basis_of(stock, self), self.origins(stock, noise)
        if self.is_hindsight:
            future = hindsight(basis, self, _FIXED, years)
        else:
            future = forecast(basis, self, origins, noise, years)
        usual, in_use = origins.references(basis, self, noise.replicates)
        return AgeBlock(
            noise,
            self._record(stock, basis, origins, future, _FIXED if self.is_hindsight else noise),
            self._history(basis, origins, future, noise.replicates),
            in_use,
            usual,
            future.dynamics,
            future.sampling,
            self._notes(basis),
        )

    def as_assessed(self, stock: Stock) -> Accepted:
        return basis_of(stock, self).past.accepted

    def typical(self, stock: Stock) -> Typical:
        """The means of the recent years, with the usual stock-recruit curve."""
        return typical_of(basis_of(stock, self))

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        reason = N_("Hindsight replays the past, so nothing is random")
        assert isinstance(outline, _Outline)
        idle = super().inapplicable(outline) | dict(outline.lacking)
        return idle | dict.fromkeys(_RANDOM * self.is_hindsight, reason)

    def _doubts(self, stock: Stock, basis: Basis) -> list[Doubt]:
        return [*future_doubts(basis, self, partial(self.origins, stock))]

    def _lacking(self, basis: Basis) -> dict[str, str]:
        """The settings that this assessment gives nothing to act on, each with the reason."""
        fishing, lives, idle = basis.past.accepted.fishing, basis.lives, {}
        if len(fishing.fleets) == 1:
            idle["fleet_mix"] = idle["fleet_mix_1"] = N_("This assessment has one fleet")
        if not (fishing.f * (fishing.landed < 1)).any():
            reason = N_("This assessment does not tell discards from landings")
            idle |= dict.fromkeys(("tac_on", "discard_survival"), reason)
        if basis.surveys[0].index is None:
            reason = N_("This assessment has no current survey by age")
            idle |= dict.fromkeys(("catchability_years", "catchability_split"), reason)
        if basis.recruits.is_own:
            idle["curve_varies"] = N_("Needs a curve that is fitted")
        source = basis.past.accepted
        biology = source.mortality, source.spawning.weight, fishing.landings_weight, fishing.landed
        if not any(np.ptp(values, axis=0).any() for values in biology):
            reason = N_("This assessment has the same biology in every year")
            idle |= dict.fromkeys(("biology_varies", "biology_years"), reason)
        elif lives.is_benchmark or lives.is_large:
            idle["biology_varies"] = N_("This model keeps one biology for every future year")
        return idle

    def _history(self, basis: Basis, origins: Origins, future: Future, replicates: int) -> History:
        end = basis.start - len(future.bridged.f)

        def joined(assessed: Array, bridged: Array) -> Array:
            shared = np.broadcast_to(assessed[:end], (end, replicates))
            return np.vstack([shared, bridged]) if len(bridged) else shared

        return History(*map(joined, vars(origins.past).values(), vars(future.bridged).values()))

    def _record(
        self, stock: Stock, basis: Basis, origins: Origins, future: Future, noise: Noise
    ) -> Record:
        past, surveys, projection = basis.past, basis.surveys, stock.manifest.projection
        is_known = past.catch_years < basis.first_year
        catch = past.reported(self)[is_known, None]
        after_data = max(len(projection.known_catches) - int((~is_known).sum()), 0)
        if surveys[0].index is None:
            indices = self._made_up(basis, origins, future, noise, len(catch))
            indices[len(catch) - after_data :] = np.nan
        else:
            indices = np.array([survey.index for survey in surveys]).T[is_known, :, None]
        last_tac = projection.last_tac if is_known.all() else None
        before = catch[-1] if last_tac is None else np.array([last_tac])
        names = tuple(survey.name for survey in surveys)
        return Record(basis.first_year, catch, names, indices, before, years_after_data=after_data)

    def _made_up(
        self, basis: Basis, origins: Origins, future: Future, noise: Noise, rows: int
    ) -> Array:
        """A simulated survey's past, (rows, 1, replicates). It is NaN before the assessment."""
        survey, ssb, anchor = basis.surveys[0], basis.past.course.ssb, basis.anchor
        own, usual = origins.past.biomass, ssb[:, None]
        seen = survey.predicted[:, None] * np.divide(
            own, usual, np.ones(own.shape), where=usual > 0
        )
        seen = seen[: basis.start - len(future.bridged.f)]
        seen = np.vstack(
            [
                np.full((rows - basis.start, noise.replicates), np.nan),
                seen * np.ones(noise.replicates),
                future.bridged.biomass * survey.predicted[anchor] / ssb[anchor],
            ]
        )
        errors = survey.sd(self) * self.observation_scale * noise.normal("past index", rows)
        return (seen * np.exp(errors))[:, None]

    def _notes(self, basis: Basis) -> tuple[str, ...]:
        recruits, notes = basis.recruits, [basis.points.note]
        if recruits.is_own:
            notes.append(_("Recruitment follows the assessment's own curve."))
        elif recruits.fitting is not None:
            words = _(
                "Recruitment follows a curve fitted here, to the recruits of {first} to {last}."
            )
            first, last = (str(int(year)) for year in recruits.points.years[[0, -1]])
            notes.append(words.format(first=first, last=last))
        if not self.is_hindsight and self.numbers_cv != 0:
            notes.append(basis.starting.note)
        return tuple(notes)
