"""Whether an OM that is meant to test an MP can touch it at all."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from mse_core import specs
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.choose import model_entry
from mse_core.procedures.procedure import Procedure
from mse_core.simulation.trajectories import Trajectories

NOT_TESTED = "not_tested"
COMPARED = 200  # A short run is the start of a long one, so these few futures can be compared.


def trial_doubts(study: Study, om: str, procedure: Procedure, run: Trajectories) -> Iterator[Doubt]:
    """A trial that leaves every future as it was, to the last bit, has tested nothing."""
    if (original := original_of(study, om)) is None:
        return
    count = min(run.replicates, COMPARED)
    with suppress(InputError):  # The MP may need what only the trial has.
        plain = Study.of(study.stock, [original], study.size.changed({"replicates": count}))
        (before,) = plain.pool(plain.procedure(procedure), workers=1).runs
        series = ("b_bmsy", "f_fmsy", "tac", "catch")
        if all(np.array_equal(getattr(run, s)[:, :count], getattr(before, s)) for s in series):
            words = _("What this model changes never reaches the rule, so it is no test of it.")
            advice = _("Do not count it as a pass.")
            yield Doubt(NOT_TESTED, Gravity.MODERATE, words, advice)


def original_of(study: Study, om: str) -> str | None:
    """The OM from which this one departs."""
    entry, (name, changes) = model_entry(study.stock, om), specs.split(om)
    if entry.role == "robustness" and entry.like:
        return specs.join(changes.pop("like", entry.like), changes)
    return name if changes else None
