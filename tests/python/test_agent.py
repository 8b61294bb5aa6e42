"""Agents in Python. The C++ tests take them through losses, failures and restarts."""

import ctypes
import dataclasses
import json
import pickle
import random
from pathlib import Path

import edgetune
import networkx as nx
import numpy as np
import pytest
from edgetune import Agent
from fronts import C

HOLDINGS = {"a": "stu", "b": "uts", "c": "tuvw", "d": "wvs", "e": "vw"}
RANDOM = np.random.default_rng(1)
ROOTS = {node: RANDOM.normal(size=(len(held), len(held))) for node, held in HOLDINGS.items()}
HESSIANS = {node: root @ root.T + np.eye(len(root)) / 10 for node, root in ROOTS.items()}
SLOPES = {node: RANDOM.normal(size=len(held)) for node, held in HOLDINGS.items()}
PROBLEM = edgetune.Problem.from_quadratics(
    [
        {"name": node, "variables": list(held), "P": HESSIANS[node], "q": SLOPES[node]}
        for node, held in HOLDINGS.items()
    ]
)


def iterate(agents, step, order=None):
    """One iteration, with the messages in any order."""
    order = order or random.Random(1)
    x = {node: step(node, agent) for node, agent in agents.items()}
    mail = [letter for node, agent in agents.items() for letter in agent.send(x[node])]
    while mail:
        peer, data = mail.pop(order.randrange(len(mail)))
        mail += agents[peer].receive(data)
    for agent in agents.values():
        assert agent.ready
        agent.advance()
    return x


def quadratic_step(node, agent):
    """In the order of `agent.variables`."""
    at = [HOLDINGS[node].index(name) for name in agent.variables]
    penalty = agent.penalty if agent.penalty.ndim == 2 else np.diag(agent.penalty)
    return np.linalg.solve(
        HESSIANS[node][np.ix_(at, at)] + penalty, -SLOPES[node][at] - agent.linear
    )


def node_values(agents, x):
    by_name = {node: dict(zip(agents[node].variables, x[node], strict=True)) for node in agents}
    return [by_name[node][name] for node, held in HOLDINGS.items() for name in held]


@pytest.mark.parametrize("metric", ["scalar", "diagonal", "matrix", "member"])
@pytest.mark.parametrize("links", [None, ["ab", "bc", "ac", "cd", "de", "ce", "ad"]])
def test_they_run_a_problem_s_design_as_solve_does(metric, links):
    problem = PROBLEM.over(nx.Graph(map(tuple, links))) if links else PROBLEM
    design = edgetune.design(problem, metric=metric, no_baselines=True)
    assert design.metric == metric
    design.write("design.json")
    sources = dict(zip(HOLDINGS, [design, "design.json"] * 3, strict=False))
    agents = {node: Agent(source, node) for node, source in sources.items()}
    penalty = agents["c"].penalty
    assert penalty.ndim == (1 if metric in ("scalar", "diagonal") else 2)
    for _ in range(3):
        x = iterate(agents, quadratic_step)
    first = edgetune.solve(problem, design, budget=3)
    assert node_values(agents, x) == pytest.approx(first.node_values, rel=1e-9)
    assert agents["c"].penalty is penalty
    if links:
        return

    shift = {"t": "u", "u": "t", "v": "w"}
    for agent in agents.values():
        agent.restart(shift)
    for _ in range(2):
        x = iterate(agents, quadratic_step)
    second = edgetune.solve(problem, design, budget=2, state=first.state, shift=shift)
    assert node_values(agents, x) == pytest.approx(second.node_values, rel=1e-9)


def test_a_member_may_list_its_variables_in_any_order():
    group = {"members": [0, 1], "weights": [1, 2], "variables": ["s", "t"]}
    group |= {
        "member_variables": [["s", "t"], ["t", "s"]],
        "member_metrics": [[1, 3], [[4, 1], [1, 5]]],
    }
    design = {"format": "edgetune-design", "version": 3, "gamma": 1, "theta": 0.5}
    Path("d.json").write_text(json.dumps(design | {"nodes": ["a", "b"], "groups": [group]}))
    assert Agent("d.json", "b").penalty.tolist() == [[10, 2], [2, 8]]


def test_peers_keep_their_labels_through_a_file_and_a_pickle():
    graph = nx.grid_2d_graph(2, 3)
    design = edgetune.design(graph, grouping="edges")
    for make in (
        lambda node: Agent(design, node, dimension=2, abs_tol=1e-8),
        lambda node: Agent.from_peers(
            node, map(tuple, np.array([*graph[node]])), dimension=2, diameter=3, abs_tol=1e-8
        ),
    ):
        agents = {node: make(node) for node in graph}
        while not agents[0, 0].done:
            x = iterate(agents, lambda node, agent: (node - agent.linear) / (1 + agent.penalty))
            agents[0, 1] = Agent.load(bytearray(agents[0, 1].save()))
            agents[1, 1] = pickle.loads(pickle.dumps(agents[1, 1]))
        assert (agents[0, 1].node, set(agents[0, 1].peers)) == ((0, 1), set(graph[0, 1]))
        assert np.allclose(list(x.values()), [0.5, 1], atol=1e-6, rtol=0)


