"""The results, with the names that they have in C++. A figure that was not computed is NaN."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from ._options import Floats
from ._report import Reported
from ._weights import Weighting

Link = tuple[Hashable, Hashable]
"""The labels of its two nodes."""


@dataclass(frozen=True, eq=False, repr=False)
class Rates(Reported):
    """The spectrum and the rates. Each gap is 1 - rate, computed directly."""

    gamma: float
    theta: float
    lambda2: float
    lambda_max: float
    max_degree: float
    mean_degree: float
    paper_rate: float
    paper_gap: float
    paper_gamma: float
    paper_rate_at_gamma: float
    paper_gap_at_gamma: float
    certified_rate: float
    certified_gap: float
    best_certified_rate: float
    best_certified_gap: float
    best_certified_gamma: float
    best_certified_theta: float
    exact_rate: float
    exact_gap: float
    exact_rate_is_estimate: bool
    global_rate: float = field(default=math.nan, kw_only=True)
    global_gap: float = field(default=math.nan, kw_only=True)


@dataclass(frozen=True)
class Baseline:
    """A heuristic's figures on the design's groups."""

    name: str
    sampled: bool
    lambda2: float
    lambda_max: float
    max_degree: float
    gamma: float
    theta: float
    paper_gap: float
    iterations: float
    worst_iterations: float = math.nan
    worst_iterations_is_estimate: bool = False
    kind: str = "uniform"
    published_gamma: float = math.nan
    failure_iterations: float = math.nan
    failure_iterations_is_estimate: bool = False
    critical_link: Link | None = None
    budget_error: float = math.nan


@dataclass(frozen=True, eq=False)
class Pruning:
    """The price of `links`. `trials` has the columns links, iterations and messages."""

    links_before: int
    iterations_before: float
    messages_before: float
    bridges: int
    trials: Floats = field(repr=False)


@dataclass(frozen=True)
class Verdict:
    """The best rival with fixed penalties, and its count over the design's on the test set.

    `finding` is "faster", "slower", "alike" or "unknown", by the 95% interval of that gain.
    """

    rival: str
    gain: float
    gain_interval: tuple[float, float]
    finding: str


@dataclass(frozen=True, eq=False, repr=False)
class Design(Rates, Weighting):
    objective: str
    status: str
    iterations: float
    upper_bound: float
    baselines: list[Baseline]
    worst_iterations: float = math.nan
    worst_iterations_is_estimate: bool = False
    heuristic: str = ""
    links: int = 0
    messages: float = math.nan
    pruning: Pruning | None = None
    diameter: int = 0
    idle_links: int = 0
    verdict: Verdict | None = None
    failure_iterations: float = math.nan
    failure_iterations_is_estimate: bool = False
    critical_link: Link | None = None
    budget_error: float = math.nan
    critical_links: Sequence[Link] = ()
    cutting_links: int = 0
    adaptive_iterations: float = math.nan


@dataclass(frozen=True, eq=False)
class Contender:
    """`curve` has the columns iteration, 5th percentile, median and 95th percentile."""

    name: str
    grouping: str
    tuning: str
    sampled: bool
    gamma: float
    theta: float
    paper_rate: float
    paper_gap: float
    certified_rate: float
    certified_gap: float
    arrived: bool
    max_iterations: int
    iterations: float
    iterations_p5: float
    iterations_p95: float
    rounds: float
    messages: float
    curve: Floats = field(repr=False)
    worst_iterations: float = math.nan
    worst_iterations_is_estimate: bool = False
    gap: float = math.nan
    kind: str = "design"
    published_gamma: float = math.nan
    plain_paper_gap: float = math.nan
    diameter: int = 0
    failure_iterations: float = math.nan
    failure_iterations_is_estimate: bool = False
    critical_link: Link | None = None
    budget_error: float = math.nan
    cutting_links: int = 0
    needs_global_sum: bool = False
    global_rate: float = math.nan
    global_gap: float = math.nan


@dataclass(frozen=True, eq=False, repr=False)
class Race(Reported):
    contenders: list[Contender]
    fastest: Weighting
    status: str
    runs: int = 0
    by_residuals: bool = False
    critical_links: Sequence[Link] = ()


@dataclass(frozen=True)
class Score:
    """How some penalties did on a design's unseen instances."""

    name: str
    gamma: float
    theta: float
    iterations: float
    arrived: bool
    worst_iterations: float
    kind: str = "design"
    published_gamma: float = math.nan
    fully_tuned: bool = True
    failure_iterations: float = math.nan
    failure_iterations_is_estimate: bool = False
    critical_link: Link | None = None
    budget_error: float = math.nan


@dataclass(frozen=True, eq=False, repr=False)
class ProblemDesign(Weighting):
    metric: str
    status: str
    iterations: float
    arrived: bool
    worst_iterations: float
    held_back: int
    variations: int
    max_iterations: int
    by_residuals: bool
    baselines: list[Score]
    metrics: list[Score]
    payback_solves: float
    links: int = 0
    messages: float = math.nan
    pruning: Pruning | None = None
    iterations_interval: tuple[float, float] = (math.nan, math.nan)
    search_iterations: int = 0
    idle_links: int = 0
    coordinator_iterations: float = math.nan
    verdict: Verdict | None = None
    failure_iterations: float = math.nan
    failure_iterations_is_estimate: bool = False
    critical_link: Link | None = None
    budget_error: float = math.nan
    adaptive_iterations: float = math.nan


@dataclass(frozen=True, eq=False)
class State:
    """Where a solve ended: each variable's agreed value, and the unscaled multipliers."""

    values: Floats
    multipliers: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Reported):
    """`solution` is in the order of `variables`, which for averaging are a table's headings."""

    solution: Floats
    node_values: Floats
    errors: Floats
    iterations: int
    error: float
    gamma: float
    theta: float
    status: str
    by_residuals: bool
    objective: float
    variables: list[str]
    violation: float = math.nan
    state: State | None = None
    penalty_changes: float = 0
