"""From a slider's step to changed charts, and the server's memory: python -m benchmarks.dashboard

Each time is a ratio to a baseline in the same run. The ICES rule runs on North Sea saithe's
assessment, where that file is at hand.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil

from mse_app.ui.page import pages
from mse_core.catalogue import readable_stocks, stock_by_id
from mse_core.decisions.study import Study
from mse_core.simulation.execution import project_all
from tests.app.client import Client
from tests.browser.driver import Visitor, chromium, serving

STEPS = 15
LAPTOP = {"width": 1366, "height": 768}
SLIDERS = [
    ("plaice-3lno", "", "SlpI", "gain"),
    ("generic", "", "Islope1", "gain"),
]
SAM = Path(__file__).resolve().parents[2] / "shared/external/assessments/sam"

_HELPERS = """
    const ids = ["b_bmsy", "catch", "kobe", "trade-off"];
    const plots = ids.map((id) => document.querySelector(`#${id} .js-plotly-plot`));
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const timed = async (work) => {
        const start = performance.now();
        await work();
        return performance.now() - start;
    };
"""
# From each key press to the frame after all four charts have changed.
DRAG = f"""async ([key, steps]) => {{ {_HELPERS}
    const changed = (plot) => new Promise((done) => {{
        plot.addEventListener("moved", done, {{once: true}});
        plot.once("plotly_afterplot", done);
    }});
    const slider = document.querySelector(`[data-key="${{key}}"] [role=slider]`);
    const times = [];
    while (times.length < steps) times.push(await timed(async () => {{
        const charts = Promise.all(plots.map(changed));
        slider.dispatchEvent(new KeyboardEvent("keydown", {{key: "ArrowRight", bubbles: true}}));
        await charts;
        await painted();
    }}));
    return times;
}}"""
# The same four charts with other numbers, and no server.
REACT = f"""async (steps) => {{ {_HELPERS}
    const other = (trace) => ({{...trace, y: trace.y.map((y) => y * 0.99)}});
    const times = [];
    while (times.length < steps) times.push(await timed(async () => {{
        await Promise.all(plots.map((p) => Plotly.react(p, p.data.map(other), p.layout)));
        await painted();
    }}));
    return times;
}}"""
# A step's request, and one that is refused at once for its unknown page.
ASK = f"""async ([search, key, steps]) => {{ {_HELPERS}
    const ask = (path, value) => timed(() => fetch("/api/draw", {{
        method: "POST", headers: {{"Content-Type": "application/json"}},
        body: JSON.stringify({{tab: "b", path, search: `${{search}}&${{key}}=${{value}}`, is_moving: true}}),
    }}).then((answer) => answer.text()));
    const times = [];
    while (times.length < steps) times.push([await ask("/explore", 0.3001 + times.length / 1000), await ask("/none", 0)]);
    return times;
}}"""  # noqa: E501


def projection_ms(stock: str, om: str, mp: str) -> float:
    study = Study.of(stock_by_id(stock), [om] if om else None)
    times = []
    for _run in range(STEPS):
        start = time.perf_counter()
        for ensemble in study.pooled.values():
            project_all(ensemble, [study.procedure(mp)])
        times.append(1000 * (time.perf_counter() - start))
    return median(times)


def measure(visitor: Visitor, stock: str, om: str, mp: str, setting: str) -> None:
    search, key = f"?stock={stock}&om={om}&mp={mp}", f"mp.{setting}"
    visitor.open(f"/explore{search}")
    step = median(visitor.page.evaluate(DRAG, [key, STEPS]))
    visitor.settle()
    react = median(visitor.page.evaluate(REACT, STEPS))
    print(f"{stock}: a step takes {step:.0f} ms, and Plotly.react {react:.0f} ms")
    print(f"  {step / react:.2f} times (target: at most 0.5)")
    full, empty = map(median, zip(*visitor.page.evaluate(ASK, [search, key, 40]), strict=True))
    bare = projection_ms(stock, om, mp)
    print(f"  the answer takes {full:.1f} ms, an empty one {empty:.1f}, the projection {bare:.1f}")
    print(f"  {(full - empty) / bare:.1f} times (target: at most 6)")


def imported(home: str) -> list[tuple[str, str, str, str]]:
    os.environ["MSE_HOME"] = home
    if not SAM.is_dir():
        print("No assessment file is at hand, so the ICES rule is left out.")
        return []
    files = [*SAM.glob("saithe*"), "--out", Path(home, "stocks", "saithe")]
    subprocess.run(
        [sys.executable, "-m", "mse_app", "import", *files], check=True, capture_output=True
    )
    return [("saithe", "", "ices_msy", "fraction")]


def main(home: str) -> None:
    sliders = [*SLIDERS, *imported(home)]
    with serving() as server, chromium() as browser:
        visitor = Visitor(browser.new_page(viewport=LAPTOP), server.origin)
        process = psutil.Process(server.pid)
        while process.cpu_percent(interval=1) > 5:  # It is still warming its kernels.
            pass
        for slider in sliders:
            measure(visitor, *slider)
        if "--no-memory" in sys.argv:
            return
        largest, client = 0, Client(server.origin)
        for stock in readable_stocks():
            for path in pages():
                client.draw(path, f"stock={stock.id}")
                largest = max(largest, process.memory_info().rss)
        print(f"Server memory: at most {largest / 1e6:.0f} MB over every page (target: under 600)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(folder)
