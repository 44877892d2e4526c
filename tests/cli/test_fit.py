import csv
import importlib
import json
import re
import shutil
from dataclasses import replace
from types import SimpleNamespace

import numba
import numpy as np
import pytest

from pvrepro import certify, fit
from pvrepro._checks import InputError
from pvrepro.cli.main import main
from pvrepro.datasets.catalogue import describe_curve, load_curve
from pvrepro.datasets.reading.reader import Hints
from pvrepro.fitting import deterministic
from pvrepro.models.diode import DiodeModel
from pvrepro.report import fit_page
from pvrepro.report.chapter import Chapter
from pvrepro.report.fit_entries import fit_entries, read_entries
from pvrepro.report.fit_figure import fit_figure, image_bytes
from pvrepro.report.fit_records import PARAMETERS
from pvrepro.report.fit_text import rounded_down

CELL = load_curve("rtc_france")
MODEL = DiodeModel(0.035, 1e-11, 2.0, 900.0, 0.032)
SWEEP = np.linspace(0, 0.72, 40)


@pytest.fixture(autouse=True, scope="module")
def _compiled():
    """So that no test meets the line that says so."""
    certify(fit([CELL] * 64)[0], objective="exact")
    certify(CELL)


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_curve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copyfile(describe_curve("rtc_france").path, "cell.csv")


@pytest.fixture
def run(capsys):
    def run_fit(*arguments):
        status = main(["fit", *arguments])
        out, err = capsys.readouterr()
        if "--json" in arguments:
            out = json.loads(out, parse_constant=pytest.fail)
        return status, out, err

    return run_fit


def save(name, sweeps, unit="A"):
    with open(name, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["name", "V (V)", f"I ({unit})"])
        for key, (voltage, current) in sweeps.items():
            writer.writerows(zip([key] * len(voltage), voltage, current, strict=True))
    return name


