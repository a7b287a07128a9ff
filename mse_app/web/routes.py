"""The one way to declare a plain HTTP route."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from flask import Flask

from mse_app.access.levels import Access

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Route:
    rule: str
    function: Callable[..., Any]
    access: Access
    methods: tuple[str, ...]


ROUTES: dict[str, Route] = {}  # By Flask's name for the endpoint.


def route(rule: str, access: Access, methods: tuple[str, ...] = ("GET",)) -> Callable[[F], F]:
    """Like Flask's decorator, but it checks access, and answers an InputError with its message.

    Write `rule` without the URL prefix, and redirect to `addresses.local(path)`.
    """

    def declare(function: F) -> F:
        name = f"{function.__module__}.{function.__name__}"
        ROUTES[name] = Route(rule, function, access, methods)
        return function

    return declare


def register_routes(server: Flask) -> None:
    for name, declared in ROUTES.items():
        server.add_url_rule(declared.rule, name, declared.function, methods=declared.methods)
