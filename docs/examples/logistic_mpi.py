"""Logistic regression on a ring of ranks, each with its own samples: mpirun -n 4 python FILE"""

import edgetune
import numpy as np
from mpi4py import MPI

world = MPI.COMM_WORLD
random = np.random.default_rng(world.rank)
A = random.normal(size=(50, 3))
y = (random.logistic(size=50) < A @ [1, -2, 0.5]).astype(float)

ring = [(k, (k + 1) % world.size) for k in range(world.size)]
design = world.bcast(edgetune.design(ring, curvature=(1, 12)) if world.rank == 0 else None)
agent = edgetune.Agent(design, world.rank, dimension=3, abs_tol=1e-8)


def newton(x, penalty, linear):
    for _ in range(50):
        p = 1 / (1 + np.exp(-A @ x))
        hessian = A.T @ (A * (p * (1 - p))[:, None]) + np.diag(penalty)
        x = x - (step := np.linalg.solve(hessian, A.T @ (p - y) + penalty * x + linear))
        if abs(step).max() < 1e-12:
            return x
    raise ArithmeticError("Newton's method did not converge")


x = np.zeros(3)
while not agent.done:
    x = newton(x, agent.penalty, agent.linear)
    posted = [world.isend(data, peer) for peer, data in agent.send(x)]
    while not agent.ready:
        posted += [world.isend(data, peer) for peer, data in agent.receive(world.recv())]
    agent.advance()
    MPI.Request.waitall(posted)
if world.rank == 0:
    print(agent.iteration, *x)
