import asyncio
import importlib.util
import json
import os
import pickle
import shutil
import socket
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
from distributed import Client
from typer.testing import CliRunner

import mse_core as mse
from mse_app.cli import app
from mse_app.results import summaries
from mse_app.results.disk_runs import DiskRuns
from mse_core.arrays import arrays_in, size_in_bytes
from mse_core.compute import cluster as connection
from mse_core.compute import workers
from mse_core.compute.memory import ArrayCache
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.fitting import store
from mse_core.fitting.bootstrap.fit import BootstrapFit
from mse_core.i18n import speaking
from mse_core.models.ensemble import Ensemble
from mse_core.progress import Cancelled
from mse_core.simulation import execution, refitting
from tests.core.compute.processes import PATIENCE_SECONDS, dask_cluster
from tests.core.models.catch_at_age.fitted import fitted

PLAICE = mse.load_stock("plaice-3lno")
QUICK_FIT = BootstrapFit(resamples=100)


class Timid(mse.Rule):
    """A user's own rule, in a module that the workers cannot import."""

    share: float = mse.setting(0.9, range=(0.5, 1), help="What is kept of the last TAC")

    def advise(self, data, previous_tac):
        return self.share * previous_tac


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("cluster"), workers=2) as started:
        yield started


@pytest.fixture
def sent(monkeypatch):
    """The name and size of everything that any client submits."""
    found, submit = [], Client.submit

    def spy(client, function, *arguments, key):
        found.append((key.partition("-")[0], len(pickle.dumps((function, arguments)))))
        return submit(client, function, *arguments, key=key)

    monkeypatch.setattr(Client, "submit", spy)
    yield found
    workers.offload_to("")


