"""The rows that design for a user's own problem. Each prints one Markdown table."""

import json
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from measure import Bench, Run, checked, print_heading, print_row, run_once

PROBLEMS = (
    "opf-24",
    "opf-73",
    "opf-118",
    "opf-588",
    "opf-2000",
    "platoon",
    "poisson",
    "poses-csail",
    "electric",
    "fit-diabetes",
    "fit-diabetes-raw",
    "fit-cancer",
)
LOCAL_RIVALS = "one-rho", "betweenness", "scaled"


def mean_count(bench: Bench, inputs: Sequence[object], design: Path, tolerance: float) -> float:
    job = "solve", *inputs, "--weights", design, "--tol", tolerance
    instances = range(1, bench.result("info", inputs[-1])["instances"] + 1)
    return float(
        statistics.mean(bench.result(*job, "--instance", k)["iterations"] for k in instances)
    )


def shown_count(score: dict[str, Any]) -> str:
    mark = "" if score.get("fully_tuned", True) else " \\*"
    return f"{'' if score['arrived'] else '> '}{score['iterations']:.0f}{mark}"


def best_rival(made: dict[str, Any], kinds: Sequence[str] = LOCAL_RIVALS) -> str:
    rivals = [rival for rival in made["baselines"] if rival["kind"] in kinds]
    return shown_count(min(rivals, key=lambda rival: rival["iterations"]))


def count_of(run: Run) -> str:
    if run.failure and "no convergence" in run.failure:
        return "no design"
    return shown_count(checked(run).output)


def over_geant(bench: Bench) -> tuple[object, ...]:
    return bench.reference("graphml/Geant2012.graphml"), "--grouping", "edges", "--problem"


def penalties(bench: Bench) -> None:
    """Everyone is tuned on the same 8 instances, and counted on the same 6 fresh ones."""
    folder = bench.reference("../problems")
    rivals = {
        "one ρ": ["one-rho"],
        "best without a global sum": LOCAL_RIVALS,
        "balancing": ["balancing"],
        "Anderson": ["anderson"],
    }
    print_heading("problem", *rivals, "designed", "`diagonal`, θ = ½", "seconds")
    for name in PROBLEMS:
        network = over_geant(bench) if name.startswith("fit") else ()
        test = "--test", folder / f"{name}-fresh.json.gz"
        job = "design", *network, folder / f"{name}.json.gz", "--tol", 1e-4, *test
        run = checked(run_once(bench.command(*job), 3600))
        diagonal = "--metric", "diagonal", "--theta", 0.5, "--no-baselines"
        plain = run_once(bench.command(*job, *diagonal), 3600)
        theirs = [best_rival(run.output, kinds) for kinds in rivals.values()]
        print_row(name, *theirs, count_of(run), count_of(plain), f"{run.seconds:.0f}")


def coordinator(bench: Bench) -> None:
    """The rivals are those of the row `penalties`, since they need no coordinator's matrices."""
    folder = bench.reference("../problems")
    print_heading("problem", "`--effort low`", "its search, in iterations", "default effort")
    for name in (name for name in PROBLEMS if not name.startswith("fit")):
        test = "--test", folder / f"{name}-fresh.json.gz"
        job = "design", folder / f"{name}.json.gz", "--tol", 1e-4, "--grouping", "coordinator"
        low = bench.result(*job, *test, "--no-baselines", "--effort", "low")
        usual = bench.result(*job, *test, "--no-baselines")
        searched = f"{low['search_iterations']:,}"
        print_row(name, f"{low['iterations']:.0f}", searched, f"{usual['iterations']:.0f}")


def pairs_problem(variables: Sequence[Sequence[str]], changes_one_node: bool) -> dict[str, Any]:
    """Each node has a random quadratic cost of its two variables."""
    random = np.random.default_rng(1)
    nodes = [
        {
            "name": str(k),
            "variables": names,
            "P": triplets(np.diag(random.uniform(1, 5, 2)) + np.eye(2, k=1) / 2),
            "q": [1, 2],
        }
        for k, names in enumerate(variables)
    ]
    everyone = range(len(nodes))
    changed: list[Sequence[int]] = [[k] for k in everyone] if changes_one_node else [everyone] * 8
    instances = [{str(k): {"q": list(random.normal(size=2))} for k in some} for some in changed]
    return {"format": "edgetune-problem", "version": 1, "nodes": nodes, "instances": instances}


