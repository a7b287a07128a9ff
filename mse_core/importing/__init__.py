"""From a user's files to a stock: `read_files`, `suggest`, `draft_stock`, then `add_stock`."""

from mse_core.importing.choices import DEPLETION, RESILIENCE, ROUTES, Choices, routes, suggest
from mse_core.importing.draft import Draft, draft_stock, saved_choices
from mse_core.importing.folder import write_folder
from mse_core.importing.library import (
    add_stock,
    add_year,
    delete_stock,
    edit_stock,
    export_stock,
    import_stock,
    is_export,
    own_stocks,
)
from mse_core.importing.templates import template
from mse_core.stocks.readers.roles import ROLES
from mse_core.stocks.readers.uploads import Reading, read_files

__all__ = [
    "DEPLETION", "RESILIENCE", "ROLES", "ROUTES", "Choices", "Draft", "Reading", "add_stock",
    "add_year", "delete_stock", "draft_stock", "edit_stock", "export_stock", "import_stock",
    "is_export", "own_stocks", "read_files", "routes", "saved_choices", "suggest",
    "template", "write_folder",
]  # fmt: skip
