"""Management procedures. Importing a family of rules registers it, in the order of the menus."""

from mse_core.procedures import fixed, index_rules, length_rules, f_rules  # noqa: F401, I001
