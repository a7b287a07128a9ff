"""The error that users can cause, and help in wording it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import TypeVar

from mse_core.i18n import _

T = TypeVar("T")

_MOST_ON_A_PAGE = 12

# A page's reader knows a setting by its control's label, and a typist by its name.
on_a_page: ContextVar[bool] = ContextVar("on_a_page", default=False)


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the way out."""

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting  # Lets a page put the message beside its control.
        self.problem = message  # Without the places that `located` puts in front.


def unknown(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among `valid`, with the nearest one that is.

    If none is near, it lists them all; or on a page, where they are many, the nearest few.
    """
    by_lower_case = {choice.lower(): choice for choice in valid}
    if nearest := get_close_matches(name.lower(), by_lower_case, n=1):
        hint = _('Did you mean "{name}"?').format(name=by_lower_case[nearest[0]])
    elif on_a_page.get() and len(by_lower_case) > _MOST_ON_A_PAGE:
        nearest = get_close_matches(name.lower(), by_lower_case, n=4, cutoff=0)
        names = ", ".join(by_lower_case[choice] for choice in nearest)
        hint = _("The nearest are: {names}.").format(names=names)
    elif by_lower_case:
        hint = _("Choose from: {names}.").format(names=", ".join(by_lower_case.values()))
    else:
        hint = _("There are none to choose from.")
    message = _('Unknown {kind} "{name}". {hint}').format(kind=kind, name=name[:80], hint=hint)
    return InputError(message, setting=name)


def look_up(kind: str, name: str, choices: Mapping[str, T]) -> T:
    if name not in choices:
        raise unknown(kind, name, choices)
    return choices[name]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        message = _("{place}: {problem}").format(place=place, problem=error)
        placed = InputError(message, error.setting)
        placed.problem = error.problem
        raise placed from None
