"""A real scheduler and two worker processes, all on the loopback interface."""

import os
import platform
import socket
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest

import pvrepro as pv
from pvrepro._resources import cache_folder
from pvrepro.studies import experiment, store

distributed = pytest.importorskip("distributed")

PROBLEMS = [pv.load_problem("rtc_france_single"), pv.load_problem("pwp201_single", "exact")]


@contextmanager
def dask(*arguments, **variables):
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    process = subprocess.Popen(
        [sys.executable, "-m", "dask", *arguments, *local],
        stderr=subprocess.DEVNULL,
        env=os.environ | variables,
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def cluster():
    port = unused_port()
    address = f"tcp://127.0.0.1:{port}"
    worker = ("worker", address, "--nthreads", "1", "--no-nanny")
    with dask("scheduler", "--port", str(port)), dask(*worker) as victim, dask(*worker):
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, victim


def test_results_are_those_of_threads(cluster):
    settings = {"runs": 9, "max_evaluations": 3000, "store": False, "targets": [0.01]}
    remote = pv.run_study(PROBLEMS, ["de", "ssa"], scheduler=cluster[0], **settings)
    local = pv.run_study(PROBLEMS, ["de", "ssa"], **settings)
    assert remote.runs.equals(local.runs)
    for name in ("x", "history", "first_hits"):
        np.testing.assert_array_equal(
            *(getattr(s[PROBLEMS[1], "de"], name) for s in (remote, local))
        )


def test_a_users_own_code_travels_to_the_workers(cluster):
    def guess(search, rng):
        while True:
            search.evaluate(rng.uniform(search.lower, search.upper))

    arguments = pv.Problem(lambda x: x @ x, [(-1, 1)] * 2), [guess, "de"]
    remote, local = (
        pv.run_study(*arguments, runs=3, max_evaluations=99, scheduler=address)
        for address in (cluster[0], None)
    )
    assert remote.runs.equals(local.runs)


def test_a_worker_with_other_code_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(experiment, "fingerprint", lambda module: "edited here only")
    with pytest.raises(ValueError, match="worker differs from this machine"):
        pv.run_study(PROBLEMS, "de", runs=1, scheduler=cluster[0])


def test_results_are_the_same_when_a_worker_is_killed_midway(cluster, monkeypatch):
    address, victim = cluster
    monkeypatch.setattr(store.Store, "save", lambda *arguments: victim.kill())
    remote = pv.run_study(PROBLEMS, "ssa", runs=60, scheduler=address)
    assert victim.wait(timeout=10) != 0
    assert remote.runs.equals(pv.run_study(PROBLEMS, "ssa", runs=60, store=False).runs)


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="all ARM processors fuse")
def test_a_worker_that_compiles_for_another_processor_is_refused(tmp_path):
    port = unused_port()
    address = f"tcp://127.0.0.1:{port}"
    unfused = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    with dask("scheduler", "--port", str(port)), dask("worker", address, "--no-nanny", **unfused):
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
        with pytest.raises(ValueError, match="rounds differently"):
            pv.run_study(PROBLEMS[0], "de", runs=1, scheduler=address)
    assert not list(cache_folder().rglob("*.zip"))


def test_an_unreachable_scheduler_is_named():
    address = f"tcp://127.0.0.1:{unused_port()}"
    with pytest.raises(ValueError, match=f"cannot reach a Dask scheduler at {address}"):
        pv.run_study(PROBLEMS, "de", scheduler=address)
