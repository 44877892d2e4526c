import errno
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

import pvrepro as pv
from pvrepro._resources import cache_folder
from pvrepro.studies import experiment

PROBLEM = pv.load_problem("rtc_france_single")
LONG = (
    "import pvrepro as pv; "
    "pv.run_study(pv.load_problem('rtc_france_single'), 'ssa', runs=400, jobs=1)"
)


@pytest.fixture
def computed(monkeypatch):
    """The numbers of the runs that are computed, not loaded."""
    numbers, compute = [], experiment.Experiment.compute
    monkeypatch.setattr(
        experiment.Experiment, "compute", lambda self, n: numbers.extend(n) or compute(self, n)
    )
    return numbers


def study(problem=PROBLEM, algorithm="de", **changes):
    return pv.run_study(problem, [algorithm], **{"runs": 8, "max_evaluations": 500} | changes)


def entries():
    return sorted(cache_folder().glob("studies/*/*.zip"))


def test_a_rerun_computes_only_what_is_new(computed):
    first = study()
    computed.clear()
    assert study().runs.equals(first.runs)
    assert study(runs=3).runs.equals(first.runs[:3])
    more = study(runs=11)
    assert sorted(computed) == [8, 9, 10]
    assert more.runs.equals(study(runs=11, store=False).runs)


@pytest.mark.parametrize(
    "changes",
    [
        {"seed": 2},
        {"max_evaluations": 501},
        {"targets": [0.1]},
        {"history_points": 10},
        {"algorithm": ("de", {"crossover": 0.8})},
        {"problem": PROBLEM.replace(name=PROBLEM.name, ideality=(1, 3))},
        {"problem": PROBLEM.replace(name=PROBLEM.name, objective="exact")},
        {
            "problem": PROBLEM.replace(
                name=PROBLEM.name, curve=replace(PROBLEM.curve, temperature=3)
            )
        },
        {"problem": PROBLEM.replace(name="renamed")},
    ],
)
def test_nothing_stored_is_used_once_an_input_differs(computed, changes):
    study()
    study(**changes)
    assert len(computed) == 16


@pytest.mark.parametrize("module", ["optimizers.de", "studies.experiment", "problems.rmse"])
def test_nothing_stored_is_used_once_the_code_differs(computed, monkeypatch, module):
    study()
    real = experiment.fingerprint
    for user in ("studies.experiment", "problems.problem"):
        monkeypatch.setattr(
            f"pvrepro.{user}.fingerprint", lambda name: real(name) + "!" * name.endswith(module)
        )
    study()
    assert len(computed) == 16


@pytest.mark.parametrize("damage", ["empty", "cut", "one bit"])
def test_a_damaged_entry_is_reported_and_costs_only_itself(computed, caplog, damage):
    whole = study(jobs=1)
    path = entries()[0]
    content = bytearray(path.read_bytes())
    content[content.index(whole.runs.fun[0].tobytes())] ^= 1
    path.write_bytes({"empty": b"", "cut": content[:900], "one bit": content}[damage])
    computed.clear()
    assert study().runs.equals(whole.runs)
    assert sorted(computed) == [0, 1]
    assert f"{path} is damaged" in caplog.text


def test_a_full_disk_is_reported_once_and_loses_nothing(monkeypatch, caplog):
    def full(*arguments, **keywords):
        raise OSError(errno.ENOSPC, "No space left on device")

    study(runs=2)
    before = sorted(cache_folder().rglob("*"))
    monkeypatch.setattr(np.lib.format, "write_array", full)
    assert study().runs.equals(study(store=False).runs)
    assert caplog.text.count("No space left on device") == 1
    assert sorted(cache_folder().rglob("*")) == before


def test_two_processes_share_the_store_and_a_kill_loses_only_work_in_flight(computed, caplog):
    processes = [subprocess.Popen([sys.executable, "-c", LONG]) for _ in range(2)]
    while len(entries()) < 2 and all(process.poll() is None for process in processes):
        time.sleep(0.01)
    for process in processes:
        process.kill()
        process.wait()
    resumed = pv.run_study(PROBLEM, "ssa", runs=400)
    assert 0 < len(computed) <= 320
    assert resumed.runs.equals(pv.run_study(PROBLEM, "ssa", runs=400, store=False).runs)
    assert not caplog.text


def test_a_full_store_drops_what_was_used_longest_ago(computed, monkeypatch):
    def run(seed):
        computed.clear()
        study(seed=seed, runs=1)
        time.sleep(0.02)  # some file systems keep coarse times
        return len(computed)

    run(1)
    size = entries()[0].stat().st_size
    monkeypatch.setenv("PVREPRO_STORE_GB", str(3.5 * size / 1e9))
    stranger = cache_folder() / "studies" / "notes" / "mine.txt"
    stranger.parent.mkdir()
    stranger.write_bytes(bytes(10 * size))
    assert [run(seed) for seed in (2, 3, 1, 4)] == [1, 1, 0, 1]
    assert len(entries()) == 3
    assert [run(seed) for seed in (1, 3, 4, 2)] == [0, 0, 0, 1]
    assert stranger.exists()


def test_a_study_larger_than_the_store_is_whole(monkeypatch, caplog):
    monkeypatch.setenv("PVREPRO_STORE_GB", "0")
    assert study().runs.equals(study(store=False).runs)
    assert not entries()
    assert not caplog.text


@pytest.mark.parametrize("limit", ["2 GB", "-1", "nan"])
def test_a_limit_that_is_no_size_is_refused(monkeypatch, limit):
    monkeypatch.setenv("PVREPRO_STORE_GB", limit)
    with pytest.raises(pv.InputError, match=f"PVREPRO_STORE_GB must be .* not '{limit}'"):
        study()
