"""A real Dask cluster on the loopback address, with two worker processes."""

import os
import signal
import socket

import pytest
from distributed import LocalCluster

from planner import save_study
from planner.batch import cluster
from planner.batch.journal import Journal
from planner.cli import batch_command
from tests.batch.test_local import rows_of
from tests.cli.conftest import WithoutProcesses
from tests.study.cases import grid_study

BATCH = "batch study.plan --grid metric=distance,time --grid site-count=1,2,3,4,5 --grid weights=1,0.2;1,1"


def test_a_cluster_gives_the_local_results_also_when_a_worker_is_stopped(planner, monkeypatch):
    save_study(grid_study()[0], "study.plan")
    monkeypatch.setattr(batch_command, "LocalWorkers", WithoutProcesses)
    assert planner(BATCH, "--out local.csv").status == 0
    monkeypatch.setattr(cluster, "PAIRS_PER_BLOCK", 30)
    sent, plugin_init = [], cluster._SharedData.__init__

    def record(plugin, content):
        sent.append(type(content).__name__)
        plugin_init(plugin, content)

    monkeypatch.setattr(cluster._SharedData, "__init__", record)
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as dask, dask.get_client() as client:
        assert planner(BATCH, "--out whole.csv --scheduler", dask.scheduler_address).status == 0
        assert sent == ["Network", "Shared", "Shared"]  # each table goes with the zones
        held = client.run(lambda dask_worker: [name for name in dask_worker.plugins if "planner" in name])
        assert list(held.values()) == [[], []]

        victims, keep = list(client.run(os.getpid).values())[:1], Journal.keep

        def kill_a_worker_at_the_first_answer(*arguments):
            if victims:
                os.kill(victims.pop(), signal.SIGKILL)
            keep(*arguments)

        monkeypatch.setattr(Journal, "keep", kill_a_worker_at_the_first_answer)
        assert planner(BATCH, "--out wounded.csv --scheduler", dask.scheduler_address).status == 0
    assert not victims
    assert {row["status"] for row in rows_of("local.csv")} == {"optimal", "infeasible"}
    assert rows_of("whole.csv") == rows_of("wounded.csv") == rows_of("local.csv")


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_scheduler_that_is_not_there_is_named(planner, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        run = planner("batch --sample caches --grid seed=1 --out results.csv --scheduler", address)
    assert run.status == 2
    assert f"Cannot reach a Dask scheduler at {address}" in run.err
