"""A chapter's tables and figures: their numbers, their HTML and their files."""

import base64
import html
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from pvrepro._checks import InputError, require_choice, require_integer
from pvrepro.report import markup
from pvrepro.report.cells import Shown, flattened, table_html
from pvrepro.report.exhibits import Plot, Table

STAND_IN = "simulated stand-in"
ORIGIN = "Data origin"
_LONG_TABLE = 16  # rows, beyond which a paper's chapter folds a table

Entry = dict[str, Any]


class Gallery:
    """Numbers, renders and writes what one chapter shows.

    In a chapter that ``replicates`` a paper, plain numbers are the paper's, and ours are A1, A2...
    """

    def __init__(self, chapter: str, folder: Path | None, replicates: bool) -> None:
        self._chapter, self._folder, self._replicates = chapter, folder, replicates
        self.entries: dict[str, dict[str, Entry]] = {"table": {}, "figure": {}}
        # The figure at the top of a paper's page is made last, and comes first.
        self._numbers: dict[str, list[str]] = {"table": [], "figure": [""] * replicates}

    def add(
        self, exhibit: Table | Plot, stand_in: bool, reading: str, at_top: bool = False
    ) -> tuple[str, dict[str, str]]:
        """Write an exhibit's files, and return its HTML and its other formats for a notebook."""
        kind = "table" if isinstance(exhibit, Table) else "figure"
        entry = self._entry(kind, exhibit, stand_in, at_top)
        caption, folded = self._caption(entry, reading), exhibit.collapsed
        formats: dict[str, str] = {}
        if isinstance(exhibit, Table):
            body = self._table(exhibit, entry)
            folded |= self._replicates and len(exhibit.frame) > _LONG_TABLE
            hidden = f"the {len(exhibit.frame)} rows"
        else:
            (body, formats), hidden = self._figure(exhibit, entry), "the figure"
        if folded := folded or (stand_in and self._replicates):
            body = f"<details><summary>Show {hidden}</summary>{body}</details>"
        parts = caption + body if folded or kind == "table" else body + caption
        text = (
            f"{entry['label']}. {exhibit.caption} {reading}".strip() + f" ({STAND_IN})" * stand_in
        )
        return f'<figure id="{entry["anchor"]}">{parts}</figure>', {"text/plain": text, **formats}

    def anchor(self, exhibit: Table | Plot) -> str:
        """Return the name by which a link finds an exhibit."""
        kind = "table" if isinstance(exhibit, Table) else "figure"
        return f"{self._chapter}-{kind}-{str(exhibit.key).replace('_', '-')}"

    def write(self, file: str, content: bytes) -> None:
        """Write a result file, whole or not at all, if the chapter has a folder."""
        if self._folder is None:
            return
        path = self._folder / file
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.part")
        partial.write_bytes(content)
        partial.replace(path)

    def _table(self, table: Table, entry: Entry) -> str:
        frame, formats = flattened(table.frame), table.formats or {}
        for column in (*formats, *table.rich, *(table.lead or ())):
            require_choice("column", column, list(frame.columns))
        saved = frame if table.saved is None else flattened(table.saved)
        saved = _with_origin(saved) if entry["stand_in"] else saved
        self.write(entry["file"], saved.to_csv(index=False, lineterminator="\n").encode())
        if entry["stand_in"]:  # a stand-in neither agrees with a paper nor differs from it
            rows = zip(frame.itertuples(index=False), saved[ORIGIN] == STAND_IN, strict=True)
            cells = [list(map(_unmarked, row) if simulated else row) for row, simulated in rows]
            frame = pd.DataFrame(cells, columns=frame.columns, dtype=object)
        body = table_html(frame, formats, table.rich, table.lead)
        return body + f'<p class="pv-note">{markup.inline(table.note)}</p>' * bool(table.note)

    def _figure(self, plot: Plot, entry: Entry) -> tuple[str, dict[str, str]]:
        from pvrepro.report.images import render  # matplotlib: too slow for checking parameters

        if not plot.alt.strip():
            raise InputError(f"figure {plot.key!r} needs alt text that describes it")
        banner = f"{STAND_IN}: not measured data" if entry["stand_in"] else ""
        png, svg, width, height = render(plot.figure, banner)
        self.write(entry["file"], png)
        self.write(_as_svg(entry["file"]), svg)
        encoded = base64.b64encode(png).decode()
        alt = html.escape(f"{plot.alt} ({STAND_IN})" if banner else plot.alt)
        return (
            f'<div class="pv-picture" style="--width:{width * 3 // 4}px"><img alt="{alt}" '
            f'width="{width * 3 // 4}" height="{height * 3 // 4}" '
            f'src="data:image/png;base64,{encoded}"></div>'
        ), {"image/png": encoded}

    def _entry(self, kind: str, exhibit: Table | Plot, stand_in: bool, at_top: bool) -> Entry:
        key, numbers = exhibit.key, self._numbers[kind]
        if isinstance(key, str) and not key.isdecimal():
            key = slug(f"a {kind}'s name", key).replace("_", "-")
            if at_top and self._replicates:
                numbers[0] = key
            elif key not in numbers:
                numbers.append(key)
            stem, number = (
                key.replace("-", "_"),
                f"{'A' * self._replicates}{numbers.index(key) + 1}",
            )
        else:
            key = require_integer(f"a {kind}'s number", int(key), minimum=1)
            stem, number = f"{kind}_{key}", str(key)
        entry = self.entries[kind][stem] = {
            "key": key,
            "label": exhibit.label or f"{kind.title()} {number}",
            "anchor": self.anchor(exhibit),
            "file": f"{kind}s/{stem}.{'csv' if kind == 'table' else 'png'}",
            "caption": exhibit.caption,
            "stand_in": stand_in,
        }
        return entry

    def _caption(self, entry: Mapping[str, Any], reading: str) -> str:
        parts = [
            f'<a class="pv-anchor" href="#{entry["anchor"]}">{markup.plain(entry["label"])}.</a>',
            markup.inline(entry["caption"]),
        ]
        if reading:
            parts.append(f'<span class="pv-reading">{markup.inline(reading)}</span>')
        if entry["stand_in"]:
            parts.append(markup.badge(STAND_IN, "stand-in"))
        if self._folder is not None:
            for file in dict.fromkeys([entry["file"], _as_svg(entry["file"])]):
                parts.append(
                    f'<a class="pv-download" href="{file}" download>{file[-3:].upper()}</a>'
                )
        return f"<figcaption>{' '.join(parts)}</figcaption>"


def slug(what: str, text: Any) -> str:
    """Return ``text`` if it can name a file and an anchor."""
    if not isinstance(text, str) or not re.fullmatch(r"[A-Za-z0-9][\w.-]*", text, re.ASCII):
        raise InputError(f"{what} must be letters, digits and hyphens, not {text!r}")
    return text


def _as_svg(file: str) -> str:
    return re.sub(r"\.png$", ".svg", file)


def _unmarked(value: Any) -> Any:
    return replace(value, mark="") if isinstance(value, Shown) else value


def _with_origin(frame: pd.DataFrame) -> pd.DataFrame:
    """Mark each row as from a stand-in, unless it repeats the paper or the table knows better."""
    if ORIGIN in frame:
        return frame
    sources = frame.get("Source", [""] * len(frame))
    origins = ["published" if source == "published" else STAND_IN for source in sources]
    return frame.assign(**{ORIGIN: origins})
