"""Film a slider being dragged on Explore, for the README: `python -m scripts.animation`.

Each frame is a screenshot of the real page, taken once it has answered. So it shows no speed.
"""

import io
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from tests.browser.driver import Visitor, chromium, serving

PATH = Path(__file__).parents[1] / "docs/guide/explore.webp"
PAGE, SLIDER = "/explore?stock=plaice-3lno&mp=SlpI&mp.tac=0.5", "mp.tac"
SHARES_OF_TRACK = np.linspace(0.1, 0.55, 10)
SHOWN = {"x": 0, "y": 0, "width": 1366, "height": 562}
FRAME_MS, PAUSE_MS, QUALITY = 150, 900, 45
POINTER = np.array([(0, 0), (0, 22), (6, 17), (10, 25), (14, 23), (10, 15), (17, 15)])


def frames(visitor: Visitor) -> Iterator[Image.Image]:
    page, control = visitor.page, visitor.control(SLIDER)
    control.get_by_role("slider").first.hover()
    track = control.locator(".mantine-Slider-track").bounding_box()
    page.mouse.down()
    for share in SHARES_OF_TRACK:
        place = np.array([track["x"] + share * track["width"], track["y"] + track["height"] / 2])
        page.mouse.move(*place)
        visitor.settle(pause_ms=800)  # A held slider's page is drawn in full after half a second.
        frame = Image.open(io.BytesIO(page.screenshot(clip=SHOWN))).convert("RGB")
        # A screenshot leaves the pointer out.
        ImageDraw.Draw(frame).polygon((place + POINTER).ravel().tolist(), "black", "white")
        yield frame


def main(home: str) -> None:
    with serving(env=os.environ | {"MSE_HOME": home}) as server, chromium() as browser:
        visitor = Visitor(browser.new_page(viewport={"width": 1366, "height": 768}), server.origin)
        visitor.open(PAGE)
        visitor.page.locator('[data-tour-move="close"]').click()
        visitor.settle()
        there = list(frames(visitor))
    first, *rest = there + there[-2:0:-1]
    durations = 2 * [PAUSE_MS, *[FRAME_MS] * (len(there) - 2)]
    first.save(PATH, save_all=True, append_images=rest, duration=durations, quality=QUALITY)
    print(f"{PATH}: {PATH.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(folder)
