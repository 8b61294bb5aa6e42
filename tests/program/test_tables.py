"""Regression tables and MATPOWER cases, as people and programs save them."""

import json
from pathlib import Path

import pytest

TWO_BUSES = """function mpc = two
{version}
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0; 2 2 80 0 0 0 2 1 0];
mpc.gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -2 2];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 40 0{more}];
"""


@pytest.mark.parametrize(
    ("text", "target", "sums"),
    [
        ("site,2021,2022\na,1.5,2\nb,2,1\n", "2022", {"2021": 5}),
        ("site,2021,2022\na,1.5,2\nb,2,1\n", "3", {"2021": 5}),
        ("y,10,25\n2,1,0\n1,3,4\n", "1", {"10": 5, "25": 4}),
        ("%fat,y\n1,2\n3,1\n", "y", {"%fat": 5}),
        ("# rooms y\n1 2\n3 1\n", "y", {"rooms": 5}),
        ("# of rooms,y\n1,2\n3,1\n", "y", {"# of rooms": 5}),
        ("No.,a,y\n1,1,2\n2,3,1\n3,0,0\n", "y", {"a": 5}),
        ("day,a,y\n1,1,2\n2,3,1\n3,0,0\n", "y", {"day": 4, "a": 5}),
        ('a,y\n"1,200",2\n"1,000,000.5",1\n', "y", {"a": 1002400.5}),
        ("a;y\n1.200,5;2\n1 ;1\n", "y", {"a": 2402}),
        ("a\ty\n1 200\t2\n2 000\t1\n", "y", {"a": 4400}),
        ("a,y\n50%,2\n12.5 %,8\n", "y", {"a": 2}),
        ("kind,a,y\nx,1,2\n500,3,1\nz,0,0\n", "y", {"a": 5}),
        ('"a" "y"\n"first" 1 2\n"second" 3 1\n', "y", {"a": 5}),
        ('a y\tstreet\n1 2\t"old town"\n3 1\t"hill top"\n', "y", {"a": 5}),
    ],
)
def test_a_regression_table(edgetune, text, target, sums):
    """The nodes' linear terms add up to minus each feature's product with the target."""
    Path("pair.txt").write_text("0 1\n")
    Path("t.txt").write_text(text)
    edgetune("problem", "regression", "pair.txt", "t.txt", "--target", target, "-o", "p.json")
    a, b = json.loads(Path("p.json").read_text())["nodes"]
    found = [-x - y for x, y in zip(a["q"], b["q"], strict=True)]
    assert dict(zip(a["variables"], found, strict=True)) == pytest.approx(sums)


@pytest.mark.parametrize("cell", ['"1,200"', "$12"])
def test_a_column_of_doubtful_numbers_is_refused_and_not_dropped(edgetune, cell):
    Path("pair.txt").write_text("0 1\n")
    Path("t.csv").write_text(f"a,b,y\n{cell},1,2\n{cell},3,1\n")
    job = "problem", "regression", "pair.txt", "t.csv", "--target", "y", "-o", "p.json"
    assert "line 2: 'a' is" in edgetune.refusal(*job)


def test_a_total_is_no_sample(edgetune):
    Path("pair.txt").write_text("0 1\n")
    job = "problem", "regression", "pair.txt", "t.csv", "--target", "y", "-o", "p.json"
    Path("t.csv").write_text("site,a,y\np,1,2\nq,3,1\nr,2,2\ns,4,7\nall,10,12\n")
    assert "line 6: this row is the sum" in edgetune.refusal(*job)
    Path("t.csv").write_text("a,y\n" + "".join(f"{2**k},{3 * 2**k}\n" for k in range(20)))
    assert edgetune(*job)["variables"] == 1


@pytest.mark.parametrize(
    ("version", "cost"), [("", 800), ("mpc.version = '1';", 800), ("mpc.version = '2';", 2152.80)]
)
def test_only_version_2_has_limits_on_angles(edgetune, version, cost):
    """Two degrees carry 34.9 MW, and the dearer unit then makes the other 45.1."""
    Path("case.m").write_text(TWO_BUSES.format(version=version, more=""))
    edgetune("problem", "opf", "case.m", "-o", "p.json")
    assert edgetune("solve", "p.json")["objective"] == pytest.approx(cost, rel=1e-5)


def test_what_a_case_adds_is_named(edgetune):
    job = "problem", "opf", "case.m", "-o", "p.json"
    Path("case.m").write_text(TWO_BUSES.format(version="", more="; 2 0 0 2 1 0"))
    assert "3 rows for 2 generators" in edgetune.refusal(*job)
    Path("case.m").write_text(TWO_BUSES.format(version="", more="") + "mpc.N = speye(1, 4);\n")
    assert "(mpc.N) are not applied" in edgetune.run(*job).stderr


def test_names_that_differ_only_in_a_line_end_survive_a_weights_table(edgetune):
    names = ["a\rb", "a\nb", "ab", "a\r\nb"]
    links = [{"source": a, "target": b} for a, b in zip(names, names[1:], strict=False)]
    Path("n.json").write_text(json.dumps({"nodes": [{"id": x} for x in names], "links": links}))
    made = edgetune("design", "n.json", "-o", "w.csv")
    assert edgetune("rate", "n.json", "--weights", "w.csv")["lambda2"] == made["lambda2"]
