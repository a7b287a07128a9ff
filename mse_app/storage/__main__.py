"""After changing a table, `python -m mse_app.storage "What changed"` drafts its migration."""

import sys

from alembic import command
from alembic.script import ScriptDirectory
from sqlalchemy import create_engine

from mse_app.storage.schema import alembic_config, upgrade

if __name__ == "__main__":
    scratch = create_engine("sqlite://")
    upgrade(scratch)
    with scratch.begin() as connection:
        settings = alembic_config(connection)
        number = int(ScriptDirectory.from_config(settings).get_current_head() or 0) + 1
        command.revision(settings, sys.argv[1], autogenerate=True, rev_id=f"{number:04}")
