import os
from contextlib import ExitStack

import pytest

from tests.hosting.services import missing_services


@pytest.fixture(scope="module")
def start():
    """Start a service, which lasts until the end of the module."""
    if reason := missing_services():
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with ExitStack() as stack:
        yield stack.enter_context
