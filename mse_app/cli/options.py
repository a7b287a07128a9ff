"""Arguments and options that several commands share."""

import os
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, CallbackParam, Context, Option

from mse_core.compute.workers import offload_to
from mse_core.errors import InputError, look_up
from mse_core.i18n import ENGLISH, LANGUAGES, _, language


def only_once(option: CallbackParam, values: list[str] | None) -> list[str] | None:
    """For an option that other commands let repeat. Typer would silently keep the last."""
    if values and len(values) > 1:
        raise InputError(_("{name} is given twice.").format(name=option.opts[0]))
    return values


Subject = Annotated[
    str, Argument(metavar="STOCK", help="A stock's id, its folder, or a scenario file.")
]
Oms = Annotated[
    list[str] | None,
    Option("--om", help="An operating model, such as base:implementation_sd=0.2. May be repeated."),
]
Mps = Annotated[
    list[str] | None,
    Option("--mp", help="A preset or a rule, such as index_slope:gain=0.4. May be repeated."),
]
_REPLICATES = "How many futures.  [default: the stock's]"
_SEED = "The same seed repeats the same luck.  [default: 1]"
_MP = "A preset or a rule, such as index_slope:gain=0.4.  [default: the scenario's]"
Yield = Annotated[str, Option("--yield", help="The figure to gain, such as mean_tac.median.")]
Mp = Annotated[list[str] | None, Option(help=_MP, callback=only_once)]


def _speak(code: str | None) -> None:
    if code is not None:
        look_up(_("language"), code, LANGUAGES)
        language.set(code)


def _keep_to_english(as_json: bool) -> bool:
    """Programs read JSON, so it is the same in every language."""
    _speak(ENGLISH if as_json else None)
    return as_json


def _offload(context: Context, address: str | None) -> None:
    if address is not None:
        offload_to(address, above=0)
        context.call_on_close(lambda: offload_to(""))


_SCHEDULER = "Do the work on the Dask cluster at this address, such as tcp://HOST:8786."
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help=_SCHEDULER, callback=_offload)]
_JSON = "Print one JSON document, and nothing else."
AsJson = Annotated[bool, Option("--json", help=_JSON, callback=_keep_to_english)]
_LANGUAGE = "The language of results and reports. Translations are machine-made."
Language = Annotated[
    str | None,
    Option(
        "--language", metavar="|".join(LANGUAGES), help=_LANGUAGE, callback=_speak, is_eager=True
    ),
]


@dataclass(frozen=True)
class Output:
    """`language` acts by itself, as it is read."""

    as_json: AsJson = False
    language: Language = None


@dataclass(frozen=True, kw_only=True)
class Futures(Output):
    """Which futures to simulate."""

    stock: Subject
    om: Oms = None
    replicates: Annotated[int | None, Option(help=_REPLICATES)] = None
    seed: Annotated[int | None, Option(help=_SEED)] = None


@dataclass(frozen=True, kw_only=True)
class Trial(Futures):
    """The same, with how far ahead and on which machines."""

    years: Annotated[int | None, Option(help="How far ahead.  [default: the stock's]")] = None
    scheduler: Scheduler = None


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each field of a parameter that is a dataclass as a parameter of its own."""
    declared = signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in declared.items() if is_dataclass(p.annotation)
    }

    @wraps(command)
    def regrouped(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        command(**values)

    own = [parameter for name, parameter in declared.items() if name not in groups]
    shared = [p for group in groups.values() for p in signature(group).parameters.values()]
    shared.sort(key=lambda parameter: parameter.name in signature(Output).parameters)
    flat = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in (*own, *shared)]
    regrouped.__signature__ = Signature(flat)  # type: ignore[attr-defined]
    regrouped.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return regrouped


def check_writable(path: Path) -> None:
    """Fail before the work, rather than after it."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(_("{path} is not a file in a folder that exists.").format(path=path))
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(_("{path} cannot be written: no permission.").format(path=path))
