import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import func, select, text

from mse_app.config import config
from mse_app.storage import Base, StorageError, engine, transaction
from mse_app.storage.database import FILE_NAME
from mse_app.storage.reserve import using_reserve
from mse_app.storage.scenarios import SavedScenario
from mse_core.errors import InputError

SAVE_ONE = """
import sys
from mse_app.storage import transaction
from mse_app.storage.scenarios import SavedScenario
import alembic.command
print(flush=True)
input()
with transaction() as session:
    session.add(SavedScenario(code=sys.argv[1], owner_id="", name="", scenario=""))
"""


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "not made yet"))
    config.cache_clear()
    yield tmp_path / "not made yet"
    config.cache_clear()


def saved(code, name=""):
    return SavedScenario(code=code, owner_id="me", name=name, scenario="")


def count():
    with transaction(read_only=True) as session:
        return session.scalar(select(func.count()).select_from(SavedScenario))


def test_the_migrations_build_the_tables_that_the_code_declares():
    with engine().connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


@pytest.mark.slow
def test_processes_that_start_together_share_one_new_database():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    processes = [subprocess.Popen([sys.executable, "-c", SAVE_ONE, n], **pipes) for n in "abc"]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
        process.stdin.flush()
    for process in processes:
        process.communicate()
    assert [process.returncode for process in processes] == [0, 0, 0]
    assert count() == 3


@pytest.mark.slow
def test_the_main_file_alone_is_whole_once_a_process_has_ended(home, tmp_path):
    # The reader stands for a thread of the server that is still at work.
    code = SAVE_ONE + "from mse_app.storage import engine; reader = engine().connect()"
    subprocess.run([sys.executable, "-c", code, "a"], input=b"\n", check=True)
    with closing(sqlite3.connect(shutil.copy(home / FILE_NAME, tmp_path))) as copy:
        assert copy.execute("SELECT code FROM saved_scenarios").fetchall() == [("a",)]


def test_room_is_set_aside_and_given_up_for_a_deletion(home):
    def size():
        return sum(path.stat().st_size for path in home.iterdir())

    count()
    before = size()
    with using_reserve():
        assert size() < before - 1_000_000
    assert size() == before


def test_a_transaction_is_all_or_nothing_and_is_synced_to_disk():
    with pytest.raises(InputError), transaction() as session:
        session.add(saved("a"))
        assert session.scalar(text("PRAGMA synchronous")) == 2
        session.flush()
        assert count() == 0  # A reader neither waits nor sees it.
        raise InputError("no")
    assert count() == 0


def test_a_full_disk_is_explained_and_keeps_what_was_saved():
    with transaction() as session:
        session.add(saved("a"))
    with pytest.raises(StorageError, match="disk is full"), transaction() as session:
        session.execute(text("PRAGMA max_page_count = 1"))
        session.add(saved("b", "x" * 100_000))
    assert count() == 1


def test_a_database_that_is_down_is_explained(monkeypatch, tmp_path):
    pytest.importorskip("psycopg")
    monkeypatch.setenv("MSE_DATABASE_URL", f"postgresql://mse:secret@/mse?host={tmp_path}")
    with pytest.raises(StorageError, match="not answering"):
        count()


def test_a_damaged_file_is_explained_and_left_alone(home):
    home.mkdir()
    (home / FILE_NAME).write_bytes(b"not a database" * 100)
    with pytest.raises(StorageError, match="damaged"):
        count()
    assert (home / FILE_NAME).read_bytes() == b"not a database" * 100


def test_a_newer_database_is_refused(home):
    home.mkdir()
    newer = sqlite3.connect(home / FILE_NAME)
    newer.executescript(
        "CREATE TABLE alembic_version (version_num); INSERT INTO alembic_version VALUES ('9999')"
    )
    newer.close()
    with pytest.raises(InputError, match="newer MSE Explorer"):
        count()
