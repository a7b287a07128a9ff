"""What a reader has to say: assumptions, questions and problems."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mse_core.errors import InputError, unknown
from mse_core.i18n import _

MOST_PROBLEMS = 100


@dataclass(frozen=True)
class Question:
    """Something that a file leaves open. Answer it by reading again with `{key: choice}`."""

    key: str
    text: str
    choices: dict[str, str]  # The words for each choice.
    answer: str | None  # Given or assumed. While it is None, the data cannot be used.
    likely: str | None = None  # The choice to offer first, while it is open.


@dataclass
class Report:
    answers: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    used_answers: set[str] = field(default_factory=set)

    def note(self, place: str, text: str, /, **facts: object) -> None:
        if (note := _sentence(place, text, facts)) not in self.notes:
            self.notes.append(note)

    def problem(self, place: str, text: str, /, **facts: object) -> None:
        if len(self.problems) >= MOST_PROBLEMS:
            raise InputError(_("There are more problems. Correct these first."))
        if (problem := _sentence(place, text, facts)) not in self.problems:
            self.problems.append(problem)

    def given(self, choices: Iterable[str], *keys: str) -> str | None:
        """The answer under the first of `keys` that has one."""
        self.used_answers.update(keys)
        answer = next((self.answers[key] for key in keys if key in self.answers), None)
        if answer is not None and answer not in choices:
            self.problem(keys[0], "{error}", error=unknown(_("answer"), answer, choices))
            return None
        return answer

    def ask(
        self,
        key: str,
        text: str,
        choices: dict[str, str],
        assumed: str | None = None,
        likely: str | None = None,
    ) -> str | None:
        """An answer to "topic" also answers every "topic:subject"."""
        answer = self.given(choices, key, key.partition(":")[0]) or assumed
        self.questions.setdefault(key, Question(key, text, choices, answer, likely))
        return answer

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]


def _sentence(place: str, text: str, facts: Mapping[str, object]) -> str:
    return f"{place}: {text.format(**facts)}" if place else text.format(**facts)


def shown(text: str, length: int = 60) -> str:
    """A user's text, fit for one line of a message."""
    plain = "".join(c if c.isprintable() else " " for c in text[:length])
    return plain + "…" * (len(text) > length)


def quoted(names: Iterable[str], length: int = 400) -> str:
    return shown(", ".join(f'"{name}"' for name in names), length)


def spans(numbers: Iterable[int]) -> str:
    """Such as "1990–1993, 1997"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return shown(", ".join(str(a) if a == b else f"{a}–{b}" for a, b in runs), 200)
