"""The jobs but `design`. Each releases the GIL, answers Ctrl-C, and raises ValueError on bad input.

`network` is a networkx graph, a SciPy sparse matrix, an array of edges, a Network or a path. Where
a job takes a problem, that may stand in its place, or beside it as `problem`.
"""

import dataclasses
import math
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._inputs import Curvature, Inputs, Loss, Shift, Weights, handle_of_test
from ._options import Floats, Path, Progress, control, count, floats, from_table, words
from ._problems import Problem
from ._report import Report
from ._results import (
    Contender,
    Link,
    Race,
    Rates,
    Solution,
    State,
)
from ._weights import Weighting, weighting_fields


def make_weights(
    network: Any,
    weights: Weights = "uniform",
    *,
    problem: Problem | Path | None = None,
    grouping: str = "greedy",
    largest_component: bool = False,
    seed: int = 1,
    threads: int = 0,
    progress: Progress | None = None,
) -> Weighting:
    """From a heuristic's name, a weights file, or one weight an incidence."""
    return Inputs.of(network, problem, largest_component, seed, threads, progress).weighting(
        weights, grouping
    )


def rate(
    network: Any,
    weights: Weights = "uniform",
    *,
    grouping: str = "greedy",
    curvature: Curvature | None = None,
    gamma: float | None = None,
    theta: float | None = None,
    certify: bool = True,
    exact_curvatures: ArrayLike = (),
    largest_component: bool = False,
    seed: int = 1,
    threads: int = 0,
    progress: Progress | None = None,
) -> Rates:
    """Rates a heuristic, a weights file, a design, or one weight an incidence."""
    options = from_table(locals())
    inputs = Inputs.of(network, None, largest_component, seed, threads, progress)
    fields, report = _core.rate(
        inputs.network._handle,
        inputs.weighting(weights, grouping),
        curvature=inputs.curvature(curvature),
        options=options,
        exact_curvatures=floats(exact_curvatures),
        **inputs.control,
    )
    return Rates(**fields, report=Report(**report))


def gradient(
    network: Any,
    weights: Weights = "uniform",
    *,
    objective: str = "ratio",
    grouping: str = "greedy",
    curvature: Curvature | None = None,
    theta: float | None = None,
    largest_component: bool = False,
    seed: int = 1,
    threads: int = 0,
    progress: Progress | None = None,
) -> tuple[float, Floats]:
    """The value of ratio, bound, connectivity or paper_rate, and its derivative by each weight."""
    inputs = Inputs.of(network, None, largest_component, seed, threads, progress)
    options = {"curvature": inputs.curvature(curvature), "options": from_table({"theta": theta})}
    return _core.gradient(
        inputs.weighting(weights, grouping), str(objective), **options, **inputs.control
    )


def verify(
    network: Any,
    weights: Weights | Sequence[Weights] | None = None,
    *,
    problem: Problem | Path = "averaging",
    objectives: Sequence[str] = ("bound", "ratio", "iterations", "auto"),
    method: str = "whadmm",
    groupings: Sequence[str] = (),
    metrics: Sequence[str] = (),
    curvature: Curvature | None = None,
    theta: float | None = None,
    symmetric: bool = False,
    ridge: float = 0.1,
    runs: int = 20,
    tolerance: float = _core.default_tolerance,
    abs_tol: float = 0,
    loss: Loss = 0,
    budget: int = 0,
    max_iterations: int = 0,
    effort: str = "normal",
    time_limit: float = math.inf,
    test: Problem | Path | None = None,
    start: str = "cold",
    shift: Shift | None = None,
    largest_component: bool = False,
    seed: int = 1,
    threads: int = 0,
    progress: Progress | None = None,
) -> Race:
    """Races `weights`, or else new designs, against the heuristics in WHADMM runs.

    `problem` is "averaging", "least-squares", "logistic", or your own. With a `method`, `weights`
    may hold mixing matrices.
    """
    options = from_table(locals())
    is_test = isinstance(problem, str) and problem in _core.test_problems
    inputs = Inputs.of(
        network, None if is_test else problem, largest_component, seed, threads, progress
    )
    fields, report = _core.verify(
        inputs.source._handle,
        weights=inputs.entrants(weights, words(groupings)),
        mixings=inputs.mixings(weights),
        options=options | {"problem": str(problem) if is_test else "averaging"},
        curvature=inputs.curvature(curvature),
        test=handle_of_test(test),
        shift=inputs.shift(shift),
        link_losses=inputs.link_losses(loss),
        **inputs.control,
    )
    fields["contenders"] = [Contender(**inputs.labelled(row)) for row in fields["contenders"]]
    fields["fastest"] = Weighting(**weighting_fields(inputs.source, fields["fastest"]))
    return Race(**inputs.labelled(fields), report=Report(**report))


