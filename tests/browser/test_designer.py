"""A meeting's proposals, built with the controls alone."""

from urllib.parse import parse_qs, urlparse

from playwright.sync_api import expect

from tests.browser.driver import Visitor

SMALL = "replicates=100&years=12&pin="
PLAICE = f"/explore?stock=plaice-3lno&{SMALL}"
SOLE = f"/explore?stock=sole-north-sea&{SMALL}"


def points(visitor, when=""):
    query = parse_qs(urlparse(visitor.page.url).query)
    at, gives = (map(float, query[f"mp.{key}{when}"][0].split("+")) for key in ("at", "gives"))
    return list(zip(at, gives, strict=True))


def set_axis(visitor, menu, label):
    visitor.page.get_by_role("combobox", name=menu).select_option(label=label)
    visitor.settle()


def unfold(visitor, title):
    fold = visitor.page.locator("details", has=visitor.page.get_by_text(title, exact=True)).last
    if fold.get_attribute("open") is None:
        fold.locator("summary").first.click()


def handle(visitor, number):
    return visitor.page.get_by_role("button", name=f"Point {number}:").first


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def name_and_pin(visitor, name):
    visitor.type("mp.name", name)
    visitor.press("Pin to compare")


def test_three_proposals_are_built_named_pinned_and_read_back(visitor):
    page = visitor.page
    visitor.open(SOLE)
    visitor.choose("mp", "Hockey stick")
    unfold(visitor, "Limits")
    visitor.type("mp.max_decrease", "15%")
    visitor.press("At the limit")
    name_and_pin(visitor, "Cuts of 15%, at most")

    visitor.press("Draw your own")
    set_axis(visitor, "Responds to", "The assessed stock, against Bmsy")
    page.get_by_label("TAC (t) at point 2").fill("5,000")
    visitor.settle()
    (limit, closed), (target, full) = points(visitor)
    assert (closed, full) == (0, 5000)
    name_and_pin(visitor, "Limit → target")

    visitor.press("Start afresh")
    set_axis(visitor, "Sets", "The TAC, as a multiple of the starting TAC")
    unfold(visitor, "Timing and data")
    visitor.type("mp.hold_years", "3")
    name_and_pin(visitor, "Hold & follow")

    unfold(visitor, "The pinned rules in words")
    names = ["Cuts of 15%, at most", "Limit → target", "Hold & follow"]
    expect(page.locator(".in-words dt")).to_contain_text(names)
    gentle, line, held = page.locator(".in-words dd").all_inner_texts()
    below = f"{100 * limit:g}% of Bmsy"
    assert f"never cut by more than 15% at a time, unless the stock is below {below}" in gentle
    assert all(words in held for words in ("When the survey", "first 3 years", "is held"))
    assert all(
        words in line for words in ("closed", below, "5,000 t", f"{100 * target:g}% of Bmsy")
    )
    visitor.follow("Compare")
    assert all(name in visitor.text("#scorecard") for name in names)
    assert page.locator(".rule-words dd").all_text_contents() == [gentle, line, held]


def test_the_keyboard_moves_adds_and_removes_points(visitor):
    keys = visitor.page.keyboard
    visitor.open(PLAICE)
    visitor.press("Draw your own")
    (low, top), headline = points(visitor), visitor.text("#headline")
    visitor.page.get_by_role("combobox", name="Sets").focus()
    for key in ("Tab", "Tab", "ArrowRight", "Shift+ArrowDown"):
        keys.press(key)
    visitor.settle()
    moved = points(visitor)[1]
    assert moved[0] > top[0]
    assert moved[1] < top[1]
    assert visitor.text("#headline") != headline

    visitor.page.get_by_role("button", name="Add a point").press("Enter")
    expect(handle(visitor, 2)).to_be_focused()
    for _press in range(12):  # It stops at its neighbour.
        keys.press("Shift+ArrowLeft")
    visitor.settle()
    assert [x for x, _y in points(visitor)] == [low[0], low[0], moved[0]]
    keys.press("Delete")
    visitor.settle()
    assert points(visitor) == [low, moved]
    expect(handle(visitor, 1)).to_be_focused()

    box = visitor.page.get_by_label("TAC (kt) at point 2")
    box.fill("lots")
    expect(visitor.page.locator(".designer .problem")).to_contain_text("Type a number")
    box.fill("4")
    visitor.page.get_by_label("Survey ÷ base years at point 1").fill("300%")
    visitor.settle()
    assert points(visitor) == [(moved[0], 4), (3, 0)]


