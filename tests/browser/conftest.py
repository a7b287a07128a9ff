import pytest

from tests.browser.driver import Visitor, serving


@pytest.fixture(scope="session")
def origin(private_home):
    with serving() as server:
        yield server.origin


@pytest.fixture
def visitor(browser, origin):
    """Whatever a test does, the console stays clean and no request leaves the server."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        visiting = Visitor(context.new_page(), origin)
        yield visiting
        assert visiting.errors == []
        assert [url for url in visiting.requests if not url.startswith(origin)] == []
