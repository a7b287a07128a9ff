"""What a member's browser sends to keep a stock's record."""

import re

from tests.app.client import words

PLAICE = "stock=plaice-3lno&replicates=40"


def page(client, search):
    reply = client.draw("/advice", search)
    assert reply["state"] == "done", reply["message"]
    return words(reply)


def adopt(client, search, mp, action="keeping.adopt_rule", year=2011, name="Plan A"):
    form = {"rule_name": name, "first_year": str(year), "adopted_by": "Ana"}
    return words(client.act(action, "/advice", search, mp, form))


def offer(client, search):
    """What the button that records the TAC carries."""
    return re.search(r'"data-argument": "(\d{4} [^"]*)"', page(client, search))[1]


def record(client, search, offered, by="Ana"):
    return words(client.act("keeping.record_tac", "/advice", search, offered, {"recorded_by": by}))
