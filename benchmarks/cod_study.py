"""ICES's study of North Sea cod, cell by cell: python -m benchmarks.cod_study FOLDER [--draw]

FOLDER holds the assessment's tables and the study's results. --draw rewrites the manual's picture.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from tests.cod_study import TOLERANCES, cod_study, misses, published, simulated

PICTURE = Path(__file__).parents[1] / "docs/methods/cod-study.svg"
TARGETS = (0.1, 0.2, 0.3, 0.32, 0.34, 0.36, 0.38, 0.4, 0.5)
TRIGGERS = (190_000, 170_000, 150_000, 130_000, 110_000)
# By figure: its title, what it is multiplied by, the unit of its miss, and its darkest colour.
PANELS = {
    "catch": ("Median catch (kt)", 1e-3, "%", (96, 165, 220)),
    "ssb": ("Median spawning biomass (kt)", 1e-3, "%", (96, 190, 140)),
    "risk": ("Risk 3 (%)", 100, " pt", (235, 120, 105)),
}
WIDE, HIGH, LEFT, PANEL = 68, 36, 84, 250


def text(x: float, y: float, words: str, look: str = "") -> str:
    return f'<text x="{x}" y="{y}" {look}>{words}</text>'


def panel(name: str, top: int, ours: pd.Series, missed: pd.Series) -> Iterator[str]:
    title, times, unit, colour = PANELS[name]
    shown = ours.loc[[(target, trigger) for target in TARGETS for trigger in TRIGGERS]]
    yield text(LEFT, top - 8, title, 'text-anchor="start" font-weight="700" font-size="14"')
    for (target, trigger), value in shown.items():
        x, y = LEFT + WIDE * TARGETS.index(target), top + HIGH * TRIGGERS.index(trigger)
        depth, miss = (value - shown.min()) / np.ptp(shown), missed[target, trigger]
        fill = ",".join(str(round(250 + depth * (part - 250))) for part in colour)
        edge = 'stroke="#000" stroke-width="2"' * bool(abs(miss) > TOLERANCES[name])
        size = f'width="{WIDE - 3}" height="{HIGH - 3}"'
        yield f'<rect x="{x}" y="{y}" {size} fill="rgb({fill})" {edge}/>'
        yield text(
            x + WIDE / 2, y + 15, f"{times * value:.{int(name != 'ssb')}f}", 'font-weight="600"'
        )
        yield text(x + WIDE / 2, y + 28, f"{round(100 * miss, 1) + 0:+.1f}{unit}", 'font-size="10"')
    for row, trigger in enumerate(TRIGGERS):
        yield text(LEFT - 8, top + HIGH * row + 21, f"{trigger // 1000}", 'text-anchor="end"')
    middle, bottom = top + HIGH * len(TRIGGERS) / 2, top + HIGH * len(TRIGGERS)
    yield text(30, middle, "Btrigger (kt)", f'transform="rotate(-90 30 {middle})"')
    for column, target in enumerate(TARGETS):
        yield text(LEFT + WIDE * (column + 0.5), bottom + 12, f"{target:g}")
    yield text(LEFT + WIDE * len(TARGETS) / 2, bottom + 28, "Target F")


def heat_map(ours: pd.DataFrame, missed: pd.DataFrame) -> str:
    width, height = LEFT + WIDE * len(TARGETS) + 16, PANEL * len(PANELS) + 10
    look = 'font-family="sans-serif" font-size="12" text-anchor="middle" fill="#10161d"'
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {look}>']
    lines.append(f'<rect width="{width}" height="{height}" fill="#fff"/>')
    for place, name in enumerate(PANELS):
        lines += panel(name, 34 + PANEL * place, ours[name], missed[name])
    return "\n".join([*lines, "</svg>\n"])


def main(key: Path, draws: bool) -> None:
    theirs = published(key)
    with tempfile.TemporaryDirectory() as scratch:
        study = cod_study(key, Path(scratch) / "cod", replicates=4000)
        missed = misses(ours := simulated(study, theirs.index), theirs)
        for title, cells in (("All", missed), ("F 0.3-0.44", missed.query("0.3 <= Ftrgt <= 0.44"))):
            within = (cells.abs() < TOLERANCES).all(axis=1).sum()
            print(f"{title}: {within} of {len(cells)} cells are within every tolerance. Misses, %:")
            print((100 * cells.agg(["min", "max"])).round(1))
        agreed = theirs.loc[[(0.38, 170_000)]]
        print(f"Risk at F 0.38 and 170 kt: published {agreed.risk.item():.1%}")
        for sd in (0, 0.1, 0.135, 0.2):
            print(f"  error {sd}: {simulated(study, agreed.index, sd).risk.item():.1%}")
    if draws:
        PICTURE.write_text(heat_map(ours, missed), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--draw" in sys.argv)
