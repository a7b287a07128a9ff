"""A Dask scheduler and its workers, as separate processes on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager

from distributed import Client

PATIENCE_SECONDS = 120
_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Processes:
    """They run in a folder of their own, which is also their empty data folder."""

    def __init__(self, folder):
        self.folder, self.started = folder, []
        self.file = str(folder / "scheduler.json")

    def start(self, role, *options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *_LOOPBACK, *options]
        environment = os.environ | {"MSE_HOME": str(self.folder), "TMPDIR": str(self.folder)}
        with (self.folder / "log.txt").open("a") as log:
            process = subprocess.Popen(
                [*command, "--scheduler-file", self.file],
                cwd=self.folder,
                env=environment,
                stdout=log,
                stderr=log,
            )
        self.started.append(process)
        return process

    def add_worker(self):
        return self.start("worker", "--nthreads", "1", "--no-nanny")


@contextmanager
def dask_cluster(folder, workers):
    cluster = Processes(folder)
    try:
        cluster.scheduler = cluster.start("scheduler", "--port", "0")
        cluster.workers = [cluster.add_worker() for _ in range(workers)]
        options = {"timeout": PATIENCE_SECONDS, "set_as_default": False}
        with Client(scheduler_file=cluster.file, **options) as cluster.client:
            cluster.address = cluster.client.scheduler.address
            if workers:
                cluster.client.wait_for_workers(workers, PATIENCE_SECONDS)
            yield cluster
    finally:
        for process in cluster.started:
            process.kill()
            process.wait()
