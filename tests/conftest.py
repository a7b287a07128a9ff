import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

EXTERNAL = Path(__file__).parents[2] / "shared" / "external"


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    """No test reads or writes the real user's data folder."""
    os.environ["MSE_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="session")
def external():
    """The folder of other people's data files, which the project may not carry."""
    if not EXTERNAL.is_dir():
        pytest.skip("third-party data files are not present")
    return EXTERNAL
