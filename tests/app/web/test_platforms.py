"""What differs between users' machines, each tested by its cause."""

import socket
import subprocess
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from mse_core.catalogue import bundled_stocks
from mse_core.files import bundled
from mse_core.stocks.stock import fingerprint
from tests.app.client import Client
from tests.browser.driver import serving

ROOT = bundled("", "")
AS_ON_SOME_MACHINES = """
import mimetypes, resource
mimetypes.add_type("text/plain", ".js")
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
from mse_app.cli import main
main()
"""


@pytest.fixture(scope="module")
def origin():
    pytest.importorskip("resource")
    with serving([sys.executable, "-c", AS_ON_SOME_MACHINES]) as server:
        yield server.origin


@pytest.mark.slow
def test_scripts_are_scripts_whatever_the_registry_says(origin):
    kind = Client(origin).get("/assets/common/router.js").headers["Content-Type"]
    assert kind.startswith("text/javascript")


@pytest.mark.slow
def test_a_room_of_phones_fits_under_a_low_limit_on_open_files(origin):
    place = urlsplit(origin)
    with ExitStack() as held:
        for _connection in range(300):
            held.enter_context(socket.create_connection((place.hostname, place.port), timeout=20))
        assert Client(origin).get("/assets/common/router.js", timeout=20).status_code == 200


def test_a_checkout_on_windows_leaves_the_stocks_as_they_are(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no checkout")
    stock = bundled_stocks()[0]
    inside = stock.folder.relative_to(ROOT.resolve())
    files = [str(inside / path.name) for path in stock.folder.iterdir() if path.is_file()]
    checkout = ["git", "-c", "core.autocrlf=true", "checkout-index", f"--prefix={tmp_path}/"]
    subprocess.run([*checkout, *files], cwd=ROOT, check=True)
    assert fingerprint(tmp_path / inside) == stock.fingerprint
