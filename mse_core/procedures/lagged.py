"""Rules that read data: how old the data are, and which surveys."""

from collections.abc import Iterable
from typing import ClassVar

from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError, unknown
from mse_core.i18n import N_, _
from mse_core.models.block import Outline
from mse_core.procedures.base import TIMING, Needs, Procedure
from mse_core.settings import Names, setting


class Lagged(Procedure):
    """For rules that read data."""

    lag: int = setting(
        1,
        range=(0, 5),
        limits=(0, 200),
        label="Age of the newest data",
        unit="years",
        group=TIMING,
        help="1 means that last year's data set this year's TAC, and 0 this year's survey",
    )

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        if self.lag:
            return
        if self.fits_model or self.needs_truth or not (names := self.index_names(outline)):
            message = _(
                "Within its own year, only a survey can be ready: {lag} must be at least 1."
            )
            raise InputError(message.format(lag=self.called("lag")), "lag")
        if late := [name for name in names if name not in outline.early_indices]:
            message = _(
                "Under this model, {names} comes too late in the year to set that year's TAC. "
                "Choose other surveys, or set {lag} to 1."
            )
            raise InputError(message.format(names=", ".join(late), lag=self.called("lag")), "lag")

    def doubts_under(self, outline: Outline) -> Iterable[Doubt]:
        yield from super().doubts_under(outline)
        read = () if self.lag else self.index_names(outline)
        if untimed := [name for name in read if name in outline.untimed_indices]:
            sentence = _(
                "No time of year is known for {names}, so it is taken to be ready on 1 January, in "
                "time for that year's TAC."
            ).format(names=", ".join(untimed))
            advice = _("If it comes later, give its timing, or set {lag} to 1.")
            yield Doubt(
                "survey_untimed", Gravity.MODERATE, sentence, advice.format(lag=self.called("lag"))
            )

    def data_lag(self) -> int:
        return self.lag


class ReadsIndices(Lagged):
    data_needed: ClassVar[Needs] = Needs.INDEX

    indices: Names | None = setting(
        None,
        label="Surveys",
        group=TIMING,
        help="Which indices the rule reads; all current ones if none is chosen",
    )

    @property
    def reads_indices(self) -> bool:
        """False where a rule's other settings leave it with no need of them."""
        return True

    def unused(self) -> dict[str, str]:
        idle = {} if self.reads_indices else {"indices": N_("The rule reads no survey")}
        return super().unused() | idle

    def index_names(self, outline: Outline) -> Names:
        if not self.reads_indices:
            return ()
        return tuple(dict.fromkeys(self.indices)) if self.indices else outline.indices

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        names = self.index_names(outline)
        if not names and self.reads_indices:
            raise InputError(_("It needs an index, which this model does not produce."))
        for name in names:
            if name not in outline.indices:
                raise InputError(str(unknown(_("current index"), name, outline.indices)), "indices")
        if names and not outline.has_past_indices:
            raise InputError(_("It needs past survey values, which this stock does not include."))
