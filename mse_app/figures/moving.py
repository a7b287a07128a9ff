"""What a chart needs while a slider moves. assets/common/moving.js draws it."""

from typing import Any

from mse_app.figures.style import Figure

_MOST_OVERFLOW = 3  # Times the height of the axis, before it is drawn afresh.


def frame_of(figure: Figure) -> dict[str, Any]:
    """The points and notes of a chart of lines and markers, with what must not have changed."""
    layout = figure["layout"]
    # Lines may run off the top until the slider rests. A marker must not, as it would be lost.
    has_markers = any("markers" in trace["mode"] for trace in figure["data"])
    return {
        "traces": [(trace["x"], trace["y"]) for trace in figure["data"]],
        "notes": [
            {key: n[key] for key in ("x", "y", "text")} for n in layout.get("annotations", ())
        ],
        "ranges": [layout[axis].get("range") for axis in ("xaxis", "yaxis")],
        "slack": 1 if has_markers else _MOST_OVERFLOW,
        "shapes": layout.get("shapes", []),
    }
