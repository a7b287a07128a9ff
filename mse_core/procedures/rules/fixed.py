"""Rules that read no data."""

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _, ngettext
from mse_core.models.block import Outline
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Needs, Procedure, Sketch, StartingTac
from mse_core.procedures.registry import register
from mse_core.settings import STOCK_UNIT, setting

USUAL_STEP = 0.1


@register
class ConstantCatch(StartingTac):
    """Keep the same TAC, whatever happens to the stock."""

    main_settings = ("start",)

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        return self.starting_tac(data)

    def sentences(self, unit: str) -> list[str]:
        return [_("The TAC stays at the starting TAC, whatever happens to the stock.")]

    def sketch(self) -> Sketch:
        response = N_("TAC ÷ recent catch") if self.tac is None else N_("TAC")
        level = self.start if self.tac is None else self.tac
        return Sketch(N_("Stock size ÷ today's"), response, np.array([0, 2]), np.full(2, level))


@register
class StepUp(Procedure):
    """Raise the TAC in fixed steps, up to a ceiling."""

    main_settings = ("step",)

    step: float | None = setting(
        None,
        range=(0, 0.25),
        unit=STOCK_UNIT,
        help="Added at each step; a tenth of the last TAC if not set",
    )
    every: int = setting(
        1,
        range=(1, 5),
        limits=(1, 200),
        label="Years between steps",
        unit="years",
        help="The first step is in the first year",
    )
    ceiling: float | None = setting(
        None, range=(0, 2), unit=STOCK_UNIT, help="The TAC at which the steps end"
    )

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """min(previous TAC + step, ceiling) when a step is due; otherwise the previous TAC."""
        # A step that fell due between two decisions is taken at the second.
        if data.t % self.every >= self.interval:
            return previous_tac
        step = USUAL_STEP * data.record.last_tac if self.step is None else self.step
        terms = {N_("last TAC"): previous_tac, N_("step"): step}
        if self.ceiling is None:
            return data.formula(N_("TAC"), previous_tac + step, "{0} + {1}", terms)
        tac = np.minimum(previous_tac + step, self.ceiling)
        terms[N_("ceiling")] = self.ceiling
        return data.formula(N_("TAC"), tac, "min({0} + {1}, {2})", terms)

    def sentences(self, unit: str) -> list[str]:
        words = ngettext(
            "The TAC rises by {step} every year, whatever happens to the stock.",
            "The TAC rises by {step} every {count} years, whatever happens to the stock.",
            self.every,
        )
        usual = _("{percent} of the last TAC").format(percent=numbers.exact_percent(USUAL_STEP))
        step = usual if self.step is None else f"{numbers.exact(self.step)} {unit}"
        said = [words.format(step=step, count=self.every)]
        if self.ceiling is not None:
            ceiling = f"{numbers.exact(self.ceiling)} {unit}"
            said.append(_("The steps end at {tac}.").format(tac=ceiling))
        return said

    def sketch(self) -> Sketch:
        years = np.arange(11)
        if self.step is None:
            response, step = N_("Rise ÷ last TAC"), USUAL_STEP
        else:
            response, step = N_("Rise in TAC"), self.step
        return Sketch(
            N_("Years, until the ceiling"), response, years, step * -(-years // self.every)
        )


@register
class ActualCatch(Procedure):
    """Take what was really caught."""

    data_needed = Needs.TRUTH
    needs_truth = True
    is_yardstick = True

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        return np.full(data.replicates, data.truth.actual_catch)

    def check(self, outline: Outline, years: int) -> None:
        if not (known := len(outline.actual_catches)):
            raise InputError(
                _("It needs real catches for the projected years, and there are none.")
            )
        if known < years:
            message = _("Real catches cover only {known} of the {years} projected years.")
            raise InputError(message.format(known=known, years=years))
