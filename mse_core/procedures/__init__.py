"""Management procedures. Importing a family of rules registers it, in the order of the menus."""

# ruff: noqa: F401, I001
from importlib import import_module
from pkgutil import walk_packages

from mse_core.procedures import rules
from mse_core.procedures.rules import (
    fixed,
    index,
    length,
    fishing_rate,
    curve,
    ready_made,
    harvest_rate,
    ices_forecast,
    united_states,
)
from mse_core.procedures.rules.category3 import trend, constant_rate
from mse_core.procedures.rules import ismooth, data_limited, catch_only, effort

# Any other file of rules follows them.
for _module in walk_packages(rules.__path__, f"{rules.__name__}."):
    import_module(_module.name)
