"""Penalties that tune themselves, on networks and problems that are generated here."""

import dataclasses

import edgetune
import networkx as nx
import numpy as np
import pytest
from edgetune import Agent
from test_agent import iterate

GRAPH = nx.connected_watts_strogatz_graph(60, 4, 0.05, seed=1)
RANDOM = np.random.default_rng(1)
DATA = RANDOM.uniform(1, 5, 60), RANDOM.uniform(0, 60, (60, 3))


def count(weights="uniform", **options):
    found = edgetune.solve(GRAPH, weights, data=DATA, **options)
    assert found.status == "converged"
    return found.iterations


def test_it_forgets_its_first_rho_and_keeps_up_with_tuned_weights():
    counts = [count(adapt=True, gamma=rho) for rho in (1e-3, 1, 1e3)]
    assert max(counts) < 2 * min(counts)
    assert min(counts) < 1.2 * count()
    assert count(adapt=True, loss=0.1) < 2 * counts[1]


def test_it_has_no_units():
    q, b = DATA
    scaled = edgetune.solve(GRAPH, data=(q * 2.0**30, b / 2.0**20), gamma=2.0**30, adapt=True)
    assert scaled.iterations == count(adapt=True)


@pytest.mark.parametrize("grouping", ["edges", "greedy"])
def test_it_leaves_a_design_alone_until_a_link_fails(grouping):
    design = edgetune.design(GRAPH, grouping=grouping)
    assert count(design, adapt=True) <= 1.15 * count(design)
    failed = {"without": [design.critical_link]}
    assert count(design, adapt=True, **failed) < count(design, **failed)
    assert count(design, adapt=True, **failed) <= count(grouping=grouping, **failed)


@pytest.mark.parametrize("factor", [0.1, 10])
def test_it_rescues_a_design_whose_costs_have_drifted(factor):
    grid = edgetune.opf_problem("data/valley.m", instances=8)
    design = edgetune.design(grid, effort="low", no_baselines=True)
    stale = dataclasses.replace(design, gamma=factor * design.gamma)
    adapted, fixed = (edgetune.solve(grid, stale, adapt=on).iterations for on in (True, False))
    assert adapted < 0.6 * fixed


def test_a_matrix_recovers_from_a_rho_that_is_far_too_large():
    fit = edgetune.regression_problem(
        "data/campus.csv", "data/campus-energy.csv", target="kwh", node="sensor"
    )
    runs = [edgetune.solve(fit, adapt=True, gamma=rho) for rho in (1e9, 1e3, 1)]
    assert runs[0].iterations < 2 * min(run.iterations for run in runs)
    assert runs[0].iterations < 0.6 * edgetune.solve(fit, adapt=True, metric="diagonal").iterations
    assert runs[0].penalty_changes < runs[0].iterations / 3


@pytest.mark.parametrize("event", ["restart", "disconnect", "connect"])
def test_after_a_long_run_every_agent_is_free_to_move_again(event):
    ring = nx.cycle_graph(8)
    agents = {node: Agent.from_peers(node, ring[node]) for node in ring}

    def run(q, b, iterations):
        for _ in range(iterations):
            x = iterate(agents, lambda k, agent: (q * (k + b) - agent.linear) / (q + agent.penalty))
        return abs(np.array(list(x.values())) - 3.5 - b).max()

    run(1, 0, 100)
    settled = agents[4].penalty
    run(1, 0, 3000)
    assert agents[4].penalty == pytest.approx(settled, rel=2)
    for node in agents if event == "restart" else (0, 1 if event == "disconnect" else 2):
        others = {"restart": (), "disconnect": (1 - node,), "connect": (2 - node,)}[event]
        getattr(agents[node], event)(*others)
    assert run(1e4, 5, 150) < 1e-5


def test_a_race_has_the_rules_and_says_who_needs_a_global_sum():
    grid = edgetune.opf_problem("data/valley.m", instances=4)
    race = edgetune.verify(grid, "uniform", theta=0.5)
    rules = {c.kind: c for c in race.contenders if c.kind in ("adaptive", "grampc", "ada", "sra")}
    assert len(rules) == 4 and rules["adaptive"].arrived
    assert {c.kind for c in race.contenders if c.needs_global_sum} == {"balancing", "anderson"}
    assert "need a global sum" in race.report.text
    assert race.fastest.name not in {c.name for c in rules.values()}
    kinds = {c.kind for c in edgetune.verify(GRAPH, "uniform", runs=3).contenders}
    assert kinds >= set(rules)


