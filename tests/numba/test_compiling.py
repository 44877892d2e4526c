"""Compiled code is reused by a second process, unless it is out of date or damaged."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pvrepro

CALLEE = "from pvrepro._numba.compiling import step\n@step\ndef answer():\n    return {}\n"
CALLER = """
from pvrepro._numba.compiling import compiled
from pvrepro.callee import answer
@compiled
def ask():
    return answer()
"""
ASK = "from pvrepro.caller import ask; print(ask(), len(ask.stats.cache_hits))"


@pytest.fixture
def ask(tmp_path):
    """``ask(answer)`` runs a new process, and returns its answer, its hits and its stderr."""
    package = tmp_path / "pvrepro"
    package.mkdir()
    (package / "__init__.py").touch()
    shutil.copytree(Path(pvrepro.__file__).with_name("_numba"), package / "_numba")
    (package / "caller.py").write_text(CALLER)

    def run(answer=1, before="", **variables):
        (package / "callee.py").write_text(CALLEE.format(answer))
        done = subprocess.run(
            [sys.executable, "-B", "-c", before + ASK],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kept")} | variables,
            capture_output=True,
            text=True,
            check=True,
        )
        return *map(int, done.stdout.split()), done.stderr.splitlines()

    return run


def test_the_disk_cache_notices_an_edit_in_another_file(ask):
    assert ask(1) == (1, 0, [])
    assert ask(1) == (1, 1, [])
    assert ask(22) == (22, 0, [])


def cut(content):
    return content[: len(content) // 2]


def one_bit_flipped(content):
    return cut(content) + bytes([content[len(content) // 2] ^ 1]) + content[len(content) // 2 + 1 :]


@pytest.mark.parametrize(("kind", "damage"), [("nbi", cut), ("nbc", one_bit_flipped)])
def test_damaged_code_is_reported_once_and_replaced(ask, tmp_path, kind, damage):
    ask()
    (path,) = tmp_path.rglob(f"caller.*.{kind}")
    path.write_bytes(damage(path.read_bytes()))
    answer, hits, (line,) = ask()
    assert (answer, hits) == (1, 0)
    assert "is damaged; compiling anew" in line
    assert ask() == (1, 1, [])


def test_a_full_disk_costs_one_line(ask):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)); "
    answer, _, (line,) = ask(before=limit)
    assert answer == 1
    assert re.match(r"pvrepro: cannot keep compiled code in .*kept.*File too large", line)


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME moves numba's last resort")
def test_no_folder_to_write_in_costs_one_line(ask, tmp_path):
    for name in ("kept", "pvrepro/__pycache__"):  # a file is in the way even of the superuser
        (tmp_path / name).touch()
    answer, _, (line,) = ask(XDG_CACHE_HOME=str(tmp_path / "kept"))
    assert answer == 1
    assert line.startswith("pvrepro: cannot keep compiled code (no folder")
