import errno
import importlib
import sys

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from mse_core.compute import compiled
from mse_core.compute.compiled import kernel


def double(value):
    return 2 * value


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_file_is_made_again(tmp_path, ending):
    kernel(double)(1)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(b"")
    assert kernel(double)(2) == 4
    assert (later := kernel(double))(3) == 6 and later.stats.cache_hits


def test_a_full_disk_does_not_stop_a_kernel(monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "save", full)
    assert kernel(double)(2) == 4


@pytest.mark.parametrize("chosen", ["", "chosen"])
def test_a_kernel_is_compiled_again_when_its_helper_changes(tmp_path, monkeypatch, chosen):
    monkeypatch.setattr(numba.config, "CACHE_DIR", chosen and str(tmp_path / chosen))
    monkeypatch.setattr(compiled, "_CACHE", tmp_path / "kernels")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    top = "from mse_core.compute.compiled import inlined, kernel\n"
    (tmp_path / "borrower.py").write_text(f"{top}from lender import f\ng = kernel(lambda: f())")
    for value in (1, 2):
        (tmp_path / "lender.py").write_text(f"{top}f = inlined(lambda: {value})")
        importlib.invalidate_caches()
        assert importlib.import_module("borrower").g() == value
        del sys.modules["borrower"], sys.modules["lender"]
