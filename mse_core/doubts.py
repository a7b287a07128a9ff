"""Warnings as data. Each is made once, where its cause is known, and travels with the result."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, Self

from mse_core.i18n import _, in_a_list, retold

STATUS_UNKNOWN = "status_unknown"  # The code of a doubt that keeps status out of the headlines.


class Gravity(StrEnum):
    GRAVE = "grave"  # The answer may be wrong, so its headline says so.
    MODERATE = "moderate"  # Shown beside the answer.
    SLIGHT = "slight"  # Folded away.


class Doubt(str):
    """A warning. As a `str` it is the whole text, for programs that expect plain sentences.

    `code` names the kind of warning, and is stable. `advice` says what to do. `oms` and `mps` name
    those that it concerns, and are empty where it concerns them all.
    """

    code: str
    gravity: Gravity
    sentence: str
    advice: str
    oms: tuple[str, ...]
    mps: tuple[str, ...]

    def __new__(
        cls,
        code: str,
        gravity: Gravity,
        sentence: str,
        advice: str = "",
        oms: Sequence[str] = (),
        mps: Sequence[str] = (),
    ) -> Self:
        text = f"{sentence} {advice}".strip()
        self = super().__new__(cls, f"{text} ({in_a_list([*mps, *oms])})" if oms or mps else text)
        self.code, self.gravity, self.sentence, self.advice = code, gravity, sentence, advice
        self.oms, self.mps = tuple(oms), tuple(mps)
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(vars(self).values())

    @property
    def is_grave(self) -> bool:
        return self.gravity is Gravity.GRAVE

    def changed(self, **changes: Any) -> "Doubt":
        return Doubt(**vars(self) | changes)

    def retold(self) -> "Doubt":
        """In this reader's language, whoever it was made for."""
        return self.changed(sentence=retold(self.sentence), advice=retold(self.advice))


def gravest_first(doubts: Iterable[Doubt]) -> list[Doubt]:
    """Each once. Those that differ only in the MPs that they concern become one."""
    merged: dict[Doubt, list[str]] = {}
    for doubt in doubts:
        merged.setdefault(doubt.changed(mps=()), []).extend(doubt.mps)
    found = [doubt.changed(mps=[*dict.fromkeys(mps)]) for doubt, mps in merged.items()]
    return sorted(found, key=lambda doubt: list(Gravity).index(doubt.gravity))


def is_status_unknown(doubts: Iterable[Doubt]) -> bool:
    """Under every OM, and not just under some."""
    return any(doubt.code == STATUS_UNKNOWN and not doubt.oms for doubt in doubts)


def qualifier(doubts: Sequence[Doubt]) -> str:
    """What a headline must say first. Empty unless a doubt is grave."""
    if is_status_unknown(doubts):
        return _("The data cannot tell whether this stock is healthy, so this may be far out.")
    is_grave = any(doubt.is_grave for doubt in doubts)
    return _("This may be wrong: see the serious warning.") if is_grave else ""


def doubts_json(doubts: Sequence[Doubt]) -> dict[str, Any]:
    """The keys that every command's JSON has."""
    return {"warnings": [*map(str, doubts)], "warning_details": [vars(doubt) for doubt in doubts]}
