"""The one way to declare a server callback. Dash sends them all through a single route."""

from collections.abc import Callable
from enum import Enum
from functools import wraps
from typing import Any, TypeVar

from dash import Dash, set_props
from dash.exceptions import PreventUpdate

from mse_app.components.notices import notice
from mse_core.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])


class Access(Enum):
    """What a callback, a page or an action lets its caller do."""

    JOIN = "join"  # Join or use a room. Open to non-members, so it must check its own caller.
    VIEW = "view"
    CHANGE = "change"  # Store or delete something on the server.


def require(access: Access) -> None:
    """The one gate. A local dashboard has one user, who may do everything."""


_DECLARED: list[tuple[tuple[Any, ...], dict[str, Any], Callable[..., Any]]] = []


def callback(*dependencies: Any, access: Access, **options: Any) -> Callable[[F], F]:
    """Like Dash's decorator, but it checks access, and shows an InputError as a message."""

    def declare(function: F) -> F:
        @wraps(function)
        def guarded(*arguments: Any) -> Any:
            try:
                require(access)
                return function(*arguments)
            except InputError as error:
                set_props("messages", {"children": notice(str(error), "error")})
                raise PreventUpdate from None

        _DECLARED.append((dependencies, options, guarded))
        return function

    return declare


def register_callbacks(app: Dash) -> None:
    for dependencies, options, function in _DECLARED:
        app.callback(*dependencies, **options)(function)
