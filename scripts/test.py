"""Set up whatever is missing, then run the tests. Arguments go to pytest."""

import os
import shutil
import subprocess
import sys

from environment import ROOT, hand_over, prepare

# Debian's packages, each named after its command, and what needs it.
SYSTEM_PACKAGES = {"chromium": "the browser tests", "git": "the installation test"}


def install_system_packages() -> None:
    missing = [name for name in SYSTEM_PACKAGES if not shutil.which(name)]
    if missing and shutil.which("apt-get"):
        sudo = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-y"]
        if shutil.which(apt[0]):
            print(f"Installing {', '.join(missing)}.", flush=True)
            subprocess.call([*apt, "update"])
            subprocess.call([*apt, "install", *missing], stdout=subprocess.DEVNULL)
    for name in missing:
        if not shutil.which(name):
            print(f"Could not install {name}: {SYSTEM_PACKAGES[name]} may be skipped.", flush=True)


if __name__ == "__main__":
    prepare("requirements-dev.txt")
    install_system_packages()
    os.chdir(ROOT)
    hand_over("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *sys.argv[1:])
