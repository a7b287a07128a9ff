import pytest
from flask import Flask

from mse_app.results import summaries


@pytest.fixture
def empty_cache():
    summaries.cache.init_app(app := Flask(__name__), summaries.CACHE_CONFIG)
    with app.app_context():
        yield
