"""Rules that need only the catches, and a belief about the stock's size (Blue-Matter/DLMtool)."""

from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import N_, _
from mse_core.limits import DATA_YEARS, PROJECTION_YEARS
from mse_core.models.block import Outline
from mse_core.procedures.assessed import Assessing
from mse_core.procedures.formulas.reduction import harvest_share, unfished_size
from mse_core.procedures.indicators import window_mean
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Needs, Sketch, limits_above_setting
from mse_core.procedures.registry import register
from mse_core.procedures.responsive import share_taken_setting
from mse_core.settings import Names, setting

BIOLOGY = "life history"
_USUAL_MORTALITY, _USUAL_MATURITY, _USUAL_DEPLETION = 0.2, 3.0, 0.4
_CLOSED, _FULL = 0.1, 0.4  # The 40-10 ramp.
_ALL_YEARS = DATA_YEARS + PROJECTION_YEARS
_CATCH = N_("catch")


class FromDepletion(Assessing):
    main_settings: ClassVar[Names] = ("fraction", "depletion")

    fraction: float = share_taken_setting("Multiplies the method's catch limit, as a buffer")
    depletion: float = setting(
        _USUAL_DEPLETION,
        range=(0.05, 0.95),
        limits=(0.01, 0.99),
        label="Assumed stock size",
        unit="× unfished",
        help="What the rule takes the stock to be, as a share of the unfished",
    )
    status: Literal["assumed", "assessed"] = setting(
        "assumed",
        label="The stock's size is",
        group=BIOLOGY,
        help="Assumed: the same at every decision. Assessed: estimated afresh each time",
    )
    forty_ten: bool = setting(
        False,
        label="40-10 ramp",
        group=BIOLOGY,
        help="Cut the TAC in a line, from in full at 40% of unfished to nothing at 10%",
    )
    natural_mortality: float | None = setting(
        None,
        range=(0.02, 1),
        limits=(0.005, 3),
        label="Natural mortality (M)",
        unit="a year",
        group=BIOLOGY,
        help="If not set, the model's, or 0.2 where it has none",
    )
    fmsy_ratio: float = setting(
        0.8,
        range=(0.2, 1.5),
        limits=(0.01, 10),
        label="Fmsy over natural mortality",
        unit="×",
        group=BIOLOGY,
        help="How hard the stock can be fished for its largest lasting catch",
    )
    bmsy_ratio: float = setting(
        0.4,
        range=(0.15, 0.7),
        limits=(0.05, 0.95),
        label="Bmsy",
        unit="× unfished",
        group=BIOLOGY,
        help="The stock size that gives the largest lasting catch",
    )
    limits_above: float | None = limits_above_setting((0, 1), N_("× unfished"))

    @property
    def assessed_figures(self) -> tuple[str, ...]:
        return ("biomass", "unfished") if self.assesses else ()

    @property
    def assesses(self) -> bool:
        return self.status == "assessed"

    @property
    def data_needed(self) -> Needs:  # type: ignore[override]
        return Needs.ASSESSMENT if self.assesses else Needs.CATCH

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The method's `limit` x any 40-10 ramp x `fraction`."""
        if self.assesses:
            depletion = np.clip(self.assessed(data).depletion(data), 0.01, 0.99)
        else:
            depletion = np.full(data.replicates, self.depletion)
        data.indicator, tac = depletion, self.limit(data, depletion)
        if self.forty_ten:
            formula = "{0} × min(max(({1} − {2}) ÷ ({3} − {2}), 0), 1)"
            terms = {_CATCH: tac, "D": depletion, "10%": _CLOSED, "40%": _FULL}
            tac = data.formula(N_("On the 40-10 ramp"), tac * self.ramp(depletion), formula, terms)
        if self.fraction == 1:
            return tac
        terms = {_CATCH: tac, N_("share"): self.fraction}
        return data.formula(N_("TAC"), tac * self.fraction, "{0} × {1}", terms)

    def limit(self, data: Observed, depletion: Array) -> Array:
        raise NotImplementedError

    def ramp(self, depletion: Array) -> Array:
        """clip((D - 0.1) / 0.3, 0, 1) with `forty_ten`, and otherwise 1."""
        share = np.clip((depletion - _CLOSED) / (_FULL - _CLOSED), 0, 1)
        return share if self.forty_ten else np.ones_like(depletion)

    def mortality(self, outline: Outline) -> float:
        usual = outline.biology.natural_mortality if outline.biology else _USUAL_MORTALITY
        return self.natural_mortality or usual

    def fmsy(self, data: Observed) -> float:
        mortality = self.mortality(data.outline)
        terms = {"M": mortality, "Fmsy/M": self.fmsy_ratio}
        data.formula("Fmsy", np.array(mortality * self.fmsy_ratio), "{0} × {1}", terms)
        return mortality * self.fmsy_ratio

    def unused(self) -> dict[str, str]:
        idle = {"depletion": N_("Replaced by the assessment")} if self.assesses else {}
        if not self.assesses and self.depletion >= _FULL:
            idle["forty_ten"] = N_("Needs a stock below 40% of unfished")
        return super().unused() | idle

    def doubts_under(self, outline: Outline) -> Iterator[Doubt]:
        yield from super().doubts_under(outline)
        gravity = Gravity.GRAVE if outline.is_real else Gravity.MODERATE
        if not (self.natural_mortality or outline.biology or "natural_mortality" in self.unused()):
            sentence = _("The model has no natural mortality, so the rule guesses 0.2 a year.")
            advice = _("Set the rule's natural_mortality to this species'.")
            yield Doubt("mortality_guessed", gravity, sentence, advice)
        if outline.is_real and not self.assesses and self.depletion == _USUAL_DEPLETION:
            sentence = _("The stock is taken to be at 40% of its unfished size, on no evidence.")
            advice = _("If it is known to be otherwise, set the rule's depletion.")
            yield Doubt("depletion_assumed", Gravity.MODERATE, sentence, advice)

    def assumptions(self) -> list[str]:
        words = _("The stock is taken to be at {share} of its unfished size.")
        sentences = [words.format(share=numbers.exact_percent(self.depletion))]
        if self.assesses:
            sentences = [_("The stock's share of its unfished size is assessed at each decision.")]
        if "fmsy_ratio" not in self.unused():
            words = _("Fmsy is {ratio} times natural mortality, and Bmsy is {share} of unfished.")
            ratio, share = numbers.exact(self.fmsy_ratio), numbers.exact_percent(self.bmsy_ratio)
            sentences.append(words.format(ratio=ratio, share=share))
        if self.natural_mortality and "natural_mortality" not in self.unused():
            words = _("Natural mortality is {rate} a year.")
            sentences.append(words.format(rate=numbers.exact(self.natural_mortality)))
        if self.forty_ten:
            sentences.append(_("Below 40% of unfished the TAC is cut in a line, to 0 at 10%."))
        if self.fraction != 1:
            words = _("Of that, {share} is taken.")
            sentences.append(words.format(share=numbers.exact_percent(self.fraction)))
        return sentences


