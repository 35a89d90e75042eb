"""Risk maps on a real Dask cluster, which these tests start on the loopback interface."""

import socket
import sys
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster
from running import answer
from running import debtrec as command

import debtrec
from debtrec.cli import cluster as connection

pytestmark = pytest.mark.usefixtures("empty_folder")

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture
def cluster():
    with LocalCluster(n_workers=2, processes=True, **LOOPBACK) as started:
        yield started


def test_results_are_identical_even_if_a_worker_dies(cluster):
    line = "risk --points 21 --paths 1000"
    answer(f"{line} --cluster {cluster.scheduler_address} --data remote.csv")
    answer(f"{line} --threads 1 --data local.csv")
    assert Path("remote.csv").read_bytes() == Path("local.csv").read_bytes()

    with Client(cluster) as client:
        small = debtrec.Scenario(risk_points=3)
        remote = debtrec.risk(small, executor=client.get_executor())
    assert (remote.probability["default"] == debtrec.risk(small).probability["default"]).all()

    case = debtrec.Scenario(risk_points=41, risk_paths=20_000)
    victim, still_queued = cluster.workers[0], []

    def kill_midway(done, count):
        if done == count // 5:
            victim.process.process.kill()
            still_queued.append(len(cluster.scheduler.workers[victim.worker_address].processing))

    with connection.cluster(cluster.scheduler_address) as executor:
        remote = debtrec.risk(case, executor=executor, progress=kill_midway)
    assert still_queued[0] > 0
    for outcome, chance in debtrec.risk(case, threads=2).probability.items():
        np.testing.assert_array_equal(remote.probability[outcome], chance)


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr(connection, "_CONNECT_WITHIN", 0.2)
    with socket.socket() as reserved:  # ours, and not listening
        reserved.bind(("127.0.0.1", 0))
        code, _, err = command(f"risk --cluster 127.0.0.1:{reserved.getsockname()[1]}")
    assert code == 1 and "cannot reach a scheduler" in err


def test_a_scheduler_without_workers(monkeypatch):
    monkeypatch.setattr(connection, "_WORKERS_WITHIN", 0.2)
    with LocalCluster(n_workers=0, processes=True, **LOOPBACK) as empty:
        code, _, err = command(f"risk --cluster {empty.scheduler_address}")
    assert code == 1 and "no workers" in err


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, err = command("risk --cluster 127.0.0.1:8786")
    assert code == 1 and "'.[cluster]'" in err
