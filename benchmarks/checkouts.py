"""Fresh copies of this checkout and of the last release, with nothing compiled or stored."""

import io
import os
import shutil
import subprocess
import tarfile
from pathlib import Path

RELEASE = "78cc85d"
_ROOT = Path(__file__).parents[1]
_LEFT_OUT = shutil.ignore_patterns(".*", "__pycache__", "_build", "chapters", "runs")


def copies(folder: Path) -> tuple[Path, Path]:
    """Return a copy of the checkout, and one of the release from its git history."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=_ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "release", filter="data")
    return shutil.copytree(_ROOT, folder / "ours", ignore=_LEFT_OUT), folder / "release"


def environment(copy: Path) -> dict[str, str]:
    """Return the variables under which ``python -m pvrepro`` uses a copy, and caches within it."""
    inside = {"PYTHONPATH": copy, "PVREPRO_CACHE": copy / ".cache", "NUMBA_CACHE_DIR": copy / ".nb"}
    usual = {"PYTHONDONTWRITEBYTECODE": ""}  # a user's Python keeps the modules that it compiles
    return os.environ | usual | {name: str(path) for name, path in inside.items()}
