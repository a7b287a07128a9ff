"""The package as users get it: outside the checkout, read-only, and without privileges."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

import pytest

from tests.browser.driver import Visitor, serving

ROOT = Path(__file__).parents[2]
NOBODY = 65534

pytestmark = pytest.mark.skipif(
    os.name != "posix" or not (ROOT / ".git").exists(), reason="needs a git checkout on POSIX"
)


@pytest.fixture(scope="module")
def mse():
    """The command that runs a copy installed from git, which pip builds as a wheel."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        venv.create(folder)
        python = folder / "bin" / "python"
        install = ["install", "-q", "--no-deps", f"git+{ROOT.as_uri()}"]
        subprocess.run([sys.executable, "-m", "pip", "--python", python, *install], check=True)
        # The dependencies are borrowed. A path added like this brings no editable install along.
        (packages,) = folder.glob("lib/*/site-packages")
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        subprocess.run(["chmod", "-R", "a-w", packages], check=True)
        yield [*unprivileged(), "env", "-i", "-C", "/", "HOME=/nonexistent", folder / "bin" / "mse"]
        subprocess.run(["chmod", "-R", "u+w", packages], check=True)


def unprivileged():
    """Root becomes nobody, who may still read: the interpreter may be in root's own home."""
    if os.geteuid() != 0:
        return []
    reading = ["--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
    user = [f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"]
    return [shutil.which("setpriv"), *user, *reading]


def test_run_and_serve_work_with_nowhere_to_write(mse, browser):
    printed = subprocess.run(
        [*mse, "run", "plaice-3lno", "--mp=cst", "--json"], capture_output=True, text=True
    )
    assert printed.returncode == 0, printed.stderr
    total = json.loads(printed.stdout)["results"][0]["metrics"]["total_tac"]["median"]
    assert total == pytest.approx(20 * 2.9724)

    with serving(mse) as server, browser.new_context() as context:
        visitor = Visitor(context.new_page(), server.origin)
        visitor.open("/explore?stock=plaice-3lno&mp=cst")
        assert "2.97" in visitor.text("#headline")
        context.add_cookies([{"name": "mse_language", "value": "fr", "url": server.origin}])
        visitor.open("/explore?stock=plaice-3lno&mp=cst")
        assert "traduction" in visitor.text(".translation-note")
        assert visitor.errors == []
