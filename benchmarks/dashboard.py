"""From slider to repainted charts, and the server's memory: python -m benchmarks.dashboard"""

import time
from statistics import median

import psutil
from playwright.sync_api import Browser

from mse_app.ui.page import pages
from mse_core.catalogue import readable_stocks
from tests.browser.driver import Visitor, chromium, serving

STEPS = 15
LAPTOP = {"width": 1366, "height": 768}
SLIDERS = [("plaice-3lno", "SlpI", "mp.gain"), ("generic", "Islope1", "mp.gain")]

# From the key press to the frame after every chart that shows results has been drawn again.
MOVE = """async ([key, arrow]) => {
    const repainted = (id) => new Promise((done) =>
        document.querySelector(`#${id} .js-plotly-plot`).once("plotly_afterplot", done));
    const charts = Promise.all(["b_bmsy", "catch", "kobe", "trade-off"].map(repainted));
    const start = performance.now();
    document.querySelector(`[data-key="${key}"] [role=slider]`)
        .dispatchEvent(new KeyboardEvent("keydown", {key: arrow, bubbles: true}));
    await charts;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""


def milliseconds(visitor: Visitor, key: str, arrow: str) -> float:
    times = []
    for _step in range(STEPS):
        times.append(visitor.page.evaluate(MOVE, [key, arrow]))
        visitor.settle()
    return median(times)


def first_loads(browser: Browser, origin: str) -> list[float]:
    """In a browser that has never been here, and then again."""
    seconds = []
    with browser.new_context(viewport=LAPTOP) as context:
        for _visit in range(2):
            visitor, start = Visitor(context.new_page(), origin), time.perf_counter()
            visitor.open(f"/explore?stock={SLIDERS[0][0]}")
            seconds.append(time.perf_counter() - start)
    return seconds


def main() -> None:
    start = time.perf_counter()
    with serving() as server:
        print(f"The server listens after {time.perf_counter() - start:.1f} s")
        with chromium() as browser:
            page = browser.new_page(viewport=LAPTOP)
            visitor, process = Visitor(page, server.origin), psutil.Process(server.pid)
            while process.cpu_percent(interval=1) > 5:  # It is still warming its kernels.
                pass
            for stock, mp, key in SLIDERS:
                visitor.open(f"/explore?stock={stock}&mp={mp}")
                # Going right meets new values, and coming back meets cached ones.
                fresh, cached = (milliseconds(visitor, key, f"Arrow{w}") for w in ("Right", "Left"))
                print(f"{stock}: {fresh:.0f} ms to repaint, {cached:.0f} ms from the cache")
                print(f"  {fresh / cached:.2f} times (target: at most 2)")
            largest = process.memory_info().rss
            print(f"Server memory: {largest / 1e6:.0f} MB (target: under 500)")
            first, again = first_loads(browser, server.origin)
            print(f"Explore opens in {first:.1f} s, and {again:.1f} s with its scripts cached")
            for stock in readable_stocks():
                for path in pages():
                    visitor.open(f"{path}?stock={stock.id}")
                    largest = max(largest, process.memory_info().rss)
            print(f"  at most {largest / 1e6:.0f} MB over every page of every stock")


if __name__ == "__main__":
    main()
