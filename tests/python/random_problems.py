"""Random LPs and QPs on two to five nodes, each built around a known optimum."""

from dataclasses import dataclass

import edgetune
import numpy as np

KINDS = "plain", "degenerate", "pinned", "slack", "zero", "huge"
UNITS = "plain", "cost", "all", "private"


@dataclass
class Case:
    nodes: list  # In plain units, as is the optimum.
    optimum: dict
    units: dict  # The user's value of each variable is this many times the plain one.
    cost_unit: float

    def problem(self):
        def converted(node):
            unit = np.array([self.units[name] for name in node["variables"]])
            return node | {
                "P": self.cost_unit * node["P"] / np.outer(unit, unit),
                "q": self.cost_unit * node["q"] / unit,
                "A": node["A"] / unit,
            }

        return edgetune.Problem.from_quadratics(map(converted, self.nodes))

    def cost_and_violation(self, values):
        cost, violation = 0, 0
        for node in self.nodes:
            x = np.array([values[name] for name in node["variables"]])
            cost += x @ node["P"] @ x / 2 + node["q"] @ x
            rows = node["A"] @ x
            violation = np.max([violation, *(node["l"] - rows), *(rows - node["u"])])
        return cost, violation

    def is_solved_by(self, found):
        """To a hundred times the default tolerance, in plain units."""
        pairs = zip(found.variables, found.solution, strict=True)
        values = {name: value / self.units[name] for name, value in pairs}
        (cost, violation), (best, _) = map(self.cost_and_violation, (values, self.optimum))
        costs = np.array([cost, found.objective / self.cost_unit])
        return all(abs(costs - best) <= 1e-4 * (1 + abs(best))) and violation <= 1e-4 * max(
            1, *map(abs, self.optimum.values())
        )


def random_case(seed, kind=None, units=None):
    random = np.random.default_rng(seed)
    kind, units = kind or random.choice(KINDS), units or random.choice(UNITS)
    is_linear, is_whole = random.random(2) < 0.5

    def draw(*shape):
        return (
            random.integers(-3, 4, shape).astype(float) if is_whole else random.normal(size=shape)
        )

    node_count = random.integers(2, 6)
    pulls = [{} for _ in range(node_count)]  # The multipliers of agreement, which sum to zero.
    for shared in range(random.integers(1, 5)):
        size = random.integers(2, node_count + 1) if shared else node_count
        forces = draw(size) * (kind != "slack")
        forces[-1] -= forces.sum()
        for node, force in zip(random.permutation(node_count), forces, strict=False):
            pulls[node][f"s{shared}"] = force
    for node, own in enumerate(pulls):
        own |= {f"p{node}.{k}": 0 for k in range(random.integers(0, 4))}
    optimum = {name: 3 * draw()[()] * (kind != "zero") for own in pulls for name in own}
    nodes = [
        random_node(own, optimum, kind, is_linear, draw, random) | {"name": f"n{node}"}
        for node, own in enumerate(pulls)
    ]

    common = random.choice([1e-6, 1e6]) if units == "all" else 1
    factors = {"private": ("p", [1e-6, 1, 1e6]), "mixed": ("", [1e-3, 1, 1e3])}
    prefix, choices = factors.get(units, ("", [1]))
    scales = {v: common * (random.choice(choices) if v.startswith(prefix) else 1) for v in optimum}
    return Case(nodes, optimum, scales, random.choice([1e-9, 1e9]) if units == "cost" else 1)


def random_node(pulls, optimum, kind, is_linear, draw, random):
    size, x = len(pulls), np.array([optimum[name] for name in pulls])
    factor = draw(0 if is_linear else random.integers(0, size + 1), size)
    A = np.vstack(
        [draw(random.integers(0, size + 2), size), np.eye(size)[random.random(size) < 0.7]]
    )
    A *= random.random(A.shape) < 0.8
    if kind == "degenerate" and len(A):
        A = np.vstack([A, 2 * A[0], A[0] - A[-1]])
    # A row is slack, an equality, or at its lower or its upper bound.
    roles = random.choice(4, len(A), p=[0.5, 0.1, 0.2, 0.2])
    if kind == "pinned" and random.random() < 0.5:
        held = np.eye(size)[[name.startswith("s") for name in pulls]]
        A, roles = np.vstack([A, held]), np.r_[roles, np.ones(len(held), int)]
    room = 1 + 3 * abs(draw(2, len(A)))
    room[random.random(room.shape) < 0.4] = random.choice([1e9, 1e12]) if kind == "huge" else np.inf
    below, above = np.where([np.isin(roles, [0, 3]), np.isin(roles, [0, 2])], room, 0)
    strength = draw(len(A)) * (random.random(len(A)) < (0.5 if kind == "degenerate" else 1))
    multipliers = np.choose(roles, [0, strength, -abs(strength), abs(strength)])
    P = factor.T @ factor
    q = np.array(list(pulls.values())) - P @ x - A.T @ multipliers
    return {
        "variables": list(pulls),
        "P": P,
        "q": q,
        "A": A,
        "l": A @ x - below,
        "u": A @ x + above,
    }
