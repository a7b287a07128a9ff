import pytest
from flask import Flask

from mse_app.results import summaries as results


@pytest.fixture(autouse=True)
def summaries():
    app = Flask(__name__)
    results.cache.init_app(app, results.CACHE_CONFIG)
    with app.app_context():
        yield
