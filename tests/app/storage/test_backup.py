import errno
import hashlib
import json
import os
import shutil
import stat
import zipfile
from datetime import datetime

import pytest
from alembic import command
from sqlalchemy import MetaData, Table, insert, select
from typer.testing import CliRunner

from mse_app.cli import app
from mse_app.storage import Base, engine, transaction
from mse_app.storage.backup import archive, files, tables
from mse_app.storage.backup.restoring import restore
from mse_app.storage.backup.saving import back_up
from mse_app.storage.database import FILE_NAME
from mse_app.storage.signing import KEY_FILE
from mse_core import InputError, load_stock
from mse_core.files import home, write_whole
from tests.hosting.services import PostgreSQL

SAMPLES = {
    str: 'Pêcheurs 漁 \'; DROP TABLE rooms; --\n"=1+1" \u2028 ',
    int: 7,
    float: 0.1 + 0.2,
    bool: True,
    bytes: b"\0\xff",
    datetime: datetime(2026, 2, 3, 4, 5, 6, 789),
}
ROOMS, PARTICIPANTS = (Base.metadata.tables[name] for name in ("rooms", "participants"))


@pytest.fixture
def move_to(configure, tmp_path):
    return lambda name, database="": configure(home=tmp_path / name, database_url=database)


@pytest.fixture
def postgresql(start):
    return start(PostgreSQL())


@pytest.fixture
def saved(move_to, tmp_path):
    """A backup of a full site, and what that held."""
    fill()
    back_up(path := tmp_path / "backup.zip")
    return path, content()


def sample_row(table, number):
    """Made from the metadata, so that any new table or column is tested too."""
    row, keys = {}, {column.name for rule in table.constraints for column in rule.columns}
    for column in table.columns:
        value = SAMPLES.get(column.type.python_type, {"é": [1, 2.5, None]})
        if column.name in keys or column.unique:
            value = column.type.python_type(number)
        row[column.name] = None if column.nullable and number % 2 else value
    return row


def fill(numbers=(1, 2)):
    with transaction() as session:
        for table in Base.metadata.sorted_tables:
            session.execute(insert(table), [sample_row(table, number) for number in numbers])
    shutil.copytree(load_stock("plaice-3ps").folder, home() / "stocks" / f"ours-{numbers[0]}")
    write_whole(home() / "draws" / f"{numbers[0]}.npz", b"a refit")
    write_whole(home() / KEY_FILE, b"%d" % numbers[0] * 64)


def content():
    with transaction(read_only=True) as session:
        rows = {
            table.name: session.execute(select(table).order_by(*table.primary_key)).all()
            for table in Base.metadata.sorted_tables
            if not table.info.get("transient")
        }
    paths = [p for p in home().rglob("*") if p.is_file() and not p.name.startswith(FILE_NAME)]
    return rows, {path.relative_to(home()).as_posix(): path.read_bytes() for path in paths}


def rewritten(path, change):
    """A sound zip file, after `change(members, manifest)`."""
    with zipfile.ZipFile(path) as zipped:
        members = {name: zipped.read(name) for name in zipped.namelist()}
    manifest = json.loads(members.pop(archive.MANIFEST))
    change(members, manifest)
    with zipfile.ZipFile(other := path.with_name("changed.zip"), "w") as zipped:
        for name, value in (members | {archive.MANIFEST: json.dumps(manifest)}).items():
            zipped.writestr(name, value)
    return other


def with_member(name, value):
    def change(members, manifest):
        members[name], manifest["checksums"][name] = value, hashlib.sha256(value).hexdigest()

    return change


def test_a_backup_of_the_wrong_place_is_refused_and_makes_nothing(move_to, tmp_path):
    move_to("mistyped")
    with pytest.raises(InputError, match="mistyped does not exist"):
        back_up(tmp_path / "a.zip")
    home().mkdir()
    with pytest.raises(InputError, match="no database"):
        back_up(tmp_path / "a.zip")
    assert not [*home().iterdir()]
    move_to("site", database=f"sqlite:///{tmp_path}/elsewhere.sqlite")
    fill()
    said = CliRunner().invoke(app, ["backup", str(tmp_path / "b.zip")]).stdout
    assert f"Stocks: 1. Rooms: 2. Scenarios: 2. Database: {tmp_path}/elsewhere.sqlite" in said
    move_to("site")
    with pytest.raises(InputError, match=r"elsewhere\.sqlite\. Set MSE_DATABASE_URL"):
        back_up(tmp_path / "a.zip")
    assert not (tmp_path / "a.zip").exists()


def test_the_commands_restore_the_same_content_and_overwrite_only_when_asked(move_to, tmp_path):
    def mse(*words):
        return CliRunner().invoke(app, [*words, str(tmp_path / "all.zip")], catch_exceptions=False)

    fill()
    expected = content()
    assert all(len(rows) == 2 for rows in expected[0].values())
    write_whole(home() / "stocks" / ".draft-1" / "stock.toml", b"half written")
    assert "Wrote" in mse("backup").stdout
    with pytest.raises(InputError, match="exists already"):
        mse("backup")
    mse("backup", "--replace")

    move_to("new")
    assert "Restored" in mse("restore").stdout
    assert content() == expected
    assert load_stock("ours-1").fingerprint == load_stock("plaice-3ps").fingerprint
    if os.name == "posix":
        secrets = (tmp_path / "all.zip", home() / KEY_FILE)
        assert [stat.S_IMODE(path.stat().st_mode) for path in secrets] == [0o600, 0o600]

    move_to("busy")
    fill([3])
    before = content()
    with pytest.raises(InputError, match="--replace"):
        mse("restore")
    assert content() == before
    mse("restore", "--replace")
    assert content() == expected


