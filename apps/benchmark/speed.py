"""The rows that measure time and memory. Each prints one Markdown table."""

import itertools
import math
import random
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from measure import Bench, Run, print_heading, print_row

PEERS = Path(__file__).with_name("peers.py")
ONE_THREAD = "env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"


def peer(bench: Bench, *arguments: object) -> Run:
    return bench.median([sys.executable, PEERS, *arguments], bench.peer_cap)


def print_comparison(work: str, name: str, run: Run, ours: Run, reached: str) -> None:
    if run.failure:
        print_row(work, name, "-", "-", f"{run.megabytes:.0f}", run.failure)
    else:
        ratio = f"{run.seconds / ours.seconds:.1f}"
        print_row(work, name, f"{run.seconds:.3g}", ratio, f"{run.megabytes:.0f}", reached)


def comparison_heading() -> None:
    print_heading("work", "program", "seconds", "× ours", "peak MB", "reached")


def connectivity(bench: Bench, network: Path, *options: str) -> Run:
    job = "design", network, "--grouping", "edges", "--objective", "connectivity"
    return bench.edgetune(*job, *options)


def proven_gap(run: Run) -> str:
    value = run.output["lambda2"]
    return f"{value:.6g}, proven gap {run.output['upper_bound'] / value - 1:.2%}"


def sdp(bench: Bench) -> None:
    network = bench.reference("synthetic/geometric-1000.txt")
    comparison_heading()
    work = "`connectivity`, geometric-1000"
    ours = connectivity(bench, network, "--no-baselines")
    print_comparison(work, "edgetune, `--no-baselines`", ours, ours, proven_gap(ours))
    whole = connectivity(bench, network)
    print_comparison("", "edgetune", whole, ours, proven_gap(whole))
    for kind, mode in (("sdp", "sdpa"), ("sdp", "csdp"), ("cvxpy", "SCS"), ("cvxpy", "CLARABEL")):
        run = peer(bench, kind, network, mode)
        print_comparison("", mode.upper(), run, ours, f"{run.output.get('connectivity', 0):.6g}")
    power = connectivity(bench, bench.reference("metis/power.graph"))
    print_comparison("`connectivity`, power", "edgetune", power, power, proven_gap(power))


def fastest_peer(bench: Bench, network: Path, right: float, *ways: tuple[str, str]) -> Run:
    """Each later way gets as long as the best so far took, and time to start."""
    best = Run(bench.peer_cap, 0, {"value": math.nan})
    for name, mode in ways:
        command = [*ONE_THREAD, sys.executable, PEERS, name, network, mode]
        run = bench.median(command, best.seconds + 2)
        if not run.failure and math.isclose(run.output["value"], right, rel_tol=1e-7):
            best = min(best, run, key=lambda run: run.seconds)
    return best


def without_reading(bench: Bench, network: Path, *options: object) -> Run:
    """All of `rate` but what `info` does too, since the peers start with the links in memory."""
    whole = bench.edgetune("rate", network, *options)
    reading = bench.edgetune("info", network)
    return replace(whole, seconds=whole.seconds - reading.seconds)


def spectrum(bench: Bench) -> None:
    comparison_heading()
    for name, network in (
        ("316² grid", bench.generated("grid", 316)),
        ("wing", bench.reference("metis/wing.graph")),
        ("geometric-100000", bench.generated("geometric", 100_000)),
    ):
        ours = without_reading(
            bench, network, "--grouping", "edges", "--no-certificate", "--threads", 1
        )
        ends = ours.output["lambda2"], ours.output["lambda_max"]
        low = fastest_peer(bench, network, ends[0], ("multigrid", ""), ("eigsh", "low-inverted"))
        high = fastest_peer(
            bench, network, ends[1], ("eigsh", "high-plain"), ("eigsh", "high-inverted")
        )
        both = Run(low.seconds + high.seconds, max(low.megabytes, high.megabytes), {})
        apart = max(abs(low.output["value"] / ends[0] - 1), abs(high.output["value"] / ends[1] - 1))
        values = f"{ends[0]:.9g}, {ends[1]:.9g}"
        print_comparison(f"λ₂ and λmax, {name}", "edgetune", ours, ours, values)
        print_comparison("", "SciPy and PyAMG", both, ours, f"agrees to {apart:.0e}")


def guarantee(bench: Bench) -> None:
    print_heading("`rate`", "weights", "seconds", "peak MB", "global gap", "certified gap")
    design = bench.scratch / "guarantee.json"
    for family in ("geometric", 1000), ("preferential", 1000), ("geometric", 10_000), ("grid", 100):
        network = bench.generated(*family)
        bench.result("design", network, "--no-baselines", "-o", design)
        for name, weights in ("uniform", "uniform"), ("designed", design):
            run = bench.edgetune("rate", network, "--weights", weights)
            gaps = (run.output[key] for key in ("global_gap", "certified_gap"))
            print_row(network.stem, name, *costs(run), *(f"{g:.3g}" if g else "–" for g in gaps))


