"""Runs edgetune and its peers side by side, and prints the tables of docs/, or writes them."""

import argparse
import contextlib
import io
import os
import sys
import tempfile
from pathlib import Path

import communication
import field
import manual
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
        quality.paper,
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
    parser.add_argument("--cap", type=float, default=45, help="seconds for a peer (45)")
    parser.add_argument("--write", action="store_true", help="put each table into its page")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"there is no row {min(unknown)!r}")
    shared = Path(os.environ["EDGETUNE_SHARED"]) if os.environ.get("EDGETUNE_SHARED") else None
    binaries = Path(__file__).resolve().parents[2] / "build" / "bin"
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(binaries, Path(scratch), shared, arguments.repeats, arguments.cap)
        for name in arguments.rows or ROWS:
            print(f"\n{name}", file=sys.stderr, flush=True)
            try:
                with contextlib.redirect_stdout(io.StringIO()) as table:
                    ROWS[name](bench)
            except FileNotFoundError as missing:
                print(f"skipped, as {missing}", file=sys.stderr)
                continue
            print(table.getvalue(), end="", flush=True)
            if arguments.write:
                manual.write_table(name, table.getvalue())


if __name__ == "__main__":
    main()
