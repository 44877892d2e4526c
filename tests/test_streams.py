"""Redirected output on Windows has a code page, which lacks Ω and much else that we print."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def printed(*arguments, encoding="cp1252"):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    return subprocess.check_output([sys.executable, *arguments], env=environment).decode(encoding)


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", "3 Ω cm², 2 µA, α ≤ 10⁻⁶ 光"),
        ("cp1252", r"3 ohm cm², 2 µA, alpha <= 10-6 \u5149"),
        ("ascii", r"3 ohm cm2, 2 uA, alpha <= 10-6 \u5149"),
    ],
)
def test_only_what_the_encoding_lacks_is_spelled(encoding, expected):
    program = f"import pvrepro; print({'3 Ω cm², 2 µA, α ≤ 10⁻⁶ 光'!a})"
    assert printed("-c", program, encoding=encoding).strip() == expected


def test_the_readmes_example_prints():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"(?s)```python\n(.*?)```", readme)
    assert re.search(r"resistance_shunt +52\.8\d+ ohm", printed("-c", example))


def test_the_list_prints():
    assert "rtc_france" in printed("-m", "pvrepro", "list", encoding="ascii")
