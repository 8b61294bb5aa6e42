"""On quadratics, `abs_tol` bounds the true error in the user's units."""

import edgetune
import numpy as np
import pytest

RING = [(k, (k + 1) % 8) for k in range(8)]


def thermometers(zero, instances=()):
    """Each node also has a private variable, which is 50 times the shared one."""
    readings = zero + np.random.default_rng(1).normal(20, 3, 8)
    link = {"A": [[50, -1]], "l": [0], "u": [0], "P": np.diag([1.0, 0])}
    nodes = [
        {"name": str(k), "variables": ["t", f"own {k}"], "q": [-b, 0], **link}
        for k, b in enumerate(readings)
    ]
    changes = [{"0": {"q": [-readings[0] - more, 0]}} for more in instances]
    return edgetune.Problem.from_quadratics(nodes, changes).over(RING), readings


@pytest.mark.parametrize("zero", [0, 273.15])
@pytest.mark.parametrize("abs_tol", [1e-1, 1e-8])
def test_no_variable_is_further_off_and_it_stops_soon_after(zero, abs_tol):
    problem, readings = thermometers(zero)
    found = edgetune.solve(problem, abs_tol=abs_tol, tolerance=1e-3, gamma=1, theta=0.5)
    off = abs(np.reshape(found.node_values, (8, 2)) - readings.mean() * np.array([1, 50]))
    assert found.status == "converged"
    assert abs_tol / 10 < off.max() < abs_tol
    assert found.error == pytest.approx(off[:, 0].max() + 1.4e-14 * readings.mean(), rel=0.01)

    mean = edgetune.solve(RING, data=(np.ones(8), readings), abs_tol=abs_tol, gamma=1, theta=0.5)
    assert abs_tol / 10 < abs(mean.node_values - readings.mean()).max() < abs_tol


def test_a_design_predicts_the_count_to_it():
    problem, _ = thermometers(273.15, np.linspace(-5, 5, 12))
    for abs_tol in 1e-1, 1e-7:
        design = edgetune.design(problem, abs_tol=abs_tol, metric="scalar", effort="low")
        runs = [edgetune.solve(problem, design, instance=k, abs_tol=abs_tol) for k in range(12)]
        assert design.iterations == pytest.approx(np.mean([x.iterations for x in runs]), rel=0.15)
        assert f"an error of {abs_tol:g} in your units" in design.report.text


@pytest.mark.parametrize("abs_tol", [1e-12, 1e-320])
def test_what_rounding_forbids_is_not_promised(abs_tol):
    problem, _ = thermometers(273.15)
    found = edgetune.solve(problem, abs_tol=abs_tol, gamma=1, theta=0.5, max_iterations=2000)
    assert found.status == "effort_limit"
