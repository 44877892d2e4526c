"""Write or check the record of verdicts: ``python -m pvrepro.publishing.recording [--check]``.

The record holds what the standard profile finds with the measured data and the default seed.
Builds that lack the data quote it, and the README's findings are made from it. With
``--profile full`` it also gets the papers' verdicts under that profile, which every build quotes.
"""

import argparse
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from pvrepro import __version__
from pvrepro._resources import available_cores, resource
from pvrepro._waiting import map_on_threads
from pvrepro.datasets.catalogue import FETCH_COMMAND
from pvrepro.publishing.errors import PublishingError
from pvrepro.publishing.reseeding import Verdicts, run_for_verdicts
from pvrepro.publishing.scorecard import FINDINGS, FINDINGS_CHAPTER, SIGNS, Paper, read_papers
from pvrepro.replication.claims import NOT_CHECKABLE, depends_on_seed
from pvrepro.replication.record import SECTIONS, read_record, record_path

_README_BLOCK = re.compile(r"(?s)(?<=<!-- make record writes this -->\n).*?(?=<!-- end -->)")
_LINK = re.compile(r"\[([^]]*)\]\(#[^)]*\)")  # its target may be missing where the record is quoted

Entry = dict[str, Any]


def entry_of(verdicts: Verdicts) -> Entry:
    """Return what the record keeps of one chapter's run: verdicts and sentences, but no data."""
    rows, provenance = verdicts
    if provenance["fetchable_stand_ins"]:
        raise PublishingError(f"the record needs the measured data: run `{FETCH_COMMAND}` first")
    why, findings = provenance["claims"]["why"], provenance["findings"]
    return {
        "parameters": provenance["parameters"],
        "versions": provenance["versions"],
        "data": {k: v["sha256"] for k, v in provenance["data"].items() if not v["simulated"]},
        "gist": provenance["gist"],
        "claims": {
            row["id"]: {
                "verdict": row["verdict"],
                "cause": row["cause"],
                "pass_rate": float(row["pass_rate"]) if row["pass_rate"] else None,
                "why": _LINK.sub(r"\1", why.get(row["id"], "")),
            }
            | ({"claim": row["claim"]} if row["id"] in why else {})
            for row in rows
        },
        "findings": {
            key: _LINK.sub(r"\1", each["text"])
            for key, each in findings.items()
            if each["held"] is not None
        },
        "failed_guards": [key for key, each in findings.items() if each["held"] is False],
    }


def full_entry_of(verdicts: Verdicts) -> Entry:
    """As `entry_of`, for the full profile: each verdict with its evidence, and no sentences."""
    entry = entry_of(verdicts)
    for row in verdicts.claims:
        claim = entry["claims"][row["id"]]
        kept = {name: claim[name] for name in ("verdict", "cause", "pass_rate")}
        entry["claims"][row["id"]] = kept | {"ours": row["ours"]}
    return {name: entry[name] for name in ("parameters", "versions", "data", "claims")}


def differences(recorded: Entry, found: Entry) -> Iterator[str]:
    """Yield how a run departs from the record. A verdict that depends on the seed may change,
    since another processor rounds differently and so makes other runs.
    """
    for part in ("parameters", "data"):
        if recorded[part] != found[part]:
            yield f"the {part} differ"
    for key in found.get("failed_guards", ()):
        yield f"the run does not bear out the sentence {key}"
    for part in ("claims", "findings"):
        for key in sorted(recorded.get(part, {}).keys() ^ found.get(part, {}).keys()):
            yield f"{key} is only in the {'record' if key in recorded[part] else 'run'}"
    for key in sorted(recorded["claims"].keys() & found["claims"].keys()):
        both = recorded["claims"][key], found["claims"][key]
        was, now = (f"{each['verdict']} ({each['cause']})" for each in both)
        if was != now and not any(depends_on_seed(each["pass_rate"]) for each in both):
            yield f"{key} is {now}, but recorded as {was}"


