"""The project's virtual environment, made on first use. Needs only the standard library."""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def prepare(requirements: str) -> None:
    """Install the pinned `requirements`, unless that has been done since they last changed."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("MSE Explorer needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    sources = [ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))]
    wanted = hashlib.sha256(bytes(ROOT) + b"".join(map(Path.read_bytes, sources))).hexdigest()
    stamp = FOLDER / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {requirements} into {FOLDER}. This takes a minute or two, once.", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", FOLDER]):
        sys.exit("No virtual environment could be made. On Debian, install python3-venv.")
    if subprocess.call([PYTHON, "-m", "pip", "install", "-q", "-r", requirements], cwd=ROOT):
        sys.exit(
            "The requirements could not be installed; pip says why above. They need a network, "
            "and on an Intel Mac a Python older than 3.14."
        )
    stamp.write_text(wanted)


def program(name: str) -> str | None:
    """Debian keeps some off the PATH of ordinary users."""
    places = [os.environ["PATH"], "/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    return shutil.which(name, path=os.pathsep.join(places))


def hand_over(*arguments: str) -> None:
    """Become the environment's Python, so that signals and the exit status are its own."""
    command = [str(PYTHON), *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)
