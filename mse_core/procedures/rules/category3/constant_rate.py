"""The chr rule, with its tuned form and discard survival."""

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.limits import DATA_YEARS
from mse_core.models.block import Outline
from mse_core.models.samples import ABOVE_LC
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Needs
from mse_core.procedures.registry import register
from mse_core.procedures.rules.category3.lengths import LENGTHS, ReadsLengthsAboveLc
from mse_core.procedures.rules.category3.safeguard import INDEX, at_first_use
from mse_core.settings import Interval, setting
from mse_core.tables.report import spans

HARVEST_RATE = "harvest rate"


@register
class IcesChr(ReadsLengthsAboveLc):
    """Take a constant share of the survey: that of past years in which the fish were large."""

    label = N_("ICES chr rule")
    used_in = N_("ICES, for stocks in its category 3 that grow quickly (k from 0.32 to 0.45).")
    suits_growth = (0.32, 0.45)
    reads_new_lengths = False

    harvest_years: Interval | None = setting(
        None,
        limits=(1, 9999),
        label="Years that give the harvest rate",
        unit="year",
        group=HARVEST_RATE,
        help="If not set, those in which the mean length reached the reference length",
    )
    harvest_multiplier: float = setting(
        1.0,
        range=(0, 2),
        limits=(0, 100),
        label="Share of their harvest rate",
        unit="×",
        group=HARVEST_RATE,
        help="A rule tuned for one stock sets this, and a multiplier of 1",
    )
    harvest_rate: float | None = setting(
        None,
        limits=(0, 1e30),
        label="Harvest rate (H)",
        unit="catch ÷ survey",
        group=HARVEST_RATE,
        help="Where earlier advice has already fixed it",
    )

    @property
    def uses_lengths(self) -> bool:
        return self.harvest_years is None and self.harvest_rate is None

    @property
    def data_needed(self) -> Needs:  # type: ignore[override]
        return Needs.INDEX_AND_LENGTHS if self.uses_lengths else Needs.INDEX

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """I H b m, which is dead catch, over the share of the catch that dies, 1 - d s."""
        index, rate = self.index_now(data), self.target_rate(data)
        factors: dict[str, Array | float] = {INDEX: index[0], "H": rate[0]}
        if len(index) > 1:
            data.note(N_("Survey × harvest rate"), index * rate, data.index_names)
            factors = {N_("average"): _mean_of_known(index * rate)}
        dead = self.product(data, factors | {"b": self.safeguard(data, index), "m": self.m})
        if not self.discard_survival:
            return dead
        discarded, survival = self.discarded(data), self.discard_survival
        terms = {N_("dead catch"): dead, N_("discard rate"): discarded, N_("survival"): survival}
        whole = dead / (1 - discarded * survival)
        return data.formula(N_("Whole catch"), whole, "{0} ÷ (1 − {1} × {2})", terms)

    def target_rate(self, data: Observed) -> Array:
        """H, (indices, replicates): a multiple of the mean dead catch / index of the chosen years.

        It is NaN in a future whose simulated past has no such year.
        """
        if self.harvest_rate is not None:
            return np.full((1, data.replicates), self.harvest_rate)
        key = f"harvest rate {id(self)}"
        if key in data.memory and data.trace is None:
            return data.memory[key]
        index = at_first_use(data, data.index_timeline)
        years = data.record.first_year - len(data.record.catch) + np.arange(len(index))
        ratios = self._dead_catch(data, years) / np.where(index > 0, index, np.nan)
        ratios = np.where(self._chosen(data, years), ratios, np.nan)
        mean = _mean_of_known(ratios)
        data.memory[key] = rate = self.harvest_multiplier * mean
        if data.trace is not None:
            used = years[np.isfinite(ratios).any(axis=(1, 2))].tolist()
            if not used and (
                self.harvest_years or np.isfinite(data.record.sampled[ABOVE_LC]).any()
            ):
                raise self._no_year()
            data.remark(_("H rests on catch ÷ survey in {years}.").format(years=spans(used) or "–"))
            if len(rate) > 1:
                data.note("H", rate, data.index_names)
            else:
                terms = {N_("share"): self.harvest_multiplier, N_("mean of catch ÷ survey"): mean}
                data.formula("H", rate, "{0} × {1}", terms)
        return rate

    def _chosen(self, data: Observed, years: Array) -> Array:
        """Whether each year counts towards H, (years, 1, ·). A revision does not change that."""
        if self.harvest_years:
            first, last = self.harvest_years
            return ((years >= first) & (years <= last))[:, None, None]
        data.base(data.sampled[ABOVE_LC], DATA_YEARS)  # So that the working lists them.
        lengths = data.unrevised.base(data.unrevised.sampled[ABOVE_LC], DATA_YEARS)
        return lengths[: len(years)] >= self.reference(data)

    def _dead_catch(self, data: Observed, years: Array) -> Array:
        """(years, 1, replicates): less the discards that survive, by year where they are known."""
        catch = at_first_use(data, data.catch_timeline)
        if not (survival := self.discard_survival):
            return catch
        parts = self.parts_of_catch(data.outline).reindex(years)
        known = (parts["landings"] + (1 - survival) * parts["discards"]).to_numpy()[:, None, None]
        return np.where(np.isfinite(known), known, catch * (1 - self.discarded(data) * survival))

    def _no_year(self) -> InputError:
        if self.harvest_years:
            message = _("{name} has no year with a catch and a survey before the rule starts.")
        else:
            message = _(
                "The mean length never reached the reference length in a year with a catch and a "
                "survey, so there is no harvest rate to aim at. Set {name}, or use the rb rule."
            )
        return InputError(message.format(name=self.called("harvest_years")), "harvest_years")

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        self.need_one_index(outline, "harvest_rate")
        newest_year = outline.first_year - self.lag
        if self.uses_lengths:
            basis = self.basis(outline)
            lengths = basis.sample.real(outline.records)
            lengths = lengths[lengths.index <= newest_year]
            if len(lengths) and lengths.max() < basis.reference:
                raise self._no_year()
        elif self.harvest_years and self.harvest_years[0] > newest_year:
            raise self._no_year()

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        if not self.uses_lengths:
            names = (name for name, each in self.settings().items() if each.group == LENGTHS)
            idle |= dict.fromkeys(names, N_("The rule reads no lengths"))
        if self.harvest_rate is not None:
            names = (name for name in ("harvest_years", "harvest_multiplier"))
            idle |= dict.fromkeys(names, N_("Replaced by the harvest rate"))
        return idle

    def sentences(self, unit: str) -> list[str]:
        words = _("The TAC is the survey × a harvest rate × {multiplier}.")
        share = numbers.exact_percent(self.harvest_multiplier)
        if self.harvest_rate is not None:
            rate = _("The harvest rate is {rate}.").format(rate=numbers.exact(self.harvest_rate))
        elif self.harvest_years:
            first, last = map(round, self.harvest_years)
            rate = _("That rate is {share} of the mean catch ÷ survey in {years}.")
            rate = rate.format(share=share, years=spans(range(first, last + 1)))
        else:
            rate = _(
                "That rate is {share} of the mean catch ÷ survey in past years when the mean "
                "length of the fish caught above Lc reached {reference}."
            ).format(share=share, reference=self.reference_words())
        return [
            words.format(multiplier=numbers.exact(self.m)),
            rate,
            *self.lc_sentences(),
            *self.safeguard_sentences(),
        ]


def _mean_of_known(values: Array) -> Array:
    """Over the first axis. Unlike `window_mean`, it lets replicates differ in what is missing."""
    is_known, nothing = np.isfinite(values), np.zeros(values.shape[1:])
    count = is_known.sum(axis=0)
    return sum(np.where(is_known, values, 0), nothing) / np.where(count, count, np.nan)
