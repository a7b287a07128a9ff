def test_from_a_stock_without_a_past_through_the_four_steps(visitor):
    visitor.open("/hindsight?stock=plaice-3lno")
    assert "no past to replay" in visitor.text("main")
    visitor.press("Sole", role="link")
    assert "From 1990 to 2009" in visitor.text("#headline")
    assert visitor.plotted("replayed-biomass")["data"][0]["name"] == "What really happened"

    visitor.press("Tune to the real catch")
    assert "100% of the real catch" in visitor.text("#equal-catch")
    assert "off the target" not in visitor.text("#equal-catch")
    visitor.press("Start again")

    for step in ("Tune to the real past", "Run the forecast", "Tune to be safe", "Replay the past"):
        visitor.press(step)
    path = visitor.text(".path")
    assert "too risky to adopt" in path
    assert "off the target" not in path
    visitor.page.reload()
    visitor.settle()
    assert visitor.text(".path") == path

    visitor.press("Pin these instead")
    assert visitor.text("#differences") == visitor.text("#step-4 .table")
    visitor.page.set_viewport_size({"width": 390, "height": 844})
    visitor.press("Start again")
    assert visitor.page.locator("#step-1").count() == 0
    assert not visitor.scrolls_sideways()
