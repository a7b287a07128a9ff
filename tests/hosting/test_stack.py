"""Two gunicorn workers behind nginx, with Redis and PostgreSQL, and each of them failing."""

import json
import re
import signal
from types import SimpleNamespace

import psutil
import pytest
import redis

from tests.app.belongings import SECRET, add_stock, save, upload
from tests.app.client import Client, words
from tests.browser.driver import Visitor
from tests.hosting.services import Gunicorn, Nginx, PostgreSQL, Redis, free_port, until

PASSWORD = "halibut"
SLIDER = "stock=plaice-3lno&replicates=50&mp=SlpI&mp.gain="


class Pinned(Client):
    """Through nginx, but asking again until `worker` is the one that answers."""

    worker = None

    def send(self, method, path, **options):
        def attempt():
            wanted = {"X-Worker": self.worker and str(self.worker)} | options.get("headers", {})
            response = Client.send(self, method, path, **options | {"headers": wanted})
            return response.status_code != 421 and [response]

        return until(attempt, pause=0)[0]

    def at(self, worker):
        self.worker = worker
        return self


@pytest.fixture(scope="module")
def stack(start):
    cache, database, port = start(Redis()), start(PostgreSQL()), free_port()
    proxy = start(Nginx(port))
    settings = {
        "MSE_PASSWORD": PASSWORD,
        "MSE_PUBLIC_URL": proxy.origin + proxy.PREFIX,
        "MSE_TRUSTED_PROXIES": "127.0.0.1",
        "MSE_REDIS_URL": cache.url,
        "MSE_DATABASE_URL": database.url,
    }
    arguments = (*Gunicorn.CONFIGURED, "--preload", "tests.hosting.probe:server")
    web = start(Gunicorn(settings, 2, arguments, port))

    def stranger():
        client = Pinned(proxy.origin + proxy.PREFIX)
        client.session.verify = proxy.certificate
        return client

    def workers():
        """Once both answer, and are in touch with Redis."""
        until(lambda: len([p for p in web.children() if p.status() != "zombie"]) == 2)
        pids = [child.pid for child in web.children()]
        for pid in pids:
            until(lambda pid=pid: stranger().at(pid).get("/healthz").json()["status"] == "ok")
        return pids

    def member():
        return stranger().sign_in(PASSWORD)

    return SimpleNamespace(**locals())


def hold(client, folder):
    reply = client.ask("act", action="probe.hold", argument=str(folder))
    until((folder / "started").exists)
    return reply


def counted(client, name):
    found = re.search(rf"^{re.escape(name)} (.+)$", client.get("/metrics").text, re.MULTILINE)
    return float(found[1]) if found else 0


def test_any_worker_follows_or_cancels_a_job_but_only_for_its_owner(stack, tmp_path):
    (one, two), client = stack.workers(), stack.member()
    job = hold(client.at(one), tmp_path)["job"]
    assert until(lambda: client.at(two).ask("act", job=job)["share"]) == 0.25
    thief = stack.member().at(one)
    thief.tab = client.tab
    assert thief.ask("act", job=job, cancel=True)["state"] == "failed"
    (tmp_path / "go").touch()
    assert client.follow("act", client.ask("act", job=job))["said"] == f"Done by {one}"

    (folder := tmp_path / "second").mkdir()
    job = hold(client.at(one), folder)["job"]
    assert client.at(two).ask("act", job=job, cancel=True)["state"] == "cancelled"
    until((folder / "stopped").exists)


def test_workers_share_results_and_survive_a_corrupt_entry_and_losing_redis(stack):
    (one, two), client = stack.workers(), stack.member()

    def slide(worker, gain):
        reply = client.at(worker).draw("/explore", f"{SLIDER}{gain}", rebuild=False)
        assert reply["state"] == "done" and reply["slots"]
        return reply["slots"]

    first = slide(one, 0.5)
    misses = counted(client, 'mse_cache_lookups_total{source="miss"}')
    assert slide(two, 0.5) == first
    assert counted(client, 'mse_cache_lookups_total{source="miss"}') == misses > 0
    assert counted(client.at(one), 'mse_cache_lookups_total{source="redis"}') > 0

    second = slide(one, 0.6)
    with redis.Redis.from_url(stack.cache.url) as shared:
        for key in shared.keys("mse:cache:*"):
            shared.setrange(key, 60, b"rotten")
    assert slide(two, 0.6) == second != first
    assert "is damaged" in stack.web.log()

    stack.cache.process.send_signal(signal.SIGSTOP)  # Silent, which is worse than gone.
    try:
        third = slide(one, 0.7)
    finally:
        stack.cache.process.send_signal(signal.SIGCONT)
    stack.cache.stop()
    assert slide(two, 0.7) == third
    health = client.get("/healthz")
    assert (health.status_code, health.json()["status"]) == (200, "degraded")
    assert stack.member().get("/").status_code == 200
    stack.cache.start()


def test_a_database_restart_loses_neither_what_was_saved_nor_a_running_job(stack, tmp_path):
    (one, two), client = [child.pid for child in stack.web.children()], stack.member()
    stock = add_stock(client)
    assert save(client, "Before")["said"] == "Saved."
    waiting = Pinned(client.base, client.session)
    job = hold(waiting.at(one), tmp_path)["job"]
    stack.database.stop()
    try:
        assert "database is not answering" in save(client, "During")["message"]
        assert "database is not answering" in words(client.draw("/explore", f"stock={stock}"))
        assert client.at(one).draw("/explore", f"{SLIDER}0.5")["title"] == "Explore"
        assert client.get("/healthz").status_code == 503
        assert waiting.at(two).ask("act", job=job)["state"] == "running"
        (tmp_path / "go").touch()
    finally:
        stack.database.start()
    assert waiting.follow("act", waiting.ask("act", job=job))["said"] == f"Done by {one}"
    listed = words(save(client.at(two), "After"))
    assert ("Before" in listed, "During" in listed, "After" in listed) == (True, False, True)
    assert SECRET in words(client.draw("/manage", f"stock={stock}"))


