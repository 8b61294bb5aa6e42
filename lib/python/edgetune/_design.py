"""The job `design`, whose result has one type for a network and another for a problem."""

import math
from typing import TYPE_CHECKING, Any, TypedDict, overload

from . import _core
from ._inputs import Curvature, Inputs, Loss, Shift, Weights, handle_of_test
from ._options import Path, Progress, from_table
from ._problems import Problem
from ._report import Report
from ._results import (
    Baseline,
    Design,
    ProblemDesign,
    Pruning,
    Score,
    Verdict,
)
from ._weights import weighting_fields

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _DesignOptions(TypedDict, total=False):
    """Those of `design`, for its overloads."""

    objective: str
    grouping: str
    links: int | str | None
    redundant: bool
    metric: str | None
    curvature: Curvature | None
    weights: Weights | None
    gamma: float | None
    theta: float | None
    tolerance: float
    abs_tol: float
    loss: Loss
    budget: int
    symmetric: bool
    effort: str
    time_limit: float
    no_baselines: bool
    test: Problem | Path | None
    start: str
    shift: Shift | None
    largest_component: bool
    seed: int
    threads: int
    progress: Progress | None


@overload
def design(  # type: ignore[overload-overlap]
    network: Problem, *, problem: None = None, **options: "Unpack[_DesignOptions]"
) -> ProblemDesign: ...
@overload
def design(
    network: object, *, problem: Problem | Path, **options: "Unpack[_DesignOptions]"
) -> ProblemDesign: ...
@overload
def design(  # type: ignore[overload-overlap]
    network: Path, *, problem: Problem | Path | None = None, **options: "Unpack[_DesignOptions]"
) -> Design | ProblemDesign: ...
@overload
def design(
    network: object, *, problem: None = None, **options: "Unpack[_DesignOptions]"
) -> Design: ...
def design(
    network: Any,
    *,
    problem: Problem | Path | None = None,
    objective: str = "auto",
    grouping: str = "greedy",
    links: int | str | None = None,
    redundant: bool = False,
    metric: str | None = None,
    curvature: Curvature | None = None,
    weights: Weights | None = None,
    gamma: float | None = None,
    theta: float | None = None,
    tolerance: float = _core.default_tolerance,
    abs_tol: float = 0,
    loss: Loss = 0,
    budget: int = 0,
    symmetric: bool = False,
    effort: str = "normal",
    time_limit: float = math.inf,
    no_baselines: bool = False,
    test: Problem | Path | None = None,
    start: str = "cold",
    shift: Shift | None = None,
    largest_component: bool = False,
    seed: int = 1,
    threads: int = 0,
    progress: Progress | None = None,
) -> Design | ProblemDesign:
    """Searches weights, gamma and theta. It returns a Design, or for a problem a ProblemDesign.

    `curvature` is (alpha, beta), each a number or one number a node, or a table's path. With
    `weights`, it keeps those and chooses only gamma and theta. `links` is the most to keep, or
    "fewest" for those that need the fewest messages. `test` has a problem's instances to report on.
    With `start="warm"` each instance starts where the one before it ended, and `shift` maps a
    variable to the one whose last value it starts from. `loss` is the share of messages that links
    lose: one number, a dict by pairs of nodes, or a table's path. With a `budget`, every run stops
    after so many iterations, and `budget_error` is what counts.
    """
    options = from_table(locals())
    inputs = Inputs.of(network, problem, largest_component, seed, threads, progress)
    fields, report = _core.design(
        inputs.source._handle,
        options=options,
        curvature=inputs.curvature(curvature),
        weights=None if weights is None else inputs.weighting(weights, grouping),
        test=handle_of_test(test),
        shift=inputs.shift(shift),
        link_losses=inputs.link_losses(loss),
        **inputs.control,
    )
    fields = weighting_fields(inputs.source, inputs.labelled(fields))
    fields["pruning"] = fields["pruning"] and Pruning(**fields["pruning"])
    fields["verdict"] = fields["verdict"] and Verdict(**fields["verdict"])
    if isinstance(inputs.source, Problem):
        for key in ("baselines", "metrics"):
            fields[key] = [Score(**inputs.labelled(row)) for row in fields[key]]
        return ProblemDesign(**fields, report=Report(**report))
    fields["baselines"] = [Baseline(**inputs.labelled(row)) for row in fields["baselines"]]
    return Design(**fields, report=Report(**report))
