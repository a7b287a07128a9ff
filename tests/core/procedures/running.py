"""A rule on a small record, through the Manager that the simulations use."""

from types import SimpleNamespace

import numpy as np

import mse_core as mse
from mse_core.models.block import Outline, Record, Reference
from mse_core.procedures.manager import Manager
from mse_core.procedures.registry import choose_procedure

FIRST = 2000
FLAT = [1.0] * 10


def procedure(spec):
    return choose_procedure(mse.load_stock("plaice-3lno"), spec)


def managing(spec, past=FLAT, years=1, last_tac=100.0, catch=80.0, first=FIRST):
    """A traced Manager of one replicate, with one survey that ends in the year before `first`."""
    indices = np.array(past, float)[:, None, None]
    catches = np.full((len(past), 1), catch)
    record = Record(first, catches, ("survey",), indices, np.array([last_tac]), indices[:, 0])
    outline = Outline(first, ("survey",), has_lengths=True)
    manager = Manager(procedure(spec), outline, record, years, 1)
    manager.data.trace = []
    return manager


def decisions(manager, future=()):
    """The TAC of the first year, and of the year after each `future` value of the survey."""
    data = manager.data
    found = [data.record.last_tac]
    for t, value in enumerate([*future, np.nan]):
        manager.decide(data.record.first_year + t, found[-1], tac := np.empty(1))
        data.index_timeline.future(t)[:] = data.length_timeline.future(t)[:] = value
        data.catch_timeline.future(t)[:] = tac
        found.append(tac)
    return [tac.item() for tac in found[1:]]


def tacs(spec, past=FLAT, future=(), **record):
    return decisions(managing(spec, past, len(future) + 1, **record), future)


def on_a_known_stock(spec, biomass, bmsy=1.0, fmsy=1.0, k=2.0, last_tac=100.0):
    """One decision on an exact assessment. Catch is F x biomass, and last year's F was 1."""
    manager = managing(f"{spec},assessment_sd=0", last_tac=last_tac)
    points = (np.array([value], float) for value in (k, bmsy, fmsy, bmsy * fmsy, 0, 0))
    manager.data.truth = SimpleNamespace(
        years=1,
        noise=SimpleNamespace(normal=lambda _source, years: np.zeros((years, 1))),
        reference=Reference(*points),
        biomass=lambda years_ago=0: np.array([biomass], float),
        catch_at=lambda f: f * biomass,
        f_at_last_effort=np.ones(1),
    )
    return decisions(manager)[0], noted(manager)


def noted(manager):
    """The last value under each label of the working."""
    return {note.label: [*note.values.values(), None][0] for note in manager.data.trace}
