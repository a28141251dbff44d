"""The relative links of the README and the manual lead to files and headings that exist."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", ROOT / "bench-data/README.md", *sorted(ROOT.glob("docs/*.md"))]
LINK = re.compile(r'(?:\]\(|src=")(?!\w+:)([^)"\s]+)')


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.M | re.S)


def anchors(page):
    """The anchors that GitHub gives to the headings of a page."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_links_of_a_page_resolve(page):
    assert [link for link in LINK.findall(prose(page)) if not resolves(link, page)] == []


def test_the_readme_links_to_every_page():
    linked = {link.partition("#")[0] for link in LINK.findall(prose(ROOT / "README.md"))}
    assert {f"docs/{page.name}" for page in ROOT.glob("docs/*.md")} - linked == set()


def test_the_pages_that_comments_name_exist():
    sources = [*ROOT.glob("crates/*/src/**/*.rs"), *ROOT.glob("crates/*/tests/**/*.rs")]
    named = {page for source in sources for page in re.findall(r"docs/[\w-]+\.md[#\w-]*", source.read_text("utf-8"))}
    assert named
    assert [page for page in named if not resolves(page, ROOT / "README.md")] == []
