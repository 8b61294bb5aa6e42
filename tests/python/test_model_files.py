"""LP and MPS files that HiGHS alone would misread. The other node's cost is x^2."""

import gzip
import pickle
from pathlib import Path

import edgetune as et
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# With x^2 beside it, x is 4 and the objective 24.
MPS = """NAME pump
ROWS
 N cost
 G need
COLUMNS
 x cost 2 need 1
 y cost 50 need 1
RHS
 rhs need 4
ENDATA
"""
LP = "min\n cost: 2 x + 50 y\nst\n need: x + y >= 4\nend\n"
GAIN = MPS.replace(" G ", " L ").replace("cost 50", "cost -50")  # At most, 2 x - x^2 is 1.
FIXED = """NAME          pump
ROWS
 N  cost
 G  the need
COLUMNS
    x         cost      2.0            $ a litre
              the need  1.0
    my y      cost      50.0           the need  1.0
RHS
    side 1    the need  0.4D+01
RANGES
              the need  9.0
QUADOBJ
    x         x         2.0
ENDATA
"""


def before_end(*lines):
    return MPS.replace("ENDATA", "\n".join([*lines, "ENDATA"]))


def problem_of(text, instances=(), **options):
    name = "pump.lp" if "cost:" in text else "pump.mps"
    Path(name).write_text(text, **options)
    Path("town.lp").write_text("min\n o: [ 2 x^2 ] / 2\nst\nbounds\n x free\nend\n")
    return et.Problem.from_files({"pump": name, "town": "town.lp"}, instances)


@pytest.mark.parametrize(
    ("text", "objective", "note"),
    [
        (MPS, 24, None),
        (GAIN.replace("ROWS", "OBJSENSE MAXIMIZE\nROWS"), -1, None),
        (GAIN.replace("ROWS", "OBJSENS\n  max\nROWS"), -1, None),
        (GAIN.replace("ROWS", "MAXIMIZE\nROWS"), -1, None),
        ("*SENSE:Maximize\n" + MPS.replace("ROWS", "OBJSENSE MINIMIZE\nROWS"), 24, None),
        (MPS.replace("ROWS\n", "OBJNAME cost\nROWS\n N smoke\n"), 24, None),
        (MPS.replace("ROWS\n", "OBJNAME\n cost\nROWS\n N smoke\n"), 24, None),
        (MPS.replace("ROWS\n", "ROWS\n N smoke\n"), 0, "line 3: .* 'smoke' is the cost"),
        (MPS + "NAME pump\nQUADOBJ\n x x 2\nENDATA\n", 40, None),
        (MPS + "QMATRIX\n x x 2\nENDATA\nwritten on a Monday\n", 40, None),
        (before_end("RANGES", " one need 9", "BOUNDS", " UP a x 9", " UP b y 9"), 24, "sets"),
        (before_end("BOUNDS", " UP b X 3"), 24, "line 11: 'X' is not in COLUMNS"),
        (before_end("BOUNDS", " FR b z", "QUADOBJ", " z z 2"), 24, None),
        (MPS.replace(" y cost 50", "name cost 0"), 0, None),
        (GAIN.replace("ROWS", " OBJSENSE: MAX\nROWS"), -1, None),
        (MPS.replace("NAME pump", "NAME\n maxflow"), 24, None),
        (MPS.replace("ROWS", "REFROW\nROWS"), 24, "line 2: 'REFROW'"),
        (FIXED, 40, None),
        (FIXED.replace("QUADOBJ", "QMATRIX"), 40, None),
        (MPS.replace("\n", "\r"), 24, None),
        (MPS.replace("50 need 1", "50 need 1e-17"), 24, "1e-17"),
        (LP.replace("x + y", "x + y + x - x"), 24, "line 4: .* summed"),
        ("\ufeff" + LP, 24, None),
    ],
)
def test_read_rightly(text, objective, note):
    problem = problem_of(text)
    assert et.solve(problem).objective == pytest.approx(objective, rel=1e-5, abs=1e-6)
    if note:
        with pytest.warns(UserWarning, match=note):
            assert len(pickle.loads(pickle.dumps(problem_of(text))).notes) == 1
    else:
        assert problem.notes == []