@pytest.fixture
def nobody():
    """The address of a port that is ours, and at which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def assert_identical(found, expected):
    assert found.as_json() == expected.as_json()
    for ours, theirs in zip(found.results, expected.results, strict=True):
        for pair in zip(arrays_in(ours.pool.runs), arrays_in(theirs.pool.runs), strict=True):
            np.testing.assert_array_equal(*pair, strict=True)


@pytest.mark.parametrize(
    ("name", "replicates"), [("plaice-2j3k", 9000), ("generic", 100), ("sole-north-sea", 100)]
)
def test_every_kind_of_model_gives_exactly_the_local_results(cluster, sent, name, replicates):
    stock = mse.load_stock(name)
    request = {"oms": list(stock.manifest.oms)[:2], "replicates": replicates, "years": 8}
    found = mse.evaluate(stock, **request, workers=cluster.client)
    assert sum(kind == "_project" for kind, _size in sent) >= 2
    assert_identical(found, mse.evaluate(stock, **request))


def test_a_fit_by_age_reaches_the_workers(cluster, sent):
    stock = fitted("intricate")
    request = {"mps": ["ices_msy"], "oms": ["base", "creep"], "replicates": 100, "years": 8}
    found = mse.evaluate(stock, **request, workers=cluster.client)
    assert sum(kind == "_project" for kind, _size in sent) >= 2
    assert_identical(found, mse.evaluate(stock, **request))


def test_a_full_run_and_its_emulator_are_the_same_on_threads_and_a_cluster(
    cluster, sent, monkeypatch
):
    monkeypatch.setattr(refitting, "PART_SIZE", 5)
    request = mse.load_stock("sole-north-sea"), "ices_msy", ["onward"]
    there, here = (
        mse.emulate(*request, replicates=10, years=5, workers=each) for each in (cluster.client, 2)
    )
    assert sum(kind == "project_block" for kind, _size in sent) == 2
    assert "catch_at_age" in here.full_mp and there.as_json() == here.as_json()
    np.testing.assert_array_equal(there.full.runs[0].tac, here.full.runs[0].tac)


def test_a_stock_is_sent_once_and_an_ensemble_never(cluster, sent, monkeypatch):
    built_here, futures = [], Ensemble.futures
    monkeypatch.setattr(Ensemble, "futures", lambda *block: built_here.append(block))
    stock = mse.load_stock("plaice-3ps")
    for seed in (71, 72):
        found = mse.evaluate(stock, ["SlpI"], replicates=40_000, seed=seed, workers=cluster.client)
    assert not built_here
    monkeypatch.setattr(Ensemble, "futures", futures)
    ensemble = found.study.lead
    tasks = [size for kind, size in sent if kind != "stock"]
    (files,) = [size for kind, size in sent if kind == "stock"]
    assert len(tasks) == 2 * len(ensemble.blocks)
    assert max(tasks) < 10_000 < size_in_bytes(ensemble.futures(0)) / 100
    assert files < ensemble.draws_files()[0].stat().st_size + 20_000


def test_workers_run_an_own_stock_refit_and_rule_without_the_senders_files(cluster, tmp_path):
    def watch_files():
        sys.opened = opened = []
        sys.addaudithook(lambda event, facts: event == "open" and opened.append(str(facts[0])))

    cluster.client.run(watch_files)
    stock = mse.load_stock(shutil.copytree(PLAICE.folder, tmp_path / "ours"))
    key = store.refit(stock, QUICK_FIT)  # It is kept in the data folder, away from the stock.
    request = {"mps": [Timid()], "oms": ["base", f"base:refit={key}"], "replicates": 200}
    found = mse.evaluate(stock, **request, workers=cluster.client)
    assert_identical(found, mse.evaluate(stock, **request))
    swept = [
        mse.frontier(stock, [Timid()], vary="share", points=3, replicates=50, workers=chosen)
        for chosen in (cluster.client, None)
    ]
    assert swept[0].as_json() == swept[1].as_json()

    opened = [path for paths in cluster.client.run(lambda: sys.opened).values() for path in paths]
    private = (str(tmp_path), str(store.home()), __file__)
    assert any(path.endswith(f"{key}.npz") for path in opened)
    assert [path for path in opened if path.startswith(private)] == []


def test_a_stock_edited_since_it_was_loaded_is_not_sent(cluster, tmp_path):
    stock = mse.load_stock(shutil.copytree(mse.load_stock("generic").folder, tmp_path / "edited"))
    with (stock.folder / "stock.toml").open("a") as manifest:
        manifest.write("\n# A change\n")
    with pytest.raises(mse.InputError, match="changed since it was loaded"):
        mse.evaluate(stock, replicates=10, workers=cluster.client)


def test_fits_are_the_same_on_a_cluster(cluster, sent, tmp_path):
    fits = [QUICK_FIT, QUICK_FIT.changed({"resamples": 120})]
    there, here = (
        store.fit_and_store_all(PLAICE, fits, 3, folder=tmp_path, workers=chosen)
        for chosen in (cluster.client, None)
    )
    assert [kind for kind, _size in sent] == ["_fit", "_fit"]
    for pair in zip(there, here, strict=True):
        np.testing.assert_equal(*(vars(replace(draws, seconds=0)) for draws in pair))


@pytest.mark.parametrize(
    "command",
    [
        "run plaice-3lno --replicates 300 --json",
        "tune plaice-3lno --mp SlpI --until final_depletion.q10=0.2 --replicates 100 --json",
        "frontier plaice-3lno --mp SlpI --vary gain --points 5 --replicates 100 --json",
        "export plaice-3lno --mp SlpI --replicates 101 --out table.csv",
    ],
)
def test_commands_take_a_scheduler(cluster, sent, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def output(*more):
        # Or the second export would merely find the runs of the first.
        monkeypatch.setattr(summaries, "KEPT", ArrayCache(megabytes=10))
        monkeypatch.setattr(summaries, "_ON_DISK", DiskRuns(megabytes=10))
        result = CliRunner().invoke(app, [*command.split(), *more], catch_exceptions=False)
        return (
            (tmp_path / "table.csv").read_text()
            if "--out" in command
            else json.loads(result.stdout)
        )

    found, count = output("--scheduler", cluster.address), len(sent)
    assert count > 1
    assert found == output()
    assert len(sent) == count


def test_a_server_sends_only_what_is_larger_than_a_slider_asks_for(cluster, sent):
    workers.offload_to(cluster.address)
    mse.evaluate(PLAICE, ["SlpI"], replicates=20_000, years=50)
    assert sent == []
    mse.frontier(PLAICE, ["SlpI"], vary="gain", points=25)
    assert sum(kind == "point" for kind, _size in sent) == 25


def test_an_error_on_a_worker_arrives_whole_and_in_the_senders_language(cluster):
    def refusal(chosen):
        with speaking("fr"), pytest.raises(mse.InputError) as raised:
            list(workers.spread(parse_objective, [("risk3<1.5",)], chosen))
        return str(raised.value)

    assert "1,5" in refusal(cluster.client)
    assert refusal(cluster.client) == refusal(2) == refusal(1)


def test_a_result_that_is_slow_to_download_arrives(cluster, monkeypatch):
    gather, downloads = cluster.client._gather, []

    async def slowly(*arguments, **options):
        downloads.append(arguments)
        await asyncio.sleep(0.1)
        return await gather(*arguments, **options)

    def waiting():
        assert len(downloads) < 20

    monkeypatch.setattr(connection, "_POLL_SECONDS", 0.02)
    monkeypatch.setattr(cluster.client, "_gather", slowly)
    assert list(workers.spread(abs, [(-1,)], cluster.client, waiting)) == [1]


def test_a_worker_with_other_code_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("mse_core.compute.cluster.code_version", lambda: "earlier")
    with pytest.raises(mse.InputError, match="another version"):
        mse.evaluate(PLAICE, replicates=10, workers=cluster.client)


def test_results_are_the_same_when_a_worker_is_killed_in_mid_run(cluster):
    def sleep_at_next_block():
        def stuck(*task):
            sys.is_stuck = True
            time.sleep(PATIENCE_SECONDS)

        execution.project_block = stuck

    # Stalling it first makes sure that it dies with a block in hand.
    victim = cluster.workers.pop()
    pids = cluster.client.run(os.getpid)
    (address,) = [address for address, pid in pids.items() if pid == victim.pid]
    cluster.client.run(sleep_at_next_block, workers=[address])

    def kill_once_stuck(share, message):
        if victim.poll() is None:
            found = cluster.client.run(lambda: hasattr(sys, "is_stuck"), workers=[address])
            if found[address]:
                victim.kill()
                victim.wait()

    request = {"mps": ["SlpI", "AvgI"], "replicates": 60_000, "years": 10, "seed": 5}
    for _attempt in range(30):  # The scheduler is free to give every block to the other worker.
        found = mse.evaluate(PLAICE, **request, workers=cluster.client, progress=kill_once_stuck)
        if victim.poll() is not None:
            break
        request["replicates"] += 20_000
    assert victim.poll() is not None
    assert_identical(found, mse.evaluate(PLAICE, **request))


def test_waiting_ends_with_a_cancel_or_no_workers_or_a_lost_scheduler(tmp_path, monkeypatch):
    with dask_cluster(tmp_path, workers=0) as idle:
        own = connection.Cluster(idle.address)

        def cancel():
            raise Cancelled

        with pytest.raises(Cancelled):
            next(own.spread(abs, [(1,)], cancel))
        with monkeypatch.context() as patch:
            patch.setattr(connection, "NO_WORKER_SECONDS", 0)
            with pytest.raises(mse.InputError, match="has no workers"):
                next(own.spread(abs, [(1,)], lambda: None))
        idle.client.close()
        with pytest.raises(mse.InputError, match="was lost"):
            mse.evaluate(PLAICE, replicates=10, workers=idle.client)
        monkeypatch.setattr(connection, "CONNECT_SECONDS", 1)
        with pytest.raises(mse.InputError, match="was lost"):
            next(own.spread(abs, [(1,)], idle.scheduler.kill))
        own.close()


def test_an_unreachable_scheduler_is_named(nobody, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.3)
    for command in ("run", "fit"):
        result = CliRunner().invoke(app, [command, "plaice-3lno", "--scheduler", nobody])
        assert isinstance(result.exception, mse.InputError)
        assert f"{nobody} cannot be reached" in str(result.exception)


@pytest.mark.parametrize("address", ["localhost", "http://127.0.0.1:1", "127.0.0.1:99999", "a b:1"])
def test_a_malformed_address_is_refused_at_once(address):
    with pytest.raises(mse.InputError, match="not a scheduler's address"):
        workers.offload_to(address)


def test_a_missing_extra_says_how_to_install_it(nobody, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(mse.InputError, match=r"mse-explorer\[cluster\]"):
        workers.offload_to(nobody)
