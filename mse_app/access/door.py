"""What every request passes through."""

from flask import Flask, g, request

from mse_app.access import identity, visitor
from mse_app.web import addresses


def guard(server: Flask) -> None:
    identity.set_up_cookie(server)

    @server.before_request
    def admit() -> None:
        g.visitor_token = visitor.current.set(identity.identify())
        addresses.origin.set(request.host_url.rstrip("/"))

    @server.teardown_request
    def forget(error: BaseException | None) -> None:
        if token := g.pop("visitor_token", None):
            visitor.current.reset(token)