@pytest.mark.parametrize("name", ["stocks/ours/stock.toml", "draws/1.npz"])
def test_a_stock_or_a_fit_alone_is_not_overwritten(saved, move_to, name):
    move_to("other")
    write_whole(home() / name, b"mine")
    with pytest.raises(InputError, match="--replace"):
        restore(saved[0])
    assert content()[1] == {name: b"mine"}


def back_up_during_changes(path, monkeypatch):
    """Between two tables, others commit a room with a participant."""
    lines = tables.lines

    def interrupted(connection, table):
        yield from lines(connection, table)
        if table is ROOMS:
            with transaction() as session:
                for changed in (ROOMS, PARTICIPANTS):
                    session.execute(insert(changed), [sample_row(changed, 50)])

    with monkeypatch.context() as patch:
        patch.setattr(tables, "lines", interrupted)
        back_up(path)


@pytest.mark.slow
def test_a_live_backup_moves_from_sqlite_to_postgresql_and_back(
    move_to, postgresql, tmp_path, monkeypatch
):
    fill()
    expected = content()
    back_up_during_changes(tmp_path / "sqlite.zip", monkeypatch)
    assert content() != expected

    move_to("hosted", postgresql.url)
    restore(tmp_path / "sqlite.zip")
    assert content() == expected
    back_up_during_changes(tmp_path / "postgresql.zip", monkeypatch)
    restore(tmp_path / "postgresql.zip", replace=True)
    assert content() == expected
    with transaction() as session:
        row = {name: value for name, value in sample_row(ROOMS, 9).items() if name != "id"}
        assert session.scalar(insert(ROOMS).values(row).returning(ROOMS.c.id)) == 3
    engine().dispose()

    move_to("laptop")
    restore(tmp_path / "postgresql.zip")
    assert content() == expected


def test_a_stock_deleted_during_a_backup_makes_it_start_again(saved, move_to, monkeypatch):
    add, ours = archive.add, home() / "stocks" / "ours-1"

    def deleting(zipped, name, pieces):
        checksum = add(zipped, name, pieces)
        if "ours-1" in name:
            shutil.rmtree(ours)
        return checksum

    monkeypatch.setattr(archive, "add", deleting)
    back_up(saved[0], replace=True)
    expected = content()
    move_to("new")
    restore(saved[0])
    assert content() == expected
    assert files.stocks(home()) == []


def test_a_backup_of_an_earlier_schema_is_migrated(move_to, tmp_path, monkeypatch):
    upgrade = command.upgrade
    with monkeypatch.context() as patch:
        patch.setattr(command, "upgrade", lambda settings, target: upgrade(settings, "0001"))
        with transaction() as session:
            rooms = Table("rooms", MetaData(), autoload_with=session.connection())
            session.execute(insert(rooms), [sample_row(rooms, 1)])
        patch.setattr(tables, "kept_tables", lambda: [rooms])
        back_up(tmp_path / "old.zip")
    move_to("new")
    assert restore(tmp_path / "old.zip").revision == "0001"
    assert [room.question for room in content()[0]["rooms"]] == [SAMPLES[str]]
    assert content()[0]["stock_owners"] == []  # A table that came later.


def test_a_bad_archive_is_refused_and_changes_nothing(saved, move_to):
    path, rooms = saved[0], tables.member("rooms")
    move_to("busy")
    fill([3])
    before, whole = content(), path.read_bytes()

    def refused(bad, reason):
        with pytest.raises(InputError, match=reason):
            restore(bad, replace=True)
        assert content() == before

    for change, reason in [
        (lambda members, manifest: members.update({rooms: b""}), "damaged"),
        (lambda members, manifest: members.pop(f"files/{KEY_FILE}"), "damaged"),
        (lambda members, manifest: members.update({"files/draws/more.npz": b""}), "damaged"),
        (lambda members, manifest: manifest.pop("rows"), "damaged"),
        (with_member("files/../../outside", b""), "damaged"),
        (with_member(rooms, b""), "damaged"),
        (with_member(rooms, b"{}\n"), "refused the backup"),
        (lambda members, manifest: manifest.update(format=2), "later MSE Explorer"),
        (lambda members, manifest: manifest.update(revision="9999"), "later MSE Explorer"),
    ]:
        refused(rewritten(path, change), reason)
    middle = len(whole) // 2
    flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    for bad in (b"", b"year,catch\n", whole[:middle], whole[middle:], flipped):
        path.write_bytes(bad)
        refused(path, "damaged")


def test_a_full_disk_in_mid_restore_or_backup_loses_nothing(saved, move_to, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    move_to("busy")
    fill([3])
    before, whole, move = content(), saved[0].read_bytes(), shutil.move
    monkeypatch.setattr(shutil, "move", lambda a, b: (full if b.name == "1.npz" else move)(a, b))
    with pytest.raises(InputError, match="disk is full"):
        restore(saved[0], replace=True)
    assert content() == before
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        back_up(saved[0], replace=True)
    assert saved[0].read_bytes() == whole


def test_a_damaged_database_is_set_aside_and_restored(saved, move_to):
    move_to("broken")
    write_whole(home() / FILE_NAME, b"not a database" * 100)
    with pytest.raises(InputError, match="--replace"):
        restore(saved[0])
    restore(saved[0], replace=True)
    assert content() == saved[1]
    assert [p.read_bytes() for p in home().glob("*.damaged-*")] == [b"not a database" * 100]
