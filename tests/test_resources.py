import subprocess
import sys

from pvrepro._resources import chapter_environment

NEW_THREADS = """
import psutil
before = psutil.Process().num_threads()
import numpy as np
np.linalg.inv(np.eye(300))
print(psutil.Process().num_threads() - before)
"""


def test_a_chapters_linear_algebra_starts_no_threads(monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    command = [sys.executable, "-c", NEW_THREADS]
    assert int(subprocess.check_output(command, env=chapter_environment())) == 0


def test_a_users_own_number_of_threads_stands(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "3")
    assert chapter_environment()["OPENBLAS_NUM_THREADS"] == "3"
