"""Named scenarios, and their short links. Each is its owner's alone until it is shared."""

from flask import redirect
from sqlalchemy import select
from sqlalchemy.orm import Session
from werkzeug import Response

from mse_app.access.levels import Access
from mse_app.access.visitor import visitor
from mse_app.exports.brief import REPORT
from mse_app.scenario.file import ScenarioFile
from mse_app.scenario.scenario import ADVICE_KEYS, NEW_DATA, Scenario, sound
from mse_app.storage import transaction
from mse_app.storage.scenarios import SavedScenario
from mse_app.ui.typed_text import new_code, read_code, tidy
from mse_app.web import addresses
from mse_app.web.routes import route
from mse_core.errors import InputError
from mse_core.i18n import _

LONGEST_NAME = 80
MOST_EACH = 200
_CODE_LENGTH = 10


def save(scenario: Scenario, name: str) -> str:
    """With its defaults spelt out, so that the link holds if the stock's own ones change."""
    name = tidy(name, _("Name"), LONGEST_NAME, is_needed=True)
    typed = {
        key: values
        for key, values in scenario.query.values.items()
        if key.partition(".")[0] in (*ADVICE_KEYS, NEW_DATA, REPORT)
    }
    text = str(ScenarioFile.of(sound(scenario)).query(scenario.stock).changed(typed))
    with transaction() as session:
        own = _own(session)
        for saved in own:
            if saved.name == name and saved.scenario == text:
                return saved.code
            if saved.name == name:
                message = _('You already have a scenario named "{name}". Choose another name.')
                raise InputError(message.format(name=name))
        if len(own) >= MOST_EACH:
            message = _("You have {count} saved scenarios. Delete one first.")
            raise InputError(message.format(count=MOST_EACH))
        code = new_code(_CODE_LENGTH)
        session.add(SavedScenario(code=code, owner_id=visitor().id, name=name, scenario=text))
    return code


def own_scenarios() -> list[SavedScenario]:
    with transaction(read_only=True) as session:
        return _own(session)


def find(code: str) -> SavedScenario:
    with transaction(read_only=True) as session:
        return _find(session, code, or_shared=visitor().is_member)


def share(code: str, is_shared: bool) -> None:
    with transaction() as session:
        _find(session, code).is_shared = is_shared


def forget(code: str) -> None:
    with transaction() as session:
        session.delete(_find(session, code))


def short_link(code: str) -> str:
    """Only members can open it, so never at the address that a workshop gives its guests."""
    return addresses.own(f"/s/{code}")


@route("/s/<code>", Access.VIEW)
def follow_link(code: str) -> Response:
    try:
        return redirect(addresses.local(f"/explore?{find(code).scenario}"))
    except InputError:  # That page says why.
        return redirect(addresses.local(f"/saved?link={read_code(code)}"))


def _own(session: Session) -> list[SavedScenario]:
    found = select(SavedScenario).order_by(SavedScenario.saved_at.desc())
    if not visitor().owns_everything:
        found = found.filter_by(owner_id=visitor().id)
    return list(session.scalars(found))


def _find(session: Session, code: str, or_shared: bool = False) -> SavedScenario:
    saved = session.get(SavedScenario, read_code(code))
    if not saved or not (visitor().owns(saved.owner_id) or (or_shared and saved.is_shared)):
        raise InputError(_("There is no such scenario, or its owner has not shared it."))
    return saved
