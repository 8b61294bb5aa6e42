import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import edgetune
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp


def averaging_box(solver=None, **options):
    def step(node, instance, penalty, linear):
        return (node + instance - linear) / (1 + penalty)

    nodes = {node: ["x"] for node in range(3)}
    return edgetune.Problem.from_solver(nodes, solver or step, metric="diagonal", **options)


def test_weights_convert_to_what_solvers_take():
    graph = nx.Graph([("hub", "a"), ("hub", "b"), ("b", "c")])
    made = edgetune.design(graph, weights=[1, 2, 3, 4, 5], gamma=10, theta=0.5)
    expected = {
        ("hub", "hub"): 10,
        ("a", "hub"): 20,
        ("b", "hub"): 30,
        ("b", "c"): 40,
        ("c", "b"): 50,
    }
    assert made.by_link() == expected
    assert nx.get_edge_attributes(made.to_networkx(), "penalty") == expected
    assert made.to_scipy().toarray().tolist() == [[10, 0], [20, 0], [30, 40], [0, 50]]


def test_a_design_for_a_problem_converts_too():
    made = edgetune.design("data/tanks.json")
    assert made.shared_in(1).variables == ["to town", "level"]
    matrix = made.penalty_matrices(1)["town"]
    assert matrix == pytest.approx(made.penalties[3] * made.shared[1].metric)
    assert made.by_link()["town", "tower"]["to town", "level"] == pytest.approx(matrix[0, 1])


def test_results_show_themselves():
    graph = nx.path_graph(["<b>", "c", "d", "e"])
    made = edgetune.design(graph)
    solved = edgetune.solve(graph, made, data=([1, 1, 1, 5], [0, 0, 0, 8]))
    assert solved.solution == pytest.approx([5], rel=1e-5)
    for result in (made, solved, edgetune.verify(graph, made), edgetune.design("data/tanks.json")):
        assert "iterations" in repr(result) and "array" not in repr(result)
        assert "<table>" in result._repr_html_() and "<svg" in result._repr_html_()
    picture = edgetune.make_weights(graph)._repr_html_()
    assert "<svg" in picture and "<b>" not in picture


def test_hypergraphs_gradients_and_notes():
    example = edgetune.Network.from_groups(["ab", "bcde", "ab"])
    assert example.nodes == list("abcde") and "merged 1" in example.notes[0]
    weights = np.ones(6)
    rate, gradient = edgetune.gradient(example, weights, objective="paper_rate")
    assert rate == pytest.approx(0.9119641178)
    weights[0] += 1e-6
    moved = edgetune.gradient(example, weights, objective="paper_rate")[0]
    assert gradient[0] == pytest.approx((moved - rate) / 1e-6, rel=1e-3)
    assert edgetune.generate("path", 3).edges.tolist() == [[0, 1], [1, 2]]


def test_a_problem_from_arrays_goes_through_a_file():
    nodes = [
        {"name": 1, "variables": "st", "P": sp.csr_array([[3, 1], [1, 2]]), "q": [-4, 0]},
        {
            "name": 2,
            "variables": "t",
            "P": [[1]],
            "q": [-10],
            "A": np.eye(1),
            "l": [None],
            "u": [1],
        },
    ]
    problem = edgetune.Problem.from_quadratics(nodes, [{}, {2: {"P": [[0]], "q": [1]}}])
    problem.write("problem.json")
    for source in (problem, "problem.json"):
        assert edgetune.solve(source).solution == pytest.approx([1, 1], rel=1e-5)
        assert edgetune.solve(source, instance=1).solution == pytest.approx([1.8, -1.4], rel=1e-5)
    nodes[0]["P"] = np.eye(3)
    with pytest.raises(ValueError, match=r"node '1': P has the shape \(3, 3\)"):
        edgetune.Problem.from_quadratics(nodes)
    nodes[0] = {"name": 1, "variables": "t", "A": [[1]], "l": [2]}
    with pytest.raises(edgetune.Infeasible, match="not together"):
        edgetune.design(edgetune.Problem.from_quadratics(nodes))


@pytest.mark.parametrize("threads", [0, 2])
def test_what_a_callback_raises_reaches_the_caller(threads):
    def broken(*arguments):
        raise KeyError("mine")

    for job in (edgetune.design, edgetune.verify, edgetune.solve):
        with pytest.raises(KeyError, match="mine"):
            job(averaging_box(broken), threads=threads)
    with pytest.raises(KeyError, match="mine"):
        edgetune.design(nx.path_graph(4), progress=broken, threads=threads)
    with pytest.raises(ValueError, match="2 values"):
        edgetune.solve(averaging_box(lambda *_: [0, 0]), threads=threads)
    with pytest.raises(edgetune.NumericalError, match="nan"):
        edgetune.solve(averaging_box(lambda *_: [np.nan]), threads=threads)


def test_progress_is_told_and_can_stop_a_call():
    stages = []
    edgetune.design(nx.path_graph(4), progress=lambda stage, fraction: stages.append(stage))
    assert stages[0] == "matching a tree"
    assert edgetune.design(nx.path_graph(4), progress=lambda *_: False).status == "interrupted"
    with pytest.raises(edgetune.Cancelled):
        edgetune.solve(averaging_box(), progress=lambda *_: False)


def test_ctrl_c_ends_a_black_box():
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        edgetune.solve(averaging_box(), gamma=1e9, theta=0.5, max_iterations=10**9)


def test_messages_name_options_and_no_flags():
    with pytest.raises(ValueError, match="`largest_component`") as refusal:
        edgetune.design([(0, 1), (2, 3)])
    assert "--" not in str(refusal.value)


def test_two_threads_solve_one_black_box_apart():
    both_inside = threading.Barrier(2, timeout=10)

    def step(node, instance, penalty, linear):
        both_inside.wait()
        return (4 * node - linear) / (1 + penalty)

    box = edgetune.Problem.from_solver({0: "x", 1: "x"}, step, metric="diagonal")

    def five_steps(gamma):
        return edgetune.solve(box, gamma=gamma, theta=0.5, max_iterations=5).node_values.tolist()

    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(five_steps, [0.1, 10]))
    both_inside = threading.Barrier(1)
    assert together == [five_steps(0.1), five_steps(10)]


@pytest.mark.parametrize(
    ("first", "second", "cause"), [({"x", "y"}, ["x"], "a set"), ([1], [1.0], "1 and 1.0")]
)
def test_variables_whose_names_would_depend_on_chance_are_refused(first, second, cause):
    with pytest.raises(ValueError, match=cause):
        edgetune.Problem.from_quadratics([{"variables": first}, {"variables": second}])
    with pytest.raises(ValueError, match=cause):
        edgetune.Problem.from_solver({0: first, 1: second}, print)


def test_our_negative_numbers_stay_numbers_in_a_csv():
    found = edgetune.solve([(0, 1)], data=([1, 1], [[-1, -4], [-2, -5]]))
    name, *values = found.report.csv.splitlines()[0].split(",")
    assert (name, list(map(float, values))) == ("solution", pytest.approx([-1.5, -4.5], rel=1e-5))
