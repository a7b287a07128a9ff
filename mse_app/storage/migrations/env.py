"""Alembic runs this, on the connection that mse_app.storage.schema hands it."""

from alembic import context

from mse_app.storage import Base

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,
    render_as_batch=True,  # SQLite alters a table by copying it.
)
context.run_migrations()
