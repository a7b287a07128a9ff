"""A stock's record of what was adopted and advised. It is only ever added to.

All the versions of a stock share one record. It is open to the members who may use the stock in
their own right, and not to those to whom a room only lends it.
"""

from dataclasses import dataclass
from typing import TypeVar

from sqlalchemy import Text, cast, func, select
from sqlalchemy.exc import IntegrityError

from mse_app.access import audit, ownership, quota
from mse_app.access.visitor import visitor
from mse_app.adoption.entries import READER, Adoption, Advised, AnyEntry, Withdrawal
from mse_app.storage import transaction
from mse_app.storage.adoptions import RuleEntry
from mse_app.storage.base import now
from mse_core.catalogue import stock_name
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.stock import Stock
from mse_core.stocks.versions import identity_of, user_stocks

E = TypeVar("E", bound=AnyEntry)

_COLUMNS = ("number", "kind", "version", "room", "by", "at")
_BYTES = func.length(cast(RuleEntry.content, Text)) + func.coalesce(func.length(RuleEntry.files), 0)
_ACTIONS = {"adoption": "adopt", "advice": "record", "withdrawal": "withdraw"}


class Overtaken(InputError):
    """Somebody added to the record after it was read."""

    def __init__(self) -> None:
        super().__init__(
            _("Nothing was saved: somebody has just added to this stock's record. Look again.")
        )


@dataclass(frozen=True)
class Record:
    stock: Stock
    entries: tuple[AnyEntry, ...] = ()  # Oldest first.
    last_number: int = 0

    @classmethod
    def of(cls, stock: Stock) -> "Record":
        if not may_keep(stock):
            return cls(stock)
        stored = select(RuleEntry).filter_by(stock=key_of(stock)).order_by(RuleEntry.number)
        with transaction(read_only=True) as session:
            rows = list(session.scalars(stored))
        entries = [
            READER.validate_python(row.content | {name: getattr(row, name) for name in _COLUMNS})
            for row in ownership.open_entries(rows)
        ]
        return cls(stock, tuple(entries), rows[-1].number if rows else 0)

    @property
    def standing(self) -> list[Adoption]:
        """The adoptions since any withdrawal. The last is the rule in force."""
        found: list[Adoption] = []
        for entry in self.entries:
            if isinstance(entry, Withdrawal):
                found.clear()
            elif isinstance(entry, Adoption):
                found.append(entry)
        return found

    @property
    def in_force(self) -> Adoption | None:
        return next(reversed(self.standing), None)

    @property
    def advised(self) -> list[Advised]:
        return [entry for entry in self.entries if isinstance(entry, Advised)]

    @property
    def tacs(self) -> dict[int, float]:
        """By year, as last amended."""
        return dict(sorted({entry.year: entry.tac for entry in self.advised}.items()))

    def values_in(self, year: int) -> dict[str, float]:
        """By series: the data for that year that came with advice, as last amended."""
        given = (item for entry in self.advised for item in entry.data.items())
        return {name: column[year] for name, column in given if year in column}

    def recorded(self, adoption: int, year: int) -> Advised | None:
        wanted = (adoption, year)
        return next((e for e in reversed(self.advised) if (e.adoption, e.year) == wanted), None)

    def entry(self, number: int) -> AnyEntry | None:
        return next((entry for entry in self.entries if entry.number == number), None)

    def add(self, entry: E, files: bytes | None = None) -> E:
        """On disk when it returns. Raises Overtaken, and stores nothing, if this is out of date."""
        check_keeper(self.stock)
        quota.check(_stored_bytes())
        signed = {"number": self.last_number + 1, "at": now(), "by": entry.by or visitor().name}
        values = entry.model_dump(mode="json") | signed
        columns = {name: values.pop(name, "") for name in _COLUMNS}
        key = key_of(self.stock)
        facts = {name: values[name] for name in ("mp", "name", "year") if name in values}
        try:
            with transaction() as session:
                session.add(
                    RuleEntry(stock=key, by_id=visitor().id, content=values, files=files, **columns)
                )
                action = _ACTIONS[entry.kind]
                audit.record(
                    session,
                    "adoption",
                    key,
                    action,
                    entry=signed["number"],
                    by=signed["by"],
                    **facts,
                )
        except IntegrityError:
            raise Overtaken from None
        return type(entry).model_validate(dict(entry) | signed)  # type: ignore[return-value]

    def files(self, adoption: Adoption) -> bytes | None:
        kept = select(RuleEntry.files).filter_by(stock=key_of(self.stock), number=adoption.number)
        with transaction(read_only=True) as session:
            return session.scalar(kept)


@dataclass(frozen=True)
class Overview:
    """One stock's record, as an administrator sees it."""

    stock: str  # Its lasting identity, or its folder.
    name: str
    in_force: str  # The rule's name, or else its MP. Empty once it is withdrawn.
    entries: int
    bytes: int


def overviews() -> list[Overview]:
    """Of everybody's stocks. Callers check who may know."""
    sizes = select(RuleEntry.stock, func.count(), func.sum(_BYTES)).group_by(RuleEntry.stock)
    decisions = select(RuleEntry).where(RuleEntry.kind != "advice").order_by(RuleEntry.number)
    with transaction(read_only=True) as session, ownership.seeing_all_stocks():
        rules = {
            row.stock: (row.content["name"] or row.content["mp"]) if row.kind == "adoption" else ""
            for row in session.scalars(decisions)
        }
        return [
            Overview(key, stock_name(key) or "", rules.get(key, ""), count, int(size))
            for key, count, size in session.execute(sizes.order_by(RuleEntry.stock))
        ]


def is_listed(stock: Stock) -> bool:
    return stock.is_bundled or (user_stocks() / stock.id).resolve() == stock.folder


def key_of(stock: Stock) -> str:
    return identity_of(stock.id) if is_listed(stock) else str(stock.folder)


def may_keep(stock: Stock) -> bool:
    """Whether the visitor may read its record, and add to it."""
    return ownership.may_pass_on(stock.id)


def check_keeper(stock: Stock) -> None:
    if not may_keep(stock):
        raise InputError(
            _("This stock is only lent to you by a workshop. Ask its owner to share it.")
        )


def _stored_bytes() -> int:
    """Of the visitor's entries, for all stocks."""
    with transaction(read_only=True) as session:
        return session.scalar(select(func.sum(_BYTES)).where(RuleEntry.by_id == visitor().id)) or 0
