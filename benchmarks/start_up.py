"""Starting `mse run`, and the first charts, against release 0.1.0: python -m benchmarks.start_up"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser

from tests.browser.driver import Visitor, chromium, serving

RELEASE, ROUNDS = "2e843f9", 5
ROOT = Path(__file__).resolve().parent.parent
CHARTS = """() => ["b_bmsy", "catch", "kobe", "trade-off"].every(
    (id) => document.querySelector(`#${id} .scatterlayer .trace`))"""


def options(tree: Path, scratch: str) -> dict:
    """As installed, with its bytecode kept."""
    kept = {name: v for name, v in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    own = {"PYTHONPATH": str(tree), "PYTHONPYCACHEPREFIX": scratch}
    return {"cwd": tree, "env": kept | own | {"MSE_HOME": f"{scratch}/{tree.name}-home"}}


def run(tree: Path, scratch: str) -> float:
    command = [sys.executable, "-m", "mse_app", "run", "plaice-3lno", "--mp", "SlpI"]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, **options(tree, scratch))
    return time.perf_counter() - start


def first_charts(browser: Browser, origin: str) -> float:
    """In a browser that has never been here."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        visitor, start = Visitor(context.new_page(), origin), time.perf_counter()
        visitor.page.goto(f"{origin}/explore?stock=plaice-3lno", wait_until="commit")
        visitor.page.wait_for_function(CHARTS)
        seconds = time.perf_counter() - start
        visitor.settle()
        return seconds


def compare(what: str, then: Callable[[], float], now: Callable[[], float]) -> None:
    pairs = [(then(), now()) for _round in range(ROUNDS + 1)][1:]  # The first compiles.
    old, new = map(median, zip(*pairs, strict=True))
    print(f"{what}: {new:.2f} s against {old:.2f} s, {new / old:.2f} times (target: 0.5)")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        old = Path(scratch, "release")
        old.mkdir()
        files = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=files, cwd=old, check=True)
        compare("mse run", lambda: run(old, scratch), lambda: run(ROOT, scratch))
        with (
            serving(**options(old, scratch)) as then,
            serving(**options(ROOT, scratch)) as now,
            chromium() as browser,
        ):
            compare(
                "First charts",
                lambda: first_charts(browser, then.origin),
                lambda: first_charts(browser, now.origin),
            )


if __name__ == "__main__":
    main()