def betweenness(bench: Bench) -> None:
    network = bench.reference("metis/4elt.graph")
    comparison_heading()
    ours, theirs = bench.kernel("betweenness", network), peer(bench, "igraph", network)
    apart = max(
        abs(theirs.output.get(key, 0) / ours.output[key] - 1) for key in ("largest", "total")
    )
    print_comparison("edge betweenness, 4elt", "edgetune", ours, ours, "exact")
    print_comparison("", "igraph", theirs, ours, f"agrees to {apart:.0e}")


def iteration(bench: Bench) -> None:
    network = bench.generated("grid", 316)
    comparison_heading()
    ours, triad = bench.kernel("iteration", network), bench.kernel("bandwidth", network)
    moved, possible = (run.output["bytes"] / run.seconds / 1e9 for run in (ours, triad))
    share = f"{moved:.0f} GB/s, {moved / possible:.0%} of the triad's {possible:.0f} GB/s"
    print_comparison("one iteration, 316² grid", "edgetune", ours, ours, share)
    print_comparison("", "SciPy", peer(bench, "iteration", network), ours, "")


def agents(bench: Bench) -> None:
    print_heading("network", "ns a message, `edges`", "`greedy`")
    for family in ("cycle", 30), ("geometric", 100):
        runs = (bench.kernel(kind, bench.generated(*family)) for kind in ("pairs", "stars"))
        print_row("-".join(map(str, family)), *(f"{run.seconds * 1e9:.0f}" for run in runs))


def wing(bench: Bench) -> None:
    def value(row: dict[str, float], objective: str) -> str:
        degree = row["max_degree"] if objective == "bound" else 1
        return f"{row['lambda2'] ** 2 / row['lambda_max'] / degree:.3e}"

    pairs = bench.reference("metis/wing.graph"), "--grouping", "edges"
    print_heading("objective on wing", "seconds", "peak MB", "designed", "uniform", "betweenness")
    for objective in ("ratio", "bound"):
        run = bench.edgetune("design", *pairs, "--objective", objective)
        designed = value(run.output, objective)
        heuristics = (value(row, objective) for row in run.output["baselines"])
        print_row(f"`{objective}`", *costs(run), designed, *heuristics)


def costs(run: Run) -> tuple[str, str]:
    return f"{run.seconds:.3g}", f"{run.megabytes:.0f}"


def print_default_design(bench: Bench, network: Path) -> None:
    run = bench.edgetune("design", network)
    uniform = run.output["baselines"][0]["iterations"]
    print_row(
        network.stem,
        f"{run.output['nodes']:,}",
        *costs(run),
        f"{run.output['iterations']:.1f}",
        run.output["diameter"],
        f"{uniform:.0f}" if uniform else "–",
    )


def design_heading() -> None:
    print_heading(
        "default design",
        "nodes",
        "seconds",
        "peak MB",
        "iterations",
        "diameter",
        "uniform, tuned alike",
    )


def mesh(side: int) -> Iterator[tuple[int, int]]:
    for node, stride in itertools.product(range(side**3), (1, side, side**2)):
        if node // stride % side > 0:
            yield node - stride, node


def roads(side: int) -> Iterator[tuple[int, int]]:
    """A grid in which each crossing leads north or west, and one in five both ways."""
    chance = random.Random(1)
    for node in range(1, side**2):
        ways = [node - 1] * (node % side > 0) + [node - side] * (node >= side)
        yield from (
            (way, node) for way in (ways if chance.random() < 0.2 else [chance.choice(ways)])
        )


def scale(bench: Bench) -> None:
    networks = [bench.generated("geometric", nodes) for nodes in (1000, 10_000, 100_000)]
    networks += [bench.written("mesh-22", mesh(22)), bench.written("roads-100", roads(100))]
    networks += [bench.generated("preferential", 10_000), bench.reference("metis/power.graph")]
    design_heading()
    for network in networks:
        print_default_design(bench, network)


def effort(bench: Bench) -> None:
    print_heading("design", "`--effort`", "seconds", "iterations")
    for nodes, level in ((1000, "low"), (1000, "high"), (100_000, "low")):
        network = bench.generated("geometric", nodes)
        run = bench.edgetune("design", network, "--effort", level)
        print_row(
            network.stem, f"`{level}`", f"{run.seconds:.3g}", f"{run.output['iterations']:.1f}"
        )


def million(bench: Bench) -> None:
    network = bench.generated("geometric", 1_000_000)
    design_heading()
    print_default_design(bench, network)
    for limit in (10, 30):
        run = bench.edgetune(
            "design", network, "-o", bench.scratch / "million.json", "--time-limit", limit
        )
        print_row(f"with `--time-limit {limit}` and `-o`", "", *costs(run), *"–––")


def reading(bench: Bench) -> None:
    print_heading("reading an edge list", "edges", "seconds", "peak MB")
    for nodes in (200_000, 2_000_000):
        run = bench.edgetune("info", bench.generated("preferential", nodes, 5))
        cost = f"{run.seconds:.2f}", f"{run.megabytes:.0f}"
        print_row(f"preferential-{nodes}-5", f"{run.output['edges']:,}", *cost)