def rows(name):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_json_goes_straight_into_pvlib(run):
    pvlib = pytest.importorskip("pvlib")
    status, (record,), err = run("cell.csv", "--json", "--cells", "1", "--temperature", "33")
    assert (status, err, record["status"], record["current_unit"]) == (0, "", "ok", "A")
    parameters = {name: record[name] for name in PARAMETERS}
    errors = pvlib.pvsystem.i_from_v(CELL.voltage, **parameters) - CELL.current
    assert record["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)), rel=1e-9)
    assert record["rmse"] == pytest.approx(7.730063e-4, rel=1e-6)
    points = pvlib.pvsystem.singlediode(**parameters)
    for name in ("i_sc", "v_oc", "p_mp"):
        assert record[name] == pytest.approx(points[name], rel=1e-7)
    assert record["ideality"] == pytest.approx(record["nNsVth"] / (8.617333e-5 * 306.15))
    by_hand = {"i_sc": 0.7605, "v_oc": 0.5633 + 0.0103 * 0.1035 / 0.1135, "p_mp": 0.459 * 0.6755}
    assert record["measured"] == pytest.approx(by_hand)


def test_the_table_says_what_was_read_and_what_is_proven(run):
    status, out, err = run("cell.csv", "--objective", "implicit", "--certify")
    assert (status, err) == (0, "")
    for text in (
        "26 points, lines 2-27",
        "column 2 'current_A' in A, sign kept",
        "RMSE 9.860219e-04 A",
        "Ω",
        "needs both --cells and --temperature",
        "implicit RMSE below 9.8602",
    ):
        assert text in out
    assert rounded_down(1.23456789e-3) == "1.2345678e-03"


def test_a_batch_goes_on_past_bad_curves_and_files(run):
    dark = MODEL.current(SWEEP) - MODEL.current(SWEEP)[0]
    sweeps = {"a": (SWEEP, dark), "b": (SWEEP, MODEL.current(SWEEP)), "c": ([0, 1], [1, 0])}
    files = save("many.csv", sweeps), "absent.csv", "cell.csv"
    status, records, err = run(*files, "--json", "--output", "out.csv")
    reasons = [record["status"].split(":")[0] for record in records]
    assert reasons == ["dark curve", "ok", "too few points", "absent.csv", "ok"]
    assert len({tuple(record) for record in records}) == 1
    assert (status, err.count("\n")) == (1, 1)
    assert "absent.csv: cannot open it" in err
    assert [float(row["rmse"] or 0) for row in rows("out.csv")] == [r["rmse"] or 0 for r in records]
    status, out, _ = run("many.csv", "cell.csv")
    assert status == 0
    assert re.search(r"Fitted 2 of 4,.*\n  many: a +dark curve\n", out, re.S)


def test_exit_status_when_nothing_is_fitted(run, tmp_path):
    assert run("absent.csv")[:2] == (2, "")
    status, out, err = run(save("short.csv", {"a": ([0, 1], [1, 0])}), "--plot", "a.png")
    assert (status, "too few points" in out, "no plot" in err) == (1, True, True)
    assert not (tmp_path / "a.png").exists()


def test_densities_are_reported_per_area_until_the_area_is_given(run):
    file = save("j.csv", {"a": (SWEEP, -1e3 * MODEL.current(SWEEP))}, unit="mA/cm2")
    (density,), (current,) = run(file, "--json")[1], run(file, "--json", "--area", "4")[1]
    assert (density["current_unit"], current["current_unit"]) == ("A/cm2", "A")
    assert density["resistance_series"] == pytest.approx(2.0, rel=1e-6)
    assert current["resistance_series"] == pytest.approx(0.5, rel=1e-6)
    out = run(file)[1]
    assert re.search(r"photocurrent +35(\.0+\d?)? +mA/cm²", out)
    assert "Ω cm²" in out


def test_a_compliance_plateau_is_left_out_with_a_warning(run):
    voltage = np.linspace(0, 0.9, 91)
    file = save("held.csv", {"a": (voltage, np.maximum(MODEL.current(voltage), -0.03))})
    _, (record,), err = run(file, "--json")
    assert "compliance plateau" in record["warnings"][0]
    assert "left out of the fit" in err
    assert record["read"]["points"] == 91
    assert record["saturation_current"] == pytest.approx(1e-11, rel=1e-5)


def test_assumptions_reach_the_user_beside_json(run):
    np.savetxt("bare.txt", np.column_stack([CELL.voltage, CELL.current]))
    _, (record,), err = run("bare.txt", "--json")
    assert "--current-unit" in err
    assert len(record["read"]["notes"]) == err.count("pvrepro: note: bare.txt") == 3


def test_no_shunt_is_still_strict_json(run):
    current = 0.035 - 1e-11 * np.expm1(SWEEP / 0.032) + 1e-4 * SWEEP
    _, (record,), _ = run(save("flat.csv", {"a": (SWEEP, current)}), "--json")
    assert record["resistance_shunt"] > 1e9
    assert record["uncertainty"]["resistance_shunt"]["flag"] == "on a bound"


def test_more_diodes_give_lists_and_numbered_columns(run):
    _, (record,), _ = run("cell.csv", "--diodes", "2", "--json", "--output", "new/out.csv")
    (row,) = rows("new/out.csv")
    assert [float(row[f"nNsVth_{k}"]) for k in (1, 2)] == record["nNsVth"]


def test_names_stay_text(run, tmp_path):
    names = ["=1+1", "@SUM(A1)", "-2+3", r"$\notacommand{$", "<b>_x_</b>", "电池"]
    file = save("=a.csv", {name: (SWEEP, MODEL.current(SWEEP)) for name in names})
    assert run(file, "--output", "out.csv", "--plot", "out.svg")[::2] == (0, "")
    assert [row["name"] for row in rows("out.csv")] == [f"'=a: {name}" for name in names]
    assert {row["file"] for row in rows("out.csv")} == {"'=a.csv"}
    assert "<b>" not in (tmp_path / "out.svg").read_text(encoding="utf-8")


def test_files_of_one_name_stay_apart(run, tmp_path):
    (tmp_path / "again").mkdir()
    files = ["cell.csv", shutil.copy("cell.csv", "again"), shutil.copy("cell.csv", "cell.txt")]
    assert [record["name"] for record in run(*files, "--json")[1]] == files


def test_the_plot_shows_current_power_and_residuals(tmp_path):
    (entry,) = fit_entries(read_entries([tmp_path / "cell.csv"], Hints()), 1, "exact")
    figure = fit_figure([entry])
    drawn = [ax.lines[0].get_ydata() for ax in figure.axes]
    expected = [CELL.current, CELL.voltage * CELL.current, 1e3 * entry.fit.residuals]
    np.testing.assert_allclose(drawn, expected)
    assert [ax.get_ylabel() for ax in figure.axes] == ["Current (A)", "Power (W)", "Residual (mA)"]
    assert image_bytes(figure, "png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("cell.csv --output ./cell.csv", "would overwrite the input"),
        ("cell.csv --plot link.png", "would overwrite the input"),
        ("other.csv --output cell.csv", "would overwrite the measurements"),
        ("cell.csv --output .", "is a folder"),
        ("cell.csv --output cell.csv/out.csv", "cannot write"),
        ("cell.csv --output out.xlsx", "writes CSV"),
        ("cell.csv --plot out.gif", "choose from: .png"),
        ("cell.csv --cells 0", "cells in series"),
        ("cell.csv --temperature nan", "temperature"),
        ("cell.csv --area -1", "area"),
        ("cell.csv --voltage-range 0.5 0", "the lower first"),
        ("cell.csv --ideality 1,2", "needs --cells and --temperature"),
        ("cell.csv --ideality 1,2 --diodes 3", "one ideality for each diode"),
        ("cell.csv --ideality one", "an ideality must be"),
        ("cell.csv --irradiance 0", "irradiance"),
        ("cell.csv --dark --certify", "cannot go with --dark"),
        ("*.dat", "cannot open it"),
        ("cell.csv --current-unit W", "unknown current unit"),
    ],
)
def test_a_mistake_gets_one_line_and_loses_nothing(run, tmp_path, arguments, message):
    (tmp_path / "link.png").symlink_to("cell.csv")
    status, _, err = run(*arguments.split())
    assert (status, err.count("\n"), message in err) == (2, 1, True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cell.csv", "link.png"]
    assert (tmp_path / "cell.csv").read_bytes() == describe_curve("rtc_france").path.read_bytes()


@pytest.mark.parametrize("row", ["{0},{0},{0},9.91e37\n", "0.{0},1e-{0}\n"])
def test_a_measurement_that_cannot_be_fitted_is_not_overwritten(run, tmp_path, row):
    text = "".join(map(row.format, range(9)))
    (tmp_path / "first.csv").write_text(text)
    assert run("--output", "first.csv", "cell.csv")[0] == 2
    assert (tmp_path / "first.csv").read_text() == text


def test_the_lock_file_of_an_open_workbook_does_not_stop_a_batch(run, tmp_path):
    (tmp_path / "~$book.xlsx").write_bytes(b"\x05owner" + b" " * 50)
    status, records, _ = run("~$book.xlsx", "cell.csv", "--json", "--output", "out.csv")
    assert (status, [record["status"] == "ok" for record in records]) == (1, [False, True])


def test_earlier_results_may_be_replaced(run):
    for objective in ("exact", "implicit"):
        assert run("cell.csv", "--output", "out.csv", "--objective", objective)[0] == 0
    assert rows("out.csv")[0]["objective"] == "implicit"


def test_the_chapter_takes_a_relative_path_or_a_curves_name():
    (own,), (named,) = (fit_page.open_entries(file, Hints()) for file in ("cell.csv", "pwp201"))
    assert (own.curve.cells_in_series, named.curve.cells_in_series) == (None, 36)
    with pytest.raises(InputError, match=r"as a parameter: current_column"):
        fit_page.open_entries("cell.csv", Hints(current_column="none"))
    with pytest.raises(InputError, match="too few points"):
        fit_page.open_entries(save("short.csv", {"a": ([0, 1], [1, 0])}), Hints())


def test_the_exact_objective_gets_both_certificates(run):
    _, (record,), _ = run("cell.csv", "--certify", "--json", "--output", "out.csv")
    assert record["certificate"]["upper"] == pytest.approx(9.860219e-4, rel=1e-6)
    assert record["exact_certificate"]["lower"] == pytest.approx(record["rmse"], rel=2e-6)
    assert float(rows("out.csv")[0]["exact_certificate_gap"]) <= 1e-6


def test_patterns_are_expanded_but_a_files_own_name_is_not(run):
    for name in ("b.txt", "a.txt", "[a].txt"):
        shutil.copy("cell.csv", name)
    assert [record["name"] for record in run("?.txt", "--json")[1]] == ["a", "b"]
    assert [record["name"] for record in run("[a].txt", "--json")[1]] == ["[a]"]


def test_compiling_is_announced_once(run, monkeypatch):
    def compiling(*arguments):
        numba.njit(lambda: 1)()
        numba.njit(lambda: 2)()
        return fit_each(*arguments)

    fit_each = deterministic.fit_each
    monkeypatch.setattr(deterministic, "fit_each", compiling)
    (line,) = run("cell.csv")[2].splitlines()
    assert line.startswith("pvrepro: compiling")


def test_a_sweep_without_a_knee_has_no_key_points_and_stops_nothing(run):
    sweeps = {"good": (SWEEP, MODEL.current(SWEEP)), "flat": (SWEEP[:9], 0.03 + 1e-6 * SWEEP[:9])}
    status, (good, flat), _ = run(save("a.csv", sweeps), "--json", "--plot", "a.png")
    assert (status, good["p_mp"]) == (0, pytest.approx(MODEL.key_points().p_mp))
    assert (flat["i_sc"], flat["v_oc"], flat["p_mp"]) == (pytest.approx(0.03, rel=1e-3), None, None)
    assert flat["warnings"][0].startswith("no knee")


@pytest.mark.parametrize(
    "step",
    [
        "datasets.reading.sweeps.gathering.diagnose",
        "fitting.deterministic.require_fittable",
        "fitting.result.modelled_points",
        "fitting.result.estimates",
        "report.fit_figure._trace",
    ],
)
def test_any_failure_is_only_its_curves_status(run, monkeypatch, step):
    module, name = step.rsplit(".", 1)
    real, calls = getattr(importlib.import_module(f"pvrepro.{module}"), name), []

    def fails_first(*arguments):
        calls.append(np.float64(1) / 0)  # with a warning, which must not leak
        return real(*arguments) if calls[1:] else 1 / 0

    monkeypatch.setattr(f"pvrepro.{step}", fails_first)
    file = save("a.csv", dict.fromkeys("ab", (SWEEP, MODEL.current(SWEEP))))
    plot = ["--plot", "a.svg"] * ("figure" in step)
    status, _, err = run(file, "--output", "out.csv", *plot)
    first, second = rows("out.csv")
    assert (status, err, second["status"]) == (0, "", "ok")
    assert "ZeroDivisionError" in first["status"]


def test_a_batch_has_one_table_a_bar_and_each_kind_of_remark_once(run, monkeypatch):
    voltage = np.linspace(0, 0.9, 40)
    lit, dark = MODEL.current(voltage), replace(MODEL, photocurrent=0).current(voltage)
    sweeps = {f"n{k}": (voltage, np.maximum(lit, -0.02) if k % 4 else dark) for k in range(120)}
    file = save("day.csv", sweeps)
    out = run(file)[1]
    assert "Fitted 90 of 120" in out
    assert len(out.splitlines()) < 120 + 20
    assert (out.count("instrument's limit"), out.count("--dark fits it")) == (1, 1)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    _, out, err = run(file, "--output", "out.csv")
    assert (len(out.splitlines()) < 40, "Fitting" in err, len(rows("out.csv"))) == (True, True, 120)


def test_the_flags_reach_the_fit(run):
    voltage = np.linspace(-0.2, 0.9, 56)
    model = DiodeModel.from_cell(0.035, [1e-13, 1e-8], 1.0, 900.0, [1, 2])
    current = model.current(voltage) * np.where(voltage > 0.72, 0.7, 1)
    flags = "--voltage-range -0.1 0.71 --ideality 1,2 --cells 1 --temperature 25 --irradiance 800"
    _, (record,), _ = run(
        save("a.csv", {"a": (voltage, current)}, "A/cm2"), *flags.split(), "--json"
    )
    assert (record["ideality"], record["warnings"]) == ([1, 2], [])
    assert record["saturation_current"] == pytest.approx([1e-13, 1e-8], rel=1e-5, abs=0)
    assert record["efficiency"] == pytest.approx(model.key_points().p_mp / 0.08)


def test_the_plot_is_of_the_power_quadrant_or_logarithmic_if_dark(tmp_path):
    voltage = np.linspace(-0.2, 1.2, 71)
    lit, dark = MODEL.current(voltage), replace(MODEL, photocurrent=0).current(voltage)
    file = tmp_path / save("a.csv", {"lit": (voltage, lit), "unlit": (voltage, dark)}, "A/cm2")
    entries = read_entries([file], Hints())
    ax = fit_figure(fit_entries(entries, 1, "exact")).axes[0]
    assert (ax.get_ylabel(), 35 / np.ptp(ax.get_ylim()) > 0.7) == ("Current density (mA/cm²)", True)
    (star,) = (line for line in ax.lines if line.get_marker() == "*")
    peak = MODEL.key_points()
    assert star.get_xydata()[0] == pytest.approx([peak.v_mp, 1e3 * peak.i_mp])
    entries = fit_entries(entries, 1, "exact", dark=True)
    assert [entry.status[:9] for entry in entries] == ["lit curve", "ok"]
    assert fit_figure(entries).axes[0].get_yscale() == "log"


def test_the_chapter_shows_densities_in_milliamperes_and_saves_amperes(tmp_path):
    file = save("j.csv", {"a": (SWEEP, MODEL.current(SWEEP))}, unit="A/cm2")
    (entry,) = fit_entries(fit_page.open_entries(file, Hints()), 1, "exact")
    shown = {}

    def table(key, frame, caption, **options):
        shown[key] = frame
        Chapter("demo", output_dir=tmp_path).table(key, frame, caption, **options)

    chapter = SimpleNamespace(table=table)
    fit_page.show_table(chapter, "fits", fit_page.fits_table([entry]), "")
    fit_page.show_table(chapter, "parameters", fit_page.parameter_table(entry), "")
    assert shown["fits"]["I_ph (mA/cm²)"][0] == pytest.approx(35)
    assert list(shown["parameters"].iloc[0, :2]) == ["I_ph (mA/cm²)", pytest.approx(35)]
    assert b"I_ph (A/cm2)" in (tmp_path / "tables" / "fits.csv").read_bytes()
