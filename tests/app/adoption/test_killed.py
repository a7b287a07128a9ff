"""A server that is killed while it adopts and records loses nothing that it acknowledged."""

import os
import signal
import threading
import time
from contextlib import suppress

import pytest
import requests

import mse_core
from mse_app import adoption
from mse_app.access import audit
from tests.app.adoption.members import PLAICE, adopt, offer, record
from tests.app.client import Client
from tests.browser.driver import serving


@pytest.mark.slow
def test_whatever_was_acknowledged_is_there_and_whole(configure):
    stock, acknowledged = mse_core.load_stock("plaice-3lno"), []

    def work(client, began, life):
        with suppress(requests.RequestException):
            for turn in range(200):
                name = f"Plan {life}.{turn}"
                assert "is in force" in adopt(client, PLAICE, "SlpI", name=name)
                acknowledged.append(("adoption", name))
                assert "was recorded" in record(client, PLAICE, offer(client, PLAICE))
                acknowledged.append(("advice", name))
                began.set()

    for life, seconds in enumerate((0.03, 0.17, 0.41)):
        with serving() as server:
            began = threading.Event()
            worker = threading.Thread(target=work, args=(Client(server.origin), began, life))
            worker.start()
            assert began.wait(180)
            time.sleep(seconds)
            os.kill(server.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            worker.join()
        kept = adoption.history(stock)
        assert set(acknowledged) <= {(entry.kind, entry.name) for entry in kept}
        assert len(kept) <= len(acknowledged) + life + 1  # One may have lost only its answer.
        assert [e.details["entry"] for e in audit.entries(stock.id)] == [e.number for e in kept]
