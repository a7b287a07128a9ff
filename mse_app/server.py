"""The app factory, and a server for it."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator

import dash
import dash_mantine_components as dmc
import waitress
from flask import Flask

from mse_app.access import versions
from mse_app.access.network import EVERYWHERE, check_listening
from mse_app.config import config
from mse_app.features.workshop.panels.bar import room_bar
from mse_app.monitoring.heap import give_back, share_between_threads
from mse_app.monitoring.logs import record_requests, set_up_logs
from mse_app.results import summaries
from mse_app.ui.page import pages
from mse_app.web import addresses, health, router, sockets  # noqa: F401 (they declare routes)
from mse_app.web.delivery import compress_and_cache, scripts_and_styles
from mse_app.web.frame import frame, wire_scripts
from mse_app.web.headers import add_security_headers
from mse_app.web.languages import speak_to_each_reader
from mse_app.web.plain import guests_entrance
from mse_app.web.request_guard import MEMBER_BYTES, guard
from mse_app.web.routes import register_routes
from mse_core.compute.memory import KEPT
from mse_core.compute.workers import offload_to
from mse_core.decisions.precompile import warm_kernels
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.stock import Stock

THREADS = 32  # Most of them only wait on a job.


def create_app() -> dash.Dash:
    set_up_logs()
    share_between_threads()
    KEPT.start_afresh(config().cache_megabytes)
    offload_to(config().dask_scheduler)
    pages()
    dmc.pre_render_color_scheme()
    app = dash.Dash(
        __name__,
        title="MSE Explorer",
        update_title="",
        **scripts_and_styles(),
        requests_pathname_prefix=addresses.local("/"),
        routes_pathname_prefix="/",
        suppress_callback_exceptions=True,
        enable_mcp=False,
    )
    compress_and_cache(app.server)
    speak_to_each_reader(app)
    app.layout = lambda: frame(room_bar())
    summaries.cache.init_app(app.server, summaries.CACHE_CONFIG)
    record_requests(app.server)
    guard(app.server)
    add_security_headers(app)
    addresses.serve_under_prefix(app.server)
    register_routes(app.server)
    wire_scripts(app)
    warming = threading.Thread(target=_warm_up, args=[versions.latest()], daemon=True)
    warming.start()
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=warming.join)  # A worker would inherit the compiler's lock.
    return app


def _warm_up(stocks: Iterable[Stock]) -> None:
    warm_kernels(stocks)
    gc.freeze()  # Or each full collection stops every request for a tenth of a second.
    give_back()


def create_server() -> Flask:
    """For a WSGI server."""
    return create_app().server


def run_server(app: dash.Dash, host: str | None = None, port: int = 8050) -> None:
    host = host or ("0.0.0.0" if config().workshop else "127.0.0.1")
    check_listening(host)
    addresses.listen_on(host)
    try:
        sockets.check_free(host, port)
        server = waitress.create_server(
            app.server,
            host=host,
            port=port,
            threads=THREADS,
            connection_limit=sockets.most_connections(),
            asyncore_use_poll=True,
            # Past this, waitress refuses it unread. Below, the app does, with a clearer message.
            max_request_body_size=2 * MEMBER_BYTES,
            clear_untrusted_proxy_headers=False,  # MSE_TRUSTED_PROXIES decides.
        )
    except (OSError, ValueError) as error:
        message = _("Cannot listen on {host}, port {port} ({cause}). Try another --port or --host.")
        raise InputError(message.format(host=host, port=port, cause=error)) from None
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, lambda *_signal: sys.exit())  # As if by Ctrl+C.
    # A name with several addresses gets a socket for each.
    port = getattr(server, "effective_port", None) or vars(server)["effective_listen"][0][1]
    print("\n".join(_greeting(host, port)), flush=True)
    try:
        server.run()
    finally:
        router.jobs.close()


def _greeting(host: str, port: int) -> Iterator[str]:
    def address(name: str, path: str = "") -> str:
        return f"http://{f'[{name}]' if ':' in name else name}:{port}{addresses.local(path)}"

    own = EVERYWHERE.get(host, host)
    yield _("MSE Explorer is at {address} (Ctrl+C stops it)").format(address=address(own))
    if not config().workshop:
        return
    path = guests_entrance() or "/"
    names = addresses.room_addresses() if host in EVERYWHERE else [host]
    ways_in = [address(name, path) for name in names]
    if config().public_url:
        ways_in = [config().public_url + addresses.local(path)]
    if not ways_in:
        yield _("This machine is on no network yet. Connect it to the room's.")
    for way_in in ways_in:
        yield _("Guests join at {address}").format(address=way_in)