def test_a_design_says_when_it_is_not_needed():
    poor = edgetune.design(GRAPH, weights="uniform")
    assert poor.adaptive_iterations == pytest.approx(count(adapt=True), rel=0.15)
    assert "without a design" in poor.report.text
    assert "without a design" not in edgetune.design(GRAPH, curvature=(2, 2)).report.text


def test_a_black_box_is_designed_in_few_calls_at_low_effort():
    random, calls = np.random.default_rng(2), []
    roots = random.normal(size=(6, 8, 4)) @ (random.normal(size=(4, 4)) * [1, 10, 100, 0.1])
    slopes = random.normal(size=(8, 6, 8))

    def step(node, instance, penalty, linear):
        calls.append(node)
        A = roots[node]
        return np.linalg.solve(A.T @ A + penalty, A.T @ slopes[instance, node] - linear)

    fit = edgetune.Problem.from_solver(dict.fromkeys(range(6), list("abcd")), step, instances=8)
    design = edgetune.design(fit, effort="low", no_baselines=True, tolerance=1e-4)
    assert calls.count(0) < 2000
    assert design.iterations < edgetune.solve(fit, adapt=True, tolerance=1e-4).iterations


@pytest.mark.parametrize("grouping", ["edges", "greedy"])
def test_it_wakes_the_idle_links_of_a_tree_only_after_a_failure(grouping):
    tree = edgetune.design(GRAPH, grouping=grouping, curvature=(1, 1))
    assert tree.idle_links > 0

    def run(weights, **options):
        data = np.ones(60), DATA[1]
        return edgetune.solve(GRAPH, weights, data=data, grouping=grouping, **options).iterations

    assert run(tree, adapt=True) == run(tree)
    failed = run(tree, adapt=True, without=[tree.critical_link])
    assert failed < 3 * tree.baselines[0].failure_iterations


def second_solve(rho, first, b, abs_tol):
    """The error and the iterations on the costs (x - b)^2 / 2, after a solve with other ones."""
    path = nx.path_graph(4)
    agents = {k: Agent.from_peers(k, path[k], rho=rho, diameter=3, abs_tol=abs_tol) for k in path}

    def solve(q, b, most):
        def step(k, agent):
            return np.minimum((q * b[k] - agent.linear) / (q + agent.penalty), most)

        start = agents[0].iteration
        while not agents[0].done:
            x = iterate(agents, step)
        for agent in agents.values():
            agent.restart()
        return np.array(list(x.values())), agents[0].iteration - start

    solve(*first)
    x, iterations = solve(1, b, 9)
    return abs(x - np.mean(b)).max(), iterations


@pytest.mark.parametrize(
    ("rho", "first"),
    [(1, (1, [1.5, 0.5, -0.5, -1.5], 9)), (1, (1, [5] * 4, 1)), (1e6, (1, [0] * 4, 9))],
    ids=["a mean of zero", "at a bound", "a huge rho"],
)
@pytest.mark.parametrize("abs_tol", [1e-3, 1e-6])
def test_a_penalty_that_has_drifted_does_not_spoil_the_next_solve(rho, first, abs_tol):
    error, iterations = second_solve(rho, first, [1, 2, 3, 4], abs_tol)
    assert error < 20 * abs_tol
    assert iterations < 120


@pytest.mark.parametrize("fall", [10, 100, 1e4])
@pytest.mark.parametrize("abs_tol", [1e-3, 1e-5, 1e-6, 1e-8])
def test_a_penalty_that_pins_a_mean_does_not_end_the_solve(fall, abs_tol):
    """The data are symmetric about the middle link, whose mean therefore hardly moves."""
    error, iterations = second_solve(1, (fall, [4, 3, 2, 1], 9), [1, 2, 3, 4], abs_tol)
    assert error < 20 * abs_tol
    assert iterations < 400
