"""Four masses on springs, controlled by dmpcrl with a fixed number of ADMM iterations in each step.

dmpcrl has one rho and no relaxation, so the design reaches it as a unit for each shared variable.
It needs `pip install dmpcrl`.
"""

from typing import Any

import casadi as cs
import edgetune
import numpy as np
from csnlp import Nlp
from dmpcrl.core.admm import AdmmCoordinator, g_map
from dmpcrl.mpc.mpc_admm import MpcAdmm
from mpcrl import Agent

MASSES, HORIZON, MOST_FORCE = 4, 6, 1.0
# A state is a position and a velocity. Each neighbour pulls through its spring.
OWN = np.array([[1, 0.2], [-0.4, 0.95]])
OTHER = np.array([[0, 0], [0.2, 0]])
FORCE = np.array([[0], [0.2]])
COSTS, FORCE_COST = np.array([10, 0.5]), 0.1
HELD = g_map(np.eye(MASSES, k=1) + np.eye(MASSES, k=-1))  # Each mass, among its neighbours.
STEPS = range(HORIZON + 1)


def names_of(masses: list[int]) -> Any:
    """With a row for each entry of their states, and a column for each step."""
    return np.array([[f"{entry}{j}[{k}]" for k in STEPS] for j in masses for entry in "pv"])


def limits_of(state: Any) -> dict[str, Any]:
    fixed, forces = np.r_[state, np.zeros(2 * HORIZON)], np.full(HORIZON, MOST_FORCE)
    return {"l": np.r_[fixed, -forces], "u": np.r_[fixed, forces]}


def node_of(i: int) -> dict[str, Any]:
    names = [*names_of(HELD[i]).flat, *(f"force{i}[{k}]" for k in range(HORIZON))]
    pick = np.eye(len(names))
    states, force = pick[:-HORIZON].reshape(-1, 2, HORIZON + 1, len(names)), pick[-HORIZON:]
    own = states[HELD[i].index(i)]
    others = states.sum(0) - own
    dynamics = [
        own[:, k + 1] - OWN @ own[:, k] - OTHER @ others[:, k] - FORCE @ force[[k]]
        for k in range(HORIZON)
    ]
    P = np.diag(COSTS @ own.sum(1) + FORCE_COST * force.sum(0))
    A = np.vstack([own[:, 0], *dynamics, force])
    return {"name": str(i), "variables": names, "P": P, "A": A, **limits_of(np.zeros(2))}


def problem_at(states: list[Any]) -> edgetune.Problem:
    instances = [{str(i): limits_of(state[i]) for i in range(MASSES)} for state in states]
    return edgetune.Problem.from_quadratics([node_of(i) for i in range(MASSES)], instances)


def episode(steps: int, seed: int) -> tuple[list[Any], list[dict[str, float]]]:
    """The states that exact control passes through under random gusts, and its plans there."""
    gusts = np.random.default_rng(seed)
    states, plans = [gusts.normal(size=(MASSES, 2))], []
    for _ in range(steps):
        found = edgetune.solve(problem_at(states[-1:]), tolerance=1e-9)
        plans.append(dict(zip(found.variables, found.solution, strict=True)))
        moved = [[plans[-1][f"{entry}{i}[1]"] for entry in "pv"] for i in range(MASSES)]
        states.append(moved + [0, 0.3] * gusts.normal(size=(MASSES, 2)))
    return states[:-1], plans


def agent_of(i: int, factor: Any, rho: float) -> Any:
    """`factor` has the units of all masses. The model is written in x / factor."""
    mpc = MpcAdmm(Nlp(), HORIZON)
    mpc.augmented_state(len(HELD[i]) - 1, HELD[i].index(i), size=2)
    force, _ = mpc.action("u", 1, lb=-MOST_FORCE, ub=MOST_FORCE)
    states = cs.vertsplit(mpc.x_cat / np.vstack(factor[HELD[i]]), 2)
    own = states[HELD[i].index(i)]
    moved = OWN @ own[:, :-1] + OTHER @ (sum(states) - own)[:, :-1] + FORCE @ force
    mpc.constraint("dynamics", own[:, 1:], "==", moved)
    cost = cs.sum2(COSTS[None] @ own**2) + FORCE_COST * cs.sumsqr(force)
    mpc.set_local_cost(cost / 2, rho)
    quiet = {"print_iter": False, "print_header": False, "print_info": False}
    mpc.init_solver(quiet, solver="qrqp")
    return Agent(mpc, mpc.fixed_pars_init)


def error_in_dmpcrl(units: dict[str, float], rho: float, budget: int, steps: Any) -> float:
    """As `budget_error`: the first step has all the iterations that it needs."""
    states, plans = steps
    factor = np.vectorize(lambda name: units.get(name, 1.0))(names_of(list(range(MASSES))))
    factor = factor.reshape(MASSES, 2, -1)
    agents = [agent_of(i, factor, rho) for i in range(MASSES)]
    admm = AdmmCoordinator(agents, HELD, HORIZON, nx_l=2, nu_l=1, rho=rho, iters=500)
    admm.solve_admm((states[0] * factor[:, :, 0]).reshape(-1, 1), deterministic=True)
    admm.iters, miss, size = budget, 0.0, 0.0
    for state, plan in zip(states[1:], plans[1:], strict=True):
        admm.solve_admm((state * factor[:, :, 0]).reshape(-1, 1), deterministic=True)
        for held, copies in zip(HELD, admm.x_temp_list, strict=True):
            exact = np.vectorize(plan.get)(names_of(held))
            miss += np.sum((np.array(copies) / np.vstack(factor[held]) - exact) ** 2)
            size += np.sum(exact**2)
    return float(np.sqrt(miss / size))


def main() -> None:
    past, steps = problem_at(episode(60, seed=1)[0]), episode(40, seed=2)
    plain: dict[str, Any] = {"symmetric": True, "metric": "diagonal", "theta": 0.5, "start": "warm"}
    for_tolerance = edgetune.design(past, tolerance=1e-4, **plain).scaling(rho=1)
    print("budget, one rho, designed for 1e-4, designed for the budget, predicted")
    for budget in (5, 10, 20):
        design = edgetune.design(past, budget=budget, test=problem_at(steps[0]), **plain)
        rhos = design.baselines[0].gamma * 2 ** np.linspace(-1, 1, 5)
        errors = [
            min(error_in_dmpcrl({}, rho, budget, steps) for rho in rhos),
            error_in_dmpcrl(for_tolerance, 1, budget, steps),
            error_in_dmpcrl(design.scaling(rho=1), 1, budget, steps),
            design.budget_error,
        ]
        print(budget, *(f"{error:.4f}" for error in errors), sep=", ")


if __name__ == "__main__":
    main()
