"""`mse admin`. SQLAlchemy is slow to import, so each command does that itself."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from mse_app.cli import output
from mse_app.cli.options import Output, with_option_groups
from mse_core.errors import InputError
from mse_core.files import home
from mse_core.i18n import _

if TYPE_CHECKING:
    from mse_app.access.holdings import Holding

_WHAT = (
    "A stock's id, a room's or a scenario's code, or a refit's key. Or a person, for all theirs."
)
What = Annotated[str, Argument(metavar="WHAT", help=_WHAT)]
Owner = Annotated[str | None, Option(help="Whose, where two people added the same stock.")]

app = Typer(help="List, hand over and delete what users have stored.", no_args_is_help=True)


@app.callback()
def _check_folder() -> None:
    if not home().is_dir():
        message = _("The data folder {folder} does not exist. Check MSE_HOME.")
        raise InputError(message.format(folder=home()))


@app.command("list")
@with_option_groups
def list_holdings(options: Output) -> None:
    """List what is stored, with its size and its owner."""
    from mse_app.access import holdings
    from mse_app.adoption.record import overviews

    records = overviews()
    stored, names = holdings.holdings(), holdings.names()
    used: dict[str, int] = {}
    for each in stored:
        used[each.owner] = used.get(each.owner, 0) + each.bytes
    if options.as_json:
        rows = [asdict(each) | {"owner_name": names.get(each.owner, "")} for each in stored]
        people = [
            {"id": who, "name": names.get(who, ""), "bytes": used[who]} for who in used if who
        ]
        lists = {
            f"{kind}s": [row for row in rows if row["kind"] == kind] for kind in holdings.KINDS
        }
        output.print_json(lists | {"people": people, "records": [*map(asdict, records)]})
        return
    output.print_table(
        _("Stored in {folder}").format(folder=home()),
        ["", "id", _("Name"), _("Owner"), "kB"],
        [
            [e.kind, e.id, e.name, names.get(e.owner, e.owner), f"{e.bytes / 1e3:,.1f}"]
            for e in stored
        ],
        text_columns=4,
    )
    if records:
        output.print_table(
            _("Records of adopted rules"),
            ["id", _("Name"), _("The rule in force"), _("Entries"), "kB"],
            [
                [e.stock, e.name, e.in_force, str(e.entries), f"{e.bytes / 1e3:,.1f}"]
                for e in records
            ],
            text_columns=3,
        )
    rows_of_people = [[names.get(who, ""), who, f"{used[who] / 1e6:,.1f}"] for who in used if who]
    output.print_table(_("People"), [_("Name"), "id", "MB"], rows_of_people, text_columns=2)


@app.command()
@with_option_groups
def give(
    options: Output,
    what: What,
    to: Annotated[str, Option(help="A single-sign-on name, or a person's id.")],
    owner: Owner = None,
) -> None:
    """Hand something over, or all that one person has."""
    from mse_app.access import administration

    administration.give(things := _find(what, owner), person := administration.person(to))
    if options.as_json:
        output.print_json({"given": [thing.id for thing in things], "to": person})
    else:
        print(_("Handed over: {things}.").format(things=", ".join(thing.id for thing in things)))


@app.command()
@with_option_groups
def delete(
    options: Output,
    what: What,
    owner: Owner = None,
    yes: Annotated[bool, Option("--yes", help="Delete it. Otherwise, say what would go.")] = False,
) -> None:
    """Delete something for good, or all that one person has."""
    from mse_app.access import administration

    things = _find(what, owner)
    ids, lines = ", ".join(thing.id for thing in things), administration.needs(things)
    if not yes:
        asking = _("Nothing was deleted. Add --yes to delete {ids} for good.").format(ids=ids)
        needs = [_("These depend on it, and will stop opening:"), *(f"- {line}" for line in lines)]
        raise InputError("\n".join([asking, *(needs if lines else ())]))
    for thing in things:
        administration.delete(thing)
    if options.as_json:
        output.print_json({"deleted": [thing.id for thing in things], "dependents": lines})
    else:
        print(_("“{name}” was deleted.").format(name=ids))


@app.command()
@with_option_groups
def log(
    options: Output,
    subject: Annotated[str | None, Argument(help="Only this stock's id, or this code.")] = None,
) -> None:
    """Print the audit log, oldest first."""
    from mse_app.access import audit

    keys = ("actor_id", "actor_name", "kind", "subject", "action", "details")
    entries = [
        {"at": f"{entry.at:%Y-%m-%dT%H:%M:%SZ}"} | {key: getattr(entry, key) for key in keys}
        for entry in audit.entries(subject)
    ]
    if options.as_json:
        output.print_json({"entries": entries})
        return
    for e in entries:
        print(e["at"], e["actor_name"] or e["actor_id"], *(e[key] for key in keys[2:]), sep="  ")


def _find(what: str, owner: str | None) -> "list[Holding]":
    from mse_app.access import administration

    return administration.find(what, owner and administration.person(owner))
