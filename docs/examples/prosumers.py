"""Predictive control of three homes on a feeder: from CVXPY to your own warm-started loop."""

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


def mean_iterations(penalty):
    """Plain ADMM, which is stopped by its distance from the central solution."""
    rho, steps = np.reshape([penalty[name] for name in shift], (3, HOURS)), []
    for name, model in models.items():
        held, linear = [0, 1, 2] if name == "feeder" else [name], cp.Parameter((3, HOURS))
        term = sum(rho[k] @ draw[k] ** 2 / 2 + linear[k] @ draw[k] for k in held)
        steps.append((int(name == "feeder"), held, linear, model + cp.Problem(cp.Minimize(term))))
    central, z, y, count = sum(models.values()), 0 * rho, np.zeros((2, 3, HOURS)), 0
    for number, instance in enumerate(instances):
        price.value, load.value = instance.values()
        central.solve(cp.CLARABEL)
        best, x = np.array([[one.value for one in draw]] * 2), 0 * y
        z, y = z[:, later], y[:, :, later]  # Shift the multipliers y, and never y / rho.
        while np.linalg.norm(x - best) > TOLERANCE * np.linalg.norm(best):
            for side, held, linear, step in steps:
                linear.value = y[side] - rho * z
                step.solve(cp.CLARABEL)
                x[side, held] = [draw[k].value for k in held]
            z = x.mean(0)
            y, count = y + rho * (x - z), count + (number > 0)
    return count / (STEPS - 1)


print(f"one tuned rho: {mean_iterations(dict.fromkeys(shift, warm.baselines[0].gamma)):.1f}")
print(f"designed for a cold start: {mean_iterations(cold.by_variable()):.1f}")
print(f"designed for a warm start: {mean_iterations(warm.by_variable()):.1f}")
print(f"predicted: {warm.iterations:.1f}")
