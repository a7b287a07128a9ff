import pytest

from tests.app.workshop.people import Room
from tests.hosting.conftest import configure, make_app  # noqa: F401


@pytest.fixture
def app(make_app):  # noqa: F811
    return make_app(workshop=True)


@pytest.fixture
def room(app):
    """With its results still hidden."""
    return Room(app)


@pytest.fixture
def locked(room):
    room.host.do("set_objectives", search="", lock=True)
    return room
