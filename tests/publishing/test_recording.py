import copy
import json

import pytest

from pvrepro._resources import resource
from pvrepro.publishing import recording
from pvrepro.publishing.errors import PublishingError
from pvrepro.publishing.reseeding import Verdicts
from pvrepro.publishing.scorecard import read_papers
from pvrepro.replication import record

RUN = Verdicts(
    [
        {"id": "a", "claim": "A.", "verdict": "reproduced", "cause": "", "pass_rate": "0.6"},
        {"id": "b", "claim": "B.", "verdict": "reproduced", "cause": "", "pass_rate": ""},
    ],
    {
        "parameters": {"seed": 1},
        "versions": {},
        "data": {"real": {"sha256": "1", "simulated": False}, "not": {"simulated": True}},
        "fetchable_stand_ins": [],
        "gist": "It stands.",
        "claims": {"why": {"a": "See [the table](#toy-table-1)."}},
        "findings": {"x": {"held": True, "text": "X."}, "y": {"held": None, "text": "No data."}},
    },
)


def test_an_entry_keeps_only_what_measured_data_gave():
    entry = recording.entry_of(RUN)
    assert (entry["data"], entry["findings"]) == ({"real": "1"}, {"x": "X."})
    assert entry["claims"]["a"]["why"] == "See the table."
    assert json.loads(recording._as_json({"chapters": {"toy": entry}}))["chapters"]["toy"] == entry
    with pytest.raises(PublishingError, match="data fetch"):
        recording.entry_of(Verdicts([], RUN.provenance | {"fetchable_stand_ins": ["st40"]}))


def test_the_check_finds_all_but_a_change_that_depends_on_the_seed():
    entry = recording.entry_of(RUN)
    assert not list(recording.differences(entry, entry))
    changed = copy.deepcopy(entry) | {"data": {"real": "2"}, "failed_guards": ["x"]}
    for claim in changed["claims"].values():
        claim.update(verdict="not reproduced", cause="unexplained")
    changed["claims"]["c"] = changed["claims"]["b"]
    assert list(recording.differences(entry, changed)) == [
        "the data differ",
        "the run does not bear out the sentence x",
        "c is only in the run",
        "b is not reproduced (unexplained), but recorded as reproduced ()",
    ]


def test_with_the_defaults_no_guard_failed_and_the_readme_says_what_was_recorded():
    chapters = json.loads(recording.record_path().read_text(encoding="utf-8"))["chapters"]
    papers = read_papers(resource("book"), resource("book"))
    for name, entry in chapters.items():
        assert (entry["parameters"]["seed"], entry["parameters"]["profile"]) == (1, "standard")
        assert entry["findings"], name
        assert entry["failed_guards"] == [], name
    readme = resource("README.md").read_text(encoding="utf-8")
    assert recording.readme_findings(chapters, papers) in readme


def test_the_full_profile_is_recorded_beside_the_standard_one(tmp_path, monkeypatch, capsys):
    asked, path = [], tmp_path / "verdicts.json"
    path.write_bytes(recording.record_path().read_bytes())
    for module in (recording, record):
        monkeypatch.setattr(module, "record_path", lambda: path)
    run = Verdicts([row | {"ours": "3 mA"} for row in RUN.claims], RUN.provenance)
    monkeypatch.setattr(
        recording, "run_for_verdicts", lambda name, changes: asked.append(changes) or run
    )
    before, command = record.read_record(), ["--profile", "full", "--scheduler", "there", "mgssa"]
    assert recording.main(command) == 0
    after = record.read_record()
    assert asked == [{"profile": "full", "scheduler": "there"}]
    assert after["chapters"] == before["chapters"]
    assert after["full"].keys() == {*before["full"], "mgssa"}
    assert after["full"]["mgssa"]["claims"]["a"] == {
        **{"verdict": "reproduced", "cause": "", "pass_rate": 0.6, "ours": "3 mA"}
    }
    assert recording.main([*command, "--check"]) == 0
    run.claims[1]["verdict"] = "not reproduced"
    assert recording.main([*command, "--check"]) == 1
    assert "mgssa: b is not reproduced" in capsys.readouterr().out


def test_the_full_profile_was_recorded_with_the_same_seed_data_and_claims():
    found = record.read_record()
    for name, entry in found["full"].items():
        standard = found["chapters"][name]
        assert (entry["parameters"]["seed"], entry["parameters"]["profile"]) == (1, "full")
        assert entry["claims"].keys() == standard["claims"].keys()
        assert set(standard["data"].values()) <= set(entry["data"].values())
