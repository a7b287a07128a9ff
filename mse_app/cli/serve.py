"""`mse serve`"""

import gc
import os
from typing import Annotated

from typer import Option


def serve(
    host: Annotated[
        str | None, Option(help="The address to listen on: 127.0.0.1, or all for a workshop.")
    ] = None,
    port: Annotated[int, Option(min=0, max=65535)] = 8050,
    workshop: Annotated[
        bool, Option("--workshop", help="Let others on this network join a room, and no more.")
    ] = False,
) -> None:
    """Start the dashboard."""
    gc.disable()  # Starting makes many objects and little garbage.
    from mse_app.config import config
    from mse_app.server import create_app, run_server  # Dash is slow to import.

    if workshop:
        os.environ["MSE_WORKSHOP"] = "true"
        config.cache_clear()
    try:
        app = create_app()
    finally:
        gc.enable()
    run_server(app, host, port)
