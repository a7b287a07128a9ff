"""The database. Every module of tables is imported here, so that migrations see them all."""

from mse_app.storage import adoptions, audit, hosting, rooms, scenarios  # noqa: F401
from mse_app.storage.base import Base
from mse_app.storage.database import StorageError, engine, transaction

__all__ = ["Base", "StorageError", "engine", "transaction"]
