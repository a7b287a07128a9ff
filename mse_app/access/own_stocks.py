"""The one way in which the dashboard and the commands store, change or delete a user's stock."""

from collections.abc import Iterator
from contextlib import contextmanager

import tomli_w
from sqlalchemy import delete as remove_rows
from sqlalchemy import select

from mse_app.access import audit, ownership, quota, versions
from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.storage import StorageError, transaction, uploads
from mse_app.storage.adoptions import RuleEntry
from mse_app.storage.reserve import using_reserve
from mse_core import importing
from mse_core.catalogue import stock_by_id
from mse_core.errors import InputError
from mse_core.i18n import _, in_english
from mse_core.importing.folder import read_folder
from mse_core.progress import Progress, silent
from mse_core.stocks.stock import MANIFEST, SERIES, Stock, parse_toml
from mse_core.stocks.versions import Version, history


def may_change(stock: Stock) -> bool:
    """Whether the reader may edit or delete it. Pages offer only what this allows."""
    return not stock.is_bundled and ownership.owns(stock.id)


def add(files: importing.Files, progress: Progress, upload: str = "") -> Stock:
    """Fit, then store. The id follows from the content, so the stock may be there already."""
    return store(_fitted(files, progress), upload)


def store(files: importing.Files, upload: str = "") -> Stock:
    """As it is, whether or not it is fitted."""
    quota.check(sum(map(len, files.values())))

    @contextmanager
    def arriving(version: Version) -> Iterator[None]:
        with transaction() as session:
            if not visitor().owns_everything:
                ownership.claim(session, version.id, visitor().id)
            audit.record(session, "stock", version.id, "add")
            yield

    stock = importing.add_stock(files, upload, arriving)
    ownership.reveal(stock.id)
    return stock


def add_apart(earlier: Stock, files: importing.Files, progress: Progress) -> Stock:
    """A changed copy, with a history of its own, and shared if the original is."""
    _check(earlier)
    stock = add(files, progress)
    if ownership.is_shared(earlier.id):
        share(stock, True)
    return stock


def revise(
    earlier: Stock,
    files: importing.Files,
    change: str,
    progress: Progress = silent,
    upload: str = "",
) -> Stock:
    """Fit, then store as the next version. `change` says in a sentence how it differs."""
    _check(earlier)
    _check_newest(earlier, importing.id_of(files))

    @contextmanager
    def arriving(version: Version) -> Iterator[None]:
        with transaction() as session:
            ownership.inherit(session, earlier.id, version.id)
            with ownership.seeing_all_stocks():  # Also what came since this request began.
                _check_newest(earlier, version.id)
            facts = {"earlier": earlier.id, "number": version.number, "change": in_english(change)}
            audit.record(session, "stock", version.id, "revise", identity=version.identity, **facts)
            yield

    stock = importing.add_version(earlier, _fitted(files, progress), change, upload, arriving)
    ownership.reveal(stock.id)
    return stock


def revise_or_copy(stock: Stock, files: importing.Files, change: str, progress: Progress) -> Stock:
    """A new version for the stock's owner, and for anybody else a changed copy of their own."""
    if may_change(stock):
        return revise(stock, files, change, progress)
    if not ownership.may_pass_on(stock.id):
        raise InputError(_("This stock is only lent to your workshop. Ask its owner for a copy."))
    if files[MANIFEST] == (stock.folder / MANIFEST).read_bytes():
        return stock
    name = str(_("{name} (my copy)").format(name=_(stock.name)))
    manifest = tomli_w.dumps(parse_toml(files[MANIFEST]) | {"name": name})
    return add({**files, MANIFEST: manifest.encode(errors="replace")}, progress)


def restore(stock: Stock, progress: Progress = silent) -> Stock:
    """Make an earlier version the newest again. Those in between stay."""
    _check(stock)
    if not (newer := versions.newer(stock.id)):
        return stock
    number = next(
        version.number for version in versions.history(stock.id) if version.id == stock.id
    )
    change = _("Version {number} was brought back.").format(number=number)
    return revise(stock_by_id(newer.id), read_folder(stock.folder), change, progress)


