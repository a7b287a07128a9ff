"""What a report's author chooses: the rule that it is about, its charts, and their own words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mse_app.scenario.scenario import Scenario
from mse_core.errors import InputError, look_up
from mse_core.i18n import N_, _, in_a_list

CHARTS = {
    "trade-off": N_("One figure against another (trade-off)"),
    "kobe": N_("Where the stock ends up (Kobe plot)"),
    "limit": N_("Chance of being above the limit"),
    "spread": N_("Spread (box plots)"),
    "stock": N_("Stock size"),
    "catch": N_("Catch"),
}
REPORT = "report"  # In a link, as report.title and its like.
LONGEST_TITLE = 160
LONGEST_WORDS = 5000


@dataclass(frozen=True)
class Brief:
    rule: str = ""  # Its spec or its letter. Empty is a room's decision, or else the best.
    charts: Sequence[str] = tuple(CHARTS)  # In the order in which they are drawn.
    title: str = ""
    words: str = ""  # Plain text, with a paragraph to a line.

    @classmethod
    def of(cls, texts: Mapping[Any, str]) -> "Brief":
        """From a link or a scenario file."""
        charts = texts["charts"].split() if "charts" in texts else CHARTS
        rule, title, words = (texts.get(key, "") for key in ("rule", "title", "words"))
        return cls(rule, tuple(charts), title, words)

    def texts(self) -> dict[str, str]:
        """What differs from the usual, as `of` reads it."""
        own, usual = (vars(each) | {"charts": " ".join(each.charts)} for each in (self, Brief()))
        return {key: text for key, text in own.items() if text != usual[key]}

    def checked(self, scenario: Scenario) -> "Brief":
        """Tidied. Its mistakes are found here, before anything is simulated."""
        from mse_app.storage.text import tidy  # It brings the database, which slows every command.

        self.subject(scenario)
        for chart in self.charts:
            look_up(_("chart"), chart, CHARTS)
        return replace(
            self,
            charts=[*dict.fromkeys(self.charts)],
            title=tidy(self.title, _("Title"), LONGEST_TITLE),
            words=tidy(self.words, _("Your own words"), LONGEST_WORDS, lines=True),
        )

    def subject(self, scenario: Scenario) -> int | None:
        """The place of `rule` among the scenario's candidates."""
        if not (rule := self.rule.strip()):
            return None
        shown, study = scenario.candidates, scenario.study
        for names in ([c.spec for c in shown], [c.mark for c in shown], [c.label for c in shown]):
            if rule in names:
                return names.index(rule)
        procedures = [study.procedure(c.spec) for c in shown]
        if study.can_run(rule) and study.procedure(rule) in procedures:
            return procedures.index(study.procedure(rule))
        words = _('A report is about one of its rules, not "{rule}". Choose from: {rules}.')
        listed = in_a_list(f"{c.mark} ({c.spec})" for c in shown)
        raise InputError(words.format(rule=rule[:80], rules=listed))
