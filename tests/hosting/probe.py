"""The app for gunicorn, with a job that a test can hold, and a way to reach a chosen worker."""

import os
import time
from pathlib import Path

from flask import request

from mse_app import server as factory
from mse_app.access.levels import Access
from mse_app.jobs import shared
from mse_app.ui.page import Outcome, action


@action(Access.VIEW)
def hold(view):
    """It marks its folder on starting and on stopping, and runs until there is a file "go"."""
    folder = Path(view.argument)
    (folder / "started").write_text(str(os.getpid()))
    try:
        while not (folder / "go").exists():
            view.progress(0.25, "Holding")
            time.sleep(0.02)
    finally:
        (folder / "stopped").touch()
    return Outcome(message=f"Done by {os.getpid()}")


factory.warm_kernels = lambda stocks: None
shared.SILENCE_SECONDS = 4
server = factory.create_server()


@server.before_request
def choose_worker():
    is_wanted = request.headers.get("X-Worker") in (None, str(os.getpid()))
    return None if is_wanted else ("", 421)
