"""Put finished output in its place, all of it or none, and harm nothing that is not ours."""

import hashlib
import json
import os
import re
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock

from pvrepro._checks import InputError
from pvrepro.publishing.progress import announce

_MANIFEST = ".pvrepro-files.json"
_LOCK = ".pvrepro-lock"
_TRANSIT = ".pvrepro-transit"


def checksums(folder: Path) -> dict[str, str]:
    """Return the SHA-256 of each file under ``folder``, by its relative path."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): file_checksum(path) for path in files}


def file_checksum(path: Path) -> str:
    """Return the SHA-256 of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def copy_folder(source: Path, target: Path, **options: Any) -> None:
    """Call ``shutil.copytree``, but report only the first failure, where it would list them all."""
    try:
        shutil.copytree(source, target, **options)
    except shutil.Error as error:
        _, path, cause = error.args[0][0]
        found = re.match(r"\[(?:Errno|WinError) (\d+)\] ([^:]*)", cause)
        raise OSError(*((int(found[1]), found[2], path) if found else [cause])) from None


def check_destination(folder: Path, chapter: str) -> None:
    """Refuse a folder that cannot take the output of ``chapter``."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"cannot write to {folder}: {existing} is not a folder")
    try:  # only trying tells: permissions say nothing of a network drive, or to root
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError(
            f"cannot write to {folder}: {existing} takes no files ({error.strerror})"
        ) from None
    owner, _ = _read_manifest(folder)
    if owner not in (None, chapter):
        raise InputError(f"{folder} holds the results of {owner}; give {chapter} another --out")


def deliver(source: Path, folder: Path, chapter: str) -> None:
    """Copy the files of ``source`` into ``folder``, in place of an earlier delivery.

    A manifest says which files we wrote. Only those, and only if unchanged, are ever replaced or
    deleted. Any other file that is in the way is kept under a new name.
    """
    folder.mkdir(parents=True, exist_ok=True)
    transit = folder / _TRANSIT
    with FileLock(folder / _LOCK):
        check_destination(folder, chapter)
        shutil.rmtree(transit, ignore_errors=True)
        try:
            new = checksums(source)
            copy_folder(source, transit / "new")
            manifest = json.dumps({"chapter": chapter, "files": new}, indent=1)
            (transit / "new" / _MANIFEST).write_text(manifest, encoding="utf-8")
            old = _read_manifest(folder)[1]
            retired, kept = [], []
            for name in sorted({*old, *new}):
                path = folder / name
                if path.is_file() and file_checksum(path) in (old.get(name), new.get(name)):
                    retired.append((path, transit / "old" / name))
                elif name in new and os.path.lexists(path):
                    kept.append((path, _free_name(path)))
            arriving = [(transit / "new" / name, folder / name) for name in (*new, _MANIFEST)]
            move_together([*retired, *kept, *arriving])
        except OSError as error:
            cause = error.strerror or error
            raise OSError(f"cannot write to {folder} ({cause}); it is as it was") from None
        finally:
            shutil.rmtree(transit, ignore_errors=True)
    for path, _ in retired:
        with suppress(OSError):  # it is not empty, as a rule
            path.parent.rmdir()
    for path, other in kept:
        announce(f"{path} was not as pvrepro wrote it, so it is kept as {other.name}")


def move_together(moves: list[tuple[Path, Path]]) -> None:
    """Rename each path in turn. If one fails, undo the others; an interrupt waits for the end."""
    done = []
    with _signals_deferred():
        try:
            for origin, target in moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                origin.replace(target)
                done.append((origin, target))
        except OSError:
            for origin, target in reversed(done):
                target.replace(origin)
            raise


@contextmanager
def _signals_deferred() -> Iterator[None]:
    caught: list[int] = []
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    handlers = {n: signal.signal(n, lambda number, _: caught.append(number)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def _read_manifest(folder: Path) -> tuple[str | None, dict[str, str]]:
    """Return the chapter that was delivered to ``folder`` and its files. In doubt, none is ours."""
    try:
        manifest = json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))
        files = {
            name: checksum
            for name, checksum in manifest["files"].items()
            if (folder / name).resolve().is_relative_to(folder.resolve())
        }
        return manifest["chapter"], files
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None, {}


def _free_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
