"""From a user's files to a stock: `read_files`, `suggest`, `draft_stock`, then `add_stock`."""

from mse_core.importing.age_draft import age_data_in
from mse_core.importing.choices import DEPLETION, RESILIENCE, ROUTES, Choices, routes, suggest
from mse_core.importing.draft import Draft, draft_stock, following, saved_choices, saved_routes
from mse_core.importing.folder import Files, write_folder
from mse_core.importing.for_advice import read_age_data, read_assessment
from mse_core.importing.library import (
    add_stock,
    add_version,
    delete_stock,
    delete_versions,
    export_stock,
    exported_files,
    id_of,
    is_export,
)
from mse_core.importing.paths import import_stock, read_paths
from mse_core.importing.revising import series_text, with_choices, with_fits, with_year
from mse_core.importing.templates import template
from mse_core.importing.uploads import Reading, read_files
from mse_core.stocks.roles import ROLES

__all__ = [
    "DEPLETION",
    "RESILIENCE",
    "ROLES",
    "ROUTES",
    "Choices",
    "Draft",
    "Files",
    "Reading",
    "add_stock",
    "add_version",
    "age_data_in",
    "delete_stock",
    "delete_versions",
    "draft_stock",
    "export_stock",
    "exported_files",
    "following",
    "id_of",
    "import_stock",
    "is_export",
    "read_age_data",
    "read_assessment",
    "read_files",
    "read_paths",
    "routes",
    "saved_choices",
    "saved_routes",
    "series_text",
    "suggest",
    "template",
    "with_choices",
    "with_fits",
    "with_year",
    "write_folder",
]
