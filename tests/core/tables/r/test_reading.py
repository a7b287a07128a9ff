"""R's files are read as data, within limits, and never run."""

import gzip
import lzma
import tracemalloc
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core import limits
from mse_core.errors import InputError
from mse_core.tables.compressed import decompressed
from mse_core.tables.r import serialised
from mse_core.tables.r.serialised import is_serialised, read_serialised
from mse_core.tables.r.text import is_text, read_text
from tests.core.tables.r.writer import HEADER, characters, item, words

WRITTEN = Path(__file__).parent / "written"
FILES = ["gzip.RData", "bzip2.RData", "xz.RData", "ascii.RData", "native.rds"]


def unpacked(name):
    return decompressed((WRITTEN / name).read_bytes(), 10**7)


@pytest.mark.parametrize("name", FILES)
def test_data_are_found_after_functions_environments_and_pointers(name):
    content = unpacked(name)
    assert is_serialised(content)
    objects = read_serialised(content)
    objects = objects.get("", objects)
    data = objects["data"]
    assert not any(part.is_numeric for part in objects["code"].value[:-1])
    assert data["sequence"].array().tolist() == [1990, 1991, 1992, 1993, 1994]
    assert data["strings"].strings == ["3", "4", "5"]
    assert data["wrapped"].array().tolist() == [1, 2, 3]
    assert data["gaps"].names == ["a", "b"]
    np.testing.assert_array_equal(data["gaps"].array(), [1, np.nan])
    np.testing.assert_array_equal(data["reals"].array(), [np.nan, -np.inf, 0.1])
    np.testing.assert_array_equal(data["flags"].array(), [1, np.nan])
    assert data["words"].strings == ["morue à l'été?", "é", "", "two\nlines"]
    assert {*data["formula"].strings} == {"~", "rec", "*", "a", "ssb", "exp", "-", "b"}
    box = data["box"]
    assert (box.kind, box["label"].text) == ("Box", "L")
    assert box["counts"].array()[1, 2].tolist() == [6, 12]  # Arrays run by column.
    assert box["counts"].labels(1) == ["2001", "2002", "2003"]


def test_text_is_read_as_dput_and_admb_write_it():
    content = b"""\xef\xbb\xbf### A comment (with a bracket
    structure(list(info = list(program = "ASAP3", `odd name` = 'x'), n = 2L, ages = 1:3,
    m = structure(c(1e-05, -2.5E+01, NA, -1.#IND), .Dim = c(2, 2), .Dimnames = list(c("a", "b"),
    NULL)), named = structure(c(1, 2), .Names = c("p", "q")), none = c()))"""
    assert is_text(content)
    found = read_text(content)[""]
    assert (found["info"]["program"].text, found["info"]["odd name"].text) == ("ASAP3", "x")
    assert found["n"].number() == 2 and found["ages"].array().tolist() == [1, 2, 3]
    np.testing.assert_array_equal(found["m"].array(), [[1e-5, np.nan], [-25, np.nan]])
    assert found["m"].labels(0) == ["a", "b"] and found["named"].names == ["p", "q"]
    assert not found["none"]
    assert not read_text(b"list(flags = logical(0))")[""]["flags"]


def sequence(count):
    about = words(2, 1) + characters("compact_intseq") + words(254)
    return HEADER + words(238) + about + item([count, 1, 1]) + words(254)


@pytest.mark.parametrize(
    ("read", "content", "said"),
    [
        (read_text, b'list(a = 1,\nb = system("ls"))', 'Line 2 has "system"'),
        (read_text, b"list(" * 1000, "Lists within lists"),
        (read_text, b"list(1:1e12)", "more than the limit"),
        (read_text, b"list(c(1, 2", "cut short"),
        (read_serialised, HEADER + words(19, 1) * 1000, "Lists within lists"),
        (read_serialised, HEADER + words(14, 2**31 - 1), "cut short"),
        (read_serialised, HEADER + words(19, -1, 2**20, 0), "cut short"),
        (read_serialised, sequence(1e12), "too much"),
    ],
    ids=range(8),
)
def test_what_is_too_large_deep_or_short_is_refused(read, content, said):
    with pytest.raises(InputError, match=said):
        read(content)


def test_reading_stops_when_its_time_or_memory_is_spent(monkeypatch):
    pairs = HEADER + words(3) + words(254, 2) * 20_000 + words(254, 254)  # All stepped over.
    assert not read_serialised(pairs)[""]
    with monkeypatch.context() as patch, pytest.raises(InputError, match="too much"):
        patch.setattr(limits, "READING_SECONDS", 0)
        read_serialised(pairs)
    monkeypatch.setattr(serialised, "MOST_BYTES", 100_000)
    with pytest.raises(InputError, match="too much"):
        read_serialised(HEADER + words(19, 1000) + words(254) * 1000)


@pytest.mark.parametrize("pack", [gzip.compress, lambda x: lzma.compress(x, preset=0)])
def test_unpacking_stops_at_the_limit(pack):
    content = pack(bytes(3_000_000))
    assert len(decompressed(content, 3_000_000)) == 3_000_000
    with pytest.raises(InputError, match="1,001 is more than the limit of 1,000"):
        decompressed(content, 1000)
    with pytest.raises(InputError, match="cut short"):
        decompressed(content[:-30], 3_000_000)


EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 8), st.binary(max_size=8)), min_size=1, max_size=4
)


def edited(content, edits):
    for share, dropped, added in edits:
        at = int(share * len(content))
        content = content[:at] + added + content[at + (dropped or len(added)) :]
    return content


@settings(max_examples=60)
@given(st.sampled_from(FILES), EDITS, st.booleans())
def test_any_bytes_are_read_or_refused_in_little_memory(name, edits, is_packed):
    content = edited((WRITTEN / name).read_bytes() if is_packed else unpacked(name), edits)
    tracemalloc.start()
    with suppress(InputError):
        read_serialised(decompressed(content, 10**7))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 140e6  # xz alone may ask for 128 MiB.


@given(st.lists(st.sampled_from([*"(),=:'\"`#\n-", "list(", "c(", "structure(", "1", "NA", "Inf"])))
def test_any_text_is_read_or_refused(pieces):
    with suppress(InputError):
        read_text(("list(" + "".join(pieces)).encode())
