"""``pvrepro fit``: fit a diode model to every curve in a user's files."""

import argparse
import glob
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvrepro._checks import InputError, require_choice

if TYPE_CHECKING:
    from pvrepro.report.fit_entries import Entry

_PLOT_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="text, JSON or a workbook, or *.txt")
    add = parser.add_argument_group("the device and the model").add_argument
    add("--cells", type=int, metavar="N", help="cells in series; needed only for the ideality")
    add("--temperature", type=float, metavar="C", help="cell temperature in °C; likewise")
    add("--diodes", type=int, choices=(1, 2, 3), metavar="M", help="1 (default), 2 or 3")
    add("--ideality", metavar="N1[,N2...]", help="fix each diode's ideality, as in 1,2")
    add(
        "--voltage-range",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="fit only the points between these voltages, in V",
    )
    add("--dark", action="store_true", help="fit dark curves, each error relative to its current")
    add(
        "--objective",
        choices=("exact", "implicit"),
        default="exact",
        help="solve for the current (default), or put the measured current in the equation",
    )
    add = parser.add_argument_group("what a file does not say").add_argument
    add("--area", type=float, metavar="CM2", help="turns densities into A; an efficiency needs it")
    add("--irradiance", type=float, metavar="W/M2", help="the light, to give the efficiency")
    add("--voltage-column", metavar="X", help="its heading, or its number counting from 1")
    add("--current-column", metavar="X", help="its heading, or its number counting from 1")
    add("--voltage-unit", metavar="U", help="V, mV or kV")
    add("--current-unit", metavar="U", help="A, mA, uA, nA, A/cm2, mA/cm2, A/m2, ...")
    add("--decimal-mark", metavar="C", help=". or , if every number looks like 1,234")
    add = parser.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print a JSON list with one object a curve")
    add("--output", type=Path, metavar="FILE", help="write a CSV file with one row a curve")
    add("--plot", type=Path, metavar="FILE", help="draw I-V, P-V and residuals (.png, .svg, .pdf)")
    add("--certify", action="store_true", help="prove a lower bound on the RMSE")


def run(arguments: argparse.Namespace) -> int:
    """Return 0; 1 if a file could not be read or no curve fitted; 2 if no file could be read."""
    from pvrepro.datasets.reading.hints import Hints
    from pvrepro.fitting.request import Request
    from pvrepro.report import fit_records, fit_text
    from pvrepro.report.fit_entries import fit_entries, read_entries

    hints = Hints(
        arguments.cells,
        arguments.temperature,
        arguments.area,
        arguments.voltage_column,
        arguments.current_column,
        arguments.voltage_unit,
        arguments.current_unit,
        arguments.decimal_mark,
    )
    names = ("diodes", "objective", "voltage_range", "ideality", "irradiance", "dark")
    options = {name: getattr(arguments, name) for name in names}
    Request.checked(**options)  # before a long file is read
    if arguments.dark and arguments.certify:
        raise InputError("--certify cannot go with --dark: its proofs weight all points alike")
    files = _expanded(arguments.files)
    _check_destinations(files, arguments.output, arguments.plot)
    entries = read_entries(files, hints)
    with _announcing_compilation(any(entry.curve for entry in entries)):
        entries = fit_entries(entries, certify=arguments.certify, **options)
    if arguments.plot and any(entry.fit for entry in entries):
        from pvrepro.report.fit_figure import checked_for_drawing

        entries = checked_for_drawing(entries)
    unread = [entry for entry in entries if entry.curve is None]
    has_fit = any(entry.status == "ok" and entry.fit for entry in entries)

    try:  # the files first, as the reader of a pipe may leave early
        if arguments.output and len(unread) < len(entries):
            _write(arguments.output, fit_records.as_csv(entries).encode())
        if arguments.plot and has_fit:
            _write(arguments.plot, _plot(entries, arguments.plot.suffix))
    finally:
        if arguments.json:
            print(json.dumps(fit_records.as_json(entries), indent=2, allow_nan=False))
            for remark in fit_text.remarks(entries):
                print(f"pvrepro: {remark}", file=sys.stderr)
        elif len(unread) < len(entries):
            print(
                fit_text.report(
                    entries, saved=bool(arguments.output and arguments.output.is_file())
                )
            )
    for entry in unread:
        print(f"pvrepro: error: {entry.status}", file=sys.stderr)
    if len(unread) == len(entries):
        return 2
    if not has_fit:
        plot = ", so there is no plot" if arguments.plot else ""
        print(f"pvrepro: error: no curve could be fitted{plot}", file=sys.stderr)
    return int(bool(unread) or not has_fit)


def _expanded(patterns: list[Path]) -> list[Path]:
    """Expand each pattern such as ``*.txt``, which the shells of Windows leave to us."""
    files = []
    for path in patterns:
        text = os.path.expanduser(path)
        is_pattern = re.search(r"[*?\[]", text) and not os.path.lexists(text)
        matches = sorted(glob.glob(text, recursive=True)) if is_pattern else []
        files += [Path(match) for match in matches if not os.path.isdir(match)] or [path]
    return files


@contextmanager
def _announcing_compilation(may_compile: bool) -> Iterator[None]:
    """Say once that numba has begun to compile, which it does only if its cache lacks the code."""
    if not may_compile:
        yield
        return
    from numba.core import event

    class Announcer(event.Listener):
        has_spoken = False

        def on_start(self, _: Any) -> None:
            if not self.has_spoken:
                self.has_spoken = True
                line = "pvrepro: compiling for this machine, which takes some seconds, only once"
                print(line, file=sys.stderr, flush=True)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


def _check_destinations(files: list[Path], output: Path | None, plot: Path | None) -> None:
    if plot:
        require_choice("--plot suffix", plot.suffix.lower(), _PLOT_FORMATS)
    if output and output.suffix.lower() in (".xlsx", ".xls", ".ods", ".json", *_PLOT_FORMATS):
        raise InputError(f"--output writes CSV, so {output} would be misnamed; end it in .csv")
    for flag, path in (("--output", output), ("--plot", plot)):
        if path is None:
            continue
        if path.is_dir():
            raise InputError(f"{flag} must name a file, but {path} is a folder")
        inputs = [Path(os.path.expanduser(file)) for file in files]
        if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
            raise InputError(f"{flag} would overwrite the input {path}; choose another name")
    if output and output.is_file() and _holds_measurements(output):
        raise InputError(
            f"--output would overwrite the measurements in {output}; choose another name"
        )


def _holds_measurements(path: Path) -> bool:
    """Whether a file may hold a curve, as when ``--output *.csv`` took the first input's name."""
    from pvrepro.datasets.reading.cells.sheet import MAX_BYTES
    from pvrepro.datasets.reading.sheets import open_sheets
    from pvrepro.datasets.reading.tables.finding import curve_tables

    with path.open("rb") as file:
        if re.match(rb"\W*name\W+status\W+current_unit", file.read(50)):  # earlier results
            return False
    try:
        return any(len(table.lines) > 2 for table in curve_tables(open_sheets(path))[0])
    except InputError:
        return path.stat().st_size > MAX_BYTES / 10  # too large to read


def _plot(entries: list["Entry"], suffix: str) -> bytes:
    from pvrepro.report.fit_figure import fit_figure, image_bytes

    return image_bytes(fit_figure(entries), suffix[1:].lower())


def _write(path: Path, content: bytes) -> None:
    """Write a file whole or not at all."""
    if path.exists() and not path.is_file():  # a device or a pipe
        path.write_bytes(content)
        return
    target = path.resolve()
    partial = target.with_name(f".{target.name}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror})") from None
