"""Whatever a file holds, it gives sound assessments or a refusal in words."""

import copy
import time
import tracemalloc
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core.models.assessment.stored import accepted_file, unpack_accepted
from mse_core.tables.compressed import decompressed
from tests.core.importing.formats.assessments import invented
from tests.core.tables.r.test_reading import EDITS, edited
from tests.core.tables.r.writer import Call, Marked, rdata, text

T = invented.truth(survival_sd=0.1)
CURVE = invented.s4("FLSR", model=Call(["ssb", "exp"]), params=invented.flpar(a=3, b=1e-4))
WORKSPACES = [
    {"fit": invented.sam(T), "points": invented.flpar(Blim=2e3)},
    {"stock": invented.flstock(T), "surveys": invented.flindices(T), "curve": CURVE},
    {"stock": invented.flstock(T, stock_n=T.n * np.nan), "surveys": invented.flindices(T)},
    {"fit": invented.wham(T)},
    {"fit": invented.wham(T, is_early=True)},
    {"run": invented.asap(T)},
]
FILES = [decompressed(rdata(**objects), 10**7) for objects in WORKSPACES]
FILES.append(text(invented.asap(T)).encode())
SPOILERS = [
    *(lambda _x, other=other: other for other in (None, "text", 0, -1, 1e9, np.nan, {"a": 1}, ())),
    *(lambda x, by=by: np.asarray(x) * by for by in (0, -1, np.nan, np.inf, 1e6, 1e300)),
    lambda x: np.atleast_1d(x)[:-1],
    lambda x: np.atleast_1d(x)[:1],
    lambda x: np.asarray(x).T,
    lambda x: np.asarray(x)[..., None],
]


def places(holder):
    """Each value that can be replaced: what holds it, and its key there."""
    for key, value in holder.items():
        yield holder, key
        if isinstance(value, Marked | dict):
            yield from places(value if isinstance(value, dict) else vars(value))


def assert_read_or_refused(content):
    start = time.thread_time()
    tracemalloc.start()
    reading = invented.read(content, inputs="use")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6 and time.thread_time() - start < 20
    assert reading.problems or reading.open_questions or np.isfinite(reading.series.catch).all()
    for name, accepted in reading.accepted.items():
        unpack_accepted(*accepted_file(name, accepted).values())


@pytest.mark.slow
@settings(max_examples=80)
@given(st.sampled_from(WORKSPACES), st.integers())
def test_any_part_may_be_missing_or_wrong(objects, seed):
    objects, random = copy.deepcopy(objects), Random(seed)
    holder, key = random.choice([(h, k) for h, k in places(objects) if k != "attributes"])
    is_numeric = isinstance(holder[key], np.ndarray | int | float)
    with np.errstate(all="ignore"):
        holder[key] = random.choice(SPOILERS if is_numeric else SPOILERS[:8])(holder[key])
    assert_read_or_refused(rdata(**objects))


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, len(FILES) - 1), EDITS)
def test_any_bytes_may_be_wrong(which, edits):
    assert_read_or_refused(edited(FILES[which], edits))
