"""Mixing matrices against dense linear algebra, and their races against plain NumPy loops."""

import csv

import edgetune
import numpy as np
import pytest
import scipy.io

CAMPUS = "data/campus.csv"
RULES = "stochastic", "fastest", "any-sign", "metropolis", "max-degree", "best-constant"


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("rule", RULES)
def test_the_matrix_keeps_its_promises_also_when_read_back(rule, lazy):
    made = edgetune.mix(CAMPUS, rule=rule, lazy=lazy)
    matrix = made.matrix.toarray()
    allowed = np.eye(32, dtype=bool)
    allowed[tuple(made.network.edges.T)] = True
    assert (matrix == matrix.T).all()
    assert (matrix.sum(axis=1) == 1).all()
    assert not matrix[~(allowed | allowed.T)].any()
    assert rule not in ("stochastic", "metropolis", "max-degree") or matrix.min() >= 0
    values = np.linalg.eigvalsh(matrix)
    assert made.gap == pytest.approx(1 - max(values[-2], -values[0]), rel=1e-6)
    assert made.gap <= made.upper_bound
    assert not lazy or values[0] >= 0

    made.write("W.mtx")
    made.write("W.csv")
    assert (scipy.io.mmread("W.mtx").toarray() == matrix).all()
    place = {name: k for k, name in enumerate(made.network.nodes)}
    with open("W.csv", newline="") as file:
        for row in csv.DictReader(file):
            matrix[place[row["source"]], place[row["target"]]] -= float(row["weight"])
    assert not matrix.any()


def iterates(method, w, step, q, b):
    """Each method as it was published."""

    def gradient(x):
        return q * (x - b)

    half = (np.eye(len(w)) + w) / 2
    old = np.zeros_like(b)
    x = w @ b if method == "gossip" else -step * gradient(old)
    x = half @ x if method == "nids" else x
    tracker = gradient(old)
    while True:
        yield x
        change = gradient(x) - gradient(old)
        if method == "gossip":
            new = w @ x
        elif method == "extra":
            new = 2 * half @ x - half @ old - step * change
        elif method == "nids":
            new = half @ (2 * x - old - step * change)
        else:
            tracker = w @ tracker + change
            new = w @ x - step * tracker
        old, x = x, new


@pytest.mark.parametrize("method", ["gossip", "extra", "nids", "gradient-tracking"])
def test_a_race_counts_as_the_published_method_does(method):
    network = edgetune.generate("grid", 4)
    race = edgetune.verify(network, method=method, runs=60)
    entry = next(entry for entry in race.contenders if entry.name == "metropolis")
    w = edgetune.mix(network, rule="metropolis").matrix.toarray()

    def mean_count(step):
        random, counts = np.random.default_rng(1), []
        for _ in range(60):
            q = np.ones((16, 1)) if method == "gossip" else random.uniform(1, 5, (16, 1))
            b = random.uniform(0, 16, (16, 3))
            goal = (q * b).sum(0) / q.sum()
            errors = (
                np.linalg.norm(x - goal) / (4 * np.linalg.norm(goal))
                for x in iterates(method, w, step, q, b)
            )
            counts.append(
                next(
                    (k if e < 1 else 999)
                    for k, e in enumerate(errors, 1)
                    if not 1e-6 < e < 1e3 or k == 999
                )
            )
        return np.mean(counts)

    assert entry.iterations == pytest.approx(mean_count(entry.gamma), rel=0.05)
    assert entry.messages == pytest.approx(
        entry.iterations * 48 * (2 if "tracking" in method else 1)
    )
    if method != "gossip":
        assert min(mean_count(factor * entry.gamma) for factor in (0.7, 1.4)) > entry.iterations
    assert race.contenders[-1].name == "designed WHADMM"
    assert race.contenders[-1].rounds < entry.rounds


def test_given_weights_race_beside_the_rules():
    race = edgetune.verify(CAMPUS, "uniform", method="gossip", runs=2)
    assert [entry.name for entry in race.contenders if np.isnan(entry.gap)] == ["uniform"]


def test_a_matrix_of_your_own_races_as_its_rule_does(root):
    made = edgetune.mix(CAMPUS, rule="metropolis")
    for name in ("W.csv", "W.mtx"):
        made.write(name)
    own = [made, made.matrix, made.matrix.toarray(), "W.csv", "W.mtx"]
    rule, *rest = edgetune.verify(CAMPUS, own, method="extra", runs=2, effort="low").contenders
    given = [entry for entry in rest if entry.kind == "given"]
    assert [entry.name for entry in given] == ["chosen"] * 3 + ["W.csv", "W.mtx"]
    for entry in given:
        assert (entry.iterations, entry.gap) == (rule.iterations, pytest.approx(rule.gap))
    released = list((root / "tests/releases/17bd474").glob("mixing.*"))
    race = edgetune.verify(CAMPUS, released, method="gossip", runs=2, effort="low")
    gaps = [entry.gap for entry in race.contenders if entry.kind == "given"]
    assert gaps == pytest.approx([0.017231] * 2, rel=1e-4)
    with pytest.raises(ValueError, match="`method`"):
        edgetune.verify(CAMPUS, made)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,b,.3\nb,a,.4\nb,c,.3\nc,b,.3", "line 3: the matrix is not symmetric"),
        ("a,b,.3\na,c,.3", "line 3: 'a' and 'c' have an entry, but no link"),
        ("a,a,.6\na,b,.3\nb,c,.3", "line 2: the row of 'a' sums to 0.9"),
        ("a,b,.3\nb,d,.3", "line 3"),
    ],
)
def test_a_matrix_that_cannot_mix_is_refused_by_line(rows, cause, tmp_path):
    (tmp_path / "links.txt").write_text("a b\nb c\n")
    (tmp_path / "W.csv").write_text("source,target,weight\n" + rows)
    with pytest.raises(ValueError, match=cause):
        edgetune.verify("links.txt", "W.csv", method="gossip")
