"""Settings, each declared once. Parsing, checks, sliders and the docs all read the declaration."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from mse_core import numbers
from mse_core.errors import InputError, on_a_page, unknown
from mse_core.i18n import N_, _, conventions

STOCK_UNIT = "{stock unit}"
BIOMASS_UNIT = "{biomass unit}"  # The same, unless the stock's assessment counts eggs or the like.
AMOUNTS = (STOCK_UNIT, BIOMASS_UNIT)
# The units of shares, and what a page shows for each, where 0.15 is typed and read as 15.
_AS_PERCENT = {"fraction": "%", "fraction a year": N_("% a year")}

Interval = tuple[float, float]
Names = tuple[str, ...]
Numbers = tuple[float, ...]  # Each is a setting too: the second of `at` is `at_2`.
Kind = Literal[
    "number", "integer", "flag", "choice", "interval", "names", "numbers", "text", "other"
]
_KINDS: dict[Any, Kind] = {
    float: "number",
    int: "integer",
    bool: "flag",
    Interval: "interval",
    Names: "names",
    Numbers: "numbers",
    str: "text",
}


def setting(
    default: Any,
    *,
    help: str,
    label: str = "",
    range: tuple[float, float] | None = None,
    limits: tuple[float | None, float | None] | None = None,
    unit: str = "",
    group: str = "",
    choice_labels: Mapping[str, str] | None = None,
) -> Any:
    """Declare a setting.

    `range` is what a slider or a search covers; in STOCK_UNIT, it is in shares of the stock's
    catch scale. `limits` is what is accepted: by default, anything from the range's low end up.
    """
    limits = limits or (range[0] if range else None, None)
    extra: Any = {"range": range, "limits": limits, "unit": unit, "group": group}
    extra["choice_labels"] = choice_labels or {}
    return Field(default, title=label, description=help, json_schema_extra=extra)


def setting_like(owner: "type[Settings]", name: str, **changes: Any) -> Any:
    """Declare a setting as `owner` declares `name`, but for these arguments of `setting`."""
    declared = owner.settings()[name]
    shared = "default", "help", "label", "range", "limits", "unit", "group", "choice_labels"
    return setting(**{part: getattr(declared, part) for part in shared} | changes)


class CatchOnly(str):
    """The unit of a stock whose spawners are not weighed. It reads as any other."""

    __slots__ = ()


def unit_words(declared: str, stock_unit: str) -> str:
    """A declared unit as it is shown, for a stock with this unit."""
    if declared == BIOMASS_UNIT and isinstance(stock_unit, CatchOnly):
        return _("spawning output")
    return str(stock_unit) if declared in AMOUNTS else declared and _(declared)


@dataclass(frozen=True)
class Setting:
    """A declaration, as controls and listings read it."""

    name: str
    label: str
    help: str
    kind: Kind
    default: Any
    optional: bool
    choices: Names
    range: tuple[float, float] | None
    limits: tuple[float | None, float | None]
    unit: str
    group: str
    choice_labels: Mapping[str, str]  # For choices whose names are not plain words.

    def choice_label(self, choice: str) -> str:
        return _(self.choice_labels.get(choice) or name_in_words(choice))

    @property
    def is_share(self) -> bool:
        return self.unit in _AS_PERCENT

    @property
    def called(self) -> str:
        """What an error calls it."""
        return _("“{label}”").format(label=_(self.label)) if on_a_page.get() else self.name

    def shown_unit(self, stock_unit: str) -> str:
        """Its unit on a page."""
        return unit_words(_AS_PERCENT.get(self.unit, self.unit), stock_unit)

    def written(self, value: float) -> str:
        """A value in an error, as it would have been typed."""
        value = min(max(value, -1e300), 1e300)  # Huge integers.
        if self.is_share and on_a_page.get():
            return numbers.formatted(100 * value, ",.10g") + conventions().percent
        return numbers.formatted(value, ",.10g")

    def span(self, catch_scale: float) -> tuple[float, float]:
        """The range of a slider or a search, for a stock with this catch scale."""
        if self.range is None:
            message = _("{name} has no range of numbers to vary.")
            raise InputError(message.format(name=self.called), self.name)
        scale = catch_scale if self.unit in AMOUNTS else 1
        return self.range[0] * scale, self.range[1] * scale

    def check(self, value: Any) -> None:
        if self.kind == "numbers":
            for each in value or ():
                replace(self, kind="number").check(each)
        if value is None or self.kind not in ("number", "integer", "interval"):
            return
        low, high = self.limits
        first, last = value if self.kind == "interval" else (value, value)
        if first > last and on_a_page.get():
            problem = _("{name} is reversed: put the low end first.").format(name=self.called)
        elif first > last:
            words = _("{name} is reversed: write {last:g}..{first:g}, the low end first.")
            problem = words.format(name=self.name, first=first, last=last)
        elif low is not None and first < low:
            problem = self._beyond(_("{name} must be at least {bound}, not {value}."), low, first)
        elif high is not None and last > high:
            problem = self._beyond(_("{name} must be at most {bound}, not {value}."), high, last)
        else:
            return
        raise InputError(problem, self.name)

    def _beyond(self, words: str, bound: float, value: float) -> str:
        return words.format(name=self.called, bound=self.written(bound), value=self.written(value))


class Settings(BaseModel):
    """A frozen, validated group of values in which an unknown name is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def settings(cls) -> dict[str, Setting]:
        """The fields that were declared with `setting`."""
        return _declarations(cls)

    @classmethod
    def called(cls, name: str) -> str:
        """What an error calls a setting: its label on a page, and elsewhere its name."""
        return cls.settings()[name].called

    @classmethod
    def list_of(cls, name: str) -> str | None:
        """The list of numbers in which `name` is a place: `at` for `at_2`."""
        whole, _bar, place = name.rpartition("_")
        declared = cls.settings().get(whole)
        is_place = place.isdecimal() and len(place) < 4 and name not in cls.model_fields
        return whole if is_place and declared and declared.kind == "numbers" else None

    def declarations(self) -> dict[str, Setting]:
        """`settings`, as they apply to these values, with one for each number of a list."""
        declared = dict(self.settings())
        for whole, each in self.settings().items():
            listed = getattr(self, whole) if each.kind == "numbers" else None
            for place, value in enumerate(listed or (), 1):
                name, words = f"{whole}_{place}", _("{label} (point {number})")
                label = words.format(label=_(each.label), number=place)
                declared[name] = replace(each, name=name, label=label, kind="number", default=value)
        return declared

    def search_span(self, name: str, catch_scale: float) -> Interval:
        """What a search over one of the `declarations` covers, unless it is told otherwise."""
        return self.declarations()[name].span(catch_scale)

    def value_of(self, name: str) -> Any:
        """The value of any of the `declarations`."""
        whole = self.list_of(name)
        return getattr(self, whole)[_place(name)] if whole else getattr(self, name)

    @classmethod
    def prepared(cls, values: Mapping[str, Any]) -> Mapping[str, Any]:
        """What is validated: `values`, with single numbers put in their lists."""
        merged = dict(values)
        for name in values:
            if whole := cls.list_of(str(name)):
                listed = list(merged.get(whole, cls.settings()[whole].default) or ())
                if not 0 <= _place(name) < len(listed):
                    valid = [f"{whole}_{place + 1}" for place in range(len(listed))]
                    raise unknown(_("setting"), name, valid)
                listed[_place(name)] = merged.pop(name)
                merged[whole] = tuple(listed)
        return merged

    @classmethod
    def build(cls, values: Mapping[str, Any]) -> Self:
        """An instance, or an InputError that names what is wrong."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise _plain(error, cls.settings()) from None

    def changed(self, changes: Mapping[str, Any]) -> Self:
        return self.build({**self.given(), **changes})

    def given(self) -> dict[str, Any]:
        """The values that differ from their defaults."""
        defaults = _defaults(type(self))
        return {name: value for name, value in vars(self).items() if value != defaults[name]}

    def unused(self) -> dict[str, str]:
        """Settings that the other values leave with no effect, each with the reason."""
        return {}

    @model_validator(mode="before")
    @classmethod
    def _names_are_known(cls, values: Any) -> Any:
        """Here and not in `build`, so that a typo in a nested table gets its nearest name too."""
        if isinstance(values, Mapping) and cls.model_config["extra"] == "forbid":
            values = cls.prepared(values)
            for name in values:
                if name not in cls.model_fields:
                    raise unknown(_("setting"), str(name), cls.model_fields)
        return values

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        for name, declared in self.settings().items():
            declared.check(getattr(self, name))
        return self


def _place(name: str) -> int:
    return int(name.rpartition("_")[2]) - 1


def name_in_words(name: str) -> str:
    """What is shown, and translated, for a name that has no label."""
    return name.replace("_", " ").capitalize()


@cache
def _defaults(owner: type[Settings]) -> dict[str, Any]:
    # Cached, because pydantic inspects a factory's signature at every call.
    fields = owner.model_fields
    return {name: each.get_default(call_default_factory=True) for name, each in fields.items()}


@cache
def _declarations(owner: type[Settings]) -> dict[str, Setting]:
    declared = {}
    for name, field in owner.model_fields.items():
        extra: Any = field.json_schema_extra
        if not isinstance(extra, dict):
            continue
        is_union = get_origin(field.annotation) in (Union, UnionType)
        options = get_args(field.annotation) if is_union else (field.annotation,)
        is_choice = get_origin(options[0]) is Literal
        declared[name] = Setting(
            name=name,
            label=field.title or name_in_words(name),
            help=field.description or "",
            kind="choice" if is_choice else _KINDS.get(options[0], "other"),
            default=field.default,
            optional=NoneType in options,
            choices=get_args(options[0]) if is_choice else (),
            **extra,
        )
    return declared


_PROBLEMS = {
    "float": N_('{place} must be a number, not "{value}".'),
    "finite": N_('{place} must be a finite number, not "{value}".'),
    "int": N_('{place} must be a whole number, not "{value}".'),
    "bool": N_('{place} must be true or false, not "{value}".'),
    "literal": N_('{place} must be {expected}, not "{value}".'),
    "missing": N_("{place} is missing."),
}


def _plain(error: ValidationError, declared: Mapping[str, Setting]) -> InputError:
    """pydantic's first complaint, in the product's words."""
    first = error.errors()[0]
    place = ".".join(map(str, first["loc"]))
    name = str(first["loc"][0]) if place else None
    if name and name in declared and on_a_page.get():
        place = declared[name].called
    context = first.get("ctx", {})
    if isinstance(cause := context.get("error"), InputError):
        return InputError(f"{place}: {cause}", name) if place else cause
    if template := _PROBLEMS.get(first["type"].split("_")[0]):
        facts = {"place": place, "value": str(first["input"])[:80]}
        return InputError(_(template).format(expected=context.get("expected"), **facts), name)
    return InputError(f"{place}: {first['msg']}.", name)
