"""The verdicts that runs with the measured data gave, for builds that cannot make those runs."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from pvrepro._resources import resource

SECTIONS = {"standard": "chapters", "full": "full"}  # of the file, by profile


def record_path() -> Path:
    """Return the record's file. ``make record`` writes it."""
    return resource("data") / "recorded" / "verdicts.json"


def read_record() -> dict[str, Any]:
    """Return the whole record, with a section for each profile."""
    path = record_path()
    found = json.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}
    return {section: found.get(section, {}) for section in SECTIONS.values()}


@cache
def recorded(chapter: str, profile: str = "standard") -> dict[str, dict[str, Any]]:
    """Return a chapter's recorded ``claims`` by id and ``findings`` by key, if it has any."""
    return {"claims": {}, "findings": {}} | read_record()[SECTIONS[profile]].get(chapter, {})
