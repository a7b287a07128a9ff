import subprocess

import pytest

from mse_app.config import config
from mse_app.server import run_server
from mse_core import InputError
from scripts import hosting
from tests.hosting.services import documented, program


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"pasword": "halibut"}, "Did you mean MSE_PASSWORD"),
        ({"password": "halibut", "open": "true"}, "only one of"),
        ({"workshop": "true", "open": "true"}, "MSE_OPEN"),
        ({"user_header": "X-Remote-User"}, "MSE_TRUSTED_PROXIES"),
        ({"trusted_proxies": "127.0.0.1, gateway"}, "MSE_TRUSTED_PROXIES"),
        ({"redis_url": "localhost:6379"}, "MSE_REDIS_URL: it must start with redis://"),
        ({"database_url": "postgresql://mse:halibut/mse"}, "MSE_DATABASE_URL: its port"),
        ({"secret_key": "halibut"}, "MSE_SECRET_KEY"),
        ({"url_prefix": "mse"}, "MSE_URL_PREFIX"),
        ({"public_url": 'https://a.example/m"se'}, "MSE_PUBLIC_URL"),
        ({"public_url": "https://a.example/mse", "url_prefix": "/fish"}, "differs"),
        ({"heavy_jobs": "0"}, "MSE_HEAVY_JOBS"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is_shown(configure, settings, named):
    configure(**settings)
    with pytest.raises(InputError, match=named) as refusal:
        config()
    assert "halibut" not in str(refusal.value)


def test_the_public_url_gives_the_prefix_and_a_platforms_variables_pass(configure):
    configure(public_url="https://Science.example:443/mse/", service_host="10.0.0.1", password="")
    assert (config().public_url, config().url_prefix) == ("https://science.example", "/mse")
    assert config().is_local


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1", "science.example"])
def test_it_will_not_listen_widely_until_told_how_people_sign_in(configure, host):
    with pytest.raises(InputError, match="MSE_PASSWORD"):
        run_server(None, host, 0)


def test_a_workshop_that_its_facilitator_could_not_lead_does_not_start(configure):
    configure(workshop=True)
    with pytest.raises(InputError, match="leave out --host"):
        run_server(None, "192.0.2.1", 0)


def test_the_table_of_settings_is_up_to_date():
    assert hosting.PATH.read_text("utf-8") == hosting.manual(), "python -m scripts.hosting"


def test_the_manuals_unit_is_sound(configure, tmp_path, monkeypatch):
    unit = documented("ini")
    lines = [line.split("=", 2)[1:] for line in unit.splitlines() if "Environment=MSE_" in line]
    configure(password="halibut", **{name.removeprefix("MSE_"): text for name, text in lines})
    assert config().url_prefix == "/mse"
    if not program("systemd-analyze"):
        pytest.skip("systemd is not installed, so the unit's syntax is unchecked")
    (path := tmp_path / "mse.service").write_text(unit.replace("/opt/mse/bin/gunicorn", "/bin/sh"))
    verdict = subprocess.run([program("systemd-analyze"), "verify", path], capture_output=True)
    assert b"mse.service" not in verdict.stderr and verdict.returncode == 0
