"""Alembic's migrations, run by the app itself."""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, Engine, func, select

from mse_core.errors import InputError
from mse_core.i18n import _

if TYPE_CHECKING:
    from alembic.config import Config

_LOCK = 0x4D5345  # Any number that other users of the database are unlikely to lock.


def upgrade(engine: Engine) -> None:
    """In one locked transaction, so that of several processes one migrates and the rest wait."""
    from alembic import command  # Slow to import, and most commands never need it.
    from alembic.util import CommandError

    with engine.begin() as connection:
        if connection.dialect.name == "postgresql":
            connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
        try:
            command.upgrade(alembic_config(connection), "head")
        except CommandError as error:
            message = _("The database was written by a newer MSE Explorer ({cause}). Upgrade it.")
            raise InputError(message.format(cause=error)) from None


def append_only(connection: Connection, table: str) -> None:
    """For a migration: make the database refuse to change or delete the table's rows.

    SQLite alters a table by copying it, which drops the triggers, so call this again afterwards.
    """
    refusal = "'This table can only be added to.'"
    if connection.dialect.name == "postgresql":
        statements = [
            "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ "
            f"BEGIN RAISE integrity_constraint_violation USING MESSAGE = {refusal}; END $$",
            f"CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "EXECUTE FUNCTION refuse_change()",
        ]
    else:
        statements = [
            f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} "
            f"BEGIN SELECT RAISE(ABORT, {refusal}); END"
            for change in ("update", "delete")
        ]
    for statement in statements:
        connection.exec_driver_sql(statement)


def alembic_config(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    settings = Config(attributes={"connection": connection})
    folder = Path(__file__).with_name("migrations")
    settings.set_main_option("script_location", str(folder).replace("%", "%%"))
    return settings
