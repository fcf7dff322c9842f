"""The docs as text, and the parts of Markdown that the tests look at."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
}
LINK = re.compile(r"\]\(([^)\s]+)\)")


def prose(text):
    return re.sub(r"```.*?```", "", text, flags=re.DOTALL)


def code_spans(text):
    return re.findall(r"`([^`]+)`", prose(text))


def table_rows(text):
    return [line.strip("|").split("|") for line in prose(text).splitlines() if line.startswith("|")]


def row_keys(text):
    """What stands as code in the first column of a table."""
    return {span for row in table_rows(text) for span in code_spans(row[0])}


def anchors(text):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)$", prose(text), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def sources(*folders, endings=(".py",)):
    return [path for folder in folders for path in sorted((ROOT / folder).rglob("*")) if path.suffix in endings]
