"""Settings for `gunicorn --config python:mse_app.gunicorn`. Its own options override them."""

import os
import shutil
import tempfile
from typing import Any

wsgi_app = "mse_app.server:create_server()"
bind = "127.0.0.1:8050"
workers = 2
worker_class = "gthread"
threads = 96  # Most only wait, as when a whole room asks for a page at once.
timeout = 120  # A new worker imports a good deal before it first reports.
graceful_timeout = 15
limit_request_line = 0  # A link holds a whole scenario. The proxy in front bounds it.
forwarded_allow_ips = ""  # MSE_TRUSTED_PROXIES decides.
control_socket_disable = True

# Each worker counts in a file here. It must be named before prometheus_client is imported.
_COUNTS = "PROMETHEUS_MULTIPROC_DIR"
if _COUNTS not in os.environ:
    os.environ[_COUNTS] = tempfile.mkdtemp(prefix="mse-metrics-")


def on_starting(arbiter: Any) -> None:
    from mse_app.access.network import check_listening
    from mse_core.errors import InputError

    try:
        for address in arbiter.cfg.address:
            check_listening(address[0] if isinstance(address, tuple) else str(address))
    except InputError as error:
        on_exit(arbiter)
        raise RuntimeError(error) from None  # Gunicorn prints this kind without a traceback.


def worker_exit(arbiter: Any, worker: Any) -> None:
    if worker.pid == os.getpid() and worker.booted:  # The arbiter calls this too.
        from mse_app.web.router import jobs

        jobs.close()


def child_exit(arbiter: Any, worker: Any) -> None:
    from prometheus_client.multiprocess import mark_process_dead

    mark_process_dead(worker.pid)


def on_exit(arbiter: Any) -> None:
    if os.path.basename(os.environ[_COUNTS]).startswith("mse-metrics-"):  # noqa: PTH119
        shutil.rmtree(os.environ[_COUNTS], ignore_errors=True)
