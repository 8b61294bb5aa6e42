"""The benchmark's rows and the manual's tables belong together."""

import re
import shutil
import sys
from pathlib import Path

import pytest
from conftest import ROOT

sys.path.insert(0, str(ROOT / "apps" / "benchmark"))
import manual  # noqa: E402


def test_every_row_has_one_table():
    main = (ROOT / "apps/benchmark/__main__.py").read_text()
    rows = re.findall(r"^        \w+\.(\w+),$", main, re.M)
    pages = "".join(page.read_text() for page in manual.DOCS.glob("*.md"))
    assert sorted(re.findall(r"<!-- benchmark:(\w+) -->\n\n\|", pages)) == sorted(rows) != []


def test_writing_replaces_just_that_table():
    docs = Path(shutil.copytree(manual.DOCS, "docs"))
    before = (docs / "links.md").read_text()
    manual.write_table("links", "\n| a \\* |\n|---|\n", docs)
    above, _, below = (docs / "links.md").read_text().partition("| a \\* |\n|---|\n")
    assert above.endswith("<!-- benchmark:links -->\n\n") and before.startswith(above)
    assert below.startswith("\n## Designed groups") and before.endswith(below)
    with pytest.raises(LookupError, match="on 0 pages"):
        manual.write_table("unknown", "| a |", docs)
