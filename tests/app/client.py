"""What assets/common/router.js says to the server, without a browser."""

import json
import secrets
import time

import requests

PATIENCE_SECONDS = 180


class Client:
    """One person with one tab. `base` is the origin and any prefix."""

    def __init__(self, base, session=None):
        self.base, self.tab = base, secrets.token_hex(4)
        self.session = session or requests.Session()
        self.session.trust_env = False

    def send(self, method, path, **options):
        options = {"allow_redirects": False, "timeout": PATIENCE_SECONDS} | options
        return self.session.request(method, self.base + path, **options)

    def get(self, path, **options):
        return self.send("GET", path, **options)

    def post(self, path, **options):
        return self.send("POST", path, **options)

    def sign_in(self, password):
        assert self.post("/sign-in", data={"password": password}).status_code == 303
        return self

    def ask(self, lane, form=None, **request):
        sent = {"tab": self.tab, "path": "/", "search": "", "form": form or {}} | request
        response = self.post(f"/api/{lane}", json=sent)
        assert response.status_code == 200, (response.status_code, response.text)
        return json.loads(response.text)

    def follow(self, lane, reply):
        """Ask until the job ends, and return all that its replies held."""
        give_up = time.monotonic() + PATIENCE_SECONDS
        while reply["state"] == "running":
            assert time.monotonic() < give_up, reply["message"]
            later = self.ask(lane, job=reply["job"], seen=reply["seen"])
            reply = reply | later | {"slots": reply.get("slots", {}) | later.get("slots", {})}
        return reply

    def draw(self, path, search="", rebuild=True):
        return self.follow("draw", self.ask("draw", path=path, search=search, rebuild=rebuild))

    def act(self, action, path="/", search="", argument="", form=None):
        first = self.ask("act", form, action=action, path=path, search=search, argument=argument)
        return self.follow("act", first)


def words(reply):
    return json.dumps(reply, ensure_ascii=False)


class Direct(Client):
    """The same, with an app in this process. Its addresses are only labels: nothing is sent."""

    def __init__(self, app, address="192.0.2.7", base="http://192.0.2.1", headers=None):
        super().__init__(base)
        self.flask, self.address, self.headers = app.server.test_client(), address, headers or {}

    def send(self, method, path, headers=None, **options):
        options |= {"method": method, "headers": self.headers | (headers or {})}
        return self.flask.open(
            self.base + path, environ_base={"REMOTE_ADDR": self.address}, **options
        )


def at_the_machine(app):
    return Direct(app, "127.0.0.1", "http://localhost:8050")