def readme_findings(chapters: Mapping[str, Entry], papers: Sequence[Paper]) -> str:
    """Return the README's table of the papers, and the book's own findings, as Markdown."""
    lines = ["| Paper | What we found | Headline claims |", "|---|---|---|"]
    seen: Counter[str] = Counter()
    for paper in papers:
        entry = chapters[paper.chapter]
        headlines = [claim for claim in entry["claims"].values() if "claim" in claim]
        signs = [SIGNS[c["verdict"]] + "\\*" * depends_on_seed(c["pass_rate"]) for c in headlines]
        seen.update(claim["verdict"] for claim in headlines)
        lines.append(f"| {paper.algorithm} | {entry['gist']} | {'&nbsp;'.join(signs)} |")
    legend = ", ".join(f"{sign} {verdict}" for verdict, sign in SIGNS.items() if seen[verdict])
    legend += ", \\* depends on the seed" * any("\\*" in line for line in lines)
    findings = [f"- {chapters[FINDINGS_CHAPTER]['findings'][key]}" for key in FINDINGS]
    return "\n".join([*lines, "", f"{legend}.", "", *findings, ""])


def with_findings(readme: str, chapters: Mapping[str, Entry], papers: Sequence[Paper]) -> str:
    """Return the README's text with its findings made anew."""
    return _README_BLOCK.sub(lambda _: readme_findings(chapters, papers), readme)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the chapters, and then write the record or compare them with it."""
    papers = read_papers(resource("book"), resource("book"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", help="by default, all that the record has")
    parser.add_argument("--check", action="store_true", help="compare, and write nothing")
    parser.add_argument("--profile", choices=list(SECTIONS), default="standard")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler, for the runs")
    arguments = parser.parse_args(argv)
    is_full = arguments.profile == "full"
    known = [*(paper.chapter for paper in papers), *[FINDINGS_CHAPTER] * (not is_full)]
    names = arguments.chapters or known
    if unknown := set(names) - set(known):
        parser.error(f"the record has no chapter {unknown.pop()!r}; it has {', '.join(known)}")
    settings = {"profile": arguments.profile, "scheduler": arguments.scheduler}
    runs = map_on_threads(
        partial(run_for_verdicts, changes=settings), names, min(available_cores(), 4)
    )
    found = dict(zip(names, map(full_entry_of if is_full else entry_of, runs), strict=True))
    record, section = read_record(), SECTIONS[arguments.profile]
    chapters = record[section]
    if arguments.check:
        faults = [f"{name}: it is not in the record" for name in names if name not in chapters]
        for name in found.keys() & chapters.keys():
            faults += [f"{name}: {fault}" for fault in differences(chapters[name], found[name])]
        print("\n".join(faults) or f"The record agrees with a new run of {', '.join(names)}.")
        return int(bool(faults))
    chapters = {name: (chapters | found)[name] for name in known if name in chapters | found}
    path = record_path()
    path.parent.mkdir(exist_ok=True)
    text = _as_json({"version": __version__} | record | {section: chapters})
    path.write_text(text, encoding="utf-8", newline="\n")
    if len(chapters) == len(known) and not is_full:
        readme = resource("README.md")
        text = with_findings(readme.read_text(encoding="utf-8"), chapters, papers)
        readme.write_text(text, encoding="utf-8", newline="\n")
    for name, entry in found.items():
        judged = sum(claim["verdict"] != NOT_CHECKABLE for claim in entry["claims"].values())
        guards = "" if is_full else f"; failed guards: {entry['failed_guards'] or 'none'}"
        print(f"{name}: {judged} verdicts{guards}")
    return 0


def _as_json(value: Any, depth: int = 0) -> str:
    """Return JSON with a line for each claim, so that a change of verdict is one line's change."""
    if depth == 4 or not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False)
    items = (
        f"{' ' * (depth + 1)}{json.dumps(k)}: {_as_json(v, depth + 1)}" for k, v in value.items()
    )
    return "{\n" + ",\n".join(items) + f"\n{' ' * depth}}}" + "\n" * (not depth)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except PublishingError as error:
        sys.exit(f"pvrepro: error: {error}")
