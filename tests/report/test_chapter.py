import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from pvrepro._checks import InputError
from pvrepro.datasets.catalogue import checksum, load_curve
from pvrepro.replication.claims import digits
from pvrepro.replication.findings import Finding
from pvrepro.replication.pool import Pool
from pvrepro.replication.printed import Printed
from pvrepro.report.chapter import Chapter
from pvrepro.report.exhibits import Plot
from pvrepro.report.listing import show_source
from pvrepro.report.markup import escape
from pvrepro.report.style import new_figure
from pvrepro.report.summary import reserve_summary

CURVE = load_curve("rtc_france")
STAND_IN = replace(CURVE, name="made_up", simulated=True)
FRAME = pd.DataFrame({"Algorithm": ["pSFS"], "I_ph (A)": [1 / 3]})
HOLDS = digits(Printed("1.0"), 1.0)
HOLDS_BY_CHANCE = Pool(2, 10, 10, 1).mean(Printed("1.0"), None, [1.0] * 10)


def run_chapter(folder, data, profile="standard", public=True):
    reserve_summary()
    chapter = Chapter("demo", seed=7, profile=profile, output_dir=folder)
    chapter.count("runs", None, quick=2, standard=30)
    chapter.use(data, public=public)
    chapter.table(3, FRAME, "A table.", data=data)
    chapter.figure(12, new_figure(height=1)[0], "A figure.", alt="Empty axes", data=[data])
    chapter.claim("fixed", "Table 3", "It is one.", HOLDS, data=data)
    chapter.claim("random", "Table 6", "Its mean is one.", HOLDS_BY_CHANCE)
    chapter.show_claims()
    chapter.finish()
    claims = pd.read_csv(folder / "claims.csv", keep_default_na=False)
    return claims, json.loads((folder / "provenance.json").read_text())


def test_results_are_shown_and_written(page, tmp_path):
    claims, provenance = run_chapter(tmp_path, CURVE)
    assert (
        " ".join(claims.columns)
        == "id source claim published ours rule verdict note role pass_rate cause"
    )
    assert list(claims["verdict"]) == ["reproduced", "reproduced"]
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "tables/table_3.csv"), FRAME)
    assert provenance["parameters"] == {"seed": 7, "profile": "standard", "runs": 30}
    assert provenance["data"]["rtc_france"]["sha256"] == checksum(CURVE)
    assert provenance["versions"]["numpy"] == np.__version__
    assert provenance["claims"]["stochastic"] == ["random"]
    text = "".join(page)
    for anchor in ("table-3", "figure-12", "claim-fixed"):
        assert text.count(f'id="demo-{anchor}"') == 1
    assert 'href="figures/figure_12.png"' in text
    assert 'alt="Empty axes"' in text
    assert (tmp_path / "figures/figure_12.svg").read_text().count("<svg") == 1
    assert "simulated" not in text
    assert str(tmp_path) not in text + json.dumps(provenance)


def test_a_stand_in_is_labelled_everywhere_and_judges_nothing(page, tmp_path):
    claims, provenance = run_chapter(tmp_path, STAND_IN)
    assert list(claims["verdict"]) == ["not checkable", "reproduced"]
    assert provenance["stand_ins"] == provenance["fetchable_stand_ins"] == ["made_up"]
    assert "pvrepro data fetch" in page[0]
    assert all("simulated stand-in" in output for output in page)
    assert "simulated stand-in" in (tmp_path / "tables/table_3.csv").read_text()
    with Image.open(tmp_path / "figures/figure_12.png") as image:
        assert "simulated stand-in" in image.info["Warning"]
        banner = np.asarray(image)[:30]
    assert tuple(banner[0, 0]) != (255, 255, 255)
    assert banner.min() == 0  # the lettering


def test_a_published_row_is_not_called_simulated(page, tmp_path):
    both = pd.DataFrame({"Source": ["published", "ours"]})
    Chapter("demo", output_dir=tmp_path).table(1, both, "Both.", data=STAND_IN)
    saved = pd.read_csv(tmp_path / "tables/table_1.csv")
    assert list(saved["Data origin"]) == ["published", "simulated stand-in"]


