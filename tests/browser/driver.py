"""A real server and a real Chromium, for tests and benchmarks."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager, suppress
from types import SimpleNamespace

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000  # The first page on a new machine waits for kernels to compile.
expect.set_options(timeout=PATIENCE_MS)
# Plotly silently draws a kind that it lacks as a scatter plot.
_UNKNOWN_TRACES = """() => [...document.querySelectorAll(".js-plotly-plot")].flatMap((plot) =>
    (plot._fullData ?? []).filter((full) => full.type !== (full._input?.type ?? "scatter"))
        .map((full) => full._input.type))"""

_RULES_OF_COLOUR = ["color-contrast", "link-in-text-block"]


def chromium_path():
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def missing_browser():
    return None if chromium_path() else "Chromium is not on the PATH, nor named in CHROMIUM"


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(),
            args=["--disable-gpu"],
            ignore_default_args=["--disable-ipc-flooding-protection"],  # Users' browsers have it.
        )
        yield browser
        browser.close()


@contextmanager
def serving(command=(sys.executable, "-m", "mse_app"), flags=(), **options):
    arguments = [*command, "serve", "--port", "0", *flags]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            greeting = process.stdout.readline()
            assert "http" in greeting, "the server did not start"
            yield SimpleNamespace(origin=re.search(r"http://\S+", greeting)[0], pid=process.pid)
        finally:
            process.terminate()


class Visitor:
    """Somebody at the dashboard."""

    def __init__(self, page, origin):
        self.page, self.origin = page, origin
        page.set_default_timeout(PATIENCE_MS)
        self.errors, self.requests = [], []
        self._listeners = {
            "console": lambda line: line.type == "error" and self.errors.append(line.text),
            "pageerror": lambda error: self.errors.append(str(error)),
            "request": lambda request: self._note(request.url),
        }
        for event, listener in self._listeners.items():
            page.on(event, listener)

    def leave(self):
        """Leave the tab as a newcomer would find it, but for the browser's own caches."""
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)
        if self.page.url.startswith(self.origin):
            self.page.evaluate("() => [localStorage, sessionStorage].forEach((s) => s.clear())")
        self.page.goto("about:blank")
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.context.clear_cookies()

    def _note(self, url):
        if not url.startswith(("data:", "blob:")):
            self.requests.append(url)

    def open(self, path):
        self.page.goto(self.origin + path)
        self.settle(pause_ms=0)

    def settle(self, pause_ms=400):
        """Wait until the server has answered everything, and every chart is drawn."""
        self.page.wait_for_timeout(pause_ms)  # A number box waits for a pause in the typing.
        # Always give this a function: the content security policy forbids a bare expression.
        self.page.wait_for_function(
            """() => document.body.dataset.draw === "idle" && document.body.dataset.act !== "busy"
                && [...document.querySelectorAll(".graph")].every(g => g.querySelector(".main-svg"))
                && !document.querySelector("[data-drawing], [data-folding]")""",
            timeout=PATIENCE_MS,
        )
        assert not self.page.evaluate(_UNKNOWN_TRACES), "add them to scripts/bundle_plotly.py"

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        self.settle()

    def follow(self, name):
        """A link in the menu, by way of its step if that is not open."""
        menu = self.page.get_by_role("navigation")
        link = menu.get_by_role("link", name=name, exact=True, include_hidden=True).first
        if not link.is_visible():
            link.locator("xpath=ancestor::li/a").click()
            self.settle(pause_ms=100)
        link.click()
        self.settle(pause_ms=100)

    def control(self, key):
        return self.page.locator(f'[data-key="{key}"]')

    def choose(self, key, label):
        self.control(key).locator("input:visible").first.click()
        self.page.get_by_role("listbox").get_by_role("option", name=label, exact=True).first.click()
        self.settle()

    def type(self, key, text):
        """On a busy machine, a box can take longer than the usual pause to be heard."""
        before = self.page.evaluate("() => mse.search()")
        self.control(key).locator("input:visible").first.fill(text)
        with suppress(PlaywrightTimeout):  # It may have held that text already.
            self.page.wait_for_function("was => mse.search() !== was", arg=before, timeout=10_000)
        self.settle()

    def drag(self, key, share):
        """Drag a slider to a share of its length."""
        self.control(key).get_by_role("slider").first.hover()
        track = self.control(key).locator(".mantine-Slider-track").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + share * track["width"], track["y"], steps=5)
        self.page.mouse.up()
        self.settle()

    def text(self, selector):
        return self.page.locator(selector).first.inner_text()

    def plotted(self, slot):
        return self.page.evaluate(
            "id => { const {data, layout} = document.querySelector(`#${id} .js-plotly-plot`);"
            " return {data, layout}; }",
            slot,
        )

    def barriers(self, colours_only=False):
        """What axe finds to be serious. Another theme changes only the colours."""
        options = {"resultTypes": ["violations"]}
        if colours_only:
            options["runOnly"] = _RULES_OF_COLOUR
        found = Axe().run(self.page, options=options).response["violations"]
        return [
            (violation["id"], [node["html"][:150] for node in violation["nodes"][:3]])
            for violation in found
            if violation["impact"] in ("serious", "critical")
        ]

    def scrolls_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
