import errno
import shutil
import signal
from pathlib import Path

import pytest

from pvrepro._checks import InputError
from pvrepro.publishing.delivery import check_destination, deliver


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.fixture
def out(tmp_path):
    first = {"toy.html": "1", "tables/table_1.csv": "1", "figures/figure_2.png": "1"}
    deliver(write(tmp_path / "first", first), tmp_path / "out", "toy")
    return tmp_path / "out"


@pytest.fixture
def second(tmp_path):
    return write(tmp_path / "second", {"toy.html": "2", "tables/table_1.csv": "2", "new.csv": "2"})


@pytest.fixture
def visible(contents):
    return lambda folder: {k: v for k, v in contents(folder).items() if not k.startswith(".")}


def test_our_files_are_replaced_and_the_users_stay(out, second, visible):
    write(out, {"notes.txt": "mine", "tables/table_9.csv": "mine"})
    deliver(second, out, "toy")
    assert visible(out) == visible(second) | {"notes.txt": b"mine", "tables/table_9.csv": b"mine"}
    assert not (out / "figures").exists()


def test_an_edited_or_foreign_file_is_never_lost(out, second, visible, capsys):
    write(out, {"toy.html": "edited", "toy.kept-1.html": "older", "new.csv": "mine"})
    write(out, {"figures/figure_2.png": "annotated"})
    deliver(second, out, "toy")
    assert visible(out) == visible(second) | {
        "toy.kept-1.html": b"older",
        "toy.kept-2.html": b"edited",
        "new.kept-1.csv": b"mine",
        "figures/figure_2.png": b"annotated",
    }
    assert "kept as toy.kept-2.html" in capsys.readouterr().err


def test_with_a_damaged_manifest_nothing_is_deleted(out, second, visible):
    write(out, {".pvrepro-files.json": "[1"})
    deliver(second, out, "toy")
    assert list(visible(out).values()).count(b"1") == 3


@pytest.mark.parametrize("failing", range(7))
def test_a_failure_at_any_rename_leaves_the_earlier_output(
    out, second, contents, monkeypatch, failing
):
    before, calls, replace = contents(out), [], Path.replace

    def unreliable(origin, target):
        calls.append(origin)
        if len(calls) == failing + 1:
            raise OSError(errno.EIO, "Input/output error")
        return replace(origin, target)

    monkeypatch.setattr(Path, "replace", unreliable)
    with pytest.raises(OSError, match="Input/output"):
        deliver(second, out, "toy")
    assert contents(out) == before


def test_an_interrupt_waits_until_all_files_are_in_place(out, second, visible, monkeypatch):
    replace = Path.replace

    def interrupted(origin, target):
        signal.raise_signal(signal.SIGINT)
        return replace(origin, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            deliver(second, out, "toy")
    finally:
        signal.signal(signal.SIGINT, handler)
    assert visible(out) == visible(second)


@pytest.mark.skipif(not Path("/proc/self").exists(), reason="needs Linux's /proc")
def test_a_folder_that_takes_no_files_is_refused_even_to_root():
    with pytest.raises(InputError, match="takes no files"):
        check_destination(Path("/proc/results"), "toy")


def test_an_unusable_folder_is_refused(out):
    with pytest.raises(InputError, match="holds the results of toy"):
        check_destination(out, "psfs")
    with pytest.raises(InputError, match=r"toy\.html is not a folder"):
        check_destination(out / "toy.html" / "below", "toy")


def test_a_full_disk_is_one_line_however_many_files_fail(tmp_path, monkeypatch, contents):
    source, out = tmp_path / "source", tmp_path / "out"
    source.mkdir()
    for number in range(50):
        (source / f"{number}.csv").write_text("earlier")
    deliver(source, out, "toy")
    before = contents(out)

    def full(origin, target, **options):
        raise OSError(errno.ENOSPC, "No space left on device", origin, None, target)

    monkeypatch.setattr(shutil, "copyfile", full)
    with pytest.raises(OSError, match="No space") as raised:
        deliver(source, out, "toy")
    assert str(raised.value) == f"cannot write to {out} (No space left on device); it is as it was"
    assert contents(out) == before
