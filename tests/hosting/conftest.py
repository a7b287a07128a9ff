import os
from contextlib import ExitStack

import pytest
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

from mse_app import server
from mse_app.access import rates
from mse_app.config import config
from tests.hosting.services import missing_services


@pytest.fixture
def configure(tmp_path, monkeypatch):
    """Set MSE_* variables for this test, which has a data folder and rate limits of its own."""

    def set_variables(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"MSE_{name.upper()}", str(value))
        config.cache_clear()

    monkeypatch.setattr(rates, "_limiter", MovingWindowRateLimiter(MemoryStorage()))
    set_variables(home=tmp_path / "home")
    yield set_variables
    config.cache_clear()


@pytest.fixture
def make_app(configure, monkeypatch):
    monkeypatch.setattr(server, "warm_kernels", lambda stocks: None)

    def make(**settings):
        configure(**settings)
        return server.create_app()

    return make


@pytest.fixture(scope="module")
def start():
    """Start a service, which lasts until the end of the module."""
    if reason := missing_services():
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with ExitStack() as stack:
        yield stack.enter_context
