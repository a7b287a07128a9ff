"""The one way to declare a server callback. Dash sends them all through a single route."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar

from dash import Dash, set_props
from dash.exceptions import PreventUpdate

from mse_app.access.gate import Access, require
from mse_app.components.notices import notice
from mse_core.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Callback:
    dependencies: tuple[Any, ...]
    options: dict[str, Any]
    function: Callable[..., Any]
    access: Access


CALLBACKS: list[Callback] = []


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

        CALLBACKS.append(Callback(dependencies, options, guarded, access))
        return function

    return declare


def register_callbacks(app: Dash) -> None:
    for declared in CALLBACKS:
        app.callback(*declared.dependencies, **declared.options)(declared.function)
