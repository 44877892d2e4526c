"""The fits of a user's file, as the tables of the chapter "Fit your own curve"."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from pvrepro._checks import InputError
from pvrepro._remarks import each_kind_once, first_of_each, with_arguments
from pvrepro.datasets.catalogue import list_data_sets, load_curve
from pvrepro.datasets.reading.hints import Hints
from pvrepro.fitting.readable import readable
from pvrepro.report.chapter import Chapter
from pvrepro.report.fit_entries import Entry, read_entries
from pvrepro.report.fit_records import inert
from pvrepro.report.fit_text import kind, symbol
from pvrepro.report.markup import escape

_MOST_REMARKS = 30


def open_entries(file: Any, hints: Hints, dark: bool = False) -> list[Entry]:
    """Read a file, or one of the book's curves by its name. Unless `dark`, one must be lit."""
    if not isinstance(file, str | int | os.PathLike) or not str(file):
        raise InputError(f"file must be a path, or the name of a curve of the book, not {file!r}")
    path = Path(str(file))
    known = {entry.name: entry for entry in list_data_sets() if entry.kind == "curve"}
    if file in known and not path.is_file():
        curve, path = load_curve(str(file)), known[str(file)].path
        cells, temperature = hints.cells_in_series, hints.temperature
        hints = replace(
            hints,
            cells_in_series=cells or curve.cells_in_series,
            temperature=curve.temperature if temperature is None else temperature,
        )
    entries = read_entries([path], hints)
    if entries[0].curve is None:
        raise InputError(with_arguments(entries[0].status))
    if not dark:
        _require_some_ok(entries)
    return entries


def require_fits(entries: Sequence[Entry]) -> list[Entry]:
    """Return the entries that were fitted, if there are any."""
    _require_some_ok(entries)
    return [entry for entry in entries if entry.fit]


def _require_some_ok(entries: Sequence[Entry]) -> None:
    if all(entry.status != "ok" for entry in entries):
        message = f"no curve of {entries[0].file} can be fitted ({entries[0].status})"
        raise InputError(with_arguments(message))


def notes(entries: Sequence[Entry]) -> list[str]:
    """Return what the reader assumed or left out, each once."""
    found = (note for entry in entries if entry.curve for note in entry.curve.reading.notes)
    return [with_arguments(note) for note in each_kind_once(found)]


def warnings(entries: Sequence[Entry]) -> list[str]:
    """Return the first warning of each kind, with the number of other curves that have one."""
    return first_of_each(((e.name, with_arguments(t)) for e in entries for t in e.warnings), kind)


def amount(value: float, unit: str, form: str = ".4g") -> str:
    """Return a value with its unit, and a density in mA/cm²."""
    scale, unit = readable(unit)
    return f"{value * scale:{form}} {unit}"


def show_table(
    chapter: Chapter, key: str, frame: pd.DataFrame, caption: str, **options: Any
) -> None:
    """Show a table with its densities in mA/cm². Its file keeps A/cm2, as ``--output`` does."""
    shown = frame.copy()
    if "Parameter" in frame:  # its units are in its rows
        factors, shown["Parameter"] = zip(*map(_readable_heading, frame["Parameter"]), strict=True)
        numbers = frame.select_dtypes("number").columns
        shown[numbers] = frame[numbers].mul(list(factors), axis=0)
    else:
        for column in frame.select_dtypes("number"):
            factor, heading = _readable_heading(column)
            shown[column] = frame[column] if factor == 1 else frame[column] * factor
            shown = shown.rename(columns={column: heading})
    chapter.table(key, shown, caption, saved=frame, **options)


def _readable_heading(heading: str) -> tuple[float, str]:
    match = re.fullmatch(r"(.*) \((.*)\)", heading)
    if match is None:
        return 1.0, heading
    factor, unit = readable(match[2])
    return factor, f"{match[1]} ({unit})"


def say_each(chapter: Chapter, title: str, remarks: Iterable[str]) -> None:
    """Show notes or warnings, which may quote the file, as text."""
    lines = [f"- **{title}:** {escape(remark)}." for remark in remarks]
    if (more := len(lines) - _MOST_REMARKS) > 0:
        lines[_MOST_REMARKS:] = [f"- And {more} more, which `pvrepro fit` prints."]
    if lines:
        chapter.say("\n".join(lines))


def reading_table(entries: Sequence[Entry]) -> pd.DataFrame:
    """Return each curve's points, columns, units and signs."""
    readings = [(inert(entry.name), entry.curve.reading) for entry in entries if entry.curve]
    rows = [(name, read.place, read.voltage, read.current) for name, read in readings]
    return pd.DataFrame(rows, columns=["Curve", "Points", "Voltage", "Current"])


def fits_table(entries: Sequence[Entry]) -> pd.DataFrame:
    """Return each curve's RMSE, parameters and key points, or why it has none."""
    rows = []
    for entry in entries:
        row: dict[str, Any] = {"Curve": inert(entry.name)}
        rows.append(row)
        if entry.fit:
            points = entry.key_points()
            values = [("RMSE", "A", entry.fit.rmse)]
            values += [(symbol(name), p.unit, p.value) for name, p in entry.fit.parameters.items()]
            values += [("I_sc", "A", points["i_sc"]), ("V_oc", "V", points["v_oc"])]
            values += [("P_mp", "W", points["p_mp"])]
            if entry.fit.relative_rmse is not None:  # a dark curve has no key points
                values = [("Relative RMSE", "%", 100 * entry.fit.relative_rmse), *values[:-3]]
            if entry.fit.efficiency is not None:
                values += [("Efficiency", "%", 100 * entry.fit.efficiency)]
            row |= {_heading(name, entry.unit(unit)): value for name, unit, value in values}
    table = pd.DataFrame(rows)
    if any(entry.status != "ok" for entry in entries):
        table.insert(1, "Status", [entry.status.partition(":")[0] for entry in entries])
    return table


def parameter_table(entry: Entry) -> pd.DataFrame:
    """Return one fit's parameters, with their standard errors, intervals and flags."""
    assert entry.fit is not None
    rows = [
        (
            _heading(symbol(name), p.unit),
            p.value,
            p.standard_error,
            p.low,
            p.high,
            p.flag,
        )
        for name, p in entry.fit.parameters.items()
    ]
    return pd.DataFrame(
        rows, columns=["Parameter", "Value", "Standard error", "Low", "High", "Flag"]
    )


def _heading(name: str, unit: str) -> str:
    name = name.replace("nNsVth", "a")
    return f"{name} ({unit})" if unit else name
