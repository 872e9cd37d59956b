"""The manual's links, the references to it from the code, and its generated page."""
import re
import sys
from pathlib import Path

from programs import BUILD, ROOT, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *ROOT.glob("docs/*.ipynb")]


def prose_of(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text())


def anchors_of(page):
    """The anchors that GitHub and the site give to the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    """The targets of all links and images, except those on the web."""
    prose = re.sub(r"`[^`\n]*`", "", prose_of(page))
    return re.findall(r'(?:]\(|(?:src|href)=")(?!https?:)([^)"\s]+)', prose)


def is_broken(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return not target.exists() or (anchor != "" and anchor not in anchors_of(target))


def test_a_missing_file_or_heading_counts_as_a_broken_link():
    page = Path("page.md")
    page.write_text("# The `--x` option's use\n```sh\n# comment\n```\n"
                    "[a](#the---x-options-use) [b](page.md) [c](page.md#comment) ![d](none.png) `[e](code)`\n")
    assert [link for link in links_of(page) if is_broken(page, link)] == ["page.md#comment", "none.png"]


def test_every_link_leads_to_a_file_and_a_heading():
    links = [(page, link) for page in PAGES for link in links_of(page)]
    assert len(links) > len(PAGES)
    assert [f"{page.relative_to(ROOT)}: {link}" for page, link in links if is_broken(page, link)] == []


def test_every_page_that_the_code_names_exists():
    files = [file for folder in ("src", "include", "tools", "jobs", "tests", "docs/example")
             for file in (ROOT / folder).rglob("*") if file.is_file() and file.suffix != ".pyc"]
    named = {(str(file.relative_to(ROOT)), page) for file in files
             for page in re.findall(r"\bdocs/[\w/-]+\.md", file.read_text(errors="replace"))}
    assert named and sorted(pair for pair in named if not (ROOT / pair[1]).exists()) == []


def test_the_page_of_options_is_current():
    generated = run(f"{sys.executable} -B {ROOT}/tools/site/option_page.py {BUILD}/bin")
    assert (ROOT / "docs/reference/options.md").read_text() == generated, "the page's first line says how to update it"


def test_the_cpp_page_has_every_public_header():
    listed = re.findall(r"{cpp-header} mg/(\S+)", (ROOT / "docs/reference/cpp-api.md").read_text())
    assert sorted(listed) == sorted(header.name for header in ROOT.glob("include/mg/*.hpp"))