@register
class Dcac(FromDepletion):
    """Take the average past catch, less the part of it that came from running the stock down."""

    label = N_("Depletion-corrected average catch (DCAC)")
    used_in = N_("Among the 20 procedures that the MERA tool offers for data-limited stocks.")

    variant: Literal["dcac", "hdaac", "mcd"] = setting(
        "dcac",
        group=BIOLOGY,
        help="HDAAC also cuts the catch below Bmsy. MCD is twice the mean catch × the stock's size",
        choice_labels={"dcac": "DCAC", "hdaac": "HDAAC", "mcd": "MCD"},
    )

    def limit(self, data: Observed, depletion: Array) -> Array:
        """DCAC = sum(C) / (n + (1 - D) / (k Fmsy)) over the n historical years, k = Bmsy/B0.

        HDAAC = DCAC x min(1, D / k). MCD = 2 D x the mean of all catches so far.
        """
        if self.variant == "mcd":
            mean = window_mean(data.catches(_ALL_YEARS)[:, None])[0]
            terms = {"D": depletion, N_("mean catch"): mean}
            return data.formula("MCD", 2 * depletion * mean, "2 × {0} × {1}", terms)
        catches, peak = data.base(data.catch_timeline, DATA_YEARS), self.bmsy_ratio
        years = int(np.isfinite(catches[:, 0, 0]).sum())
        total, fmsy = data.base_mean(data.catch_timeline, DATA_YEARS)[0] * years, self.fmsy(data)
        dcac = data.formula(
            "DCAC",
            total / (years + (1 - depletion) / (peak * fmsy)),
            "{0} ÷ ({1} + (1 − {2}) ÷ ({3} × {4}))",
            {N_("total catch"): total, N_("years"): years, "D": depletion}
            | {"Bmsy/B0": peak, "Fmsy": fmsy},
        )
        if self.variant == "dcac":
            return dcac
        terms = {"DCAC": dcac, "D": depletion, "Bmsy/B0": peak}
        return data.formula("HDAAC", dcac * self._cut(depletion), "{0} × min(1, {1} ÷ {2})", terms)

    def _cut(self, depletion: Array) -> Array:
        if self.variant == "mcd":
            return 2 * depletion
        return np.minimum(depletion / self.bmsy_ratio if self.variant == "hdaac" else 1, 1)

    def sketch(self) -> Sketch:
        x = np.linspace(0, 1, 51)
        axis = N_("TAC ÷ mean catch") if self.variant == "mcd" else N_("TAC ÷ DCAC")
        y = self.fraction * self._cut(x) * self.ramp(x)
        return Sketch(N_("Stock size ÷ unfished"), axis, x, y)

    def sentences(self, unit: str) -> list[str]:
        if self.variant == "mcd":
            words = _("The TAC is twice the mean catch × the stock's share of its unfished size.")
            return [words, *self.assumptions()]
        words = _(
            "The TAC is the mean catch before the rule began, less the part that came from "
            "running down a stock that was unfished at first."
        )
        below = [_("Below Bmsy it is cut in proportion.")] * (self.variant == "hdaac")
        return [words, *below, *self.assumptions()]

    def unused(self) -> dict[str, str]:
        names = ("natural_mortality", "fmsy_ratio", "bmsy_ratio") * (self.variant == "mcd")
        idle = dict.fromkeys(names, N_("MCD does not use it"))
        if not (names or self.assesses or self.limits_change or self.reviews or self.lag > 1):
            idle["interval"] = N_("The TAC is the same at every decision")
        return super().unused() | idle


