from concurrent.futures import ThreadPoolExecutor

import pytest

from mse_app.results import cache as backend


@pytest.fixture
def cache(monkeypatch):
    monkeypatch.setattr(backend, "MEGABYTES", 1)
    return backend.SharedCache()


def test_it_is_bounded_in_bytes_and_keeps_what_is_still_read(cache):
    cache.set("pinned", [1])
    for move in range(30):
        cache.set(f"move {move}", bytes(99_000))
        assert cache.get("pinned") == [1]
    assert [move for move in range(30) if cache.get(f"move {move}")] == list(range(20, 30))


def test_a_value_too_large_to_keep_pushes_nothing_out(cache):
    cache.set("small", [1])
    cache.set("huge", bytes(2_000_000))
    assert (cache.get("small"), cache.get("huge")) == ([1], None)


def test_threads_get_whole_copies_of_their_own(cache):
    def use(number):
        key = number % 40
        cache.set(str(key), [key, bytes(50_000)])
        found = cache.get(str(key))
        return found is None or (found.pop(0), len(found)) == (key, 1)

    with ThreadPoolExecutor(8) as threads:
        assert all(threads.map(use, range(1000)))
