"""Real Redis, PostgreSQL, gunicorn and nginx on loopback, for tests and benchmarks.

Each is a context manager, and can be stopped and started again on the same port and data.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import psutil
import requests

from scripts.environment import ROOT, program

PATIENCE_SECONDS = 120


def missing_services():
    absent = [name for name in ("redis-server", "initdb", "nginx", "openssl") if not program(name)]
    absent += [name for name in ("gunicorn", "psycopg", "redis") if not find_spec(name)]
    return f"not installed: {', '.join(absent)}" if absent else None


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def until(condition, seconds=PATIENCE_SECONDS, pause=0.05):
    """The first true value of `condition()`."""
    give_up = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(pause)
    return found


def documented(language):
    """The first block of this language in the manual, so that what it shows is what is tested."""
    manual = (ROOT / "docs/hosting/hosting.md").read_text("utf-8")
    return re.search(rf"```{language}\n(.*?)```", manual, re.DOTALL)[1]


class Service:
    stop_signal = signal.SIGTERM

    def __init__(self, port=None):
        self.port, self.process, self.options = port or free_port(), None, {}

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="mse-service-"))
        try:
            self.prepare()
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        self.stop()
        shutil.rmtree(self.folder)

    def prepare(self):
        pass

    def start(self):
        with (self.folder / "log").open("ab") as log:
            command = list(map(str, self.command()))
            self.process = subprocess.Popen(command, stdout=log, stderr=log, **self.options)
        until(lambda: self.process.poll() is not None or self.is_ready())
        assert self.process.poll() is None, self.log()

    def stop(self):
        if self.process and self.process.poll() is None:
            children = self.children()
            self.process.send_signal(self.stop_signal)
            try:
                self.process.wait(30)
            except subprocess.TimeoutExpired:
                for process in (self.process, *children):
                    with suppress(psutil.NoSuchProcess):
                        process.kill()
                self.process.wait()

    def children(self):
        return psutil.Process(self.process.pid).children()

    def is_ready(self):
        with socket.socket() as caller:
            return caller.connect_ex(("127.0.0.1", self.port)) == 0

    def log(self):
        return (self.folder / "log").read_text()


class Redis(Service):
    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def command(self):
        place = ["--bind", "127.0.0.1", "--port", self.port, "--dir", self.folder]
        return [program("redis-server"), *place, "--save", ""]


class PostgreSQL(Service):
    stop_signal = signal.SIGINT  # It drops its clients, rather than wait for them.

    @property
    def url(self):
        return f"postgresql://mse@127.0.0.1:{self.port}/postgres"

    def prepare(self):
        self.options = {"cwd": self.folder}
        if os.geteuid() == 0:  # It will not run as root.
            self.options["user"] = "nobody"
            shutil.chown(self.folder, "nobody")
        settings = ["--no-sync", "--auth=trust", "--username=mse", "--encoding=UTF8", "--locale=C"]
        command = [program("initdb"), *settings, "data"]
        subprocess.run(command, check=True, capture_output=True, **self.options)

    def command(self):
        return [program("postgres"), "-D", "data", "-h", "127.0.0.1", "-p", self.port, "-k", ""]

    def is_ready(self):
        import psycopg

        with suppress(psycopg.OperationalError), psycopg.connect(self.url, connect_timeout=5):
            return True
        return False


class Gunicorn(Service):
    """`settings` are MSE_* variables. Unless they name a data folder, it gets a new one."""

    CONFIGURED = ("--config", "python:mse_app.gunicorn")

    def __init__(self, settings, workers=2, arguments=CONFIGURED, port=None):
        super().__init__(port)
        self.settings, self.workers, self.arguments = settings, workers, arguments
        self.origin = f"http://127.0.0.1:{self.port}"

    def prepare(self):
        inherited = {name: text for name, text in os.environ.items() if not name.startswith("MSE_")}
        home = {"MSE_HOME": str(self.folder / "home")}
        self.options = {"cwd": ROOT, "env": inherited | home | self.settings}

    def command(self):
        place = ["--bind", f"127.0.0.1:{self.port}", "--workers", self.workers]
        return [sys.executable, "-m", "gunicorn", *place, "--no-control-socket", *self.arguments]

    def is_ready(self):
        """Any answer will do: it listens before a worker has loaded the app."""
        with suppress(requests.RequestException), requests.Session() as session:
            session.trust_env = False
            session.get(f"{self.origin}/favicon", timeout=5, allow_redirects=False)
            return True
        return False


class Nginx(Service):
    """The manual's configuration, with other ports and a certificate made for the occasion."""

    PREFIX = "/mse"

    def __init__(self, upstream_port, port=None):
        super().__init__(port)
        self.upstream_port = upstream_port
        self.origin = f"https://127.0.0.1:{self.port}"

    def prepare(self):
        self.certificate, key = self.folder / "mse.pem", self.folder / "mse.key"
        request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=mse"
        names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", self.certificate]
        subprocess.run(
            [program("openssl"), *request.split(), *names], check=True, capture_output=True
        )
        site = documented("nginx")
        for old, new in {
            "listen 443": f"listen 127.0.0.1:{self.port}",
            "127.0.0.1:8050": f"127.0.0.1:{self.upstream_port}",
            "/etc/ssl/mse/": f"{self.folder}/",
        }.items():
            assert old in site
            site = site.replace(old, new)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        scratch = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (self.folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}"
            f"http {{ access_log off; {scratch}\n{site} }}"
        )

    def command(self):
        return [program("nginx"), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]
