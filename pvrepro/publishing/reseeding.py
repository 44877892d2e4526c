"""Run a chapter for its verdicts alone: under another seed, or for the record."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pvrepro._resources import chapter_environment
from pvrepro.publishing.errors import PublishingError
from pvrepro.publishing.notebooks import Script, read_scripts
from pvrepro.publishing.results import read_claims, read_provenance


class Verdicts(NamedTuple):
    """A chapter's rows of ``claims.csv``, and its ``provenance.json``."""

    claims: list[dict[str, str]]
    provenance: dict[str, Any]


def run_for_verdicts(chapter: str, changes: Mapping[str, Any]) -> Verdicts:
    """Run a chapter with some parameters changed, and draw no figure.

    It runs in a process of its own, since it displays things and the caller may be a notebook.
    """
    script = read_scripts()[chapter]
    with tempfile.TemporaryDirectory(prefix="pvrepro-") as folder:
        values = script.values(changes) | {"output_dir": folder}
        done = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=json.dumps([script.name, script.text, values]),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env=chapter_environment() | {"PYTHONIOENCODING": "utf-8", "MPLBACKEND": "agg"},
        )
        if done.returncode:
            raise PublishingError(f"{chapter} failed with {dict(changes)}:\n{done.stderr}")
        sys.stderr.write(done.stderr)
        return Verdicts(read_claims(Path(folder)), read_provenance(Path(folder)))


def stochastic_claims(chapter: str, changes: Mapping[str, Any]) -> list[dict[str, str]]:
    """As `run_for_verdicts`, returning only the claims that a seed can change."""
    claims, provenance = run_for_verdicts(chapter, changes)
    return [claim for claim in claims if claim["id"] in provenance["claims"]["stochastic"]]


def _execute(script: Script, values: Mapping[str, Any]) -> None:
    from pvrepro.report.gallery import Gallery

    Gallery._figure = lambda *_, **__: ("", {})  # type: ignore[method-assign]
    cells = [cell for cell in script.notebook().cells if cell.cell_type == "code"]
    namespace: dict[str, Any] = {"__name__": "__main__"}
    for number, cell in enumerate(cells, start=1):
        exec(compile(cell.source, f"<{script.name}, code cell {number}>", "exec"), namespace)
        if "parameters" in cell.metadata.get("tags", ()):
            namespace.update(values)


if __name__ == "__main__":
    name, text, values = json.load(sys.stdin)
    _execute(Script(name, text), values)
