import gzip
import socket
import time
from types import SimpleNamespace

import pytest

from mse_app.access import identity
from mse_app.server import _greeting
from mse_app.storage import signing
from mse_app.web import addresses
from mse_core.files import home
from tests.app.belongings import add_stock, open_room
from tests.app.client import Direct, at_the_machine, words


def is_member(client):
    return client.get("/explore").status_code == 200


def test_with_no_settings_only_this_machine_is_answered(make_app):
    app = make_app()
    for host in ("localhost:8050", "127.0.0.1", "[::1]:8050"):
        assert is_member(Direct(app, "::ffff:127.0.0.1", f"http://{host}"))
    strangers = [
        Direct(app, "192.0.2.7", "http://localhost"),
        Direct(app, "127.0.0.1", "http://rebound.example"),
        Direct(app, "127.0.0.1", "http://localhost.rebound.example"),
        Direct(app, "127.0.0.1", "http://localhost", {"X-Forwarded-For": "192.0.2.7"}),
    ]
    for stranger in strangers:
        for path in ("/", "/workshop", "/assets/common/router.js", "/healthz"):
            assert stranger.get(path).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:3000"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_sites_page_can_send_nothing(make_app, headers):
    client = at_the_machine(make_app())
    assert client.post("/sign-out", headers={"Origin": client.base}).status_code == 303
    assert client.post("/sign-out", headers=headers).status_code == 403
    assert client.get("/", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200  # A link.


def test_a_hosted_server_answers_to_its_own_names(make_app):
    app = make_app(open=True, public_url="https://science.example", allowed_hosts="MSE.internal")
    for host, status in {"science.example": 200, "mse.internal": 200, "other.example": 403}.items():
        assert Direct(app, base=f"http://{host}").get("/").status_code == status
    answer = Direct(app).get("/")
    assert all(flag in answer.headers["Set-Cookie"] for flag in ("Secure", "HttpOnly", "=Lax"))
    scripts = answer.headers["Content-Security-Policy"].partition("script-src")[2]
    assert "'self'" in scripts and "unsafe" not in scripts


def test_the_password_admits_until_it_changes_or_time_is_up(make_app, configure, monkeypatch):
    app = make_app(password="flétan")
    assert not is_member(at_the_machine(app))
    client = Direct(app)
    form = client.get("/explore?stock=generic").headers["Location"]
    assert client.post(form, data={"password": "cod"}).status_code == 401
    assert client.post(form, data={"password": "flétan"}).location == "/explore?stock=generic"
    assert is_member(client)
    with monkeypatch.context() as patch:
        patch.setattr(identity, "time", SimpleNamespace(time=lambda: time.time() + 13 * 3600))
        assert not is_member(client)
    client.post("/sign-out")
    assert not is_member(client)
    client.sign_in("flétan")
    configure(password="turbot")
    assert not is_member(client)


@pytest.mark.parametrize("onward", ["//other.example", "/\\other.example", "https://other.example"])
def test_signing_in_never_leads_to_another_site(make_app, onward):
    client = Direct(make_app(password="halibut"))
    sent = {"query_string": {"next": onward}, "data": {"password": "halibut"}}
    assert client.post("/sign-in", **sent).location == "/"


def test_guessing_is_limited_by_address_whatever_the_client_claims(make_app):
    app = make_app(password="halibut", trusted_proxies="10.0.0.0/8")

    def attempt(password, address, claimed):
        client = Direct(app, address, headers={"X-Forwarded-For": claimed})
        return client.post("/sign-in", data={"password": password}).status_code

    assert [attempt("cod", "192.0.2.7", f"192.0.2.{n}") for n in range(11)] == [401] * 10 + [429]
    assert attempt("halibut", "10.0.0.1", "192.0.2.8, 192.0.2.7") == 429
    assert attempt("halibut", "10.0.0.1", "192.0.2.7, 192.0.2.8") == 303


@pytest.mark.slow
def test_only_a_trusted_proxy_can_name_the_user(make_app):
    app = make_app(user_header="X-Remote-User", trusted_proxies="10.0.0.1")

    def named(name, address="10.0.0.1"):
        return Direct(app, address, headers={"X-Remote-User": name, "X-Forwarded-For": "10.0.0.1"})

    assert not is_member(named("analyst", "192.0.2.7"))
    assert not is_member(named(" "))
    stock = add_stock(named("analyst"))
    assert stock in words(named("analyst").draw("/manage", f"stock={stock}"))  # In any browser.
    assert "Unknown stock" in words(named("manager").draw("/manage", f"stock={stock}"))


def test_a_workshop_has_one_member_and_tells_where_to_join(make_app, monkeypatch):
    interfaces = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "10.1.2.3"}
    listed = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in interfaces.items()}
    stand_in = SimpleNamespace(net_if_addrs=lambda: listed, net_if_stats=dict)
    monkeypatch.setattr(addresses, "psutil", stand_in)
    app = make_app(workshop=True)
    laptop = at_the_machine(app)
    assert is_member(laptop)
    for phone in (Direct(app), Direct(app, base="http://localhost:8050")):
        assert phone.get("/").location == "/workshop"
    greeting = list(_greeting("0.0.0.0", 8050))
    assert "http://127.0.0.1:8050 " in greeting[0] and "10.1.2.3:8050/workshop" in greeting[1]
    code = open_room(laptop, "plaice-3lno")
    assert "10.1.2.3:8050/workshop" in words(laptop.draw("/room", f"room={code}"))
    monkeypatch.setitem(addresses._listening, "host", "127.0.0.1")
    assert "Phones cannot reach" in words(laptop.draw("/room", f"room={code}"))


