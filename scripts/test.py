"""Set up whatever is missing, then run the tests.

`--quick` leaves out those that are slow, or need a browser or a service.
Other arguments go to pytest.
"""

import os
import shutil
import subprocess
import sys

from environment import ROOT, hand_over, prepare, program

# Debian's packages, each with a command that it brings and what needs it.
SYSTEM_PACKAGES = {
    "chromium": ("chromium", "the browser tests"),
    "git": ("git", "the installation test"),
    "r-base-core": ("Rscript", "the test of Slick files"),
    "redis-server": ("redis-server", "the hosting tests"),
    "postgresql": ("initdb", "the hosting tests"),
    "nginx": ("nginx", "the hosting tests"),
    "openssl": ("openssl", "the hosting tests"),
}


def missing_packages() -> list[str]:
    return [name for name, (command, _use) in SYSTEM_PACKAGES.items() if not program(command)]


def install_system_packages() -> None:
    if (missing := missing_packages()) and shutil.which("apt-get"):
        sudo = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-y"]
        if shutil.which(apt[0]):
            print(f"Installing {', '.join(missing)}.", flush=True)
            subprocess.call([*apt, "update"])
            command = [*apt, "install", "--no-install-recommends", *missing]
            subprocess.call(command, stdout=subprocess.DEVNULL)
    for name in missing_packages():
        print(f"Could not install {name}: {SYSTEM_PACKAGES[name][1]} may be skipped.", flush=True)


if __name__ == "__main__":
    prepare("requirements-dev.txt")
    arguments = sys.argv[1:]
    if "--quick" in arguments:
        arguments.remove("--quick")
        arguments += ["-m", "not slow"]
    else:
        install_system_packages()
    os.chdir(ROOT)
    spreading = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]
    hand_over("-m", "pytest", *spreading, *arguments)
