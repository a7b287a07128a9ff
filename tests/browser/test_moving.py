"""Results follow a slider, and at rest are what a fresh load gives."""

import re

from numpy.testing import assert_allclose

START = "/explore?stock=plaice-3lno&mp=SlpI&replicates=200"
# Each line, band, marker and note as it is drawn, by chart.
DRAWN = """() => ["b_bmsy", "catch", "kobe", "trade-off"].map((id) => {
    const all = (selector, read) => [...document.querySelectorAll(`#${id} ${selector}`)].map(read);
    const chart = document.getElementById(id).getBoundingClientRect();
    const box = (part) => (({x, y, width, height}) => [x - chart.x, y - chart.y, width, height])(
        part.getBoundingClientRect());
    return {
        boxes: all(".scatterlayer :is(.js-line, .js-fill, .point, .textpoint text)", box),
        notes: all(".annotation:not([visibility=hidden]) [style*=bold]", (b) => b.textContent),
    };
})"""
WHEN_MOVED = f"""async (tac) => {{
    const plot = document.querySelector("#trade-off .js-plotly-plot");
    const moved = new Promise((done) => plot.addEventListener("moved", done, {{once: true}}));
    mse.edit({{"mp.tac": tac}});
    await moved;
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
        assert_allclose(chart["boxes"], other["boxes"], atol=1.5)
        assert chart["notes"] == other["notes"]


def test_moved_charts_are_those_that_plotly_draws(visitor):
    visitor.open(START)
    before = visitor.page.evaluate(DRAWN)
    moved = visitor.page.evaluate(WHEN_MOVED, "2.6")
    visitor.settle()
    rested = visitor.page.evaluate(DRAWN)
    for was, meanwhile, now in zip(before, moved, rested, strict=True):
        assert was["boxes"] != now["boxes"]
        assert_allclose(meanwhile["boxes"], now["boxes"], atol=1.5)
    assert moved[2]["notes"] == rested[2]["notes"] != before[2]["notes"]
    figure = visitor.plotted("b_bmsy")
    visitor.page.reload()
    visitor.settle()
    assert_alike(visitor.page.evaluate(DRAWN), rested)
    assert visitor.plotted("b_bmsy") == figure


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