def test_a_large_or_compressed_request_is_refused_unread(make_app):
    app = make_app(password="halibut")
    member, address = Direct(app).sign_in("halibut"), "/api/draw"
    assert Direct(app).post(address, data=bytes(300_000)).status_code == 413
    refused = member.post(address, data=bytes(31_000_000))
    assert (refused.status_code, "20 MB" in refused.text) == (413, True)
    packed = {"data": gzip.compress(b"{}"), "headers": {"Content-Encoding": "gzip"}}
    assert member.post(address, **packed).status_code == 415
    for sent in ({"tab": "a", "path": "/", "search": "x" * 30_000}, [1], None):
        refused = member.post(address, json=sent)
        assert (refused.status_code, "could not be read" in refused.text) == (400, True)


def test_metrics_need_a_member_or_the_token(make_app):
    client = Direct(make_app(password="halibut", metrics_token="scraper"))
    assert client.get("/metrics", headers={"Authorization": "Bearer cod"}).status_code == 403
    scraped = client.get("/metrics", headers={"Authorization": "Bearer scraper"})
    assert 'mse_requests_total{route="/metrics",status="403"}' in scraped.text
    assert client.get("/explore", headers={"Authorization": "Bearer scraper"}).status_code == 302


def test_the_key_is_private_and_lasts_and_only_its_seal_is_opened(configure):
    sealed = signing.seal("answer", [42])
    assert (home() / signing.KEY_FILE).stat().st_mode & 0o077 == 0
    signing._stored_key.cache_clear()
    assert signing.unseal("answer", sealed) == [42]
    assert signing.unseal("question", sealed) is None
    assert signing.unseal("answer", sealed[:-1]) is None
    configure(secret_key="k" * 32)
    assert signing.unseal("answer", sealed) is None


@pytest.mark.slow
def test_under_a_prefix_links_get_it_and_users_text_does_not(make_app):
    app = make_app(url_prefix="/stock", open=True)
    assert Direct(app).get("/").location == "/stock/"
    assert Direct(app).get("/explore").status_code == 404
    client = Direct(app, base="http://192.0.2.1/stock")
    assert '"href": "/stock/stock"' in words(client.get("/_dash-layout").json)
    stock = add_stock(client, name='/a "href":"/b')
    shown = words(client.draw("/manage", f"stock={stock}"))
    assert r'"/a \"href\":\"/b"' in shown and "url(/stock/assets/icons/" in shown
