"""Each folder of lib/src includes only those above it, and no files include each other."""

import graphlib
import re

import pytest
from conftest import ROOT

SOURCES = ROOT / "lib/src"
# The manual's table is the one statement of the order.
LAYERS = re.findall(r"^\| `lib/src/(\w+)`", (ROOT / "docs/development.md").read_text(), re.M)


def includes():
    """For each file and its header together, the others that they include."""
    found = {}
    for path in SOURCES.rglob("*pp"):
        own = str(path.relative_to(SOURCES).with_suffix(""))
        included = re.findall(r'^#include "(.+)\.hpp"', path.read_text(), re.M)
        found.setdefault(own, set()).update(set(included) - {own})
    return found


def upward(graph):
    def layer(name):
        return LAYERS.index(name.split("/")[0].replace("agent", "split"))

    return [(a, b) for a, included in graph.items() for b in included if layer(b) > layer(a)]


def test_no_folder_includes_one_below_it():
    assert sorted(LAYERS) == sorted(path.name for path in SOURCES.iterdir())
    assert upward(includes()) == []
    assert upward({"read/a": {"store/b", "text/c"}}) == [("read/a", "store/b")]


def test_no_files_include_each_other():
    graphlib.TopologicalSorter(includes()).prepare()
    planted = includes() | {"evaluate/first_guess": {"evaluate/worst_case"}}
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(planted).prepare()
