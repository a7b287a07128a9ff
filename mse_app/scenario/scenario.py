"""The scenario that every page shares, read from the URL.

    stock=ID            om=NAME             om.SETTING=VALUE    weight.OM=NUMBER
    mp=NAME             mp.SETTING=VALUE    pin=MP (repeated)   goal=OBJECTIVE (repeated)
    replicates=N        years=N             seed=N

What is left out is the stock's own choice. A bad value is set aside, with a message under its
key in `problems`, and the rest still holds.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from mse_app.config import config
from mse_app.scenario.candidates import PINNED_COLOURS, Candidate, describe, unnamed
from mse_app.scenario.query import Changes, Query
from mse_core import specs
from mse_core.catalogue import bundled_stocks, stock_by_id
from mse_core.decisions.scoring.objectives import Objective, parse_objective, stock_objectives
from mse_core.decisions.study import Study
from mse_core.errors import InputError, on_a_page
from mse_core.i18n import _
from mse_core.models.choose import default_models
from mse_core.models.ensemble import RunSize
from mse_core.procedures.procedure import Lagged
from mse_core.procedures.registry import NO_FISHING, default_procedures
from mse_core.simulation.full_runs import FUTURES, is_full

T = TypeVar("T")

KEYS = ("stock", "om", "weight", "mp", "pin", "goal", *RunSize.settings())
# What is asked and typed on Advice, which a saved scenario keeps too.
ADVICE_KEYS = (
    "adopt",
    "trial",
    "adopted",
    "last_tac",
    "tac_year",
    "coverage",
    "catch_tolerance",
    "assessed",
)
NEW_DATA = "new"
MOST_OBJECTIVES = 12
MOST_FULL_FUTURES = 1000
AGREED = "goal.agreed"  # A room has locked them, so they are no examples. Any edit clears it.
STOCKS_OWN = "*"  # As `om`, the reference OMs pooled: a menu cannot offer an empty value.


class Scenario:
    def __init__(self, query: Query) -> None:
        self.query = query
        self.problems: dict[str, str] = {}
        self.stock = stock_by_id(query.get("stock")) if "stock" in query else bundled_stocks()[0]
        self.om, self.om_changes, self.study = self._read_study()
        self.pinned = self._read_pinned()
        self.mp, self.mp_changes, self.current = self._read_current()
        self.objectives = self._read_objectives()
        self._size_for_rules()

    def with_rule_of(self, query: Query) -> "Scenario":
        """For a query that differs from this one's only in the rule's settings."""
        if query is self.query:
            return self
        if is_full(self.current.procedure):  # The run's size may rest on it.
            return Scenario(query)
        moved = copy(self)
        vars(moved).pop("candidates", None)
        moved.query = query
        moved.problems = {k: v for k, v in self.problems.items() if k.partition(".")[0] != "mp"}
        moved.mp, moved.mp_changes, moved.current = moved._read_current()
        moved._size_for_rules()
        return moved

    @property
    def full_futures(self) -> int:
        """How many a full run has: fewer than other runs, unless the link asks for up to 1,000."""
        count = self.study.size.replicates
        is_chosen = "replicates" in self.query and count <= MOST_FULL_FUTURES
        return count if is_chosen else min(count, FUTURES)

    @cached_property
    def candidates(self) -> list[Candidate]:
        """The pinned MPs, then the one on the sliders if it is not among them."""
        is_pinned = any(pinned.procedure == self.current.procedure for pinned in self.pinned)
        return self.pinned if is_pinned else [*self.pinned, self.current]

    def pinning(self, *added: str, removed: int | None = None) -> Changes:
        """The edit that pins these MPs. An unpinned slot stays, so that colours do not shift."""
        slots = [""] * len(PINNED_COLOURS)
        for pinned in self.pinned:
            if pinned.slot is not None and pinned.slot != removed:
                slots[pinned.slot] = pinned.spec
        for spec in added:
            if "" not in slots:
                message = _("At most {count} rules can be pinned. Unpin one first.")
                raise InputError(message.format(count=len(slots)))
            slots[slots.index("")] = spec
        while len(slots) > 1 and not slots[-1]:
            slots.pop()
        return {"pin": slots}

    def renaming(self, pinned: Candidate, spec: str) -> Changes:
        """The edit that puts `spec` in a pinned MP's place, with its letter and colour."""
        slots = self.pinning()["pin"] or ()
        return {"pin": [spec if slot == pinned.slot else old for slot, old in enumerate(slots)]}

    def setting_rule(self, changes: dict[str, str]) -> Changes:
        """The edit that gives the rule on the sliders only these changes, if it can run."""
        spec = specs.join(self.mp, changes)
        return self._candidate(spec, None).on_sliders

    def _size_for_rules(self) -> None:
        """All the rules meet the same futures, so one that needs a full run sets their number."""
        count, rules = self.full_futures, (self.current, *self.pinned)
        if count < self.study.size.replicates and any(is_full(rule.procedure) for rule in rules):
            self.study = self.study.resized(replicates=count)
            if "replicates" in self.query:
                message = _(
                    "A full run has at most {most:,} futures here, so {count} are used. The "
                    "command line takes larger runs."
                )
                self.problems["replicates"] = message.format(most=MOST_FULL_FUTURES, count=count)

    def _read_study(self) -> tuple[str, dict[str, str], Study]:
        def study(om: str, changes: dict[str, str], size: RunSize) -> Study:
            names = [om] if om else default_models(self.stock)
            return Study.of(self.stock, [specs.join(name, changes) for name in names], size)

        def affordable(sizes: dict[str, str]) -> Study:
            return _within_limits(study(om, changes, RunSize.of(self.stock, **sizes)))

        # One year, since a changed OM may not reach as far as the stock's usual run.
        brief = RunSize.of(self.stock, years=1)
        om, changes = self._read_spec("om", "", lambda om, changes: study(om, changes, brief))
        sizes = {name: self.query.get(name) for name in RunSize.settings() if name in self.query}
        most = study(om, changes, brief).lead.outline.most_years
        usual = {"years": str(min(most, self.stock.manifest.projection.years))} if most else {}
        sizes = self._sound("", sizes, lambda kept: affordable(usual | kept))
        unweighted = affordable(usual | sizes)

        def weighted(texts: dict[str, str]) -> Study:
            weights = {specs.join(om, changes): _number(om, text) for om, text in texts.items()}
            return Study.of(self.stock, list(unweighted.ensembles), unweighted.size, weights)

        weights = self._sound("weight.", {} if om else self.query.under("weight"), weighted)
        return om, changes, weighted(weights) if weights else unweighted

    def _read_pinned(self) -> list[Candidate]:
        if "pin" in self.query:
            listed = self.query.all("pin")
        else:
            listed = [mp for mp in default_procedures(self.stock) if self.study.can_run(mp)]
            del listed[len(PINNED_COLOURS) :]
        pinned = []
        for slot, spec in enumerate(listed[: len(PINNED_COLOURS) + 1]):
            if slot == len(PINNED_COLOURS):
                self.problems["pin"] = _("At most {count} rules can be pinned.").format(count=slot)
            elif spec and (found := self._attempt(f"pin.{slot}", self._candidate, spec, slot)):
                pinned.append(found)
        return pinned

    def _read_current(self) -> tuple[str, dict[str, str], Candidate]:
        usable = [mp for mp in default_procedures(self.stock) if self.study.can_run(mp)]
        responsive = [mp for mp in usable if isinstance(self.study.procedure(mp), Lagged)]
        usual = (responsive or usable or [NO_FISHING])[0]
        name, changes = self._read_spec(
            "mp", usual, lambda name, changes: self.study.procedure(specs.join(name, changes))
        )
        current = self._candidate(specs.join(name, changes), None)
        # A name stays with the rule that was pinned under it.
        namesakes = [p.procedure for p in self.pinned if p.label == current.label]
        if "name" in changes and namesakes and current.procedure not in namesakes:
            current = replace(current, label=_("{rule} (changed)").format(rule=current.label))
        return name, changes, current

    def _read_objectives(self) -> list[Objective]:
        own = stock_objectives(self.stock)
        if "goal" not in self.query:
            return own
        texts = [text for text in self.query.all("goal") if text]
        if len(texts) > MOST_OBJECTIVES:
            message = _("Only the first {count} objectives are used.")
            self.problems["goal"] = message.format(count=MOST_OBJECTIVES)
        if AGREED in self.query:
            own = [replace(objective, is_example=False) for objective in own]
        named = {str(objective): objective for objective in own}
        found = [
            self._attempt(f"goal.{position}", parse_objective, text)
            for position, text in enumerate(texts[:MOST_OBJECTIVES])
        ]
        return [named.get(str(objective), objective) for objective in found if objective]

    def _candidate(self, spec: str, slot: int | None) -> Candidate:
        procedure = unnamed(self.study.procedure(spec))
        return Candidate(spec, procedure, describe(self.stock, spec), slot)

    def _read_spec(
        self, key: str, usual: str, build: Callable[[str, dict[str, str]], object]
    ) -> tuple[str, dict[str, str]]:
        """A name and its changes, whether written `mp=SlpI:gain=2` or `mp=SlpI&mp.gain=2`."""
        text = self.query.get(key).replace(STOCKS_OWN, "") or usual
        name, changes = self._attempt(key, specs.split, text) or (text.partition(":")[0], {})
        own = {k: text for k, text in self.query.under(key).items() if text.strip() or k != "name"}
        earlier = dict(self.problems)
        kept = self._sound(f"{key}.", changes | own, lambda kept: build(name, kept))
        if kept or name == usual:  # Some rules run on a stock only with a setting changed.
            return name, kept
        of_changes, self.problems = self.problems, earlier
        if self._attempt(key, build, name, {}):
            self.problems = of_changes
            return name, {}
        return usual, self._sound(f"{key}.", own, lambda kept: build(usual, kept))

    def _sound(
        self, prefix: str, values: dict[str, str], build: Callable[[dict[str, str]], object]
    ) -> dict[str, str]:
        """Those of `values` with which `build` works."""
        kept = dict(list(values.items())[:60])
        while kept:
            try:
                build(kept)
                break
            except InputError as error:
                culprit = _culprit(error, kept, build)
                self.problems[prefix + culprit] = error.problem if on_a_page.get() else str(error)
                del kept[culprit]
        return kept

    def _attempt(self, key: str, read: Callable[..., T], *arguments: object) -> T | None:
        try:
            return read(*arguments)
        except InputError as error:
            self.problems[key] = str(error)
            return None


