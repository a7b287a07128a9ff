"""What people touch: the dashboard and the command line."""

from typing import Any


def __getattr__(name: str) -> Any:
    """`export_file` is loaded on demand, so that no other part of the app pays for it."""
    if name != "export_file":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from mse_app.cli.export import export_file

    return export_file
