"""The peers, each in a process of its own: peers.py NAME NETWORK [MODE].

Every one works on pair groups, whose Laplacian at unit weights is half the graph's. The clock
starts with the edges in memory, or for the SDP programs with their input file written.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
import scipy.sparse.linalg as sla
from numpy.typing import NDArray

Edges = NDArray[np.int64]
Floats = NDArray[np.float64]
Result = dict[str, float]

EIGSH_RESIDUAL = 1e-5  # An isolated eigenvalue's error goes with the square of the residual.
LOBPCG_RESIDUAL = 1e-3
SDP_GAP = 1e-2  # The accuracy that the comparison asks of us, and so no more of them.
SDP_LAMBDA2 = 1e-3  # Scales the SDP's solution to about 1, where the solvers start best.


def read_edges(path: Path) -> Edges:
    if path.suffix != ".graph":
        pairs = np.loadtxt(path, dtype=np.int64)
        return np.unique(pairs, return_inverse=True)[1].reshape(-1, 2)
    lines = path.read_text().splitlines()[1:]
    ends = [(i, int(word) - 1) for i, line in enumerate(lines) for word in line.split()]
    return np.array([(a, b) for a, b in ends if a < b])


def incidence(edges: Edges) -> Any:
    links = np.repeat(np.arange(len(edges)), 2)
    return sp.csr_array((np.tile([1.0, -1.0], len(edges)), (links, edges.ravel())))


def laplacian(edges: Edges, conductances: Floats | float = 0.5) -> Any:
    signed = incidence(edges)
    return (signed.T @ sp.diags(np.broadcast_to(conductances, len(edges))) @ signed).tocsr()


def eigsh_end(edges: Edges, mode: str) -> Result:
    """One end of the spectrum: "low" or "high", then "-plain" or "-inverted"."""
    start = time.perf_counter()
    matrix, low = laplacian(edges), mode.startswith("low")
    options: dict[str, Any] = {
        "k": 2 if low else 1,
        "tol": EIGSH_RESIDUAL,
        "return_eigenvectors": False,
    }
    if mode.endswith("plain"):
        values = sla.eigsh(matrix, which="SA" if low else "LA", ncv=30, **options)
    else:
        sigma = -1e-9 if low else 2 * matrix.diagonal().max() * (1 + 1e-9)
        factor = sla.splu(
            (matrix - sigma * sp.identity(matrix.shape[0])).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        inverse = sla.LinearOperator(matrix.shape, factor.solve, dtype=float)
        values = sla.eigsh(matrix, sigma=sigma, OPinv=inverse, ncv=12, **options)
    return {"seconds": time.perf_counter() - start, "value": values.max()}


def multigrid_lambda2(edges: Edges, _mode: str) -> Result:
    """LOBPCG on one vector. Its residual is relative to the value, which a few steps estimate."""
    import pyamg

    start = time.perf_counter()
    matrix = sp.csr_matrix(laplacian(edges))
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    constant = np.ones((matrix.shape[0], 1))
    cycle = pyamg.smoothed_aggregation_solver(matrix, B=constant).aspreconditioner()
    vector, residual = np.random.default_rng(0).standard_normal(constant.shape), 0.0
    for steps in (5, 1000):
        (value,), vector = sla.lobpcg(
            matrix, vector, M=cycle, Y=constant, tol=residual or 1e-30, maxiter=steps, largest=False
        )
        residual = LOBPCG_RESIDUAL * value
    return {"seconds": time.perf_counter() - start, "value": value}


def scipy_iteration(edges: Edges, _mode: str) -> Result:
    """The same shortened recurrence as ours, with one sparse product and in-place updates."""
    repeats, theta = 100, 0.9
    matrix = 100 * laplacian(edges)
    random = np.random.default_rng(1)
    nodes = matrix.shape[0]
    q = random.uniform(1, 5, (nodes, 1)).repeat(3, axis=1)
    gain = 2 * theta / (q + 2 * matrix.diagonal()[:, None])
    x, y, step = random.normal(size=(3, nodes, 3))
    start = time.perf_counter()
    for _ in range(repeats):
        imbalance = matrix @ x
        imbalance *= 2
        np.multiply(q, x, out=step)
        step += y
        step += imbalance
        step *= gain
        x -= step
        imbalance *= theta
        y += imbalance
        error = np.sqrt(np.vdot(x, x))
    return {"seconds": (time.perf_counter() - start) / repeats, "error": error}


def igraph_betweenness(edges: Edges, _mode: str) -> Result:
    import igraph

    graph = igraph.Graph(edges=edges.tolist())
    start = time.perf_counter()
    counts = np.array(graph.edge_betweenness(directed=False))
    share = counts / (graph.vcount() * (graph.vcount() - 1) / 2)
    return {"seconds": time.perf_counter() - start, "largest": share.max(), "total": share.sum()}


def connectivity_of(edges: Edges, conductances: Floats, seconds: float) -> Result:
    conductances = np.maximum(conductances, 0)
    matrix = laplacian(edges, conductances).toarray()
    mean_degree = 4 * conductances.sum() / len(matrix)
    return {"seconds": seconds, "connectivity": np.linalg.eigvalsh(matrix)[1] / mean_degree}


def sdp_floor(nodes: int) -> Floats:
    """Minimize the total conductance with L >= this. One node is left out, as L is singular."""
    return SDP_LAMBDA2 * (np.eye(nodes - 1) - 1 / nodes)


def write_connectivity_problem(edges: Edges, path: Path) -> None:
    size, links = int(edges.max()), len(edges)
    floor = sdp_floor(size + 1)
    lines = [f"{links}\n2\n{size} {-links}", " ".join(["1"] * links)]
    upper = zip(*np.triu_indices(size), strict=True)
    lines += [f"0 1 {i + 1} {j + 1} {floor[i, j]}" for i, j in upper]
    for link, (a, b) in enumerate(np.sort(edges) + 1, start=1):
        lines += [f"{link} 1 {a} {a} 1", f"{link} 2 {link} {link} 1"]
        if b <= size:
            lines += [f"{link} 1 {b} {b} 1", f"{link} 1 {a} {b} -1"]
    path.write_text("\n".join(lines) + "\n")


def write_mixing_problem(edges: Edges, path: Path) -> None:
    """Maximize g with g (I - 1 1' / n) <= L <= (2 - g) I, and no negative entry in I - L."""
    nodes, links = int(edges.max()) + 1, len(edges)
    size, gap = nodes - 1, links + 1
    lines = [f"{gap}\n3\n{size} {nodes} {-links - nodes}", " ".join(["0"] * links + ["-1"])]
    floor = sdp_floor(nodes)
    upper = zip(*np.triu_indices(size), strict=True)
    lines += [f"{gap} 1 {i + 1} {j + 1} {-floor[i, j]}" for i, j in upper]
    for i in range(1, nodes + 1):
        lines += [
            f"0 2 {i} {i} -2",
            f"{gap} 2 {i} {i} {-SDP_LAMBDA2}",
            f"0 3 {links + i} {links + i} -1",
        ]
    for link, (a, b) in enumerate(np.sort(edges) + 1, start=1):
        for i, j, sign in ((a, a, 1), (b, b, 1), (a, b, -1)):
            lines += [f"{link} 2 {i} {j} {-sign}"] + [f"{link} 1 {i} {j} {sign}"] * int(j <= size)
        lines += [
            f"{link} 3 {k} {k} {sign}" for k, sign in ((link, 1), (links + a, -1), (links + b, -1))
        ]
    path.write_text("\n".join(lines) + "\n")


def solve_sdp(
    write: Callable[[Edges, Path], None], edges: Edges, mode: str, feasibility: float
) -> tuple[Floats, float]:
    """The variables, and the seconds that they took."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write(edges, folder / "problem.dat-s")
        if mode == "csdp":
            (folder / "param.csdp").write_text(f"axtol=1e-3\natytol=1e-3\nobjtol={SDP_GAP}\n")
            command = ["csdp", "problem.dat-s", "out"]
        else:
            # Iterations, gap, starting scale, search range, bounds, step rules, feasibility.
            settings = [100, SDP_GAP, 100, 2, -1e9, 1e9, 0.01, 0.02, 0.95, feasibility]
            printing = ["%+.8e", "NOPRINT", "NOPRINT", "%+.8e"]
            (folder / "param").write_text("".join(f"{s} ;\n" for s in [*settings, *printing]))
            command = ["sdpa", "-ds", "problem.dat-s", "-o", "out", "-p", "param"]
            command += ["-numThreads", str(os.cpu_count())]
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=False)
        seconds = time.perf_counter() - start
        text = (folder / "out").read_text()
    if mode == "csdp":
        words = text.split("\n", 1)[0].split()
    else:
        words = text.split("xVec")[1].split("{")[1].split("}")[0].split(",")
    return np.array(words, dtype=float), seconds


def sdp_program(edges: Edges, mode: str) -> Result:
    return connectivity_of(edges, *solve_sdp(write_connectivity_problem, edges, mode, 1e-3))


def sdp_mixing(edges: Edges, mode: str) -> Result:
    found, seconds = solve_sdp(write_mixing_problem, edges, mode, 1e-4)  # At 1e-3 it ends 4% short.
    matrix = laplacian(edges, np.maximum(found[:-1], 0)).toarray()
    values = np.linalg.eigvalsh(matrix / max(1, matrix.diagonal().max()))
    return {"seconds": seconds, "gap": min(values[1], 2 - values[-1])}


def cvxpy_solver(edges: Edges, mode: str) -> Result:
    import cvxpy

    start = time.perf_counter()
    size = int(edges.max())
    signed = incidence(edges)[:, :size]
    to_matrix = sp.vstack([sp.kron(row, row) for row in sp.csr_matrix(signed)]).T
    conductances = cvxpy.Variable(len(edges), nonneg=True)
    matrix = cvxpy.reshape(to_matrix @ conductances, (size, size), order="F")
    problem = cvxpy.Problem(cvxpy.Minimize(conductances.sum()), [matrix >> sdp_floor(size + 1)])
    problem.solve(solver=mode, **({"eps": 1e-5} if mode == "SCS" else {"tol_gap_rel": SDP_GAP}))
    return connectivity_of(edges, conductances.value, time.perf_counter() - start)


PEERS: dict[str, Callable[[Edges, str], Result]] = {
    "eigsh": eigsh_end,
    "multigrid": multigrid_lambda2,
    "iteration": scipy_iteration,
    "igraph": igraph_betweenness,
    "sdp": sdp_program,
    "mixing": sdp_mixing,
    "cvxpy": cvxpy_solver,
}

if __name__ == "__main__":
    print(json.dumps(PEERS[sys.argv[1]](read_edges(Path(sys.argv[2])), "".join(sys.argv[3:]))))
