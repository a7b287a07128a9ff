"""What a chart needs while a slider moves. assets/common/moving.js draws it."""

from typing import Any

from mse_app.figures.style import Figure


def frame_of(figure: Figure) -> dict[str, Any]:
    """The points and notes of a chart of lines and markers, with what must not have changed."""
    layout = figure["layout"]
    return {
        "traces": [(trace["x"], trace["y"]) for trace in figure["data"]],
        "notes": [
            {key: n[key] for key in ("x", "y", "text")} for n in layout.get("annotations", ())
        ],
        "ranges": [layout[axis].get("range") for axis in ("xaxis", "yaxis")],
        "shapes": layout.get("shapes", []),
    }
