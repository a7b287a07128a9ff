"""Naming the MPs whose points lie under others'."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mse_app.scenario.candidates import Candidate

_COVERED = (0.03, 0.05)  # Of each axis: about half a marker, on a phone.


def uncovered(
    candidates: Sequence[Candidate], points: ArrayLike, spans: Sequence[Sequence[float]]
) -> list[dict[str, Any]]:
    """A note such as "+ B, D" by each point that covers earlier ones.

    Their letters are not moved aside, where they would seem to have other values.
    """
    places, (low, high) = np.asarray(points, float), np.transpose(spans)
    shares = np.where(np.isfinite(places), (places - low) / (high - low), np.nan)
    is_near = (np.abs(shares[:, None] - shares) < _COVERED).all(axis=-1)
    notes, remaining = [], list(range(len(candidates)))
    while remaining:
        top = remaining.pop()
        under = [candidates[other].mark for other in remaining if is_near[top, other]]
        remaining = [other for other in remaining if not is_near[top, other]]
        if under:
            (x, y), (across, up) = places[top].tolist(), shares[top]
            gaps = shares - shares[top]
            above = (np.abs(gaps - [0, 0.08]) < [0.09, 0.07]).all(axis=1)
            goes_below = up > 0.9 or (above.any() and up > 0.1)
            notes.append(
                {
                    "x": x,
                    "y": y,
                    "text": f"<b>+ {', '.join(under)}</b>",
                    "showarrow": False,
                    "font": {"size": 10},
                    "yshift": -18 if goes_below else 18,
                    "xanchor": "left" if across < 0.1 else "right" if across > 0.9 else "center",
                }
            )
    return notes