@register
class Dbsra(FromDepletion):
    """Find the stock size that the past catches imply, and fish it at Fmsy."""

    label = N_("Depletion-based stock reduction (DBSRA)")
    used_in = Dcac.used_in

    maturity_age: float | None = setting(
        None,
        range=(1, 10),
        limits=(0, 200),
        label="Age at maturity",
        unit="years",
        group=BIOLOGY,
        help="How long production lags behind the stock; if not set, the model's, or else 3",
    )

    def limit(self, data: Observed, depletion: Array) -> Array:
        """U K D, with K solved from all the catches so far: see `unfished_size`."""
        mortality, fmsy = self.mortality(data.outline), self.fmsy(data)
        share, biology = harvest_share(fmsy, mortality), data.outline.biology
        formula = "{0} ÷ ({0} + {1}) × (1 − exp(−{0} − {1}))"
        data.formula("U", np.array(share), formula, {"Fmsy": fmsy, "M": mortality})
        usual = np.ceil(biology.maturity_age - 1e-6) if biology else _USUAL_MATURITY
        delay = max(int(usual if self.maturity_age is None else self.maturity_age), 1)
        data.note(N_("Years by which production lags"), np.array([delay]))
        catches = data.catches(_ALL_YEARS)
        first = np.argmax(np.isfinite(catches[:, 0])) if len(catches) else 0
        size = unfished_size(catches[first:], depletion, share, self.bmsy_ratio, delay)
        data.note(N_("Unfished biomass, K, that the catches bring down to D"), size)
        if data.trace is not None:
            lower = unfished_size(catches[first:], 0.9 * depletion, share, self.bmsy_ratio, delay)
            data.doubts += [_out_of_reach()] * bool(np.isclose(size[0], lower[0], rtol=1e-6))
        terms = {"U": share, "K": size, "D": depletion}
        return data.formula("DBSRA", share * size * depletion, "{0} × {1} × {2}", terms)

    def sketch(self) -> Sketch:
        x = np.array([0, _CLOSED, _FULL, 1])
        return Sketch(N_("Stock size ÷ unfished"), N_("F/Fmsy"), x, self.fraction * self.ramp(x))

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "The rule finds how large an unfished stock must have been for all the catches to "
            "leave it as it is now. The TAC is the catch at Fmsy from what is left."
        )
        sentences = [words, *self.assumptions()]
        if self.maturity_age is not None:
            words = _("Fish mature at {age} years.")
            sentences.append(words.format(age=numbers.exact(self.maturity_age)))
        return sentences


def _out_of_reach() -> Doubt:
    sentence = _(
        "No stock that could supply the past catches would be so low today. DBSRA takes the "
        "smallest that supplies them."
    )
    advice = _("Check the rule's depletion and natural mortality.")
    return Doubt("depletion_out_of_reach", Gravity.GRAVE, sentence, advice)
