"""Printing to a stream whose encoding lacks some of our signs, as a redirected one's on Windows."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "pvrepro.spell"
_SPELLINGS = {
    **{"Ω": "ohm", "µ": "u", "μ": "u", "°": "deg", "×": "x", "±": "+-", "·": "*", "√": "sqrt"},
    **{"−": "-", "–": "-", "⁻": "-", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "…": "..."},
}


def spell_what_cannot_be_printed() -> None:
    """Let ``print`` write "ohm" where Ω would raise an error. Nothing else changes."""
    codecs.register_error(_HANDLER, _spelled)
    for stream in (sys.stdout, sys.stderr):
        if (
            isinstance(stream, io.TextIOWrapper)
            and not stream.closed
            and not codecs.lookup(stream.encoding).name.startswith("utf")
            and stream.errors in ("strict", "surrogateescape", "backslashreplace")
        ):
            stream.reconfigure(errors=_HANDLER)


def _spelled(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    if "\udc80" <= sign <= "\udcff":  # a byte of a file's name that was no text to begin with
        return bytes([ord(sign) - 0xDC00]), error.start + 1
    name = unicodedata.name(sign, "")
    if sign in _SPELLINGS:
        text = _SPELLINGS[sign]
    elif name.startswith("GREEK SMALL LETTER"):
        text = name.split()[3].lower()
    else:  # ² becomes 2, and what has no plain form an escape
        text = unicodedata.normalize("NFKC", sign).encode("ascii", "backslashreplace").decode()
    return text, error.start + 1
