"""Results follow a slider, and at rest are what a fresh load gives."""

import re

import numpy as np
from playwright.sync_api import expect

START = "/explore?stock=plaice-3lno&mp=SlpI&replicates=200"
# Each line, band, marker and note as it is drawn, by chart, in the axes' units.
DRAWN = """() => ["b_bmsy", "catch", "kobe", "trade-off"].map((id) => {
    const all = (selector, read) => [...document.querySelectorAll(`#${id} ${selector}`)].map(read);
    const plot = document.querySelector(`#${id} .js-plotly-plot`);
    const { x, y } = plot.querySelector(".main-svg").getBoundingClientRect();
    const { xaxis, yaxis } = plot._fullLayout;
    const box = (part) => {
        const { left, right, top, bottom } = part.getBoundingClientRect();
        const on = (axis, start) => (pixel) => axis.p2l(pixel - start - axis._offset);
        return [...[left, right].map(on(xaxis, x)), ...[top, bottom].map(on(yaxis, y))];
    };
    return {
        boxes: all(".scatterlayer :is(.js-line, .js-fill, .point, .textpoint text)", box),
        spans: [xaxis, xaxis, yaxis, yaxis].map(({ range }) => range[1] - range[0]),
        notes: all(".annotation:not([visibility=hidden]) [style*=bold]", (b) => b.textContent),
    };
})"""
WHEN_MOVED = f"""async (tac) => {{
    const plot = document.querySelector("#trade-off .js-plotly-plot");
    const moved = new Promise((done) => plot.addEventListener("moved", done, {{once: true}}));
    mse.edit({{"mp.tac": tac}});
    await Promise.race([moved, new Promise((_, fail) => setTimeout(fail, 60000, "not moved"))]);
    return ({DRAWN})();
}}"""
LONG_DRAG = """async () => {
    for (let step = 1; step <= 600; step++) {
        mse.edit({"mp.tac": String(step / 100)});
        if (step % 4 === 0) await new Promise((done) => setTimeout(done));
    }
}"""


def assert_alike(charts, others):
    """Plotly's own margins can differ by a pixel from one drawing to the next."""
    for chart, other in zip(charts, others, strict=True):
        gaps = np.subtract(chart["boxes"], other["boxes"]) / chart["spans"]
        assert abs(gaps).max() < 0.01
    assert charts[2]["notes"] == others[2]["notes"]


def test_moved_charts_are_those_that_plotly_draws(visitor):
    visitor.open(START)
    before = visitor.page.evaluate(DRAWN)
    moved = visitor.page.evaluate(WHEN_MOVED, "2.6")
    visitor.settle()
    rested = visitor.page.evaluate(DRAWN)
    assert all(was["boxes"] != now["boxes"] for was, now in zip(before, rested, strict=True))
    assert before[2]["notes"] != rested[2]["notes"]
    assert_alike(moved, rested)
    figure = visitor.plotted("b_bmsy")["data"]
    visitor.page.reload()
    visitor.settle()
    assert_alike(visitor.page.evaluate(DRAWN), rested)
    assert visitor.plotted("b_bmsy")["data"] == figure


def test_results_follow_a_mouse_that_has_not_let_go(visitor):
    visitor.open(START)
    page, control = visitor.page, visitor.control("mp.tac")
    control.get_by_role("slider").hover()
    track = control.locator(".mantine-Slider-track").bounding_box()
    page.mouse.down()
    for share in (0.1, 0.5):
        before = visitor.text("#headline")
        page.mouse.move(track["x"] + share * track["width"], track["y"])
        expect(page.locator("#headline")).not_to_have_text(before, use_inner_text=True)
        visitor.settle(pause_ms=800)  # The page is drawn in full, under the held thumb.
    page.mouse.up()


def test_a_late_word_from_the_box_does_not_pull_its_slider_back(visitor):
    visitor.open(START)
    visitor.drag("mp.gain", 2 / 3)
    visitor.page.evaluate(
        "dash_clientside.set_props({type: 'box', key: 'mp.gain'}, {value: '1.7'})"
    )
    visitor.settle(pause_ms=1000)
    assert visitor.page.url.endswith("mp.gain=2")
    visitor.type("mp.gain", "1.5")
    assert visitor.page.url.endswith("mp.gain=1.5")


def test_a_drag_that_ends_where_it_began_leaves_no_trace(visitor):
    visitor.open(START)
    before = visitor.page.evaluate(DRAWN)
    visitor.page.evaluate(f"({WHEN_MOVED})('2.6').then(() => mse.edit({{'mp.tac': null}}))")
    visitor.settle()
    assert_alike(visitor.page.evaluate(DRAWN), before)


def test_results_belong_to_the_controls_after_more_steps_than_history_allows(visitor):
    visitor.open(START)
    visitor.page.evaluate(LONG_DRAG)
    visitor.settle()
    headline = visitor.text("#headline")
    assert visitor.page.url.endswith("mp.tac=6")
    visitor.open(f"{START}&mp.tac=6")
    assert visitor.text("#headline") == headline


def test_results_that_are_left_behind_are_marked(visitor):
    visitor.open(START)
    held = []
    visitor.page.route(re.compile("/api/draw"), lambda route: held.append(route))
    visitor.page.evaluate("mse.edit({'mp.tac': '3'})")
    visitor.page.wait_for_selector("body[data-stale]")
    visitor.page.unroute(re.compile("/api/draw"))
    visitor.settle()
    assert not visitor.page.locator("body[data-stale], body[data-partial]").count()
