"""The built book, and a browser to read it in. Without them, these tests are skipped."""

from pathlib import Path

import pytest
import yaml
from playwright.sync_api import sync_playwright

from pvrepro import InputError
from pvrepro.publishing.printing import find_browser

ROOT = Path(__file__).parents[2]


def pytest_generate_tests(metafunc):
    if "page_name" in metafunc.fixturenames:
        contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
        pages = [entry["file"] for part in contents["parts"] for entry in part["chapters"]]
        metafunc.parametrize("page_name", [contents["root"], *pages])


@pytest.fixture(scope="session")
def site():
    if not (ROOT / "_build" / "html" / "index.html").is_file():
        pytest.skip("the book is not built: run `make book`")
    return ROOT / "_build" / "html"


# Playwright keeps an event loop running, which would be in the way of other modules' tests.
@pytest.fixture(scope="module")
def browser(site):
    try:
        path = find_browser()
    except InputError as error:
        pytest.skip(str(error))
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
