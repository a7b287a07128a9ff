"""Things to own, made as a user makes them."""

import json
from base64 import b64encode
from functools import cache

from mse_core import importing
from mse_core.tables.archives import pack

SECRET = "Confidential cusk"


@cache
def exported(name):
    reading = importing.read_files([importing.template("life_history")])
    files = importing.draft_stock(reading, importing.suggest(reading).changed({"name": name})).files
    return pack({"mse-stock.json": b'{"format": 1}'} | files)


def upload(client, name=SECRET):
    sent = json.dumps([["stock.zip", b64encode(exported(name)).decode()]])
    return client.act("files.import_stock", form={"files": sent})


def add_stock(client, name=SECRET):
    reply = upload(client, name)
    assert reply["state"] == "done", reply["message"]
    return reply["changes"]["stock"]


def open_room(client, stock, question="How much is too much?"):
    form = {"question": question}
    reply = client.act("lobby.open_room", "/workshop", f"stock={stock}&replicates=20", form=form)
    assert reply["state"] == "done", reply["message"]
    return reply["changes"]["room"]


def join(client, code, name="Skipper"):
    joined = client.post("/api/room/join", json={"code": code, "name": name, "group": "industry"})
    assert joined.status_code == 200, joined.text
    return client


def save(client, name, stock="plaice-3lno"):
    return client.act("saved.save", "/saved", f"stock={stock}", form={"name": name})
