"""Turn executed notebooks and written pages into HTML with Jupyter Book."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import yaml
from nbformat.v4 import new_markdown_cell

from pvrepro._resources import resource
from pvrepro.publishing.delivery import copy_folder
from pvrepro.publishing.errors import PublishingError, without_colour
from pvrepro.publishing.handouts import as_download, as_page

_JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"
_REFERENCES = "## References\n\n```{bibliography}\n```"
_NO_ROOM = re.compile("No space left on device|Disk quota exceeded|File too large")
_SEARCH_INDEX = '<script src="searchindex.js"></script>'
# A page on its own has no table of contents to show and nothing to search.
_SINGLE_PAGE = {
    "pvrepro_single_page": True,
    "html_sidebars": {"**": []},
    "html_copy_source": False,
    "html_use_index": False,
    "suppress_warnings": ["myst.domains", "myst.xref_missing"],
}


def render_book(source: Path, output: Path) -> list[str]:
    """Build the book at ``source`` into ``output/_build/html``, and return Sphinx's warnings."""
    command = [sys.executable, "-P", "-c", _JUPYTER_BOOK, "build", str(source)]
    command += ["--path-output", str(output), "--nitpick", "--quiet"]
    environment = {**os.environ, "PYTHONUTF8": "1"}
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", env=environment
    )
    messages = without_colour(done.stderr).replace(f"{source}{os.sep}", "").strip()
    if done.returncode:
        if trouble := _NO_ROOM.search(messages):
            raise PublishingError(f"cannot write the pages in {output}: {trouble[0]}")
        cause = messages.partition("Traceback (most recent call last)")[0].strip() or messages
        raise PublishingError(f"Jupyter Book failed:\n{cause}")
    return messages.splitlines()


def render_page(name: str, results: Path, workshop: Path) -> list[str]:
    """Add to a chapter's ``results`` a page that opens offline, and return Sphinx's warnings.

    The notebook there becomes the one to download.
    """
    source = workshop / "source"
    copy_folder(results, workshop / "_build" / "results" / name)
    copy_folder(resource("book") / "_static", source / "book" / "_static")
    for path in resource("book").glob("*.bib"):
        shutil.copy(path, source / "book")
    config = yaml.safe_load(resource("_config.yml").read_text(encoding="utf-8"))
    options = config["sphinx"]["config"]
    options.update(_SINGLE_PAGE)
    options["html_theme_options"].update(use_download_button=False, disable_search=True)
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    (source / "_toc.yml").write_text(f"format: jb-article\nroot: {name}\n", encoding="utf-8")
    notebook = nbformat.read(results / f"{name}.ipynb", as_version=4)
    nbformat.write(as_download(name, notebook), results / f"{name}.ipynb")
    page = as_page(name, notebook)
    if any("{cite" in cell.source for cell in page.cells):
        page.cells.append(new_markdown_cell(_REFERENCES))
    nbformat.write(page, source / f"{name}.ipynb")

    warnings = render_book(source, workshop)
    html = workshop / "_build" / "html"
    text = (html / f"{name}.html").read_text(encoding="utf-8")
    (results / f"{name}.html").write_text(text.replace(_SEARCH_INDEX, ""), encoding="utf-8")
    for folder in ("_static", "_images", "_downloads"):
        if (html / folder).is_dir():
            unused = shutil.ignore_patterns("*.map", "locales")
            copy_folder(html / folder, results / folder, ignore=unused)
    return warnings
