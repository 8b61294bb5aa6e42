"""The manual's commands run, and print what it shows."""

import os
import re
import subprocess
import sys

import pytest
from conftest import ROOT, blocks_by_page

NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?")
# A search ends at a slightly different point on another kind of machine.
TOLERANCE = 0.2


def assert_alike(real, shown):
    """The same words, and about the same numbers. A line of … stands for any lines."""
    if "…" in shown:
        start, *_, end = shown.split("…\n")
        lines = real.splitlines(keepends=True)
        assert_alike("".join(lines[: start.count("\n")]), start)
        assert_alike("".join(lines[len(lines) - end.count("\n") :]), end)
        return
    assert NUMBER.sub("#", real).split() == NUMBER.sub("#", shown).split(), real
    numbers = [[float(word) for word in NUMBER.findall(text)] for text in (real, shown)]
    assert numbers[0] == pytest.approx(numbers[1], rel=TOLERANCE), real


def run(command, **options):
    environment = os.environ | {"OMP_NUM_THREADS": "2", "PYTHONPATH": str(ROOT / "build/python")}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, **options)
    assert done.returncode == 0, (command, done.stderr)
    return done.stderr + done.stdout


@pytest.mark.parametrize("page", sorted({*blocks_by_page("console"), *blocks_by_page("python")}))
def test_a_page_shows_real_output(page):
    for step in "".join(blocks_by_page("console").get(page, [])).split("$ ")[1:]:
        command, _, shown = step.partition("\n")
        if command == "./run test":
            continue
        real = run(command.replace("./run ", "edgetune "), shell=True)
        if shown:
            assert_alike(real, shown)
    if code := blocks_by_page("python").get(page):
        real = run([sys.executable, "-c", "".join(code)])
        if shown := blocks_by_page("text").get(page):
            assert_alike(real, "".join(shown))


def test_the_example_from_cvxpy_to_a_warm_loop():
    real = run([sys.executable, ROOT / "docs/examples/prosumers.py"])
    assert_alike(real, *blocks_by_page("text")["warm-start"])
    _, cold, warm, predicted = map(float, NUMBER.findall(real))
    assert warm <= 0.9 * cold
    assert predicted == pytest.approx(warm, rel=0.25)


def test_every_link_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.+)", page.read_text(), re.M)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.S | re.M)
        for link in re.findall(r"\]\(([^):]+)\)", prose):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, link)


def test_the_comparison_can_fail():
    assert_alike("a 1.0\nb 2\nc 3\n", "a 1.1\n…\nc 3\n")
    for shown in ("a 1.5\n", "b 1.0\n", "…\na 2\n"):
        with pytest.raises(AssertionError):
            assert_alike("a 1.0\n", shown)
