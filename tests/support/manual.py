"""The README and the docs, read for their examples, headings and links."""

import re
import textwrap
from dataclasses import dataclass

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_FENCED = re.compile(
    r"(?:^ *<!-- (?:not run: (?P<reason>.+?)|run by (?P<test>\w+)) -->\n)?"
    r"^ *(?P<fence>```+|~~~+)(?P<language>.*)\n(?P<text>(?s:.*?))^ *(?P=fence) *$",
    re.MULTILINE,
)


@dataclass
class Example:
    page: str
    line: int
    language: str
    text: str
    reason: str | None  # why it is not run
    test: str | None  # the test that runs it, if test_docs.py does not
    answer: str | None = None  # the JSON that is shown right under a query

    def __str__(self):
        return f"{self.page}:{self.line}"


def examples_in(page, text):
    found, end = [], 0
    for match in _FENCED.finditer(text):
        line, body = text.count("\n", 0, match.start("fence")) + 1, textwrap.dedent(match["text"])
        follows_query = found and found[-1].language == "graphql" and not text[end : match.start()].strip()
        if match["language"] == "json" and follows_query:
            found[-1].answer = body
        else:
            found.append(Example(page, line, match["language"].strip(), body, match["reason"], match["test"]))
        end = match.end()
    return found


EXAMPLES = [example for page in PAGES for example in examples_in(page.name, page.read_text(encoding="utf-8"))]


def examples_for(test):
    """Those that are marked as run by this test."""
    found = [example for example in EXAMPLES if example.test == test]
    assert found
    return found


def prose(page):
    return _FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each link within the project, as the file that it leads to and its anchor."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "code", prose(page))):
        if not re.match(r"\w+:", target):
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor
