import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from tests.browser.driver import chromium, missing_browser

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
EXTERNAL = ROOT.parent / "shared" / "external"

COMPILING = (
    "from mse_core import catalogue as c, warming as w; w.warm_kernels(c.readable_stocks())",
    "from tests.fitting.simulated import ONE_AREA as fit, simulate; fit.run(simulate(fit, 0)[0])",
)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels once, or every worker and every server would at the same time."""
    started = [subprocess.Popen([sys.executable, "-c", code], cwd=ROOT) for code in COMPILING]
    for process in started:
        process.wait()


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


@pytest.fixture(scope="session")
def browser():
    """One for every folder of tests: Playwright cannot start twice in a process."""
    if reason := missing_browser():
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with chromium() as started:
        yield started
