"""The book's Sphinx extension: offline maths, citations, downloads and computed tables."""

import re
import shutil
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.logging import getLogger
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from pvrepro import __version__
from pvrepro.publishing.delivery import copy_folder
from pvrepro.publishing.errors import PublishingError
from pvrepro.publishing.notebooks import Script, read_scripts

_LOGGER = getLogger(__name__)
_PLACEHOLDER = re.compile(r"^\{\{ (?P<name>\w+) (?P<argument>[\w ]*)\}\}$", re.MULTILINE)
_DOWNLOAD = 'class="pv-download" href="'
# Of MathJax's 23 MB, what a page that turns TeX into HTML can ask for.
_MATHJAX = ("tex-chtml.js", "input/tex/extensions", "output/chtml/fonts/woff-v2")
_LINK_TO_PAGE = re.compile(
    r'<a [^>]*?href="[^":]*\.(?:html|md|ipynb)(?:#[^"]*)?">(.*?)</a>', re.DOTALL
)
_NO_MENU = "<style>.primary-toggle { display: none !important }</style>"


def _round_brackets() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ", sep2="; ", last_sep="; ")


@dataclass
class _Citations(AuthorYearReferenceStyle):
    """Chen et al. (2019). Square brackets mean units and the papers' own references."""

    bracket_parenthetical: BracketStyle = field(default_factory=_round_brackets)
    bracket_textual: BracketStyle = field(default_factory=_round_brackets)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    register_plugin("sphinxcontrib.bibtex.style.referencing", "author_year_round", _Citations)
    app.add_config_value("pvrepro_single_page", False, "env")
    app.set_html_assets_policy("always")  # Sphinx cannot see the maths in a cell's HTML output
    app.connect("config-inited", _configure)
    app.connect("source-read", _fill_in)
    app.connect("missing-reference", _unlink_other_pages, priority=900)
    app.connect("html-page-context", _link_downloads)
    app.connect("build-finished", _copy_files)
    return {"version": __version__, "parallel_read_safe": True}


def _results(app: Sphinx) -> Path:
    return Path(app.outdir).parent / "results"


def _configure(app: Sphinx, config: Config) -> None:
    paths = sorted(Path(app.srcdir).glob("book/*.bib"))
    config.bibtex_bibfiles = [path.relative_to(app.srcdir).as_posix() for path in paths]
    config.mathjax_path = "mathjax/tex-chtml.js"


def _fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    """Replace each line such as ``{{ scorecard }}`` of a written page by computed Markdown."""

    def computed(match: re.Match[str]) -> str:
        app.env.note_reread()
        try:
            return _compute(app, match["name"], match["argument"])
        except PublishingError as error:
            _LOGGER.warning(str(error), location=page)
            return ""

    source[0] = _PLACEHOLDER.sub(computed, source[0])


def _compute(app: Sphinx, name: str, argument: str) -> str:
    # Imported here, since a page that stands alone needs neither numba nor the other chapters.
    from pvrepro.cli.main import make_parser
    from pvrepro.publishing import coverage, listings, scorecard

    match name:
        case "scorecard":
            return scorecard.scorecard(scorecard.read_papers(app.srcdir / "book", _results(app)))
        case "coverage":
            return coverage.coverage(scorecard.read_papers(app.srcdir / "book", _results(app)))
        case "findings":
            return scorecard.findings(_results(app))
        case "runs" | "versions" | "data" | "downloads":
            return getattr(listings, name)(_scripts(app), _results(app))
        case "parameters":
            return listings.parameters(_scripts(app))
        case "algorithms":
            return listings.algorithms()
        case "flags":
            return listings.flags(make_parser(), argument)
    raise PublishingError(f"nothing computes {{{{ {name} }}}}")


def _scripts(app: Sphinx) -> dict[str, Script]:
    """Return the chapters in the order of the table of contents."""
    scripts = read_scripts(app.srcdir / "notebooks")
    contents = (app.srcdir / "_toc.yml").read_text(encoding="utf-8")
    return {
        name: scripts[name]
        for name in re.findall(r"book/chapters/(\w+)", contents)
        if name in scripts
    }


def _unlink_other_pages(
    app: Sphinx, _: Any, node: nodes.Element, text: nodes.Element
) -> nodes.Element | None:
    """On a page that stands alone, a link into the book becomes plain text."""
    elsewhere = node.get("refdomain") != "cite" and node.get("reftype") != "eq"
    return text if app.config.pvrepro_single_page and elsewhere else None


def _link_downloads(app: Sphinx, page: str, _: str, context: dict[str, Any], __: Any) -> None:
    """Point a chapter's links at its result files, and offer those that no caption does."""
    name = page.rpartition("/")[2]
    if "body" not in context or context.get("page_source_suffix") != ".ipynb":
        return
    prefix = f"{'../' * page.count('/')}results/{name}/"
    if app.config.pvrepro_single_page:
        prefix = ""
        context["body"] = _NO_MENU + _LINK_TO_PAGE.sub(r"\1", context["body"])
    files = [f"{name}.ipynb", "claims.csv", "provenance.json"]
    present = [file for file in files if (_results(app) / name / file).is_file()]
    links = ", ".join(f'<a {_DOWNLOAD}{file}" download>{file}</a>' for file in present)
    context["body"] += (
        f'<p class="pv-rerun">Downloads: {links}. Each caption links to its table or figure.<br>'
        f"To run this chapter with another seed: <code>pvrepro run {name} --seed 7</code></p>"
    )
    context["body"] = context["body"].replace(_DOWNLOAD, _DOWNLOAD + prefix)


def _copy_files(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    package = Path(*import_module("sphinx-mathjax-offline").__path__)
    for name in _MATHJAX:
        origin = package / "static" / "mathjax" / name
        target = Path(app.outdir, "_static", "mathjax", name)
        target.parent.mkdir(parents=True, exist_ok=True)
        if origin.is_dir():
            copy_folder(origin, target, dirs_exist_ok=True)
        else:
            shutil.copy(origin, target)
    if _results(app).is_dir():
        pages = shutil.ignore_patterns("*.html")
        copy_folder(_results(app), Path(app.outdir, "results"), ignore=pages, dirs_exist_ok=True)
