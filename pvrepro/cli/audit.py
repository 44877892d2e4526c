"""``pvrepro audit``: check each fit in a paper's table against a curve."""

import argparse
import json
import math
import sys
import textwrap
from collections import Counter
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvrepro._checks import InputError

if TYPE_CHECKING:
    from pvrepro.datasets.curve import Curve
    from pvrepro.replication.checking.findings import AuditedFit
    from pvrepro.replication.checking.tables import Row

_UNREAD = "not audited"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add(
        "table",
        type=Path,
        metavar="TABLE",
        help="CSV, text or .xlsx, with a fit in each row or column",
    )
    add(
        "--curve",
        required=True,
        metavar="NAME|FILE",
        help="such as rtc_france, or a file with one curve",
    )
    add("--cells", type=int, metavar="N", help="cells in series, if not those of the named curve")
    add("--temperature", type=float, metavar="C", help="cell temperature in °C; likewise")
    add("--json", action="store_true", help="print a JSON list with one object a row")


def run(arguments: argparse.Namespace) -> int:
    """Return 0, whatever the findings; 1 if a row could not be audited; 2 if none could."""
    from pvrepro.replication.checking.tables import read_table

    curve = _curve(arguments.curve, arguments.cells, arguments.temperature)
    rows = read_table(arguments.table.expanduser())
    results = [(row.label, _audit(row, curve)) for row in rows]
    faults = [(label, result) for label, result in results if isinstance(result, str)]
    if arguments.json:
        print(json.dumps([_record(*pair) for pair in results], indent=2, allow_nan=False))
    elif len(faults) < len(results):
        print(_report(curve, results))
    for label, fault in faults:
        print(f"pvrepro: error: {label}: {fault}", file=sys.stderr)
    return 2 if len(faults) == len(results) else int(bool(faults))


def _curve(name: str, cells: int | None, temperature: float | None) -> "Curve":
    from pvrepro.datasets.catalogue import load_curve
    from pvrepro.datasets.reading.reader import read_curves

    path = Path(name).expanduser()
    if not (path.is_file() or path.suffix or len(path.parts) > 1):
        curve = load_curve(name)
        given: dict[str, Any] = {"cells_in_series": cells, "temperature": temperature}
        return replace(curve, **{key: value for key, value in given.items() if value is not None})
    curves = read_curves(path, cells_in_series=cells, temperature=temperature)
    if len(curves) != 1:
        raise InputError(f"--curve needs one curve, but {name} holds {len(curves)}")
    if curves[0].status != "ok":
        raise InputError(f"cannot audit fits of {name}: {curves[0].status}")
    if curves[0].current_unit != "A":
        raise InputError(f"--curve needs currents in A, but {name} has {curves[0].current_unit}")
    return curves[0]


def _audit(row: "Row", curve: "Curve") -> "AuditedFit | str":
    """Return a row's result, or why it has none."""
    from pvrepro.datasets.catalogue import list_data_sets
    from pvrepro.replication.checking.findings import audit_fit

    ours = {entry.name for entry in list_data_sets()}
    if row.curve != curve.name and {row.curve, curve.name} <= ours:
        return f"its column 'curve' says {row.curve}, not {curve.name}"
    try:
        return audit_fit(row.label, row.fit, curve) if row.fit else row.fault
    except InputError as error:
        return str(error)


def _record(label: str, result: "AuditedFit | str") -> dict[str, Any]:
    from pvrepro.replication.checking.findings import AuditedFit

    if isinstance(result, str):
        empty = dict.fromkeys(field.name for field in fields(AuditedFit))
        return empty | {"label": label, "status": result, "explanation": None}
    record = asdict(
        result, dict_factory=lambda pairs: {key: _finite(value) for key, value in pairs}
    )
    return record | {"status": "ok", "explanation": " ".join(result.sentences())}


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _report(curve: "Curve", results: list[tuple[str, "AuditedFit | str"]]) -> str:
    """Return the findings, with each convention and box given once, in a note at the end."""
    counts = Counter(_UNREAD if isinstance(each, str) else each.finding for _, each in results)
    summary = ", ".join(f"{count} {finding}" for finding, count in counts.most_common())
    paragraphs = [f"{curve.name}, {len(curve)} points: {summary}"]
    notes: dict[str, int] = {}
    for label, result in results:
        if isinstance(result, str):
            paragraphs.append(f"{label}: {_UNREAD}\n{_wrapped(result)}")
            continue
        texts = f"Taken as: {result.convention}.", f"Box: {result.box}."
        marks = ", ".join(str(notes.setdefault(text, len(notes) + 1)) for text in texts)
        lines = map(_wrapped, result.sentences())
        paragraphs.append("\n".join([f"{label}: {result.finding} [{marks}]", *lines]))
    paragraphs.append("\n".join(_wrapped(f"[{n}] {text}", "") for text, n in notes.items()))
    return "\n\n".join(paragraphs)


def _wrapped(text: str, indent: str = "  ") -> str:
    return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent="    ")
