"""Sending tasks to a Dask scheduler. Dask is optional, so it is imported only on first use."""

import importlib.util
import pickle
import re
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any, TypeVar

from cachetools import LRUCache

from mse_core.errors import InputError
from mse_core.files import code_version
from mse_core.i18n import _, language

T = TypeVar("T")

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 60.0  # Long enough for a killed worker to be restarted.
_POLL_SECONDS = 0.5
_TASKS_A_THREAD = 4  # Enough to keep each busy, and few enough to keep memory level.
_STOCKS_KEPT = 32


class Cluster:
    """A Dask client; or a scheduler's address, to which it connects whenever it must."""

    def __init__(self, address: str = "", client: Any = None) -> None:
        if client is None:
            _check(address)
        self._address = address or getattr(client.scheduler, "address", "")
        self._client, self._is_own = client, client is None
        self._stocks_sent: LRUCache[str, Any] = LRUCache(_STOCKS_KEPT)
        self._lock = threading.Lock()

    @property
    def threads(self) -> int:
        client = self._connected()
        try:
            return sum(client.nthreads().values())
        except OSError:
            raise self._lost() from None

    def spread(
        self,
        function: Callable[..., T],
        tasks: Iterable[tuple[Any, ...]],
        waiting: Callable[[], None],
    ) -> Iterator[T]:
        """Results in order. Dask itself repeats any task whose worker has died."""
        started: deque[Any] = deque()
        threads, counted = self.threads, time.monotonic()
        try:
            for task in tasks:
                started.append(self._submit(function, task))
                if time.monotonic() - counted > _POLL_SECONDS:  # Workers may have joined.
                    threads, counted = self.threads, time.monotonic()
                if len(started) >= _TASKS_A_THREAD * max(threads, 1):
                    yield self._result(started[0], waiting)
                    started.popleft()
            while started:
                yield self._result(started[0], waiting)
                started.popleft()
        finally:
            for future in started:
                future.release()

    def close(self) -> None:
        with self._lock:
            self._stocks_sent.clear()
            if self._is_own and self._client is not None:
                with suppress(OSError):
                    self._client.close(timeout=CONNECT_SECONDS)
                self._client = None

    def _connected(self) -> Any:
        from distributed import Client

        if self._client is not None and self._client.status != "running":
            if not self._is_own:
                raise self._lost()
            self.close()
        with self._lock:
            if self._client is None:
                try:
                    self._client = Client(
                        self._address, timeout=CONNECT_SECONDS, set_as_default=False
                    )
                except (OSError, ValueError, RuntimeError):
                    message = _(
                        "The Dask scheduler at {address} cannot be reached. Check the address, "
                        "and that it is running."
                    )
                    raise InputError(message.format(address=self._address)) from None
            return self._client

    def _submit(self, function: Callable[..., Any], task: tuple[Any, ...]) -> Any:
        from mse_core.compute import packing

        client = self._connected()
        call, needed = packing.pack(function, task)
        keys = [files.key for files in needed]
        sent = [self._sent(client, *pair) for pair in zip(keys, needed, strict=True)]
        return client.submit(
            packing.perform,
            call,
            language.get(),
            code_version(),
            keys,
            *sent,
            key=f"{function.__name__}-{secrets.token_hex(16)}",
        )

    def _sent(self, client: Any, key: str, files: Any) -> Any:
        with self._lock:
            if key not in self._stocks_sent or self._stocks_sent[key].status in (
                "cancelled",
                "error",
            ):
                # A task and not scattered data, which would be lost with the worker that held it.
                name = f"stock-{secrets.token_hex(16)}"
                self._stocks_sent[key] = client.submit(bytes, files.content(), key=name)
            return self._stocks_sent[key]

    def _result(self, future: Any, waiting: Callable[[], None]) -> Any:
        from distributed import KilledWorker

        last_worker, patience = time.monotonic(), _POLL_SECONDS
        while True:
            try:
                return pickle.loads(future.result(patience))
            except TimeoutError:
                # Dask's timeout covers the download too, and starts it afresh each time.
                patience = 4 * patience if future.status == "finished" else _POLL_SECONDS
                waiting()
            except (CancelledError, OSError):
                if future.status == "error":
                    raise
                raise self._lost() from None
            except KilledWorker:
                message = _("Every worker that tried this work died. They may need more memory.")
                raise InputError(message) from None
            except ModuleNotFoundError as error:
                message = _('The cluster lacks the package "{name}". Install it on every machine.')
                raise InputError(message.format(name=error.name)) from None
            if self.threads:
                last_worker = time.monotonic()
            elif time.monotonic() - last_worker > NO_WORKER_SECONDS:
                message = _("The Dask scheduler at {address} has no workers. Start some.")
                raise InputError(message.format(address=self._address))

    def _lost(self) -> InputError:
        message = _("The connection to the Dask scheduler at {address} was lost. Run it again.")
        return InputError(message.format(address=self._address))


def _check(address: str) -> None:
    if importlib.util.find_spec("distributed") is None:
        raise InputError(_('A cluster needs Dask: pip install "mse-explorer[cluster]".'))
    parts = re.fullmatch(r"(?:(?:tcp|tls|wss?|ucx)://)?[\w.:\[\]-]+:(\d{1,5})", address)
    if not parts or not 0 < int(parts[1]) < 2**16:
        message = _('"{address}" is not a scheduler\'s address. Write it as tcp://HOST:8786.')
        raise InputError(message.format(address=address[:200]))
