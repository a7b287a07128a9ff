import gc
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import settings
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

from mse_app import server
from mse_app.access import rates
from mse_app.cli import main
from mse_app.config import config
from tests.browser.driver import chromium, missing_browser
from tests.hosting.services import missing_services

# Containers often forbid bytecode, and each process of a test would compile all the source.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
gc.set_threshold(20_000)  # At the usual 700, looking for cycles takes a twentieth of the time.

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
EXTERNAL = ROOT.parent / "shared" / "external"

COMPILING = (
    "from mse_core.catalogue import readable_stocks as stocks;"
    "from mse_core.decisions.precompile import warm_kernels; warm_kernels(stocks())",
    "from tests.core.fitting.simulated import ONE_AREA as fit, simulate;"
    "fit.run(simulate(fit, 0)[0]);"
    "from mse_core.fitting.catch_at_age.fit import CatchAtAgeSettings, find_modes;"
    "from tests.reference.sampled_stocks import invented;"
    "find_modes(invented(0).data, CatchAtAgeSettings())",
)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels once, or every worker and every server would at the same time."""
    started = [subprocess.Popen([sys.executable, "-c", code], cwd=ROOT) for code in COMPILING]
    for process in started:
        process.wait()


def pytest_collection_modifyitems(items):
    """Whatever starts a browser, a server or a cluster is slow, and so are the longest walks."""
    slow = {"browser", "hosting", "invariants", "released", "test_cluster"}
    for item in items:
        is_listed = slow & {item.path.parent.name, item.path.stem}
        if is_listed or {"browser", "start"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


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


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["mse", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        printed = capsys.readouterr()
        assert ending.value.code == status, printed.err
        return printed

    return run
