"""Runs a command under a time cap, and takes its wall time and peak memory."""

import json
import os
import resource
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

MEMORY_SHARE = 0.7
LONG_RUN = 10.0


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: dict[str, Any]
    failure: str = ""


def cap_memory() -> None:
    most = int(MEMORY_SHARE * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE"))
    resource.setrlimit(resource.RLIMIT_AS, (most, most))


def run_once(command: Sequence[object], cap: float) -> Run:
    """A command that prints JSON with "seconds" is taken at its word, without its start-up."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(word) for word in command],
            stdout=output,
            stderr=errors,
            preexec_fn=cap_memory,
            start_new_session=True,
        )
        timer = threading.Timer(cap, os.killpg, (process.pid, 9))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        megabytes = usage.ru_maxrss * 1024 / 1e6
        if seconds >= cap:
            return Run(cap, megabytes, {}, f"stopped at the cap of {cap:.0f} s")
        if process.returncode != 0:
            errors.seek(0)
            lines = errors.read().decode(errors="replace").strip().splitlines() or ["no message"]
            cause = next((line for line in lines if "memory" in line.lower()), lines[-1])
            return Run(seconds, megabytes, {}, f"failed: {cause[:80]}")
        output.seek(0)
        result = json.load(output)
        return Run(result.get("seconds", seconds), megabytes, result)


@dataclass(frozen=True)
class Bench:
    """Where things are, and how patient to be."""

    binaries: Path
    scratch: Path
    shared: Path | None
    repeats: int
    peer_cap: float

    def median(self, command: Sequence[object], cap: float = 3600) -> Run:
        """A long or failed run is not repeated."""
        runs = [run_once(command, cap)]
        while len(runs) < self.repeats and not runs[-1].failure and runs[0].seconds < LONG_RUN:
            runs.append(run_once(command, cap))
        return replace(runs[-1], seconds=statistics.median(run.seconds for run in runs))

    def command(self, *arguments: object) -> list[object]:
        return [self.binaries / "edgetune", *arguments, "--json", "--quiet"]

    def edgetune(self, *arguments: object) -> Run:
        return checked(self.median(self.command(*arguments)))

    def result(self, *arguments: object) -> dict[str, Any]:
        return checked(run_once(self.command(*arguments), 3600)).output

    def kernel(self, name: str, network: Path) -> Run:
        return checked(self.median([self.binaries / "edgetune-kernels", name, network]))

    def generated(self, *family: object) -> Path:
        path = self.scratch / ("-".join(map(str, family)) + ".txt")
        if not path.exists():
            self.result("generate", *family, "-o", path)
        return path

    def written(self, name: str, edges: Iterable[tuple[object, object]]) -> Path:
        path = self.scratch / f"{name}.txt"
        path.write_text("".join(f"{a} {b}\n" for a, b in edges))
        return path

    def reference(self, name: str) -> Path:
        if self.shared is None:
            raise FileNotFoundError(f"{name} needs EDGETUNE_SHARED")
        return self.shared / "networks" / name


def checked(run: Run) -> Run:
    if run.failure:
        raise RuntimeError(f"edgetune {run.failure}")
    return run


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|" + "---|" * len(cells))
