"""People in a room, who send the server what their browsers would."""

import json

from mse_app.features.workshop.room.meeting import Meeting
from tests.app.client import Direct, at_the_machine, words

SCENARIO = "stock=plaice-3lno&replicates=100"


class Person:
    def __init__(self, client, code):
        self.client, self.code = client, code

    def send(self, command, **given):
        return self.client.post(f"/api/room/{command}", json={"code": self.code} | given)

    def do(self, command, **given):
        answer = self.send(command, **given)
        assert answer.status_code == 200, answer.text
        return self

    def refusal(self, command, **given):
        answer = self.send(command, **given)
        assert 400 <= answer.status_code < 500, answer.text
        return answer.text

    def poll(self):
        return self.client.get(f"/api/room?code={self.code}")

    def sees(self, step):
        """Slots come inside the layout or after it, as the server has time."""

        def fill(node):
            if str(node.get("id")) in slots:
                node["children"] = slots[node["id"]]
            return node

        reply = self.client.draw("/room", f"room={self.code}&room.step={step}")
        assert reply["state"] == "done", reply["message"]
        slots = reply.get("slots", {})
        return words(json.loads(words(reply["layout"]), object_hook=fill))

    def download(self, suffix):
        return self.client.act("decision.download", "/room", f"room={self.code}", suffix)


class Room:
    def __init__(self, app, scenario=SCENARIO, host=None):
        client, form = host or at_the_machine(app), {"question": "Which?", "hold": ["yes"]}
        opened = client.act("lobby.open_room", "/workshop", scenario, form=form)
        self.app, self.code = app, opened["changes"]["room"]
        self.host = Person(client, self.code)

    def stranger(self, **options):
        return Person(Direct(self.app, **options), self.code)

    def guest(self, name, group="industry"):
        return self.stranger().do("join", name=name, group=group)

    @property
    def stored(self):
        return Meeting.of(self.code)

    def open_vote(self):
        self.host.do("open_vote")
        return self.stored.last_round.vote.id
