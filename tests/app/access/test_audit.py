import pytest
from sqlalchemy import delete, update
from sqlalchemy.exc import IntegrityError

from mse_app.access import audit
from mse_app.access.visitor import Visitor, acting_as
from mse_app.storage import transaction
from mse_app.storage.audit import AuditEntry
from mse_app.storage.backup.restoring import restore
from mse_app.storage.backup.saving import back_up
from mse_core.errors import InputError

pytestmark = pytest.mark.usefixtures("configure")


def test_an_entry_is_kept_only_with_its_change():
    with acting_as(Visitor("id-1", True, name="Ana")), transaction() as session:
        audit.record(session, "stock", "cod", "rename", name="Cod")
    with pytest.raises(InputError), transaction() as session:
        audit.record(session, "stock", "cod", "delete")
        raise InputError("refused")
    (entry,) = audit.entries("cod")
    assert (entry.actor_id, entry.actor_name, entry.action) == ("id-1", "Ana", "rename")
    assert entry.details == {"name": "Cod"}


@pytest.mark.parametrize("change", [delete(AuditEntry), update(AuditEntry).values(action="x")])
def test_the_log_cannot_be_changed_even_after_a_restore(change, tmp_path):
    with transaction() as session:
        audit.record(session, "room", "ABCD", "end")
    back_up(tmp_path / "backup.zip")
    restore(tmp_path / "backup.zip", replace=True)
    with pytest.raises(IntegrityError, match="only be added to"), transaction() as session:
        session.execute(change)
    assert [entry.action for entry in audit.entries("ABCD")] == ["end"]
