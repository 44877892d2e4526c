"""Executed chapters, kept under a key made of everything that can change their output."""

import hashlib
import json
import platform
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pvrepro
from pvrepro._resources import resource
from pvrepro.datasets.catalogue import data_folder
from pvrepro.publishing.delivery import checksums, copy_folder, file_checksum
from pvrepro.publishing.notebooks import MACHINE_PARAMETERS, Script
from pvrepro.publishing.progress import announce

# Enough to go back and forth between profiles, or to undo an edit, without running again.
_ENTRIES_A_CHAPTER = 3
_CHECKSUMS = "checksums.json"
_TAGS_THAT_ALTER_EXECUTION = {"parameters", "raises-exception", "skip-execution"}


def describe_inputs() -> dict[str, Any]:
    """Return what all chapters depend on: the library's source, versions and data."""
    library = Path(pvrepro.__file__).parent
    files = [*library.rglob("*.py"), *library.rglob("*.css"), *library.rglob("*.mplstyle")]
    sources = [path for path in files if path.parent.name not in ("cli", "_notebooks")]
    shipped = checksums(resource("data"))
    return {
        "library": {p.relative_to(library).as_posix(): file_checksum(p) for p in sources},
        "python": [platform.python_version(), platform.system(), platform.machine()],
        # Folders such as numpy-2.4.6.dist-info; reading their metadata would take far longer.
        "packages": sorted({info.name for path in sys.path for info in Path(path).glob("*-info")}),
        "shipped": {name: value for name, value in shipped.items() if not name.endswith(".md")},
        "fetched": {path.name: file_checksum(path) for path in data_folder().glob("*.csv")},
    }


def chapter_keys(scripts: Mapping[str, Script], settings: Mapping[str, Any]) -> dict[str, str]:
    """Return a hash of each chapter's code, parameters and inputs, but not of its prose."""
    inputs = describe_inputs()
    code = {name: _code(script) for name, script in scripts.items()}
    keys = {}
    for name, script in scripts.items():
        values = script.values(settings)
        parameters = {key: values[key] for key in values if key not in MACHINE_PARAMETERS}
        # A chapter that imports this package can run the others, as the leaderboard does.
        runs_others = any("pvrepro.publishing" in source for source, _ in code[name])
        parts = [code if runs_others else code[name], parameters, inputs]
        text = json.dumps(parts, sort_keys=True, default=repr)
        keys[name] = hashlib.sha256(text.encode()).hexdigest()[:24]
    return keys


def _code(script: Script) -> list[tuple[str, list[str]]]:
    return [
        (cell.source, sorted(_TAGS_THAT_ALTER_EXECUTION & set(cell.metadata.get("tags", ()))))
        for cell in script.notebook().cells
        if cell.cell_type == "code"
    ]


class ChapterStore:
    """A folder of ``CHAPTER/KEY/results``. An entry appears whole, by one rename, or not at all."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, chapter: str, key: str, results: Path) -> bool:
        """Copy an entry to ``results``, if there is one and it is undamaged."""
        entry = self._folder / chapter / key
        if not entry.is_dir():
            return False
        try:
            recorded = json.loads((entry / _CHECKSUMS).read_text(encoding="utf-8"))
        except (OSError, ValueError):
            recorded = None
        if recorded != checksums(entry / "results"):
            announce(f"{chapter}: its stored output is damaged, so it runs again")
            shutil.rmtree(entry)
            return False
        copy_folder(entry / "results", results)
        entry.touch()
        return True

    def save(self, chapter: str, key: str, results: Path) -> None:
        """Keep a copy of ``results``, and forget the chapter's least recently used entries."""
        draft = self._folder / chapter / "draft"
        shutil.rmtree(draft, ignore_errors=True)
        copy_folder(results, draft / "results")
        (draft / _CHECKSUMS).write_text(json.dumps(checksums(results)), encoding="utf-8")
        draft.rename(draft.with_name(key))
        entries = sorted(draft.parent.iterdir(), key=lambda entry: entry.stat().st_mtime_ns)
        for entry in entries[:-_ENTRIES_A_CHAPTER]:
            shutil.rmtree(entry, ignore_errors=True)
