from playwright.sync_api import expect

from tests.browser.test_compare import in_url


def test_a_game_on_a_phone_from_the_first_tac_to_the_truth(visitor):
    page = visitor.page
    page.set_viewport_size({"width": 390, "height": 844})
    visitor.open("/learn?stock=plaice-3lno&years=3&replicates=100")
    turn, own = page.locator(".turn"), page.get_by_label("Or your own")
    expect(turn).to_contain_text("Year 1 of 3")
    assert page.locator("#game-stock").count() == 0
    own.fill("1,500")
    own.press("Enter")
    expect(turn).to_contain_text("could be 1500 or 1.5")
    own.fill("2,5")
    own.press("Enter")
    expect(turn).to_contain_text("Last year's catch was 2.50")
    expect(own).to_be_focused()
    page.get_by_role("button", name="Raise by 20%").click()
    expect(turn).to_contain_text("Year 3 of 3")
    page.go_back()
    expect(turn).to_contain_text("Year 2 of 3")
    page.go_forward()
    expect(turn).to_contain_text("Year 3 of 3")
    visitor.press("Close the fishery")
    assert in_url(visitor, "learn.tacs") == ["2.5_3_0"]
    assert "You caught 1.83" in visitor.text(".game .headline")
    names = [trace.get("name") for trace in visitor.plotted("game-stock")["data"]]
    assert {"You", "Survey trend"} <= set(names)
    assert not visitor.scrolls_sideways() and visitor.barriers() == []
    page.get_by_role("button", name="Play another future").click()
    expect(turn).to_contain_text("Year 1 of 3")
    assert in_url(visitor, "learn.seed") == ["2"]


def test_the_tour_and_then_a_presentation_by_keyboard(visitor):
    page, keys = visitor.page, visitor.page.keyboard
    visitor.open("/explore?stock=plaice-3lno&replicates=100")
    tour = page.get_by_role("region", name="Tour")
    tour.get_by_role("button", name="Next").press("Enter")
    visitor.choose("mp", "Survey trend")  # It blocks nothing, and outlasts a new layout.
    expect(tour.locator("p:visible")).to_contain_text("2/5")
    tour.get_by_role("button", name="Next").press("Escape")
    expect(tour).to_be_hidden()
    page.reload()
    visitor.settle()
    expect(tour).to_be_hidden()
    page.get_by_role("button", name="Tour", exact=True).press("Enter")
    for step in range(1, 6):
        expect(tour.locator("p:visible")).to_contain_text(f"{step}/5")
        keys.press("Enter")
    expect(tour).to_be_hidden()

    verdict = visitor.text("#headline")
    visitor.press("Present")
    assert visitor.text(".present .headline") == verdict
    tick = page.locator("#slide-chart .xtick text").first.bounding_box()
    assert tick["height"] > 20 and not visitor.scrolls_sideways()
    for key in ("ArrowRight", "ArrowRight", "PageDown", "ArrowRight", "ArrowLeft"):
        keys.press(key)
    expect(page.get_by_role("heading", level=1)).to_have_text("Scorecard")
    assert in_url(visitor, "slide") == ["scorecard"]
    assert visitor.barriers() == []
    for title in ("trade-off", "Kobe", "above the limit", "robustness"):
        page.get_by_role("button", name="Next chart").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text(title)
    keys.press("Escape")
    expect(page.locator(".compare")).to_be_visible()
    assert (in_url(visitor, "slide"), in_url(visitor, "mp")) == (None, ["SlpI"])
