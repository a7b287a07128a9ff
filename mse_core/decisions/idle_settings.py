"""Settings of an MP that were chosen, and that can have no effect."""

from collections.abc import Iterator

from mse_core import specs
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import presets, rule_id, spec_of
from mse_core.stocks.stock import Stock

UNUSED = "setting_unused"


def idle_at_every_stage(procedure: Procedure) -> dict[str, str]:
    """The `unused` settings that no review wakes, each with the reason."""
    later = [stage.unused() for stage in procedure.stages().values()]
    idle = procedure.unused()
    return {name: idle[name] for name in idle if all(name in each for each in later)}


def idle_doubts(procedure: Procedure, stock: Stock) -> Iterator[Doubt]:
    """For an MP whose text is not to hand. What it may have inherited from a preset is let pass."""
    rule, given = type(procedure), procedure.given()
    own = [specs.split(preset.mp) for preset in presets(stock).values()]
    inherited = [texts for name, texts in own if name == rule_id(rule)]
    for name, reason in idle_at_every_stage(procedure).items():
        usual = (specs.read_value(rule, name, texts[name]) for texts in inherited if name in texts)
        if name in given and given[name] not in usual:
            yield no_effect(name, spec_of(procedure), _(reason))


def review_doubts(procedure: Procedure, first_year: int) -> Iterator[Doubt]:
    """What a review changes in vain, for a rule that is adopted for `first_year`."""
    stages = procedure.stages()
    starts, reason = first_year + procedure.hold_years, _("It matters only until the rule starts")
    for year, stage in stages.items():
        # A hold can still be lengthened in the year in which it would end.
        if is_in_time := year <= starts:
            starts = max(year, first_year + stage.hold_years)
        idle = {name: _(why) for name, why in stage.unused().items()}
        for other in (each for since, each in stages.items() if since > year):
            idle = {name: why for name, why in idle.items() if name in other.unused()}
        if year > first_year:
            late = set(stage.only_at_start()) - ({"hold_years"} if is_in_time else set())
            idle |= dict.fromkeys(late, reason)
        for name, value in procedure.reviews[year].items():
            if name in idle and value is not None:
                yield no_effect(f"{name}@{year}", spec_of(procedure), idle[name])


def no_effect(name: str, spec: str, reason: str) -> Doubt:
    words = _('{name} has no effect in "{spec}". {reason}.')
    return Doubt(UNUSED, Gravity.MODERATE, words.format(name=name, spec=spec, reason=reason))