def test_a_dragged_point_lands_on_the_limit_and_todays_tac_follows(visitor):
    mouse = visitor.page.mouse
    visitor.open(f"{PLAICE}&mp=curve&mp.indicator=b_bmsy&mp.at=0.5%2B1&mp.gives=2%2B20")
    expect(visitor.page.locator(".plot")).to_contain_text("TAC in 2011: 2.00 kt")
    limit = visitor.page.locator(".plot line.limit").bounding_box()
    mouse.move(*centre(handle(visitor, 1)))
    mouse.down()
    mouse.move(limit["x"] + 4, limit["y"] + limit["height"] + 30, steps=6)
    mouse.up()
    visitor.settle()
    assert points(visitor) == [(0.3, 0), (1, 20)]
    expect(visitor.page.locator(".plot")).to_contain_text("TAC in 2011: 0 kt")


def test_reviews_are_added_changed_and_removed(visitor):
    visitor.open(f"{PLAICE}&mp=curve&mp.at=0.5%2B1.5&mp.gives=0%2B5")
    unfold(visitor, "Reviews")
    visitor.press("Add a review")
    visitor.page.locator(".review").get_by_label("TAC (kt) at point 2").fill("8")
    visitor.settle()
    assert (points(visitor)[1], points(visitor, "@2016")[1]) == ((1.5, 5), (1.5, 8))
    visitor.page.get_by_label("Setting to review").first.click()
    visitor.page.get_by_role("listbox").get_by_role("option", name="Largest cut").click()
    visitor.press("Add a review")
    visitor.type("mp.max_decrease@2016", "20")
    assert "mp.max_decrease@2016=0.2" in visitor.page.url
    assert "2016" in visitor.text("#sentences")
    visitor.press("Remove the review of “Points”")
    assert visitor.page.url.count("@2016") == 1


def test_a_finger_drags_a_point_on_a_phone_and_axe_finds_nothing_serious(browser, origin):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    with browser.new_context(reduced_motion="reduce", **phone) as context:
        visitor = Visitor(context.new_page(), origin)
        limits = "mp.max_change=0.2&mp.limits_above=0.7&mp.scale@2016=2"
        visitor.open(f"{PLAICE}&mp=curve&mp.at=0.5%2B1.5&mp.gives=0%2B5&{limits}")
        visitor.page.locator(".plot").evaluate("plot => plot.scrollIntoView({block: 'center'})")
        (x, y), scrolled = centre(handle(visitor, 2)), visitor.page.evaluate("scrollY")
        screen = context.new_cdp_session(visitor.page)
        for kind, down in (("Start", 0), ("Move", 30), ("Move", 60), ("End", None)):
            touches = [] if down is None else [{"x": x, "y": y + down}]
            screen.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches}
            )
            assert kind == "End" or visitor.page.evaluate("scrollY") == scrolled
        visitor.settle()
        assert points(visitor)[1][0] == 1.5
        assert 2 < points(visitor)[1][1] < 4.5
        expect(visitor.page.locator("#headline")).to_be_in_viewport()
        assert not visitor.scrolls_sideways()
        for theme in ("light", "dark"):
            visitor.page.emulate_media(color_scheme=theme)
            visitor.page.wait_for_selector(f"html[data-mantine-color-scheme={theme}]")
            visitor.page.wait_for_timeout(200)  # Colours fade from one theme to the other.
            assert visitor.barriers(colours_only=theme == "dark") == [], theme
        assert visitor.errors == []
