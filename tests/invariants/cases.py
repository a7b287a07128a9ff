"""What the invariants are tested on: every kind of OM, and every rule.

The cases come from the registries, the bundled stocks and some invented ones, so new kinds and
rules are covered unasked.
"""

from functools import cache

import numpy as np
import pytest

import mse_core as mse
from mse_core import specs
from mse_core.catalogue import readable_stocks
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import rules
from mse_core.simulation.execution import project
from tests.core.models.catch_at_age.fitted import fitted
from tests.invariants import invented

SERIES = ("biomass", "f", "tac", "catch")
QUIET = {"process_scale": 0, "observation_scale": 0}


def _cases():
    """The first bundled OM of each kind and each way of stepping a year."""
    found = {}
    for stock in readable_stocks():
        for om, entry in stock.manifest.oms.items():
            if stock.is_bundled and entry.role != "robustness":
                ensemble = Study.of(stock, [om], RunSize(replicates=1, years=1)).lead
                fit = getattr(ensemble.model, "fit", None)
                areas = len(getattr(fit, "areas", None) or ())
                key = ensemble.model.kind, ensemble.outline.is_random, type(fit), areas
                if key not in found or not found[key][2]:
                    found[key] = stock.id, om, ensemble.outline.has_past_indices
    return {key: case[:2] for key, case in found.items()}


BY_AGE = "invented-by-age", "base"  # It stands in for a bundled stock, since none has this kind.
BUNDLED = _cases() | {("catch_at_age", True): BY_AGE}
CASES = [*BUNDLED.values(), *invented.CASES]
RANDOM = [*(case for key, case in BUNDLED.items() if key[1]), *invented.CASES]
each_model = pytest.mark.parametrize("case", CASES, ids="/".join)
each_random_model = pytest.mark.parametrize("case", RANDOM, ids="/".join)


def stock_of(case):
    if case == BY_AGE:
        return fitted("intricate")
    return invented.invented(case[0]) if case in invented.CASES else mse.load_stock(case[0])


def study(case, replicates=60, years=12, seed=1, **changes):
    size = RunSize(replicates=replicates, years=years, seed=seed)
    return Study.of(stock_of(case), [specs.join(case[1], changes)], size)


def run(on, mp, **options):
    return project(on.lead, on.procedure(mp), **options)


def quiet(case, **options):
    return study(case, **applicable(case, QUIET), **options)


def applicable(case, changes):
    return {k: v for k, v in changes.items() if k not in study(case).lead.inapplicable}


@cache
def every_mp(case):
    """Each rule that runs under this OM, and each choice that it offers."""
    variants = [
        specs.join(name, changes)
        for name, rule in rules().items()
        for changes in [{}, *_other_choices(rule)]
    ]
    on = study(case)
    return [
        mp
        for mp in filter(on.can_run, variants)
        if on.procedure(mp).unused().keys().isdisjoint(specs.split(mp)[1])
    ]


def _other_choices(rule):
    """Not those that every rule has, nor those of a template, which its parent has."""
    own = [] if rule.is_template else [s for s in rule.settings().values() if s.choices]
    own = [s for s in own if s.name not in Procedure.settings()]
    slow = "catch_at_age"  # It has tests of its own.
    return [{s.name: c} for s in own for c in s.choices if c not in (s.default, slow)]


def same(first, second, part=np.s_[:]):
    return all(np.array_equal(getattr(first, name)[part], getattr(second, name)) for name in SERIES)


def plus(mp, changes):
    return f"{mp}{',' if ':' in mp else ':'}{changes}"


# For tests that need a whole block of replicates.
each_bundled_random_model = pytest.mark.parametrize(
    "case", [case for case in RANDOM if case not in invented.CASES], ids="/".join
)
each_invented_model = pytest.mark.parametrize("case", invented.CASES, ids="/".join)
each_production_model = pytest.mark.parametrize(
    "case",
    [
        *(case for key, case in BUNDLED.items() if key[0] == "production"),
        *(case for case in invented.CASES if case[1] != "ages"),
    ],
    ids="/".join,
)