def _culprit(
    error: InputError, values: dict[str, str], build: Callable[[dict[str, str]], object]
) -> str:
    """The key that the error names; if it names none, or one with reviews, the first to fail."""
    named = [key for key in values if key.partition("@")[0] == error.setting]
    if len(named) == 1:
        return named[0]
    tried = {key: text for key, text in values.items() if named and key not in named}
    for name in sorted(named) or values:
        tried[name] = values[name]
        try:
            build(tried)
        except InputError:
            break
    return name


def _number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        message = _('The weight of "{name}" must be a number, not "{text}".')
        raise InputError(message.format(name=name, text=text[:80]), name) from None


def most_replicates(study: Study) -> int:
    """What this server allows."""
    limits = config()
    each = study.size.years * len(study.ensembles)
    return min(limits.max_replicates, limits.max_simulated_years // each)


def _within_limits(study: Study) -> Study:
    if study.lead.replicates > (most := most_replicates(study)):
        message = _(
            "{name} must be at most {most:,} for a run of {years} years on this server. "
            "The command line takes larger runs."
        )
        facts = {"name": RunSize.called("replicates"), "most": most, "years": study.size.years}
        raise InputError(message.format(**facts), "replicates")
    return study


def sound(scenario: Scenario) -> Scenario:
    """A page sets a bad setting aside and says so. What is stored must have none."""
    for problem in scenario.problems.values():
        raise InputError(problem)
    return scenario
