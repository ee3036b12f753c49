"""The README and the manual lead somewhere: their links, anchors and pictures exist."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
MAX_PICTURE_BYTES = 120_000
"""Every picture ships with the program, and each retake stays in the repository's history."""


def outside_code_blocks(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text(encoding="utf-8"))


def links(page):
    """The file and the anchor of each link or picture that is not on the web."""
    prose = re.sub(r"`[^`\n]*`", "", outside_code_blocks(page))
    for target in re.findall(r"\]\(([^)]*)\)", prose):
        if not re.match(r"[a-z]+:", target):
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ +(.+)$", outside_code_blocks(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    return [
        f"{file.name}#{anchor}" if anchor else file.name
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_pictures_resolve(page):
    assert broken_links(page) == []


def test_missing_pages_pictures_and_headings_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "## Why not?\n"
        "[here](#why-not) [web](https://example.org) `[code](code.md)`\n"
        "```\n# Comment\n[code](block.md)\n```\n"
        "[page](gone.md) ![picture](gone.png) [heading](page.md#comment)\n"
    )
    assert broken_links(page) == ["gone.md", "gone.png", "page.md#comment"]


def test_the_readme_lists_every_page():
    assert set(PAGES) - {file for file, _ in links(README)} == {README}


def test_every_picture_is_shown_and_small():
    pictures = set((DOCS / "images").rglob("*.*"))
    assert pictures - {file for page in PAGES for file, _ in links(page)} == set()
    assert [each.name for each in pictures if each.stat().st_size > MAX_PICTURE_BYTES] == []