def test_split_gives_each_node_a_small_file_within_the_folder(edgetune):
    names = ["../up", ".", "a/b", "a%2Fb", "-x", "é" * 300, "é" * 299 + "e"]
    Path("net.csv").write_text("source,target\n" + "".join(f"hub,{name}\n" for name in names))
    edgetune("design", "net.csv", "--grouping", "edges", "-o", "design.json")
    made = edgetune("split", "design.json", "-o", "out/agents", "--dimension", 3, "--abs-tol", 0.1)
    files = {row["node"]: Path(row["file"]) for row in made["agents"]}
    assert set(files.values()) == set(Path("out/agents").glob("[!.-]*.agent"))
    assert (len(set(files.values())), made["diameter"]) == (8, 2)
    for node, path in files.items():
        assert path.read_bytes() == Agent("design.json", node, 3, abs_tol=0.1).save()
    assert {len(data) for _, data in Agent.load(files["hub"].read_bytes()).send([1, 2, 3])} == {56}

    def size_on_a_ring(nodes):
        return len(Agent(design_of(nx.cycle_graph(nodes)), 5).save())

    design_of(nx.cycle_graph(4)).write("ring.json")
    assert Agent("ring.json", 0).peers == [1, 3]
    assert size_on_a_ring(10) == size_on_a_ring(1000)


def design_of(graph):
    return edgetune.design(graph, grouping="edges", effort="low", no_baselines=True)


def test_c_makes_the_same_agents():
    c = C()
    c.library.edgetune_agent_new.restype = ctypes.c_void_p
    agent = ctypes.c_void_p(c.library.edgetune_agent_new())

    def saved(call, *arguments):
        assert getattr(c.library, "edgetune_agent_" + call)(agent, *arguments) == 0
        data, size = ctypes.c_void_p(), ctypes.c_size_t()
        assert c.library.edgetune_agent_save(agent, ctypes.byref(data), ctypes.byref(size)) == 0
        return ctypes.string_at(data, size.value)

    for source, node, kind in (
        ("data/campus.csv", b"lab", ""),
        ("data/tanks.json", b"tower", "problem_"),
    ):
        edgetune.design(source, effort="low").write("design.json")
        given = c.make("read_problem" if kind else "read_network", source)
        weights = c.make(f"read_{kind}weights", given, "design.json")
        expected = Agent("design.json", node.decode()).save()
        assert saved("from_design", b"design.json", node) == expected
        assert saved(f"from_{kind}weights", given, weights, node) == expected


def test_what_cannot_work_is_refused_by_its_cause():
    design, coordinator = (
        edgetune.design(PROBLEM, grouping=grouping, effort="low")
        for grouping in ("greedy", "coordinator")
    )
    design.write("design.csv")
    for cause, call in {
        "coordinator": lambda: Agent(coordinator, "a"),
        "no node 'z'": lambda: Agent(design, "z"),
        "leave out `dimension`": lambda: Agent(design, "a", dimension=7),
        "gamma and theta": lambda: Agent(edgetune.make_weights(PROBLEM, "uniform"), "a"),
        "design.csv: this needs a .json": lambda: Agent("design.csv", "a"),
        "the same variables": lambda: Agent(design, "a").connect("e"),
        "x has 1 values": lambda: Agent(design, "a").send(0),
        "needs a `diameter`": lambda: Agent.from_peers("a", ["b"], abs_tol=1e-3),
        "listed twice": lambda: Agent.from_peers("a", ["b", "b"]),
        "its own peer": lambda: Agent.from_peers("a", ["a"]),
        "by their index": lambda: Agent.from_peers("a", ["b"]).restart({0: 1}),
    }.items():
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.parametrize("metric", [None, "scalar", "diagonal", "matrix"])
@pytest.mark.parametrize("start", ["uniform", "matrix", "member"])
def test_they_tune_their_penalties_as_solve_does(start, metric):
    weights = edgetune.make_weights(PROBLEM, "uniform")
    if start != "uniform":
        weights = edgetune.design(PROBLEM, metric=start, no_baselines=True)
        weights = dataclasses.replace(weights, gamma=100 * weights.gamma)
    agents = {node: Agent(weights, node, adapt=True, metric=metric) for node in HOLDINGS}
    first = agents["c"].penalty
    for _ in range(20):
        x = iterate(agents, quadratic_step)
        agents["c"] = Agent.load(agents["c"].save())
    found = edgetune.solve(PROBLEM, weights, adapt=True, metric=metric, budget=20)
    assert node_values(agents, x) == pytest.approx(found.node_values, rel=1e-7)
    assert not np.allclose(agents["c"].penalty, first)
