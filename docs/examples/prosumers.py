"""Predictive control of three homes on a feeder: from CVXPY to agents that start warm."""

import cvxpy as cp
import edgetune
import numpy as np

HOURS, STEPS, TOLERANCE = 8, 48, 1e-3
draw = [cp.Variable(HOURS, name=f"draw{k}") for k in range(3)]
load, price = cp.Parameter((3, HOURS)), cp.Parameter(HOURS)
models = {"feeder": cp.Problem(cp.Minimize(0.02 * cp.sum_squares(sum(draw))), [sum(draw) <= 11])}
for k, (battery, wear) in enumerate([(2, 0.02), (6, 0.1), (3, 1.0)]):
    charge, stored = draw[k] - load[k], cp.cumsum(draw[k] - load[k])
    cost = price @ draw[k] + wear * cp.sum_squares(charge) + 0.02 * cp.sum_squares(stored)
    models[k] = cp.Problem(cp.Minimize(cost), [stored <= battery, stored >= -battery])
wave = np.sin(np.arange(STEPS + HOURS) * np.pi / 12 + [[0], [0.5], [1]])
ahead = [wave[:, t : t + HOURS] for t in range(STEPS)]
instances = [{price: 0.3 + 0.1 * w[0], load: [[2], [3], [4]] * (1 + 0.4 * w)} for w in ahead]
later = np.minimum(np.arange(1, HOURS + 1), HOURS - 1)
shift = {f"draw{k}[{t}]": f"draw{k}[{later[t]}]" for k in range(3) for t in range(HOURS)}

problem = edgetune.Problem.from_cvxpy(models, instances)
options = {"symmetric": True, "metric": "diagonal", "theta": 0.5, "tolerance": TOLERANCE}
cold = edgetune.design(problem, **options)
warm = edgetune.design(problem, start="warm", shift=shift, **options)
one_rho = edgetune.design(problem, weights="uniform", start="warm", shift=shift, **options)
entries = {f"draw{k}[{t}]": draw[k][t] for k in range(3) for t in range(HOURS)}


def local_solver(model, agent):
    x, linear = (
        cp.hstack([entries[name] for name in agent.variables]),
        cp.Parameter(agent.dimension),
    )
    step = model + cp.Problem(cp.Minimize(agent.penalty @ x**2 / 2 + linear @ x))

    def solve():
        linear.value = agent.linear
        step.solve(cp.CLARABEL)
        return x.value

    return solve


def mean_iterations(design):
    """To measure, the agents are stopped by their distance from the central solution."""
    agents = {name: edgetune.Agent(design, name) for name in models}
    solvers = {name: local_solver(models[name], agents[name]) for name in models}
    central, count = sum(models.values()), 0
    for number, instance in enumerate(instances):
        price.value, load.value = instance.values()
        central.solve(cp.CLARABEL)
        best = np.array([entries[x].value for agent in agents.values() for x in agent.variables])
        error = np.inf
        while error > TOLERANCE * np.linalg.norm(best):
            x = {name: solve() for name, solve in solvers.items()}
            mail = [letter for name in agents for letter in agents[name].send(x[name])]
            for peer, data in mail:
                mail += agents[peer].receive(data)
            for agent in agents.values():
                agent.advance()
            error, count = np.linalg.norm(np.hstack(list(x.values())) - best), count + (number > 0)
        for agent in agents.values():
            agent.restart(shift)
    return count / (STEPS - 1)


print(f"one tuned rho: {mean_iterations(one_rho):.1f}")
print(f"designed for a cold start: {mean_iterations(cold):.1f}")
print(f"designed for a warm start: {mean_iterations(warm):.1f}")
print(f"predicted: {warm.iterations:.1f}")