def test_data_that_is_not_public_is_not_said_to_be_fetchable(page, tmp_path):
    _, provenance = run_chapter(tmp_path, STAND_IN, public=False)
    assert provenance["fetchable_stand_ins"] == []
    assert "data fetch" not in "".join(page)


def test_the_quick_profile_judges_no_statistics(page, tmp_path):
    claims, _ = run_chapter(tmp_path, CURVE, profile="quick")
    assert list(claims["verdict"]) == ["reproduced", "not checkable"]
    assert "Quick profile" in page[0]


def test_nothing_is_written_until_there_is_a_result_and_a_folder(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Chapter("demo", output_dir="out")
    chapter = Chapter("demo")
    chapter.table("extra", FRAME, "A table.")
    chapter.finish()
    assert not list(tmp_path.iterdir())
    assert "download" not in page[0]


def test_two_curves_of_one_name_are_both_recorded(page, tmp_path):
    chapter = Chapter("demo", output_dir=tmp_path)
    assert chapter.use(CURVE, CURVE, replace(CURVE, simulated=True)) == ["rtc_france (2)"]


def test_text_from_a_file_is_not_markup(page):
    name = "<b>a</b> *b* [c](d) $e$"
    chapter = Chapter("demo")
    chapter.table("t", pd.DataFrame({name: [name]}), f"Of {escape(name)}")
    assert page[0].count("&lt;b&gt;a&lt;/b&gt; *b* [c](d) <span>$</span>e") == 3


def test_captions_have_maths_and_headers_have_subscripts(page):
    Chapter("demo").table(1, FRAME, "If $a<b$ on rtc_france.", formats={"I_ph (A)": ".2f"})
    for expected in (r"\(a&lt;b\)", "rtc_france", "<i>I</i><sub>ph</sub> (A)", ">0.33<"):
        assert expected in page[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"seed": -1}, "seed must be"),
        ({"seed": 1.5}, "seed must be"),
        ({"profile": "quik"}, "did you mean 'quick'"),
        ({"jobs": 0}, "jobs must be"),
        ({"scheduler": 8786}, "scheduler must be"),
        ({"output_dir": f"{__file__}/out"}, "is a file"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        Chapter("demo", **settings)


def test_a_chapters_own_parameters_are_checked():
    chapter = Chapter("demo", profile="full")
    assert chapter.count("runs", None, quick=2, standard=30) == 30
    assert chapter.count("runs", None, quick=2, standard=30, full=1000) == 1000
    assert chapter.names("algorithms", "sfs, psfs,sfs", ["psfs", "sfs"]) == ["sfs", "psfs"]
    with pytest.raises(InputError, match=r"unknown algorithm 'pfss'.*psfs, sfs"):
        chapter.names("algorithms", ["pfss"], ["psfs", "sfs"])
    with pytest.raises(InputError, match="must list some"):
        chapter.names("algorithms", [], ["psfs"])
    with pytest.raises(InputError, match="runs must be a whole number of at least 2"):
        chapter.count("runs", 1, quick=2, standard=30, minimum=2)


def test_checking_parameters_imports_nothing_slow():
    code = "import sys, pvrepro.report.chapter; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"numba", b"matplotlib", b"scipy.stats"} & set(loaded.split())


def test_a_listing_is_the_source_that_runs(page):
    show_source(digits)
    assert "printed.or_cut.matches(ours)" in page[0]


@pytest.mark.parametrize(
    ("profile", "runs", "warnings"), [("standard", 30, 0), ("standard", 5, 1), ("quick", 5, 0)]
)
def test_a_departure_from_the_protocol_is_named_where_claims_are_judged(profile, runs, warnings):
    chapter = Chapter("demo", profile=profile)
    chapter.record(runs=runs, max_evaluations=1000)
    assert len(chapter.departure(30, 1000)) == warnings


def test_a_run_that_contradicts_a_sentence_replaces_it(page, tmp_path):
    chapter = Chapter("demo", output_dir=tmp_path)
    chapter.say(Finding("a", True, "It wins.", "It loses."), Finding("b", False, "Fast.", "Slow."))
    chapter.finish()
    assert "<p>It wins. Slow.</p>" in page[0]
    findings = json.loads((tmp_path / "provenance.json").read_text())["findings"]
    assert [findings[key]["held"] for key in "ab"] == [True, False]


def test_a_stand_in_gives_no_evidence_and_the_record_speaks_for_it(page, tmp_path, monkeypatch):
    earlier = {"verdict": "not reproduced", "pass_rate": 0.3, "why": "It is two."}
    record = {"claims": {"one": earlier}, "findings": {"a": "Measured, it loses."}}
    monkeypatch.setattr(
        "pvrepro.report.chapter.recorded",
        lambda name, full=None: {"claims": {}} if full else record,
    )
    reserve_summary()
    chapter = Chapter("demo", replicates=True, output_dir=tmp_path)
    chapter.table("audit", FRAME, "An audit.", data=STAND_IN, evidence=True)
    chapter.table(2, FRAME, "A table.", data=STAND_IN)
    chapter.claim("one", "Table 2", "It is one.", HOLDS, data=STAND_IN, why="Simulated, it is.")
    chapter.finish(Finding("a", True, "Simulated, it wins.", "", data=STAND_IN))
    top, audit, table = page
    assert "<em>Recorded with the measured data:</em> Measured, it loses." in top
    for words in ("not checkable", "recorded: not reproduced", "depends on the seed", "It is two."):
        assert words in top
    assert "Simulated," not in top
    assert ("<table" in audit, "<details>" in table) == (False, True)
    assert not (tmp_path / "tables/audit.csv").exists()
    (row,) = pd.read_csv(tmp_path / "claims.csv", keep_default_na=False).to_dict("records")
    assert [row[key] for key in ("ours", "role", "cause")] == ["", "headline", "missing data"]


@pytest.mark.parametrize(("profile", "quoted"), [("standard", True), ("full", False)])
def test_the_full_profiles_other_verdicts_are_quoted(page, monkeypatch, profile, quoted):
    same = {"verdict": "reproduced", "cause": "", "pass_rate": None, "ours": "1"}
    other = {"verdict": "not reproduced", "cause": "unexplained", "pass_rate": 0.3, "ours": "2"}
    record = {"claims": {"a": same, "b": other}}
    monkeypatch.setattr("pvrepro.report.chapter.recorded", lambda name, profile: record)
    chapter = Chapter("demo", profile=profile)
    for name in "ab":
        chapter.claim(name, "Table 6", "It is one.", HOLDS)
    chapter.show_claims()
    note = "Recorded from the full profile: not reproduced, which depends on the seed (2)."
    assert [claim.outcome.note for claim in chapter.claims.values()] == ["", note * quoted]
    assert {claim.outcome.verdict for claim in chapter.claims.values()} == {"reproduced"}
    assert ("changes 1 of these verdicts" in page[0]) == quoted


def test_our_own_exhibits_are_numbered_in_the_order_of_the_page(page):
    reserve_summary()
    chapter = Chapter("demo", replicates=True)
    chapter.table(1, FRAME, "Theirs.")
    chapter.table("ours", FRAME, "Ours.")
    chapter.figure("later", new_figure(height=1)[0], "Later.", alt="Axes")
    chapter.finish(figure=Plot("top", new_figure(height=1)[0], "On top.", alt="Axes"))
    labels = re.findall(r">((?:Table|Figure) \w+)\.</a>", "".join(page))
    assert labels == ["Figure A1", "Table 1", "Table A1", "Figure A2"]


def test_the_cells_of_one_table_are_shown_as_one_claim(page):
    chapter = Chapter("demo")
    for name in "ab":
        chapter.claim(name, "Table 6", "A mean.", HOLDS, topic="Means", group="All the means.")
    chapter.show_claims()
    assert page[0].count("All the means.") == 1
    assert page[0].count('id="demo-claim-') == 2


@pytest.mark.parametrize("profile", ["standard", "quick"])
def test_findings_can_open_the_items_of_a_list(page, profile):
    Chapter("demo", profile=profile).say(*(Finding(k, True, f"\n- {k}.", "") for k in "ab"))
    assert page[0].count("<li>") == 2