def edited(earlier: Stock, files: importing.Files) -> str:
    """What an edit changed, for the stock's history."""
    before = read_folder(earlier.folder)
    old, new = parse_toml(before[MANIFEST]), parse_toml(files[MANIFEST])
    if before.get(SERIES) != files.get(SERIES):
        return _("The data were corrected.")
    if old["oms"] != new["oms"]:
        return _("The models were changed.")
    return _("It was renamed.") if old["name"] != new["name"] else _("Its details were changed.")


def deletable(stock_id: str, whole: bool = True) -> list[Version]:
    """The visitor's versions of it, or just this one. By id, so that a damaged one can go too."""
    seen = [version for version in versions.history(stock_id) if whole or version.id == stock_id]
    own = ownership.owned([version.id for version in seen])
    if not own:
        _check(stock_by_id(stock_id))
    return [version for version in seen if version.id in own]


@using_reserve()
def delete(stock_id: str, whole: bool = True) -> None:
    """With its refits and uploads. A version that somebody else has added too stays theirs."""
    given_up = deletable(stock_id, whole)
    ids = [version.id for version in given_up]
    # An edit that was cut off as it was stored has left a version without an owner.
    stored = [v for v in history(stock_id) if v.id in ids or (whole and v.earlier in ids)]
    rows = ownership.owners([version.id for version in stored])
    others = {row.stock for row in rows if not visitor().owns(row.owner_id)}
    gone = [version for version in stored if version.id not in others]

    if not whole and len(history(stock_id)) > len(gone):
        _check_not_in_record([version.id for version in gone])

    def log() -> None:
        with transaction() as session:
            for version in given_up:
                audit.record(session, "stock", version.id, "delete", identity=version.identity)

    def remove() -> None:
        uploads.discard(version.upload for version in gone)
        with ownership.seeing_all_stocks():
            importing.delete_versions([version.id for version in gone])

    try:
        log()
    except StorageError:  # The disk may be full, and deleting is the way to make room.
        remove()
        log()
    else:
        remove()
    # Last, so that whoever is cut off half way still owns the rest, and can try again.
    with transaction() as session:
        ownership.forget_own_entries(session, ids)
        ownership.release(session, ids)
        if not history(identity := given_up[0].identity):  # Its advice holds its data too.
            session.execute(remove_rows(RuleEntry).filter_by(stock=identity))


def share(stock: Stock, with_members: bool) -> None:
    _check(stock)
    with transaction() as session:
        ownership.share(session, stock.id, with_members)
        audit.record(session, "owner", stock.id, "share" if with_members else "unshare")


def lend(stock: Stock) -> None:
    """Before a room is opened on it, whose participants will see it."""
    if not ownership.may_pass_on(stock.id):
        message = _("This stock is only lent to you by a workshop. Ask its owner to share it.")
        raise InputError(message)
    if visitor().owns_everything and config().is_hosted and not stock.is_bundled:
        with transaction() as session:  # A room knows its facilitator only by their browser.
            ownership.claim(session, stock.id, visitor().id, ownership.is_shared(stock.id))


def _fitted(files: importing.Files, progress: Progress) -> importing.Files:
    quota.check()  # Before the wait, as well as after it.
    fitted = importing.with_fits(files, progress)
    quota.check(sum(map(len, fitted.values())))
    progress(1, _("Saving the stock"))  # The last moment at which a cancel leaves nothing.
    return fitted


def _check(stock: Stock) -> None:
    if not may_change(stock):
        raise InputError(_("Only a stock that you added can be changed or deleted."))


def _check_not_in_record(stock_ids: list[str]) -> None:
    """While any version of a stock is left, its record of rules and advice must stay readable."""
    with transaction(read_only=True) as session:
        if session.scalar(select(RuleEntry.id).where(RuleEntry.version.in_(stock_ids))):
            message = _("An adopted rule or recorded advice stands on this version, so it is kept.")
            raise InputError(message)


def _check_newest(earlier: Stock, made: str) -> None:
    """A change to an older version would silently undo those since. Repeating one is harmless."""
    newer = versions.newer(earlier.id)
    if newer and (newer.id, newer.earlier) != (made, earlier.id):
        message = _("Nothing was saved: this stock now has a version {number}. Change that one.")
        raise InputError(message.format(number=newer.number))
