"""Mixing matrices, for gossip and the decentralized gradient methods."""

import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._inputs import Inputs
from ._networks import Network
from ._options import Floats, Path, Progress, from_table
from ._report import Report, Reported


@dataclass(frozen=True, eq=False, repr=False)
class Mixing(Reported):
    """`weights` has an entry for each row of `network.edges`. `baselines` has gaps by rule."""

    network: Network
    weights: Floats
    diagonal: Floats
    rule: str
    lazy: bool
    gap: float
    rate: float
    upper_bound: float
    status: str
    baselines: dict[str, float]

    @property
    def matrix(self) -> Any:
        """W as a SciPy sparse matrix, in the order of `network.nodes`."""
        import scipy.sparse

        sources, targets = self.network.edges.T
        nodes = np.arange(len(self.diagonal))
        places = np.r_[sources, targets, nodes], np.r_[targets, sources, nodes]
        return scipy.sparse.csr_array((np.r_[self.weights, self.weights, self.diagonal], places))

    def to_scipy(self) -> Any:
        return self.matrix

    def write(self, path: Path) -> None:
        """Writes .mtx or .csv."""
        _core.write_mixing(os.fsencode(path), self.network._handle, self.weights, self.diagonal)


def mix(
    network: Any,
    *,
    rule: str = "stochastic",
    lazy: bool = False,
    effort: str = "normal",
    time_limit: float = math.inf,
    largest_component: bool = False,
    seed: int = 1,
    threads: int = 0,
    progress: Progress | None = None,
) -> Mixing:
    """A symmetric W with rows that sum to 1, and zeros off the links. Its `matrix` is SciPy's."""
    options = from_table(locals())
    inputs = Inputs.of(network, None, largest_component, seed, threads, progress)
    fields, report = _core.mix(inputs.network._handle, options=options, **inputs.control)
    return Mixing(inputs.network, **fields, report=Report(**report))
