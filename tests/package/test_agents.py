"""The agent's library alone, with its example over UDP, and its parsers under the sanitizers."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, Program
from conftest import blocks_by_page as examples
from test_packages import HERE, build_and_run, run

STRICT = "-Wall -Wextra -Werror"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Where the agent's library is installed, by a build of it alone."""
    folder = tmp_path_factory.mktemp("alone")
    run("cmake", "-S", ROOT, "-B", folder / "build", "-DEDGETUNE_AGENT_ONLY=ON")
    run("cmake", "--build", folder / "build", "--parallel", 2)
    run("cmake", "--install", folder / "build", "--prefix", folder / "prefix")
    return folder / "prefix"


def test_it_needs_only_eigen_and_runs_the_campus_over_udp(prefix):
    included = "".join(path.read_text() for path in prefix.parent.rglob("*.o.d"))
    assert "/vector" in included
    found = re.findall(
        r"^(\w+)_DIR:PATH", (prefix.parent / "build/CMakeCache.txt").read_text(), re.M
    )
    assert found == ["Eigen3"]
    assert not any(name in included for name in ("fmt/", "Spectra", "nlohmann", "omp.h"))
    needed = run("readelf", "-d", next(prefix.glob("lib*/libedgetune-agent.so")))
    assert {"stdc++", "m", "c", "gcc_s"} >= {
        line.split("[lib")[1].split(".")[0]
        for line in needed.splitlines()
        if "(NEEDED)" in line and "[lib" in line
    }

    lists, found = examples("cmake")["agents"][0], f"-DCMAKE_PREFIX_PATH={prefix}"
    build_and_run(
        lists.replace("CXX", "C").replace(".cpp", ".c"),
        {"solver.c": (HERE / "c_agents.c").read_text()},
        found,
        f"-DCMAKE_C_FLAGS=-std=c99 -pedantic {STRICT}",
    )
    build_and_run(lists, {"solver.cpp": (HERE / "no_allocation.cpp").read_text()}, found)
    shutil.copy(ROOT / "docs/examples/udp_node.cpp", "consumer/solver.cpp")
    run("cmake", "consumer/build", f"-DCMAKE_CXX_FLAGS={STRICT}")
    run("cmake", "--build", "consumer/build")
    run_the_campus("consumer/build/solver")


def run_the_campus(program):
    Program()("design", "data/campus.csv", "--loss", 0.05, "-o", "design.json")
    Program()("split", "design.json", "-o", "agents", "--dimension", 2, "--abs-tol", 1e-6)
    Path("ports").mkdir()
    rows = list(csv.reader(Path("data/campus-readings.csv").read_text().splitlines()))[1:]
    nodes = [
        subprocess.Popen(
            [program, f"agents/{name}.agent", "ports", "0.05", *data], stdout=subprocess.PIPE
        )
        for name, *data in rows
    ]
    results = np.array([node.communicate(timeout=200)[0].split()[1:] for node in nodes], float)
    assert [node.returncode for node in nodes] == [0] * 32
    data = np.array([row[1:] for row in rows], float)
    assert abs(results[:, 1:] - np.average(data[:, 1:], 0, data[:, 0])).max() < 1e-4
    print("iterations:", results[:, 0].min(), "to", results[:, 0].max())


def test_a_seeded_run_of_both_parsers_under_the_sanitizers():
    sources = [*ROOT.glob("lib/agent/*.cpp"), ROOT / "lib/src/dense/kernels.cpp"]
    sources += [ROOT / "lib/src/admm/penalty_tuner.cpp"]
    sources += [ROOT / "tests/fuzz" / name for name in ("agent_parsers.cpp", "seeded.cpp")]
    Path("all.cpp").write_text("".join(f'#include "{path}"\n' for path in sources))
    includes = [f"-I{ROOT}/lib/{folder}" for folder in ("", "src", "include")]
    includes += ["-isystem/usr/include/eigen3"]
    checks = "-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
    run("c++", "-std=c++20", "-O1", "-g1", *checks.split(), *includes, "all.cpp", "-o", "seeded")
    # The sanitizer needs its own memory layout, which a kernel's widest randomization breaks.
    fixed = ["setarch", "--addr-no-randomize"]
    can_fix = subprocess.run([*fixed, "true"], capture_output=True).returncode == 0
    assert "20000 messages" in run(*fixed * can_fix, "./seeded")
