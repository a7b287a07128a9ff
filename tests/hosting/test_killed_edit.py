"""Edits to a stock on a real server, which race each other and are then cut off by SIGKILL."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import requests

from mse_app import server
from tests.app.belongings import add_stock
from tests.app.client import Client, words
from tests.hosting.services import Gunicorn, PostgreSQL, until


def cold_server():
    """Nothing here is simulated, so no kernel need be warmed."""
    server.warm_kernels = lambda stocks: None
    return server.create_server()


def rename(client, stock, name):
    return client.act("revise.save_changes", "/manage", f"stock={stock}&edit.name={name}")


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_no_acknowledged_version_is_lost(start, database):
    settings = {"MSE_OPEN": "true"}
    if database == "postgresql":
        settings["MSE_DATABASE_URL"] = start(PostgreSQL()).url
    web = start(
        Gunicorn(
            settings, 2, (*Gunicorn.CONFIGURED, "tests.hosting.test_killed_edit:cold_server()")
        )
    )
    owner = Client(web.origin)
    first = add_stock(owner, "Cusk")

    def in_another_tab(name):
        tab = Client(web.origin)
        tab.session.cookies.update(owner.session.cookies)
        return rename(tab, first, name)

    with ThreadPoolExecutor(3) as pool:
        replies = list(pool.map(in_another_tab, "ABC"))
        (saved,) = [reply["changes"]["stock"] for reply in replies if reply["state"] == "done"]
        assert sum("now has a version 2" in reply["message"] for reply in replies) == 2
        acknowledged = [first, saved]

        def keep_editing():
            with suppress(requests.RequestException):
                for number in range(200):
                    reply = rename(owner, acknowledged[-1], f"Cusk+{number}")
                    acknowledged.append(reply["changes"]["stock"])

        editing, stocks = pool.submit(keep_editing), web.folder / "home" / "stocks"
        until(lambda: len(acknowledged) > 3 and any(stocks.glob(".draft-*")), pause=0.001)
        for process in (web.process, *web.children()):
            process.kill()
        editing.result()
    web.process.wait()
    web.start()
    page = words(owner.draw("/manage", f"stock={acknowledged[-1]}"))
    listed = list(dict.fromkeys(re.findall(r"/explore\?stock=([\w-]+)", page)))
    assert listed[-len(acknowledged) :] == acknowledged[::-1]
    assert rename(owner, listed[0], "Afterwards")["state"] == "done"
    assert owner.act("revise.delete_stock", "/manage", "", first)["state"] == "done"
    assert list(stocks.glob("[!.]*")) == []
