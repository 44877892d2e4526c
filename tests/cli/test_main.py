import subprocess
import sys

import pytest

from pvrepro.cli.main import main
from pvrepro.datasets import fetching
from pvrepro.optimizers.catalogue import LABELS
from pvrepro.publishing.notebooks import read_scripts


def status_of(command):
    try:
        return main(command.split())
    except SystemExit as exit:
        return exit.code


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "pvrepro", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "pvrepro.cli.main" in imported
    assert not imported & {"numba", "scipy", "pandas", "matplotlib", "papermill", "sphinx"}
    assert all(f"    {name} " in done.stdout for name in ("run", "build", "list", "data", "fit"))


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("rnu psfs", ["'rnu'", "run", "build"]),
        ("run psf", ["'psf'", "did you mean 'psfs'", "lhssa"]),
        ("run psfs -p rnus 3", ["'rnus'", "runs", "algorithms"]),
        ("run psfs -p runs 0", ["runs must be", "not 0"]),
        ("run psfs -p runs 1000000000", ["1,000,000,000 runs would need", "GB"]),
        ("run lesson_shade -p patterns 1e12", ["patterns would need", "GB"]),
        ("run psfs -p runs many", ["runs must be", "'many'"]),
        ("run psfs -p runs", ["-p", "2 arguments"]),
        ("run psfs -p algorithms psfs,sfz", ["'sfz'", "ijaya"]),
        ("run psfs --seed -1", ["seed must be", "not -1"]),
        ("run psfs --seed 1 -p seed 2", ["seed is given twice"]),
        ("run psfs --profile fast", ["'fast'", "quick", "standard", "full"]),
        ("run psfs --out taken/below", ["taken is not a folder"]),
        ("build --jobs 0", ["jobs must be", "not 0"]),
        ("data", ["ACTION"]),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(
    command, expected, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").touch()
    assert status_of(command) == 2
    printed = capsys.readouterr()
    (line,) = printed.err.splitlines()
    assert line.startswith("pvrepro: error: ")
    assert [word for word in expected if word not in line] == []
    assert printed.out == ""
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_list_names_chapters_parameters_algorithms_and_data(capsys, monkeypatch):
    monkeypatch.delenv("PVREPRO_DATA", raising=False)
    assert status_of("list") == 0
    printed = capsys.readouterr().out
    words = set(printed.replace(",", " ").replace(":", " ").split())
    assert words >= {*read_scripts(), *LABELS, "runs", "rtc_france", "ste4_100"}
    assert "pvrepro data fetch" in printed


def test_data_fetch_passes_its_folder_on(monkeypatch):
    sources = []
    monkeypatch.setattr(fetching, "fetch_data", sources.append)
    assert status_of("data fetch --from origins") == 0
    assert [str(source) for source in sources] == ["origins"]
