import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

import dsmgraph as dg
from tests.support import refusal

RUNS = 150_000


def test_any_number_of_threads_gives_the_same_result(ucav):
    expected = dg.simulate(ucav, runs=RUNS)
    for threads in (1, 5):
        with ThreadPoolExecutor(threads) as executor:
            found = dg.simulate(ucav, runs=RUNS, executor=executor)
        assert (found.samples == expected.samples).all()
        assert found.to_dict() == expected.to_dict()


def test_more_runs_extend_the_same_samples(ucav):
    assert (dg.simulate(ucav, runs=RUNS).samples[:77] == dg.simulate(ucav, runs=77).samples).all()


def test_ctrl_c_leaves_the_other_chunks_undone(ucav):
    class Counting(ThreadPoolExecutor):
        futures = ()

        def submit(self, *arguments):
            self.futures += (super().submit(*arguments),)
            return self.futures[-1]

    def press(share):
        raise KeyboardInterrupt

    with Counting(1) as executor, pytest.raises(KeyboardInterrupt):
        dg.simulate(ucav, runs=5_000_000, executor=executor, progress=press)
    assert sum(future.cancelled() for future in executor.futures) > len(executor.futures) / 2


def test_a_cluster_that_loses_a_worker_gives_the_same_samples(ucav):
    distributed = pytest.importorskip("distributed")
    expected = dg.simulate(ucav, runs=10 * RUNS).samples
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        killed = []

        def kill_a_worker(share):
            if not killed:
                killed.append(share)
                next(iter(cluster.workers.values())).process.process._process.kill()

        with dg.cluster_executor(cluster.scheduler_address) as executor:
            found = dg.simulate(ucav, runs=10 * RUNS, executor=executor, progress=kill_a_worker)
    assert killed[0] < 0.5
    assert (found.samples == expected).all()


def test_an_unreachable_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("dsmgraph.simulation.sampling._CONNECT_SECONDS", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        assert f"No Dask scheduler answers at {address}" in refusal(dg.cluster_executor(address).__enter__)