@pytest.mark.parametrize("heading", ["QUADOBJ", "QSECTION cost", "QMATRIX"])
def test_both_triangles_count_once(heading):
    entries = " x x 2 y 1", " y x 1.0", " y y 2"
    text = before_end(heading, *entries).replace("cost 2", "cost -9").replace("cost 50", "cost -4")
    found = et.solve(problem_of(text.replace("need 4", "need 0")))
    assert found.solution == pytest.approx([2, 1], rel=1e-5)  # 4 x + y = 9, and x + 2 y = 4.


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LP.replace("x + y", "x + y - 1"), "line 4: .*constant on the left"),
        (LP.replace("need: x", "need: 1 <= x"), "line 4: HiGHS cannot read it: expected a number"),
        (LP.replace("end", "bounds\n x <= -1\nend"), "inconsistent bounds"),
        (MPS.replace("rhs need", "rhs Need"), 'line 9: .*"Need"'),
        (MPS.replace("50 need", "50 Need"), 'line 7: .*"Need"'),
        (MPS.replace(" need 1\n y", "\n y").replace("RHS", " x need 1\nRHS"), 'line 8: .*"x"'),
        (MPS.replace("\n y", "\n x cost 1\n y"), "line 7: .*duplicate"),
        (MPS.replace("need 4", "need 4,5"), r"line 9: HiGHS cannot read it: .*\(4,5\)"),
        (MPS.replace("need 1", "need 1e-14"), "1e-14"),
        (MPS.replace("ROWS", "OBJSENSE\n UP\nROWS"), "line 2: OBJSENSE is MAX or MIN"),
        (MPS.replace("ROWS", "OBJNAME need\nROWS"), "line 2: OBJNAME 'need'"),
        (MPS + "BOUNDS\n UP b x 3\nENDATA\n", "line 11: BOUNDS stands after ENDATA"),
        (before_end("BOUNDS", " UP b x 9", " UP b x 3"), "line 12: .*duplicate upper bound"),
        (before_end("BOUNDS", " UP b x -3"), "line 11: .*inconsistent bounds"),
        (before_end("CSECTION k 0 QUAD", " x", " y"), "Cones not supported"),
        (MPS + "QUADS\n x x 2\nENDATA\n", "line 11: QUADS stands after ENDATA"),
        (FIXED.replace("QUADOBJ", "BOUNDS\n BV           my y\nQUADOBJ"), "'my y' is an integer"),
        (MPS.replace("need", "the need"), "line 4: a name seems to have a space"),
        (before_end("QUADOBJ", " x y 1", " y x 2"), "line 11: .*both triangles"),
    ],
)
def test_refused_by_file_line_and_cause(text, cause):
    with pytest.raises(ValueError, match=rf"^pump\.(lp|mps)\b.*{cause}"):
        problem_of(text)


@pytest.mark.parametrize("text", [LP, MPS])
@pytest.mark.parametrize("encoding", ["latin-1", "utf-16"])
def test_other_encodings(text, encoding):
    problem = problem_of(text.replace(" y", " débit"), encoding=encoding)
    assert problem.variables == ["x", "débit"]
    assert len(problem.notes) == (encoding == "latin-1")


def test_an_instance_has_its_own_rows_and_sense():
    Path("free.lp").write_text("min\n o: 2 x + 0 y\nst\nbounds\n x free\n y free\nend\n")
    Path("gain.mps.gz").write_bytes(gzip.compress(f"OBJSENSE MAX\n{GAIN}".encode()))
    Path("shy.lp").write_text("max\n o: [ -2 x^2 ] / 2\nst\nbounds\n x free\nend\n")
    problem = problem_of(LP, [{"pump": "free.lp"}, {"pump": "gain.mps.gz", "town": "shy.lp"}, {}])
    found = [et.solve(problem, instance=k).objective for k in range(3)]
    assert found == pytest.approx([-1, 1, 24], rel=1e-5)


def test_a_matrix_of_no_rows_lifts_the_constraints():
    nodes = [
        {"name": "a", "variables": ["x"], "q": [-8], "A": [[1]], "u": [2]},
        {"name": "b", "variables": ["x"], "P": [[2]]},
    ]
    problem = et.Problem.from_quadratics(nodes, [{"a": {"A": np.zeros((0, 1))}}])
    assert et.solve(problem).solution == pytest.approx([4], rel=1e-5)


def test_a_private_column_takes_no_other_s_name():
    Path("a.lp").write_text("min\n o: x + own + b.own\nst\n r: own >= 1\nend\n")
    Path("b.lp").write_text("min\n o: x + own\nst\n r: own >= 2\nend\n")
    problem = et.Problem.from_files({"a": "a.lp", "b": "b.lp"}, shared=["x"])
    assert problem.variables == ["x", "a.own", "b.own", "b.own (2)"]


@pytest.mark.filterwarnings("error")
def test_writing_tells_of_a_lost_constant():
    problem_of(LP).write("whole.json")
    with pytest.warns(UserWarning, match="yours is 7 plus the file's"):
        problem_of(LP.replace("50 y", "50 y + 7")).write("shifted.json")
    assert et.solve("shifted.json").objective == pytest.approx(24, rel=1e-5)
