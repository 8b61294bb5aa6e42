"""The rows on failed links, lost messages and fixed budgets."""

import json
import math
import random
from pathlib import Path
from typing import Any

from measure import Bench, print_heading, print_row
from quality import GROUPINGS, label_of

NETWORKS = (
    "mtx/karate.mtx",
    "graphml/Geant2012.graphml",
    "matpower/pglib_opf_case118_ieee.m",
    "graphml/Cogentco.graphml",
    "graphml/Kdl.graphml",
)


def before_and_after(row: dict[str, Any]) -> str:
    if row["failure_iterations"] is None:
        return "–"
    after = "stalls" if row.get("idle_links") else f"{row['failure_iterations']:.0f}"
    return f"{row['iterations']:.0f} / {after}"


def failures(bench: Bench) -> None:
    """The heuristics are on the groups of the redundant design."""
    networks = [bench.reference(name) for name in NETWORKS]
    print_heading(
        "network", "grouping", "uniform", "betweenness", "default", "`--redundant`", "× the time"
    )
    for network in [*networks, bench.generated("geometric", 10_000)]:
        for grouping in GROUPINGS:
            usual = bench.edgetune("design", network, "--grouping", grouping)
            hardened = bench.edgetune("design", network, "--grouping", grouping, "--redundant")
            uniform, *others = hardened.output["baselines"]
            betweenness = min(others, key=lambda row: row["iterations"] or math.inf)
            rows = uniform, betweenness, usual.output, hardened.output
            slower = f"{hardened.seconds / usual.seconds:.1f}"
            print_row(label_of(network), grouping, *map(before_and_after, rows), slower)


def survey(bench: Bench, network: Path) -> Path:
    """A fifth of the links lose half of their messages, and the rest 2%."""
    pairs, table = bench.scratch / "pairs.csv", bench.scratch / "loss.csv"
    bench.result("design", network, "--grouping", "edges", "--effort", "low", "-o", pairs)
    ends: dict[str, list[str]] = {}
    for row in pairs.read_text().splitlines():
        group, node, *_ = *row.split(","), ""
        if group.isdigit():
            ends.setdefault(group, []).append(node)
    bad = set(random.Random(1).sample(sorted(ends), len(ends) // 5))
    rows = [f"{a},{b},{0.5 if group in bad else 0.02}\n" for group, (a, b) in ends.items()]
    table.write_text("".join(rows))
    return table


def own_count(bench: Bench, network: Path, design: Path, *options: object) -> str:
    """At the design's own gamma and theta."""
    saved = json.loads(design.read_text())
    held = "--weights", design, "--gamma", saved["gamma"], "--theta", saved["theta"]
    return f"{bench.result('design', network, *held, '--no-baselines', *options)['iterations']:.0f}"


def losses(bench: Bench) -> None:
    networks, file = [bench.reference(name) for name in NETWORKS[:-1]], bench.scratch / "d.json"
    print_heading(
        "network", "grouping", "default", "at 2%", "best heuristic", "designed", "without the loss"
    )
    for network in networks:
        table = survey(bench, network)
        for grouping in GROUPINGS:
            job = "design", network, "--grouping", grouping, "-o", file
            intact = f"{bench.result(*job)['iterations']:.0f}"
            usual = intact, own_count(bench, network, file, "--loss", 0.02)
            made = bench.result(*job, "--loss", table)
            counts = made["verdict"]["gain"] * made["iterations"], made["iterations"]
            lossy = [f"{count:.0f}" for count in counts]
            print_row(label_of(network), grouping, *usual, *lossy, own_count(bench, network, file))


def against_rival(made: dict[str, Any]) -> str:
    error = made["budget_error"]
    return f"{error:.1e} / {made['verdict']['gain'] * error:.1e}"


def budgets(bench: Bench) -> None:
    """A cell has the design's error, and then that of the best rival, tuned for the same budget."""
    backbone, counts = bench.reference("graphml/Cogentco.graphml"), (5, 10, 20, 50)
    problems = backbone.parents[2] / "problems"
    jobs: dict[str, tuple[object, ...]] = {
        f"Cogentco, {grouping}": (backbone, "--grouping", grouping) for grouping in GROUPINGS
    }
    for name in ("opf-24", "opf-73", "platoon", "poisson", "electric", "cars"):
        jobs[name] = problems / f"{name}.json.gz", "--test", problems / f"{name}-fresh.json.gz"
    plain = "--symmetric", "--metric", "diagonal", "--theta", 0.5
    warm = "--start", "warm", "--shift", problems / "cars-shift.csv"
    jobs["cars, warm, `diagonal`, θ = ½"] = *jobs["cars"], *plain, *warm
    print_heading("input", *(f"K = {count}" for count in counts))
    for label, job in jobs.items():
        made = [bench.result("design", *job, "--budget", count) for count in counts]
        print_row(label, *map(against_rival, made))
