"""Connections and transactions: SQLite in the user's data folder, or the configured database."""

import atexit
import logging
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url
from sqlalchemy.orm import Session

from mse_app.config import config
from mse_app.storage.reserve import keep_reserve
from mse_app.storage.schema import upgrade
from mse_core.errors import InputError
from mse_core.files import home, write_whole
from mse_core.i18n import _

FILE_NAME = "mse.sqlite"
WAIT_SECONDS = 20  # For another writer, or for a free connection.
CONNECT_SECONDS = 5

log = logging.getLogger(__name__)

_engines: dict[tuple[int, URL], Engine] = {}  # By process too: a fork must not share sockets.
_starting = threading.Lock()


class StorageError(InputError):
    """The database cannot be used now. Nothing in the transaction was kept."""


@contextmanager
def transaction(read_only: bool = False) -> Iterator[Session]:
    """All or nothing, and on disk once the block ends. Keep it short: SQLite has one writer.

    Rows stay readable after the block. One that is `read_only` never waits for a writer.
    """
    with _failing_clearly():
        connections = engine().execution_options(read_only=read_only)
        with Session(connections, expire_on_commit=False) as session, session.begin():
            yield session


def engine() -> Engine:
    """The database, brought up to date on first use."""
    key = (os.getpid(), database_url())
    if key not in _engines:
        with _starting, _failing_clearly():
            if key not in _engines:
                started = _connect(key[1])
                upgrade(started)
                _engines[key] = started
                _look_after(started)
    return _engines[key]


def place() -> str:
    """Where the database is, without its password."""
    url = database_url()
    return (url.database or "") if url.get_backend_name() == "sqlite" else str(url.set(query={}))


def elsewhere_note() -> Path:
    """It tells a command that was not given MSE_DATABASE_URL that this data folder needs it."""
    return home() / f"{FILE_NAME}-elsewhere.txt"


def _look_after(started: Engine) -> None:
    if config().database_url:
        with suppress(OSError):
            write_whole(elsewhere_note(), place().encode())
    if started.dialect.name == "sqlite":
        keep_reserve()
        atexit.register(_checkpoint, os.getpid(), started)


def _checkpoint(process: int, started: Engine) -> None:
    """Move the log into the main file, so that a copy of that file alone is whole."""
    if process == os.getpid() and Path(started.url.database or "").exists():
        with suppress(sqlite3.Error, exc.DBAPIError), closing(started.raw_connection()) as raw:
            raw.cursor().execute("PRAGMA wal_checkpoint(PASSIVE)")


def database_url() -> URL:
    if not (configured := config().database_url):
        return URL.create("sqlite", database=str(home() / FILE_NAME))
    url = make_url(configured)
    is_postgresql = url.drivername in ("postgres", "postgresql")
    return url.set(drivername="postgresql+psycopg") if is_postgresql else url


def _connect(url: URL) -> Engine:
    options: dict[str, Any] = {"pool_timeout": WAIT_SECONDS, "hide_parameters": True}
    if url.get_backend_name() != "sqlite":
        arguments = {"connect_timeout": CONNECT_SECONDS}
        return create_engine(url, pool_pre_ping=True, connect_args=arguments, **options)
    Path(url.database or "").parent.mkdir(parents=True, exist_ok=True)
    # Without a limit on connections, waiting writers never keep a reader waiting.
    made = create_engine(url, max_overflow=-1, connect_args={"timeout": WAIT_SECONDS}, **options)
    event.listen(made, "connect", _prepare_sqlite)
    event.listen(made, "begin", _begin_sqlite)
    return made


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # The driver would begin late, and not at all for DDL.
    give_up = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:  # This statement ignores the usual wait.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.02)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")


def _begin_sqlite(connection: Connection) -> None:
    # A reader that turns writer fails at once if another has written, so writers lock first.
    is_reader = connection.get_execution_options().get("read_only")
    connection.exec_driver_sql("BEGIN" if is_reader else "BEGIN IMMEDIATE")


@contextmanager
def _failing_clearly() -> Iterator[None]:
    try:
        yield
    except (exc.IntegrityError, exc.ProgrammingError, exc.DataError):
        raise  # A fault in the statement, not in the database.
    except (exc.DBAPIError, exc.TimeoutError, OSError) as error:
        cause = getattr(error, "orig", error)
        log.error("The database failed: %s", cause)
        raise StorageError(_explain(cause)) from error


def _explain(cause: BaseException) -> str:
    sqlite_name = getattr(cause, "sqlite_errorname", "")
    is_full = (
        sqlite_name.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY"))
        or sqlite_name == "SQLITE_CANTOPEN"
        or getattr(cause, "sqlstate", "") == "53100"  # PostgreSQL's disk_full.
        or isinstance(cause, OSError)
    )
    if is_full:
        return _("Nothing was saved: the server's disk is full, or cannot be written to.")
    if sqlite_name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return _("The server's database is damaged. It must be restored from a backup.")
    return _("The database is not answering. Try again in a moment.")