def solve(
    network: Any,
    weights: Weights = "uniform",
    *,
    problem: Problem | Path | None = None,
    data: tuple[ArrayLike, ArrayLike] | Path | None = None,
    instance: int = 0,
    grouping: str = "greedy",
    curvature: Curvature | None = None,
    gamma: float | None = None,
    theta: float | None = None,
    tolerance: float = _core.default_tolerance,
    abs_tol: float = 0,
    loss: Loss = 0,
    budget: int = 0,
    max_iterations: int = 100_000,
    start: str = "cold",
    shift: Shift | None = None,
    state: State | None = None,
    without: Iterable[Link] = (),
    adapt: bool = False,
    metric: str | None = None,
    largest_component: bool = False,
    seed: int = 1,
    threads: int = 0,
    progress: Progress | None = None,
) -> Solution:
    """Runs WHADMM on a problem, or on a network with averaging `data`: (q, b) or a path.

    It starts from `state`, which an earlier result has, after the `shift`. `without` has the links
    that have failed, as pairs of nodes. With `adapt` the penalties tune themselves, in the shape of
    `metric`.
    """
    chosen = from_table(locals())
    if metric is not None and not adapt:
        raise ValueError("metric needs adapt, since given weights have their own")
    inputs = Inputs.of(network, problem, largest_component, seed, threads, progress)
    if isinstance(inputs.source, Problem) == (data is not None):
        raise ValueError("solve needs either a problem, or a network with `data`")
    weighting = inputs.weighting(weights, grouping)
    options = inputs.control | {"options": chosen, "curvature": inputs.curvature(curvature)}
    options |= {"shift": inputs.shift(shift), "state": state}
    options |= {"link_losses": inputs.link_losses(loss), "without": inputs.failed(without)}
    if isinstance(inputs.source, Problem):
        variables = inputs.source.variables
        options["objective"] = _own_objective(inputs.source, instance)
        fields, report = _core.solve(weighting, inputs.source._handle, **options)
    else:
        q, b, variables = _averaging(inputs, data)
        fields, report = _core.solve_averaging(weighting, q, b, variables, **options)
    fields["state"] = State(*fields["state"])
    return Solution(**fields, variables=variables, report=Report(**report))


def info(
    network: Any, *, problem: Problem | Path | None = None, largest_component: bool = False
) -> Report:
    """What was read, merged and dropped. It checks a problem's nodes too."""
    source = Inputs.of(network, problem, largest_component, 1, 0, None).source
    if isinstance(source, Problem):
        source._handle.check()
    return dataclasses.replace(Report(**_core.info(source._handle)), notes=source.notes)


def reproduce(
    *, runs: int = 500, seed: int = 1, threads: int = 0, progress: Progress | None = None
) -> Report:
    """The experiment of Ma, Li and Giannakis."""
    return Report(**_core.reproduce(count("runs", runs), **control(seed, threads, progress)))


def _own_objective(problem: Problem, instance: int) -> Callable[[list[float], float], float] | None:
    """For a model whose constants and sense the quadratics do not hold."""
    if (objective := problem._objective) is None:
        return None
    return lambda x, cost: objective(instance, dict(zip(problem.variables, x, strict=True)), cost)


def _averaging(inputs: Inputs, data: Any) -> tuple[Floats, Floats, list[str]]:
    if isinstance(data, str | os.PathLike):
        return _core.read_averaging(os.fsencode(data), inputs.network._handle)
    q, b = floats(data[0]), np.atleast_1d(np.asarray(data[1], dtype=float))
    if len(b) != len(q):
        raise ValueError(f"b needs a row for each of the {len(q)} entries of q, and has {len(b)}")
    return q, b, []
