"""The app factory, and a server for it."""

import logging
import sys
import threading

import dash
import dash_mantine_components as dmc
import waitress

from mse_app import results
from mse_app.access.door import guard
from mse_app.config import config
from mse_app.web import router  # noqa: F401 (it declares the callbacks)
from mse_app.web.callbacks import register_callbacks
from mse_app.web.languages import speak_to_each_reader
from mse_app.web.page import pages
from mse_app.web.routes import register_routes
from mse_app.web.shell import shell, wire_scripts
from mse_core.catalogue import readable_stocks
from mse_core.errors import InputError
from mse_core.files import bundled
from mse_core.i18n import _
from mse_core.warming import warm_kernels
from mse_core.workers import offload_to

THREADS = 32  # Most of them only wait on a job.


def create_app() -> dash.Dash:
    config()
    offload_to(config().dask_scheduler)
    pages()
    # Mantine 9 needs React 19. Under Dash's default the server answers, and the page is blank.
    dash._dash_renderer._set_react_version("19.2.4")
    dmc.pre_render_color_scheme()
    app = dash.Dash(
        __name__,
        title="MSE Explorer",
        update_title="",
        assets_folder=str(bundled("mse_app", "assets")),
        suppress_callback_exceptions=True,
        compress=True,
        enable_mcp=False,
    )
    speak_to_each_reader(app)
    app.layout = shell
    results.cache.init_app(app.server, results.CACHE_CONFIG)
    guard(app.server)
    register_routes(app.server)
    register_callbacks(app)
    wire_scripts(app)
    threading.Thread(target=warm_kernels, args=[readable_stocks()], daemon=True).start()
    return app


def run_server(app: dash.Dash, host: str = "127.0.0.1", port: int = 8050) -> None:
    logging.basicConfig(level=logging.WARNING)
    try:
        server = waitress.create_server(app.server, host=host, port=port, threads=THREADS)
    except (OSError, ValueError) as error:
        message = _("Cannot listen on {host}, port {port} ({cause}). Try another --port or --host.")
        raise InputError(message.format(host=host, port=port, cause=error)) from None
    address = f"http://{host}:{getattr(server, 'effective_port', port)}"
    print(_("MSE Explorer is at {address} (Ctrl+C stops it)").format(address=address))
    sys.stdout.flush()
    server.run()
