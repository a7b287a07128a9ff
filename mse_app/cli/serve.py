"""`mse serve`"""

from typing import Annotated

from typer import Option


def serve(
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535)] = 8050,
) -> None:
    """Start the dashboard."""
    from mse_app.server import create_app, run_server  # Dash is slow to import.

    run_server(create_app(), host, port)