def growth(bench: Bench) -> None:
    path = bench.scratch / "growth.json"
    design = "design", path, "--effort", "low"
    print_heading("work", "size", "seconds", "peak MB")
    for work, job in (
        ("`design`, one group", design),
        ("`design`, a ring", design),
        ("`solve`, as many instances as nodes", ("solve", path)),
    ):
        for size in (1000, 10_000):
            ring = [[str(k), str((k + 1) % size)] for k in range(size)]
            variables = ring if "ring" in work else [["x", "y"]] * size
            path.write_text(json.dumps(pairs_problem(variables, "instances" in work)))
            run = checked(run_once(bench.command(*job), 3600))
            print_row(work, f"{size:,}", f"{run.seconds:.3g}", f"{run.megabytes:.0f}")


def regressions(bench: Bench) -> None:
    """From one table. A fresh instance has its fitted targets plus its residuals, shuffled."""
    from sklearn import datasets

    network = over_geant(bench)
    table, problem, design = (bench.scratch / name for name in ("t.csv", "p.json", "design.json"))

    def build(features: Any, targets: Any) -> None:
        np.savetxt(table, np.column_stack([targets, features]), delimiter=",")
        bench.result("problem", "regression", network[0], table, "--target", 1, "-o", problem)

    print_heading("data", "best rival", "predicted", "own targets", "fresh targets", "seconds")
    for name in ("diabetes", "breast_cancer", "wine"):
        features, targets = getattr(datasets, "load_" + name)(return_X_y=True)
        features = (features - features.mean(0)) / features.std(0)
        build(features, targets)
        run = checked(run_once(bench.command("design", *network, problem, "-o", design), 3600))
        fitted = features @ np.linalg.lstsq(features, targets, rcond=None)[0]
        counts = [mean_count(bench, (*network, problem), design, 1e-6)]
        for seed in range(6):
            build(features, fitted + np.random.default_rng(seed).permutation(targets - fitted))
            counts.append(mean_count(bench, (*network, problem), design, 1e-6))
        figures = run.output["iterations"], counts[0], statistics.mean(counts[1:]), run.seconds
        print_row(name.replace("_", " "), best_rival(run.output), *(f"{x:.0f}" for x in figures))


def triplets(matrix: Any) -> dict[str, Any]:
    rows, columns = np.nonzero(matrix)
    return {
        "rows": rows.tolist(),
        "columns": columns.tolist(),
        "values": matrix[rows, columns].tolist(),
    }


def platoon_problem(cars: int, steps: int = 10, interval: float = 0.3) -> dict[str, Any]:
    """Each car plans its position, speed and limited force, to follow the car ahead."""
    random = np.random.default_rng(1)
    position, speed, force, ahead = np.split(np.eye(4 * steps), 4)
    before = np.eye(steps, k=-1)
    spacing = position - ahead
    hessian = np.triu(9 * spacing.T @ spacing + speed.T @ speed + 0.1 * force.T @ force)
    nodes = []
    for car in range(cars):
        moves = position - before @ (position + interval * speed)
        accelerates = speed - before @ speed - interval / random.uniform(1, 2) * force
        owners = ("position", car), ("speed", car), ("force", car), ("position", car - 1)
        size = (4 if car > 0 else 3) * steps
        nodes.append(
            {
                "name": f"car {car}",
                "variables": [f"{x} {who}, {t}" for x, who in owners for t in range(steps)][:size],
                "P": triplets(hessian[:size, :size]),
                "A": triplets(np.vstack([moves, accelerates, force])[:, :size]),
            }
        )

    def bounds() -> dict[str, Any]:
        start = np.zeros((2, steps))
        start[:, 0] = random.normal(size=2)
        return {"l": [*start.flat, *[-2] * steps], "u": [*start.flat, *[2] * steps]}

    instances = [{node["name"]: bounds() for node in nodes} for _ in range(8)]
    return {"format": "edgetune-problem", "version": 1, "nodes": nodes, "instances": instances}


def platoon(bench: Bench) -> None:
    print_heading("cars", "seconds", "peak MB", "iterations", "best rival")
    for cars in (100, 1000):
        path = bench.scratch / "platoon.json"
        path.write_text(json.dumps(platoon_problem(cars)))
        run = checked(run_once(bench.command("design", path, "--tol", 1e-4), 3600))
        figures = run.seconds, run.megabytes, run.output["iterations"]
        print_row(f"{cars:,}", *(f"{x:.0f}" for x in figures), best_rival(run.output))
