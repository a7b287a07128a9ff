"""`mse edit`, `mse add-year`, `mse versions`, `mse share` and `mse delete`"""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from sqlalchemy import select
from typer import Argument, Option

from mse_app.access import dependents, own_stocks, ownership, versions
from mse_app.adoption.record import Record
from mse_app.cli import output
from mse_app.cli.options import Output
from mse_app.config import config
from mse_app.exports.record import moment
from mse_app.storage import transaction
from mse_app.storage.hosting import StockOwner
from mse_core import importing, limits
from mse_core.catalogue import stock_by_id
from mse_core.errors import InputError, located
from mse_core.i18n import _, retold
from mse_core.stocks.series import CATCH, MEAN_LENGTH
from mse_core.stocks.stock import Stock

Id = Annotated[str, Argument(metavar="STOCK", help="The id of a stock in your library.")]
_SET = "CHOICE=VALUE, such as resilience=low or blim=0.4, as in `mse import`. May be repeated."


def edit(
    options: Output,
    stock: Id,
    name: Annotated[str | None, Option(help="A new name.")] = None,
    changes: Annotated[list[str] | None, Option("--set", help=_SET)] = None,
    series: Annotated[Path | None, Option(help="A corrected series.csv.")] = None,
    restore: Annotated[bool, Option("--restore", help="Make this version the newest.")] = False,
) -> None:
    """Change a stock in your library. This makes a new version, and keeps the earlier ones."""
    earlier = stock_by_id(stock)
    chosen = _pairs(changes) | ({} if name is None else {"name": name})
    if restore == bool(chosen or series):
        raise InputError(_("Give either --restore, or any of --name, --set and --series."))
    with output.progress_bar() as progress:
        if restore:
            made = own_stocks.restore(earlier, progress)
        else:
            files = importing.with_choices(earlier, chosen, _text(series) if series else "")
            made = own_stocks.revise(earlier, files, own_stocks.edited(earlier, files), progress)
    _print_saved(options, earlier, made)


def add_year(
    options: Output,
    stock: Id,
    catch: Annotated[float, Option(help="The catch in the year after the last.")],
    index: Annotated[list[str] | None, Option(help="NAME=VALUE. May be repeated.")] = None,
    mean_length: Annotated[float | None, Option(help="Of the catch.")] = None,
    tac: Annotated[float | None, Option(help="The TAC in that year.")] = None,
) -> None:
    """Add a year of data to a stock in your library, as a new version, and fit it again."""
    earlier = stock_by_id(stock)
    values = {name: _number(name, text) for name, text in _pairs(index).items()}
    values |= {CATCH: catch} | ({} if mean_length is None else {MEAN_LENGTH: mean_length})
    series, record = earlier.series, Record.of(earlier)
    year, names = (int(series.years[-1]) + 1, {*series.indices, MEAN_LENGTH}) if series else (0, ())
    recorded = {name: value for name, value in record.values_in(year).items() if name in names}
    tac = record.tacs.get(year) if tac is None else tac
    files = importing.with_year(earlier, recorded | values, tac)
    change = _("{year} was added.").format(year=str(year))
    with output.progress_bar() as progress:
        made = own_stocks.revise(earlier, files, change, progress)
    _print_saved(options, earlier, made)


def list_versions(options: Output, stock: Id) -> None:
    """List a stock's versions, what depends on each, and who can see it."""
    found = versions.history(stock)
    if not found:
        stock_by_id(stock)
        raise InputError(_("A bundled stock has no versions."))
    rows: list[dict[str, Any]] = [
        {
            "id": version.id,
            "number": version.number,
            "made_at": version.made_at.isoformat(timespec="seconds"),
            "change": retold(version.change) or _("The stock was added."),
            "shared": ownership.is_shared(version.id),
            "dependents": dependents.dependents([version.id]),
            "lent_to": [loan.words() for loan in dependents.loans([version.id])],
        }
        for version in found
    ]
    if options.as_json:
        output.print_json({"identity": found[0].identity, "newest": found[0].id, "versions": rows})
        return
    for version, row in zip(found, rows, strict=True):
        title = _("Version {number}").format(number=version.number)
        print(f"{title}  {version.id}  {moment(version.made_at)}  {row['change']}")
        shared = [_("Every member can see it.")] * row["shared"]
        for line in (*shared, *row["dependents"]):
            print(f"  - {line}")


