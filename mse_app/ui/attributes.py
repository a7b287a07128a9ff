"""HTML attributes whose names Python cannot spell."""

from typing import Any


def attrs(**named: Any) -> dict[str, Any]:
    """`aria_label` becomes `aria-label`."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def data(**values: object) -> dict[str, Any]:
    """What the scripts in assets/ read from `dataset`."""
    return {f"data-{name}": str(value) for name, value in values.items()}