def test_requests_past_the_limits_are_refused_under_caps_on_memory_and_time(stack):
    worker = stack.web.children()[0]
    client = stack.member().at(worker.pid)
    client.draw("/explore", f"{SLIDER}0.5")
    caps = {
        psutil.RLIMIT_DATA: worker.memory_info().data + 300_000_000,
        psutil.RLIMIT_CPU: int(sum(worker.cpu_times()[:2])) + 5,  # Past it, the worker is killed.
    }
    usual = {kind: worker.rlimit(kind) for kind in caps}
    for kind, cap in caps.items():
        worker.rlimit(kind, (cap, usual[kind][1]))
    try:
        for key, value in {"replicates": 1_000_000, "years": 10**9}.items():
            reply = client.draw("/explore", f"{SLIDER}0.5&{key}={value}", rebuild=False)
            assert "at most" in reply["problems"][key]
        assert client.post("/api/act", data=bytes(32_000_000)).status_code == 413
    finally:
        for kind, limit in usual.items():
            worker.rlimit(kind, limit)


def test_a_full_disk_says_so_and_leaves_nothing_half_done(stack):
    worker = stack.web.children()[0]
    client = stack.member().at(worker.pid)
    kept, usual = add_stock(client, "Kept"), worker.rlimit(psutil.RLIMIT_FSIZE)
    before = set((stack.web.folder / "home/stocks").iterdir())
    worker.rlimit(psutil.RLIMIT_FSIZE, (0, usual[1]))  # No file can grow.
    try:
        assert "disk is full" in upload(client, "Refused")["message"]
        assert "Kept" in words(client.draw("/manage", f"stock={kept}"))
    finally:
        worker.rlimit(psutil.RLIMIT_FSIZE, usual)
    assert set((stack.web.folder / "home/stocks").iterdir()) == before
    add_stock(client, "Refused")


def test_logs_are_json_and_carry_the_id_that_nginx_gave(stack):
    answer = stack.member().get("/s/abcdefghij", headers={"X-Request-ID": "forged-by-client"})
    request = answer.headers["X-Request-ID"]
    assert re.fullmatch("[0-9a-f]{32}", request)
    (line,) = (json.loads(line) for line in stack.web.log().splitlines() if request in line)
    assert (line["route"], line["status"]) == ("/s/<code>", 302)
    assert "abcdefghij" not in stack.web.log() and PASSWORD not in stack.web.log()


def test_in_a_browser_under_the_prefix_through_a_killed_worker(stack, browser, tmp_path):
    base = stack.proxy.origin + stack.proxy.PREFIX
    with browser.new_context(ignore_https_errors=True) as context:
        visitor = Visitor(page := context.new_page(), base)
        page.goto(f"{base}/explore?{SLIDER}0.5")
        page.get_by_label("Password").fill(PASSWORD)
        visitor.press("Sign in")
        before = visitor.text(".headline")
        visitor.drag("mp.gain", 0.8)
        assert visitor.text(".headline") != before
        visitor.follow("Workshop")
        assert page.url.startswith(f"{base}/workshop?stock=plaice-3lno")
        assert visitor.errors == []
        assert [url for url in visitor.requests if not url.startswith(f"{base}/")] == []

        with page.expect_response(lambda response: "Holding" in response.text()):
            page.evaluate("folder => mse.act('probe.hold', folder)", str(tmp_path))
        doomed = int((tmp_path / "started").read_text())
        (worker,) = (child for child in stack.web.children() if child.pid == doomed)
        worker.kill()
        page.get_by_text("The work was cut off").wait_for(timeout=60_000)
        (tmp_path / "go").touch()
        page.get_by_role("button", name="Run again").click()
        page.get_by_text("Done by").wait_for()

        page.clock.install()
        page.route(re.compile("/api/act"), lambda route: route.abort(), times=1)
        with page.expect_event("requestfailed"):
            page.evaluate("folder => mse.act('probe.hold', folder)", str(tmp_path))
        page.clock.fast_forward(5000)
        page.get_by_text("The answer was lost").wait_for()

        page.get_by_role("button", name="Sign out").click()
        page.get_by_label("Password").wait_for()


def test_wrong_passwords_are_counted_across_workers(stack):
    guess = {"data": {"password": "cod"}}
    workers, client = stack.workers(), stack.stranger()
    statuses = [client.at(workers[n % 2]).post("/sign-in", **guess).status_code for n in range(11)]
    assert statuses == [401] * 10 + [429]
    with redis.Redis.from_url(stack.cache.url) as shared:
        shared.flushall()


def test_a_reload_stops_jobs_cleanly_and_keeps_everybody_signed_in(stack, tmp_path):
    client = stack.member()
    assert save(client, "Lasting")["said"] == "Saved."
    job = hold(client, tmp_path)["job"]
    earlier = stack.web.children()
    stack.web.process.send_signal(signal.SIGHUP)
    assert psutil.wait_procs(earlier, timeout=60)[1] == [] and (tmp_path / "stopped").exists()
    assert "cut off" in client.ask("act", job=job)["message"]
    assert "Lasting" in words(client.draw("/saved"))
    stack.web.stop()
    assert stack.web.process.returncode == 0
