"""A chapter: it shows tables, figures, findings and claims, and writes them as files."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from pvrepro.datasets.catalogue import FETCH_COMMAND, checksum
from pvrepro.replication.claims import (
    COLUMNS,
    MISSING_DATA,
    NOT_CHECKABLE,
    Claim,
    Outcome,
    depends_on_seed,
)
from pvrepro.replication.findings import Finding
from pvrepro.replication.record import recorded
from pvrepro.report import claim_cards, markup, provenance, summary
from pvrepro.report.exhibits import Plot, Table
from pvrepro.report.gallery import STAND_IN, Gallery, slug
from pvrepro.report.settings import Settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pvrepro.studies.study import Study

_FETCH = f"`{FETCH_COMMAND}`"
_QUICK = "The quick profile judges no statistics."
_RECORDED_WITH = {_QUICK: "Recorded from the standard build"}

Prose = str | Finding


class Chapter(Settings):
    """One run of one chapter. Making it checks the parameters and writes nothing.

    Parameters
    ----------
    name : str
        The chapter's name, with which its anchors begin.
    replicates : bool
        Whether it replicates a paper. Its own tables and figures are then numbered A1, A2...,
        and long tables and whatever rests on a stand-in are folded.
    **settings
        The notebook's ``seed``, ``profile``, ``jobs``, ``scheduler`` and ``output_dir``.
        Without an ``output_dir``, results are only shown.
    """

    def __init__(self, name: str, *, replicates: bool = False, **settings: Any) -> None:
        super().__init__(**settings)
        self.name = slug("a chapter's name", name)
        self.claims: dict[str, Claim] = {}
        self._pending: dict[str, Claim] = {}
        self._findings: dict[str, dict[str, Any]] = {}
        self._recorded_claims: dict[str, Any] = {}
        self._in_full: dict[str, Any] = {}  # the recorded verdicts that differ from those shown
        self._data: dict[str, dict[str, Any]] = {}
        self._private: set[str] = set()
        self._gallery = Gallery(self.name, self.output_dir, replicates)

    def study(self, problems: Any, algorithms: Any, **options: Any) -> "Study":
        """Call `run_study` with the chapter's seed, jobs and scheduler."""
        from pvrepro.studies.runner import run_study  # numba: too slow for checking parameters

        self.use(problems)
        ours: dict[str, Any] = {"seed": self.seed, "jobs": self.jobs, "scheduler": self.scheduler}
        return run_study(problems, algorithms, **(ours | options))

    def use(self, *data: Any, public: bool = True) -> list[str]:
        """Record the checksums of curves or problems, and return the names of any stand-ins.

        Data is not ``public`` if ``pvrepro data fetch`` cannot get the real measurements.
        """
        stand_ins = []
        for item in provenance.data_sets(data):
            entry = {"sha256": checksum(item), "simulated": bool(item.simulated)}
            name, copy = item.name, 1
            while self._data.setdefault(name, entry) != entry:
                copy += 1
                name = f"{item.name} ({copy})"
            if not public:
                self._private.add(name)
            if item.simulated:
                stand_ins.append(name)
        return stand_ins

    def say(self, *prose: Prose) -> None:
        """Show Markdown. A finding that this run does not bear out says what was found instead."""
        text = self._told(prose)
        markup.show(markup.block(text), text)

    def table(self, key: int | str, frame: pd.DataFrame, caption: str, **options: Any) -> None:
        """Show a table and write it as CSV. The arguments are those of `Table`."""
        self.show(Table(key, frame, caption, **options))

    def figure(self, key: int | str, figure: "Figure", caption: str, **options: Any) -> None:
        """Show a figure and write it as PNG and SVG. The arguments are those of `Plot`."""
        self.show(Plot(key, figure, caption, **options))

    def show(self, *exhibits: Table | Plot) -> None:
        """Show tables and figures, and write their files."""
        for exhibit in exhibits:
            content, formats = self._exhibited(exhibit)
            markup.show(content, formats.pop("text/plain", ""), **formats)

    def claim(self, id: str, source: str, text: str, outcome: Outcome, **options: Any) -> None:
        """Record one claim of the paper. The arguments are those of `Claim`."""
        self.judge([Claim(id, source, text, outcome, **options)])

    def judge(self, claims: Iterable[Claim]) -> None:
        """Record claims. A verdict is withheld if it rests on a stand-in or on a quick run."""
        for claim in claims:
            found = claim.outcome
            if obstacle := self._obstacle(claim.data, found.stochastic):
                claim = self._withheld(claim, obstacle)
            else:
                claim = replace(
                    claim, outcome=found.noting(claim.note), why=self._told([claim.why])
                )
            if self.profile != "full":
                claim = self._with_full_record(claim)
            self.claims[claim.id] = self._pending[slug("a claim's id", claim.id)] = claim

    def show_claims(self, folded_under: str = "") -> None:
        """Show the claims recorded since the last call, folded by topic or under this title."""
        claims, self._pending = list(self._pending.values()), {}
        compared = self.profile != "full" and recorded(self.name, "full")["claims"]
        markup.show(
            claim_cards.full_profile_html(self.name, claims, self._in_full) * bool(compared)
            + claim_cards.claims_html(self.name, claims, self._recorded_claims, folded_under),
            "\n".join(f"{claim.id}: {claim.outcome.verdict}" for claim in claims),
        )

    def finish(
        self,
        findings: Prose | Iterable[Prose] = "",
        *,
        figure: Plot | None = None,
        gist: Prose = "",
    ) -> None:
        """Fill in the top of the page, and write ``claims.csv`` and ``provenance.json``.

        Parameters
        ----------
        findings : str, Finding, or a list of them
            The verdict in words. The headline claims follow it.
        figure : Plot
            The one figure that goes below those.
        gist : str or Finding
            The chapter in one sentence, for the book's front page.
        """
        verdict = self._told([findings] if isinstance(findings, str | Finding) else findings)
        claims = list(self.claims.values())
        headlines = [claim for claim in claims if claim.why]
        picture = self._exhibited(figure, at_top=True)[0] if figure else ""
        stand_ins = [name for name, entry in self._data.items() if entry["simulated"]]
        fetchable = [name for name in stand_ins if name not in self._private]
        notices = _notices(self.quick, len(fetchable), len(stand_ins) - len(fetchable))
        content = [
            *map(summary.notice, notices[: self.quick]),
            markup.block(verdict),
            claim_cards.headlines_html(self.name, headlines, self._recorded_claims),
            *map(summary.notice, notices[self.quick :]),
            picture,
        ]
        lines = [*notices, verdict, *(f"{c.text} [{c.outcome.verdict}] {c.why}" for c in headlines)]
        summary.fill_summary("".join(content), "\n".join(filter(None, lines)))
        if claims:
            table = pd.DataFrame([claim.row() for claim in claims], columns=list(COLUMNS))
            self._gallery.write(
                "claims.csv", table.to_csv(index=False, lineterminator="\n").encode()
            )
        record = {
            "chapter": self.name,
            "seed": self.seed,
            "profile": self.profile,
            "parameters": self.parameters,
            "versions": provenance.versions(),
            "data": self._data,
            "stand_ins": stand_ins,
            "fetchable_stand_ins": fetchable,
            "tables": list(self._gallery.entries["table"].values()),
            "figures": list(self._gallery.entries["figure"].values()),
            "claims": {
                "counts": claim_cards.count_verdicts(claims),
                "stochastic": [claim.id for claim in claims if claim.outcome.stochastic],
                "why": {claim.id: claim.why for claim in headlines},
                "recorded": self._recorded_claims,
            },
            "verdict": verdict,
            "gist": self._told([gist]),
            "findings": self._findings,
        }
        text = json.dumps(record, indent=2, ensure_ascii=False, default=_jsonable)
        self._gallery.write("provenance.json", f"{text}\n".encode())

    def _obstacle(self, data: Any, stochastic: bool) -> str:
        """Return why this run can say nothing on what rests on ``data``, if it cannot."""
        if stand_ins := self.use(data):
            if self._private.issuperset(stand_ins):
                return f"The measurements are not public, and a {STAND_IN} proves nothing."
            return f"This run has only a {STAND_IN}: {_FETCH} gets the measurements."
        return _QUICK if self.quick and stochastic else ""

    def _withheld(self, claim: Claim, obstacle: str) -> Claim:
        found = claim.outcome
        if obstacle == _QUICK:
            found = found.withheld(obstacle)
        else:
            found = replace(found.withheld(obstacle, MISSING_DATA), ours="")
        why = found.note
        earlier = recorded(self.name)["claims"].get(claim.id)
        if earlier and earlier["verdict"] != NOT_CHECKABLE:
            self._recorded_claims[claim.id] = earlier
            found = found.noting(f"{_label(obstacle)}: {_verdict_in_words(earlier)}.")
            why = f"*{_label(obstacle)}:* {earlier['why']}" if earlier["why"] else why
        return replace(claim, outcome=found, why=why if claim.why else "")

    def _with_full_record(self, claim: Claim) -> Claim:
        shown = self._recorded_claims.get(claim.id, {"verdict": claim.outcome.verdict})
        full = recorded(self.name, "full")["claims"].get(claim.id, shown)
        if full["verdict"] == shown["verdict"] or full["cause"] == MISSING_DATA:
            return claim
        self._in_full[claim.id] = full
        evidence = f" ({full['ours']})" * bool(full["ours"])
        note = f"Recorded from the full profile: {_verdict_in_words(full)}{evidence}."
        return replace(claim, outcome=claim.outcome.noting(note))

    def _told(self, prose: Iterable[Prose]) -> str:
        """Join sentences. Where this run cannot speak, the record does, and is named."""
        parts, last_label = [], ""
        for item in prose:
            if isinstance(item, str):
                parts.append(item)
                last_label = "" if item else last_label
                continue
            obstacle = self._obstacle(item.data, item.stochastic)
            text, label = str(item), ""
            if obstacle:
                text = recorded(self.name)["findings"].get(item.key, "")
                label = f"*{_label(obstacle)}:*" if text else obstacle
            # A finding may open a paragraph or a list's item, and a label goes inside that.
            opening = _split_opening(item.text if obstacle else text)[0]
            text = _split_opening(text)[1]
            said = f"{label} {text}".strip()
            self._findings[item.key] = {
                "held": None if obstacle else bool(item.holds),
                "text": (opening + said).strip(),
            }
            resumes = "*In this run:* " * (last_label.startswith("*") and not label)
            parts.append(opening + (text if label and label == last_label else resumes + said))
            last_label = label
        return " ".join(filter(None, parts)).strip()

    def _exhibited(self, exhibit: Table | Plot, at_top: bool = False) -> tuple[str, dict[str, str]]:
        stand_in = bool(self.use(exhibit.data))
        if stand_in and exhibit.evidence:
            text = f"Left out: {exhibit.caption} {self._obstacle(exhibit.data, False)}"
            anchor = self._gallery.anchor(exhibit)
            return f'<p class="pv-note" id="{anchor}">{markup.inline(text)}</p>', {
                "text/plain": text
            }
        return self._gallery.add(exhibit, stand_in, self._told([exhibit.reading]), at_top)


def _split_opening(markdown: str) -> tuple[str, str]:
    rest = markdown.lstrip().removeprefix("- ")
    return markdown[: len(markdown) - len(rest)], rest


def _verdict_in_words(entry: dict[str, Any]) -> str:
    mark = f", which {claim_cards.SEED_MARK}" * depends_on_seed(entry["pass_rate"])
    return entry["verdict"] + mark


def _label(obstacle: str) -> str:
    return _RECORDED_WITH.get(obstacle, "Recorded with the measured data")


def _notices(quick: bool, fetchable: int, private: int) -> list[str]:
    notices = []
    if quick:
        notices.append(
            "**Quick profile.** This page is a smoke run with few, short runs, and it judges no "
            "statistics. Use `--profile standard` for results."
        )
    missing = [
        f"{count} data set{'s' * (count > 1)} {what}"
        for count, what in (
            (fetchable, f"that {_FETCH} would get"),
            (private, f"that {'are' if private > 1 else 'is'} not public"),
        )
        if count
    ]
    if missing:
        notices.append(
            f"**Missing data.** A {STAND_IN} takes the place of {', and of '.join(missing)}. "
            "It shows that the code runs, and judges nothing."
        )
    return notices


def _jsonable(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)