def share(
    options: Output,
    stock: Id,
    stop: Annotated[bool, Option("--stop", help="Stop sharing it.")] = False,
) -> None:
    """Let every member of a hosted server see a stock in its library."""
    own_stocks.share(stock_by_id(stock), not stop)
    if options.as_json:
        output.print_json({"stock": stock, "shared": not stop})
    else:
        print(_("It is no longer shared.") if stop else _("Every member can see it."))


def delete(
    options: Output,
    stock: Id,
    only: Annotated[bool, Option("--only-this-version", help="Keep its other versions.")] = False,
    yes: Annotated[bool, Option("--yes", help="Delete it. Otherwise, say what would go.")] = False,
) -> None:
    """Delete a stock in your library for good, with its versions, refits and uploads."""
    ids = [version.id for version in own_stocks.deletable(stock, whole=not only)]
    lines = dependents.dependents(ids)
    needs = [_("These depend on it, and will stop opening:"), *(f"- {line}" for line in lines)]
    if not yes:
        asking = _("Nothing was deleted. Add --yes to delete {ids} for good.")
        raise InputError("\n".join([asking.format(ids=", ".join(ids)), *(needs if lines else ())]))
    own_stocks.delete(stock, whole=not only)
    if options.as_json:
        output.print_json({"deleted": ids, "dependents": lines})
    else:
        print(
            _("“{name}” was deleted.").format(name=", ".join(ids)), *needs * bool(lines), sep="\n"
        )


@dataclass(frozen=True)
class Shelving:
    """The options of `mse import` that say how a stock enters the library."""

    version_of: Annotated[
        str | None, Option(metavar="STOCK", help="Add it as the next version of this stock.")
    ] = None
    share: Annotated[
        bool | None,
        Option(help="Let every member of a server see it.  [default: if this is a hosted one]"),
    ] = None

    @property
    def is_asked(self) -> bool:
        return self.version_of is not None or self.share is not None

    def add(self, files: importing.Files) -> Stock:
        """On a hosted server the command line is nobody, so a private stock would be nobody's."""
        is_shared = self.share
        if self.version_of is None:
            stock = own_stocks.store(files)
            # One that a member has added already stays as private as they keep it.
            if is_shared is None and config().is_hosted and not ownership.owners([stock.id]):
                is_shared = True
        else:
            earlier, change = stock_by_id(self.version_of), _("It was made afresh from files.")
            with output.progress_bar() as progress:
                stock = own_stocks.revise(earlier, files, change, progress)
        if is_shared is not None:
            own_stocks.share(stock, is_shared)
        if ownership.is_shared(stock.id):
            print(_("Every member can see it."), file=sys.stderr)
        elif self.version_of is None and (config().is_hosted or _has_members()):
            words = _("It is not shared with this server's members. To share it: mse share {stock}")
            print(words.format(stock=stock.id), file=sys.stderr)
        return stock


def _has_members() -> bool:
    """The shell may lack the server's variables, but its database shows that it is hosted."""
    theirs = select(StockOwner.stock).where(StockOwner.owner_id != ownership.MACHINE).limit(1)
    with transaction(read_only=True) as session:
        return session.scalar(theirs) is not None


def _print_saved(options: Output, earlier: Stock, made: Stock) -> None:
    version = next(version for version in versions.history(made.id) if version.id == made.id)
    if options.as_json:
        output.print_json(
            {"stock": made.id, "identity": version.identity, "number": version.number}
        )
    elif made.id == earlier.id:
        print(_("Nothing was changed."))
    else:
        said = _("Saved as version {number}. Next: mse run {stock}")
        print(said.format(number=version.number, stock=made.id))


def _pairs(texts: list[str] | None) -> dict[str, str]:
    for text in texts or []:
        if "=" not in text:
            raise InputError(_('"{text}" should have the form NAME=VALUE.').format(text=text))
    return dict(text.partition("=")[::2] for text in texts or [])


def _number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        with located(name):
            raise InputError(_('"{text}" is not a number.').format(text=text[:40])) from None


def _text(path: Path) -> str:
    limits.check(_("Bytes"), path.stat().st_size, limits.UPLOAD_BYTES)
    if not (text := path.read_text("utf-8-sig", errors="replace")).strip():
        raise InputError(_("{path} is empty.").format(path=path))
    return text
