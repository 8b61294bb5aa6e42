"""Edge weights that make decentralized ADMM converge quickly."""

from . import _core
from ._agent import Agent
from ._api import gradient, info, make_weights, rate, reproduce, solve, verify
from ._core import Cancelled, Infeasible, NumericalError
from ._design import design
from ._mixing import Mixing, mix
from ._networks import Network, generate, read_network
from ._problems import Problem, opf_problem, read_problem, regression_problem
from ._report import Report
from ._results import (
    Baseline,
    Contender,
    Design,
    ProblemDesign,
    Pruning,
    Race,
    Rates,
    Score,
    Solution,
    State,
    Verdict,
)
from ._weights import Groups, SharedVariables, Weighting

__version__ = _core.version

__all__ = [
    "Agent",
    "Baseline",
    "Cancelled",
    "Contender",
    "Design",
    "Groups",
    "Infeasible",
    "Mixing",
    "Network",
    "NumericalError",
    "Problem",
    "ProblemDesign",
    "Pruning",
    "Race",
    "Rates",
    "Report",
    "Score",
    "SharedVariables",
    "Solution",
    "State",
    "Verdict",
    "Weighting",
    "design",
    "generate",
    "gradient",
    "info",
    "make_weights",
    "mix",
    "opf_problem",
    "rate",
    "read_network",
    "read_problem",
    "regression_problem",
    "reproduce",
    "solve",
    "verify",
]
