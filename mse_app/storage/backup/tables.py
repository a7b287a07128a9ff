"""The database's rows as lines of JSON, which are the same for SQLite and PostgreSQL."""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator
from datetime import date, datetime
from itertools import islice
from pathlib import Path
from typing import Any

from alembic import command
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, MetaData, Table, func, select

from mse_app.storage import Base
from mse_app.storage.backup.archive import DATABASE, Manifest, damaged, too_new
from mse_app.storage.schema import alembic_config

_ROWS_AT_ONCE = 1000
_READERS: dict[type, Callable[[str], Any]] = {
    bytes: b64decode,
    date: date.fromisoformat,
    datetime: datetime.fromisoformat,
}


def kept_tables() -> list[Table]:
    return [table for table in Base.metadata.sorted_tables if not table.info.get("transient")]


def member(table: str) -> str:
    return f"{DATABASE}/{table}.jsonl"


def revision(connection: Connection) -> str:
    return MigrationContext.configure(connection).get_current_revision() or ""


def count(connection: Connection, table: Table) -> int:
    return connection.scalar(select(func.count()).select_from(table)) or 0


def lines(connection: Connection, table: Table) -> Iterator[bytes]:
    rows = select(table).order_by(*table.primary_key).execution_options(yield_per=_ROWS_AT_ONCE)
    for row in connection.execute(rows).mappings():
        yield json.dumps(dict(row), default=_as_text).encode() + b"\n"


def check_revision(manifest: Manifest) -> None:
    known = ScriptDirectory.from_config(alembic_config()).walk_revisions()
    if manifest.revision not in [script.revision for script in known]:
        raise too_new()


def load(connection: Connection, manifest: Manifest, folder: Path) -> None:
    """Rebuild the tables as they were at the backup, fill them, and migrate them to today's."""
    Base.metadata.drop_all(connection)
    command.stamp(alembic_config(connection), "base", purge=True)
    command.upgrade(alembic_config(connection), manifest.revision)
    (then := MetaData()).reflect(connection, only=[*manifest.rows])
    for table in then.sorted_tables:
        with (folder / member(table.name)).open("rb") as file:
            while rows := [_row(table, line) for line in islice(file, _ROWS_AT_ONCE)]:
                connection.execute(table.insert(), rows)
        if count(connection, table) != manifest.rows[table.name]:
            raise damaged()
        _count_on(connection, table)
    command.upgrade(alembic_config(connection), "head")


def _as_text(value: bytes | date) -> str:
    return b64encode(value).decode() if isinstance(value, bytes) else value.isoformat()


def _row(table: Table, line: bytes) -> dict[str, Any]:
    row = json.loads(line)
    for column in table.columns:
        if (read := _READERS.get(column.type.python_type)) and row[column.name] is not None:
            row[column.name] = read(row[column.name])
    return row


def _count_on(connection: Connection, table: Table) -> None:
    """PostgreSQL would otherwise give a new row the id 1 again."""
    if connection.dialect.name == "postgresql" and (key := table.autoincrement_column) is not None:
        sequence = func.pg_get_serial_sequence(table.name, key.name)
        connection.execute(select(func.setval(sequence, func.max(key))))
