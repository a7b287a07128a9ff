"""A column of numbers while its role is being judged."""

from dataclasses import dataclass

from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.importing.formats.contents import Verdict
from mse_core.stocks.roles import spoken
from mse_core.tables import patterns
from mse_core.tables.report import quoted

_BY_HEADER = {
    "bound": N_("Its header names a confidence limit."),
    "fishing": N_("It is a fishing mortality, which is no survey."),
    "ratio": N_("Its header names a ratio or a running total."),
    "recruits": N_("It counts recruits, not the whole stock."),
    "estimate": N_("It is an assessment's estimate. It can serve as an index, if you choose that."),
    "other": N_("Its header names something that the models do not use."),
}


@dataclass(eq=False)
class Witness:
    """A column of numbers. Its verdict is None until something settles it."""

    name: str
    values: Array
    meaning: str | None
    verdict: Verdict | None = None
    stem: str = ""  # The other column's name that this one's extends, as in survey and survey_x.

    @property
    def words(self) -> set[str]:
        return set(spoken(self.name).split())

    @property
    def role(self) -> str | None:
        """As things stand."""
        if self.verdict:
            return self.verdict.role
        return "index" if self.meaning == "biomass" else self.meaning

    @property
    def is_unknown(self) -> bool:
        return self.verdict is None and self.meaning is None

    @property
    def varies(self) -> bool:
        return not patterns.is_constant(self.values)

    def set_aside(self, why: str, *others: "Witness", is_open: bool = False) -> None:
        why = why.format(names=quoted((other.name for other in others), 150))
        self.verdict = Verdict("ignore", why, is_open, is_open, True, otherwise=self.role or "")


def by_header(meaning: str) -> Verdict:
    if meaning in _BY_HEADER:
        return Verdict("ignore", _(_BY_HEADER[meaning]), kind="estimate" * (meaning == "estimate"))
    return Verdict("index" if meaning == "biomass" else meaning, _("Its header says so."))
