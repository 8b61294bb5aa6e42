"""The recipes of docs/solvers.md, in unmodified packages, against their own rho, tuned."""

import contextlib
import io
import itertools
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from measure import Bench, print_heading, print_row

DATA = Path(__file__).resolve().parents[2] / "data"
TOLERANCE = 1e-4
MOST_ITERATIONS = 1500


class Finished(Exception):
    """Ends a package's loop from within a callback."""


@dataclass(frozen=True)
class Fit:
    """Node i minimizes x' H[i] x / 2 + q[i]' x."""

    path: Path
    H: Any
    q: Any

    @staticmethod
    def read(path: Path) -> "Fit":
        nodes = json.loads(path.read_text())["nodes"]
        q = np.array([node["q"] for node in nodes])
        upper = np.zeros((*q.shape, q.shape[1]))
        for matrix, node in zip(upper, nodes, strict=True):
            matrix[node["P"]["rows"], node["P"]["columns"]] = node["P"]["values"]
        return Fit(path, upper + np.triu(upper, 1).transpose(0, 2, 1), q)

    def has_arrived(self, x: Any) -> bool:
        optimum = np.linalg.solve(self.H.sum(0), -self.q.sum(0))
        goal = TOLERANCE * np.linalg.norm(optimum) * len(x) ** 0.5
        return bool(np.linalg.norm(x - optimum) < goal)


def fits(bench: Bench, network: Path) -> Iterator[tuple[str, Fit]]:
    from sklearn import datasets

    table, problem = bench.scratch / "table.csv", bench.scratch / "fit.json"
    for name, standardize in (("diabetes", False), ("diabetes", True), ("wine", True)):
        options = {"scaled": False} if name == "diabetes" else {}
        features, targets = getattr(datasets, "load_" + name)(return_X_y=True, **options)
        if standardize:
            features = (features - features.mean(0)) / features.std(0)
        np.savetxt(table, np.column_stack([targets, features]), delimiter=",")
        bench.result("problem", "regression", network, table, "--target", 1, "-o", problem)
        yield f"{name}, {'standardized' if standardize else 'raw'}", Fit.read(problem)


def designed(
    bench: Bench, *arguments: object, tolerance: float = TOLERANCE
) -> tuple[dict[str, Any], float]:
    """The design file, and the count that it predicts."""
    path = bench.scratch / "design.json"
    made = bench.result("design", *arguments, "--tol", tolerance, "-o", path)
    return json.loads(path.read_text()), made["iterations"]


def one_penalty(design: dict[str, Any], size: int) -> Any:
    """The penalty of a symmetric design with one group, as a matrix."""
    metric = np.array(design.get("metric", np.ones(size)))
    scale = design["gamma"] * design["groups"][0]["weights"][0]
    return scale * (metric if metric.ndim == 2 else np.diag(metric))


def fewest(count_at: Callable[[float, int], int], start: float) -> int:
    """Over rho, by ever finer steps from the best so far. A slower run is cut short."""
    best = count_at(start, MOST_ITERATIONS), start
    for factor in (4, 2, 2**0.5, 2**0.25):
        centre = best[1]
        for power in (1, -1, 2, -2) if factor == 4 else (1, -1):
            best = min(
                best, (count_at(centre * factor**power, best[0] + 1), centre * factor**power)
            )
    return best[0]


def shown(count: int) -> str:
    return str(count) if count < MOST_ITERATIONS else f"> {MOST_ITERATIONS}"


def tvopt_count(fit: Fit, links: Any, scale: Any, rho: float, theta: float, limit: int) -> int:
    """tvopt's ADMM on the variables `scale @ x`. The nodes' costs watch the error."""
    from tvopt import costs, distributed_solvers, networks

    back = np.linalg.inv(scale)
    x, steps = np.zeros_like(fit.q), itertools.count(1)

    class Watched(costs.SeparableCost):  # type: ignore[misc]
        def proximal(self, point: Any, penalty: float, i: int) -> Any:
            found = super().proximal(point, penalty=penalty, i=i)
            x[i] = back @ found.ravel()
            if i == len(x) - 1 and (step := next(steps)) and fit.has_arrived(x):
                raise Finished(step)
            return found

    nodes = [
        costs.Quadratic(back.T @ H @ back, back.T @ q[:, None])
        for H, q in zip(fit.H, fit.q, strict=True)
    ]
    problem = {"f": Watched(nodes), "network": networks.Network(links)}
    try:
        distributed_solvers.admm(problem, rho, theta, num_iter=limit)
    except Finished as finished:
        return int(finished.args[0])
    return limit


