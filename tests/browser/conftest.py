import pytest

from tests.browser.driver import Visitor, serving


@pytest.fixture(scope="session")
def origin(private_home):
    with serving() as server:
        yield server.origin


@pytest.fixture(scope="session")
def tab(browser):
    """Tests share one, since a new tab takes longer to start than most pages do to draw."""
    with browser.new_context() as context:
        yield context.new_page()


@pytest.fixture
def visitor(tab, origin):
    """Whatever a test does, the console stays clean and no request leaves the server."""
    tab.set_viewport_size({"width": 1366, "height": 768})
    tab.emulate_media(media="screen", color_scheme="light", reduced_motion="no-preference")
    tab.mouse.move(0, 0)
    visiting = Visitor(tab, origin)
    yield visiting
    visiting.leave()
    assert visiting.errors == []
    assert [url for url in visiting.requests if not url.startswith(origin)] == []
