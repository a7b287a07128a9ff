"""Two cuts that a target rule may add, for changes that its own indicator is slow to show.

Both are Geromont's (2014) proposals. They scale the rule's answer, so they suit only rules whose
answer does not build on the last TAC: in the others they would compound.
"""

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import N_, _, ngettext
from mse_core.limits import DATA_YEARS
from mse_core.models.block import Outline
from mse_core.models.samples import RECRUITS, STOCK_WEIGHT, Sample
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Lagged
from mse_core.procedures.readings import newest
from mse_core.settings import setting

SAFEGUARDS = "safeguards"
_USUAL_YEARS = 10
_ADVICE = N_("advice")


class Safeguards(Lagged):
    weight_safeguard: bool = setting(
        False,
        label="Follow the weight of the fish",
        group=SAFEGUARDS,
        help="Multiply the TAC by the newest mean weight at age, over that before the rule began",
    )
    poor_recruit_years: int | None = setting(
        None,
        range=(1, 5),
        limits=(1, 50),
        label="Poor recruit surveys that give warning",
        unit="years",
        group=SAFEGUARDS,
        help="This many in a row are a warning of failing recruitment. Set it to add the survey",
    )
    poor_recruits: float = setting(
        0.5,
        range=(0.1, 1),
        limits=(0, 10),
        label="A recruit survey is poor below",
        unit="fraction",
        group=SAFEGUARDS,
        help="Of its geometric mean in the last 10 historical years",
    )
    poor_recruit_cut: float = setting(
        0.25,
        range=(0, 1),
        limits=(0, 1),
        label="Cut during the warning",
        unit="fraction",
        group=SAFEGUARDS,
        help="With 0, real advice gives the warning and leaves the TAC alone",
    )

    def samples(self, outline: Outline) -> tuple[Sample, ...]:
        wanted = {STOCK_WEIGHT: self.weight_safeguard, RECRUITS: self.poor_recruit_years}
        return *super().samples(outline), *(Sample(name) for name in wanted if wanted[name])

    def propose(self, data: Observed, previous_tac: Array) -> Array:
        tac = super().propose(data, previous_tac)
        if self.weight_safeguard:
            timeline = data.sampled[STOCK_WEIGHT]
            now, before = (
                newest(data, timeline, [STOCK_WEIGHT]),
                data.base_mean(timeline, DATA_YEARS),
            )
            terms = {_ADVICE: tac, N_("mean weight"): now, N_("its past mean"): before}
            tac = tac * now[0] / before[0]
            data.formula(N_("With the weight safeguard"), tac, "{0} × {1} ÷ {2}", terms)
        if self.poor_recruit_years:
            is_failing, cut = (
                self._recruits_fail(data, self.poor_recruit_years),
                self.poor_recruit_cut,
            )
            terms = {_ADVICE: tac, N_("cut"): np.array(cut)}
            tac = tac * (1 - cut * is_failing)
            if is_failing[0] and data.trace is not None:
                data.formula(N_("With the recruit warning"), tac, "{0} × (1 − {1})", terms)
                data.doubts.append(self._warning())
        return tac

    def _recruits_fail(self, data: Observed, count: int) -> Array:
        """Whether the newest `count` surveys were all poor, (replicates,). Gaps are skipped."""
        timeline = data.sampled[RECRUITS]
        past = [row for row in data.base(timeline, _USUAL_YEARS)[:, 0] if row[0] > 0]
        logs = sum((np.log(np.maximum(row, 1e-300)) for row in past), np.zeros(data.replicates))
        level = self.poor_recruits * np.exp(logs / (len(past) or np.nan))
        data.note(N_("A recruit survey is poor below"), level)
        surveys = [row for row in data.recent(timeline, 3 * count)[:, 0] if np.isfinite(row[0])]
        if len(surveys) < count:
            return np.zeros(data.replicates, bool)
        return np.all(np.array(surveys[-count:]) < level, axis=0)

    def _warning(self) -> Doubt:
        count = self.poor_recruit_years or 1
        words = ngettext(
            "The newest recruit survey was poor, so the stock may soon fall.",
            "The newest {count} recruit surveys were all poor, so the stock may soon fall.",
            count,
        )
        advice = _("Test the rule under lower productivity, and consider an early review.")
        return Doubt("recruits_failing", Gravity.MODERATE, words.format(count=count), advice)

    def safeguard_sentences(self) -> list[str]:
        sentences = []
        if self.weight_safeguard:
            words = _("The TAC is scaled by the fish's mean weight at age, against its past mean.")
            sentences.append(words)
        if count := self.poor_recruit_years:
            words = ngettext(
                "If the newest recruit survey is below {level} of its usual level, there is a "
                "warning, and the TAC is {cut} lower.",
                "If the newest {count} recruit surveys are all below {level} of their usual level, "
                "there is a warning, and the TAC is {cut} lower.",
                count,
            )
            level, cut = map(numbers.exact_percent, (self.poor_recruits, self.poor_recruit_cut))
            sentences.append(words.format(count=count, level=level, cut=cut))
        return sentences

    def unused(self) -> dict[str, str]:
        names = () if self.poor_recruit_years else ("poor_recruits", "poor_recruit_cut")
        return super().unused() | dict.fromkeys(names, N_("Needs a recruit survey"))

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        names = Safeguards.settings().keys() - Lagged.settings().keys()
        idle = dict.fromkeys(sorted(names), N_("The model has no ages"))
        return super().inapplicable(outline) | ({} if outline.biology or outline.is_real else idle)
