"""An upgrade that is killed half way leaves a release's database as it was, ready to try again."""

import shutil
import signal
import subprocess
import sys

import pytest
from alembic import command
from sqlalchemy import MetaData, create_engine, inspect, select

from mse_app.storage import engine
from mse_app.storage.database import FILE_NAME, database_url
from mse_app.storage.schema import alembic_config
from tests.hosting.services import PostgreSQL
from tests.released.test_released import each_release, read

# Dies once the first migration has made its changes and recorded them, but before any commit.
KILLED = """
import os, signal
from sqlalchemy import Engine, event
from mse_app.storage import engine

@event.listens_for(Engine, "after_cursor_execute")
def die(connection, cursor, statement, *rest):
    if statement.startswith("UPDATE alembic_version"):
        os.kill(os.getpid(), signal.SIGKILL)

engine()
"""


def rows(database, like):
    """Of the tables and columns that `like` has."""
    with database.connect() as connection:
        (now := MetaData()).reflect(connection)
        return {
            name: connection.execute(
                select(*(now.tables[name].c[c.name] for c in table.c)).order_by(
                    *now.tables[name].primary_key
                )
            ).all()
            for name, table in like.tables.items()
            if name != "alembic_version"
        }


@pytest.mark.slow
@each_release
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_it_loses_nothing(release, kind, configure, request, tmp_path):
    home = shutil.copytree(release / "home", tmp_path / "home")
    source = create_engine(f"sqlite:///{home / FILE_NAME}")
    (then := MetaData()).reflect(source)
    expected = rows(source, then)
    if kind == "postgresql":
        configure(database_url=request.getfixturevalue("start")(PostgreSQL()).url)
        with create_engine(database_url()).begin() as connection:
            revision = read(release, "expected.json")["schema_revision"]
            command.upgrade(alembic_config(connection), revision)
            for table in then.sorted_tables:
                if stored := expected.get(table.name):
                    connection.execute(table.insert(), [row._asdict() for row in stored])
    source.dispose()
    assert subprocess.run([sys.executable, "-c", KILLED]).returncode == -signal.SIGKILL
    assert set(inspect(create_engine(database_url())).get_table_names()) == set(then.tables)
    assert rows(engine(), then) == expected
    assert set(inspect(engine()).get_table_names()) > set(then.tables)
