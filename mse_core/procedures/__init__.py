"""Management procedures. Importing a family of rules registers it, in the order of the menus."""

from mse_core.procedures.rules import fixed, index, length, fishing_rate, curve  # noqa: F401, I001
