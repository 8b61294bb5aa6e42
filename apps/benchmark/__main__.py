"""Runs edgetune and its peers side by side, and prints the tables of docs/ in Markdown."""

import argparse
import os
import tempfile
from pathlib import Path

import communication
import field
import own_problems
import quality
import self_tuning
import solvers
import speed
from measure import Bench

ROWS = {
    row.__name__: row
    for row in (
        speed.sdp,
        speed.spectrum,
        speed.guarantee,
        speed.betweenness,
        speed.iteration,
        speed.agents,
        speed.wing,
        speed.scale,
        speed.effort,
        speed.million,
        speed.reading,
        quality.objectives,
        quality.problems,
        quality.conditions,
        field.failures,
        field.losses,
        field.budgets,
        self_tuning.adapt_networks,
        self_tuning.adapt_problems,
        self_tuning.adapt_drift,
        own_problems.penalties,
        own_problems.coordinator,
        own_problems.growth,
        own_problems.regressions,
        own_problems.platoon,
        solvers.solvers,
        communication.links,
        communication.groups,
        communication.mixing,
        communication.methods,
        communication.gossip,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(ROWS)} (all)")
    parser.add_argument("--repeats", type=int, default=3, help="runs for each median (3)")
    parser.add_argument("--cap", type=float, default=120, help="seconds for a peer (120)")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"there is no row {min(unknown)!r}")
    shared = Path(os.environ["EDGETUNE_SHARED"]) if os.environ.get("EDGETUNE_SHARED") else None
    binaries = Path(__file__).resolve().parents[2] / "build" / "bin"
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(binaries, Path(scratch), shared, arguments.repeats, arguments.cap)
        for name in arguments.rows or ROWS:
            try:
                ROWS[name](bench)
            except FileNotFoundError as missing:
                print(f"\n{name}: skipped, as {missing}")


main()