def tvopt_rows(bench: Bench) -> None:
    network = DATA / "campus.csv"
    for name, fit in fits(bench, network):
        over = network, "--grouping", "edges", "--problem", fit.path, "--weights"
        # On raw data one rho never arrives, so its first guess is for a rough answer.
        plain, _ = designed(bench, *over, "uniform", tolerance=0.5 if "raw" in name else TOLERANCE)
        links = np.zeros((len(fit.q), len(fit.q)))
        for a, b in (group["members"] for group in plain["groups"]):
            links[a, b] = links[b, a] = 1
        size = fit.q.shape[1]
        own = min(
            fewest(
                lambda rho, limit: tvopt_count(fit, links, np.eye(size), rho, theta, limit),  # noqa: B023
                plain["gamma"],
            )
            for theta in (0.9, plain["theta"])
        )
        cells = []
        for metric in ("diagonal", "matrix"):
            penalty = one_penalty(
                designed(bench, fit.path, "--symmetric", "--metric", metric)[0], size
            )
            kept = bench.scratch / "kept.json"
            kept.write_text(json.dumps(plain | {"metric": penalty.tolist()}))
            made, predicted = designed(bench, *over, kept)
            scale = np.linalg.cholesky(penalty).T
            count = tvopt_count(fit, links, scale, made["gamma"], made["theta"], MOST_ITERATIONS)
            cells.append(f"{shown(count)} ({predicted:.0f})")
        print_row("tvopt, rescaled", name, shown(own), *cells)


def hedging_count(fit: Fit, penalties: Any, limit: int) -> int:
    """mpi-sppy's progressive hedging, with a node as a scenario and HiGHS as its solver.

    A node's cost includes its probability, and a scenario's does not.
    """
    import pyomo.environ as pyo
    from mpisppy.extensions.extension import Extension
    from mpisppy.opt.ph import PH
    from mpisppy.utils import sputils

    columns, probability = range(fit.q.shape[1]), 1 / len(fit.q)

    def scenario(name: str) -> Any:
        H, q, model = fit.H[int(name[4:])], fit.q[int(name[4:])], pyo.ConcreteModel()
        x = model.x = pyo.Var(columns)
        cost = sum((q[a] + sum(H[a, b] / 2 * x[b] for b in columns)) * x[a] for a in columns)
        model.cost = pyo.Objective(expr=cost / probability)
        model.row = pyo.Constraint(expr=x[0] <= 1e9)  # HiGHS solves a QP only if it has a row.
        sputils.attach_root_node(model, model.cost, [x])
        return model

    steps = itertools.count(2)  # It starts with one solve without penalties.

    class Watch(Extension):  # type: ignore[misc]
        def enditer(self) -> None:
            x = [[model.x[c].value for c in columns] for model in self.opt.local_scenarios.values()]
            if (step := next(steps)) and fit.has_arrived(np.array(x)):
                raise Finished(step)

    options = {"solver_name": "highs", "PHIterLimit": limit, "defaultPHrho": 1, "convthresh": 0}
    quiet = dict.fromkeys(("verbose", "display_progress", "display_timing", "toc"), False)
    try:
        PH(
            options | quiet | {"iter0_solver_options": {}, "iterk_solver_options": {}},
            [f"node{i}" for i in range(len(fit.q))],
            scenario,
            extensions=Watch,
            rho_setter=lambda model: [
                (id(model.x[c]), penalties[c] / probability) for c in columns
            ],
        ).ph_main()
    except Finished as finished:
        return int(finished.args[0])
    return limit


def hedging_rows(bench: Bench) -> None:
    for name, fit in fits(bench, bench.generated("path", 4)):
        size = fit.q.shape[1]
        plain = fit.path, "--symmetric", "--theta", 0.5, "--metric"
        start = one_penalty(designed(bench, *plain, "scalar", tolerance=0.1)[0], size)[0, 0]
        made, predicted = designed(bench, *plain, "diagonal")
        with contextlib.redirect_stdout(io.StringIO()):
            own = fewest(lambda rho, limit: hedging_count(fit, [rho] * size, limit), start)  # noqa: B023
            count = hedging_count(fit, np.diag(one_penalty(made, size)), MOST_ITERATIONS)
        cell = f"{shown(count)} ({predicted:.0f})"
        print_row("mpi-sppy, one ρ a variable", name, shown(own), cell, "–")


def solvers(bench: Bench) -> None:
    print_heading("package, recipe", "data", "its own ρ, tuned", "`diagonal`", "`matrix`")
    tvopt_rows(bench)
    hedging_rows(bench)
