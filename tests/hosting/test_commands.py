"""Starting and stopping the real commands, on loopback."""

import subprocess
import sys

from tests.app.client import Client
from tests.hosting.services import ROOT, Gunicorn


def test_a_workshop_prints_where_to_join_and_stops_cleanly(configure):
    command = [
        sys.executable,
        "-m",
        "mse_app",
        "serve",
        "--workshop",
        "--host=127.0.0.1",
        "--port=0",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            origin = process.stdout.readline().split()[4]
            assert process.stdout.readline() == f"Guests join at {origin}/workshop\n"
            assert Client(origin).get("/").status_code == 200
            as_a_phone_names_it = {"Host": "192.0.2.1:8050"}
            assert Client(origin).get("/", headers=as_a_phone_names_it).status_code == 302
        finally:
            process.terminate()
    assert process.returncode == 0


def test_plain_gunicorn_with_no_settings_answers_only_this_machine(start):
    client = Client(start(Gunicorn({}, 1, ["app:server"])).origin)
    assert client.get("/").status_code == 200
    for header in ("Host", "X-Forwarded-For"):
        assert client.get("/", headers={header: "192.0.2.1"}).status_code == 403


def test_gunicorn_will_not_listen_widely_until_told_how_people_sign_in(start, configure):
    command = [sys.executable, "-m", "gunicorn", *Gunicorn.CONFIGURED, "--bind=0.0.0.0:0"]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 1 and "MSE_PASSWORD" in ended.stderr
    assert "Listening" not in ended.stderr and "Traceback" not in ended.stderr
