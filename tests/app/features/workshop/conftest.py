import pytest

from tests.app.features.workshop.people import Room


@pytest.fixture
def app(make_app):
    return make_app(workshop=True)


@pytest.fixture
def room(app):
    """With its results still hidden."""
    return Room(app)


@pytest.fixture
def locked(room):
    room.host.do("set_objectives", search="", lock=True)
    return room
