"""A program that is built against one soname must find the same structs in every library of it."""

import re
from pathlib import Path

from conftest import ROOT

TYPE = re.compile(r"\b(struct|class|enum class|enum) (?:EDGETUNE_API )?(\w+)\s*(:[^{;]*)?\{")
NOT_DATA = re.compile(r"(static|friend|using|template|enum|struct)\b")


def body_from(text, start):
    depth = 1
    for brace in re.finditer(r"[{}]", text[start:]):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return text[start : start + brace.start()]


def data_members(body):
    body = re.sub(r"\b(public|private|protected):|= \{\}(?=[,)])", "", body)
    while (flat := re.sub(r"\{[^{}]*\}", ";", body)) != body:
        body = flat
    for statement in body.split(";"):
        declared = " ".join(statement.split("=")[0].split())
        is_function = re.search(r"\(|\boperator\b", re.sub(r"<.*>", "", declared))
        if "virtual" in declared or not (is_function or NOT_DATA.match(declared)):
            yield from [declared] * (" " in declared)


def layouts_in(header):
    """A line for each type, with its data members or its enumerators in their order."""
    text = re.sub(r"//.*|/\*(?s:.*?)\*/", "", header)
    for found in TYPE.finditer(text):
        kind, name, bases = found.groups("")
        body = body_from(text, found.end())
        parts = [" ".join(body.split())] if "enum" in kind else data_members(body)
        yield f"{name}{bases.rstrip()}: {'; '.join(parts)}"


def public_layouts():
    headers = sorted(ROOT.glob("lib/include/edgetune/*")) + sorted(ROOT.glob("lib/mpi/include/*/*"))
    return [line for header in headers for line in layouts_in(header.read_text())]


def test_the_public_layouts_are_those_of_this_minor_version():
    version = re.search(r"edgetune VERSION (\d+\.\d+)", (ROOT / "CMakeLists.txt").read_text())[1]
    assert (ROOT / f"build/lib/libedgetune.so.{version}").exists()
    recorded = ROOT / "tests/releases/layouts" / f"{version}.txt"
    Path("layouts.txt").write_text("\n".join(public_layouts()) + "\n")
    advice = f"raise the minor version, and record {Path('layouts.txt').resolve()} under it"
    assert recorded.exists(), advice
    assert public_layouts() == recorded.read_text().splitlines(), advice


def test_only_a_change_of_layout_shows():
    plain = "struct A { int a = 0; bool b{}; std::function<int(int)> c{}; };"
    same = plain.replace("bool b{};", "bool b = true; /* { */ int size() const { return a; }")
    assert list(layouts_in(plain)) == ["A: int a; bool b; std::function<int(int)> c"]
    assert list(layouts_in(same)) == list(layouts_in(plain))
    for old, new in ("bool b{};", "bool b{}; bool d{};"), ("int a", "long a"), ("A {", "A : B {"):
        assert list(layouts_in(plain.replace(old, new))) != list(layouts_in(plain))
