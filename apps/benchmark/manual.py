"""The manual's measured tables. Each stands under a comment that names its row."""

import os
import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"


def marked_table(row: str) -> re.Pattern[str]:
    return re.compile(rf"^(<!-- benchmark:{row} -->\n)(?:\n(?:\|.*\n)+)?", re.MULTILINE)


def page_with(row: str, docs: Path = DOCS) -> Path:
    pages = [page for page in docs.glob("*.md") if marked_table(row).search(page.read_text())]
    if len(pages) != 1:
        raise LookupError(f"the table of {row!r} is on {len(pages)} pages of {docs}, not on one")
    return pages[0]


def write_table(row: str, table: str, docs: Path = DOCS) -> None:
    page = page_with(row, docs)
    text = marked_table(row).sub(lambda found: f"{found[1]}\n{table.strip()}\n", page.read_text())
    draft = page.with_suffix(".tmp")
    draft.write_text(text)
    os.replace(draft, page)
