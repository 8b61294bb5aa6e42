"""Turns the arguments that name a job's inputs into networks, problems and weights."""

import dataclasses
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._networks import Network, as_network, names_in
from ._options import Floats, Path, Progress, control, floats
from ._problems import Problem, problem_of, read_problem
from ._weights import Weighting, weighting_fields

Weights = Path | Weighting | ArrayLike
Curvature = tuple[ArrayLike, ArrayLike] | Path
Shift = Mapping[Any, object] | Path
Loss = float | Mapping[Any, float] | Path

_REORDERED = (
    "the groups' members were sorted, and a bare array follows `make_weights(network).groups`, not "
    "the order that you wrote. For that order, use Network.from_groups(groups, weights=...) and "
    'the weights "given". For the sorted order, use dataclasses.replace(weighting, weights=...)'
)


@dataclasses.dataclass(frozen=True)
class Inputs:
    """What a job runs on, and how it runs."""

    source: Network | Problem
    control: dict[str, Any]

    @staticmethod
    def of(
        source: Any,
        problem: Problem | Path | None,
        largest_component: bool,
        seed: int,
        threads: int,
        progress: Progress | None,
    ) -> "Inputs":
        if isinstance(source, str | os.PathLike):
            read = _core.read_network_or_problem(os.fsencode(source))
            source = (
                problem_of(read)
                if isinstance(read, _core.Problem)
                else Network(names_in(read), read)
            )
        if not isinstance(source, Problem):
            source = (
                as_network(source).largest_component() if largest_component else as_network(source)
            )
        if problem is not None:
            if isinstance(source, Problem):
                raise ValueError(
                    "the first argument is a problem, so `problem` has no place beside it"
                )
            source = (problem if isinstance(problem, Problem) else read_problem(problem)).over(
                source
            )
        # Threads would only queue for the GIL, unless the user knows that the solver releases it.
        if isinstance(source, Problem) and source._black_box:
            threads = threads or 1
            source = source._black_box.problem()  # It keeps penalties, so each call has its own.
        return Inputs(source, control(seed, threads, progress))

    @property
    def network(self) -> Network:
        if isinstance(self.source, Problem):
            raise ValueError("this needs a network, and not a problem")
        return self.source

    def shift(self, given: Shift | None) -> dict[str, str]:
        if given is None:
            return {}
        if not isinstance(self.source, Problem):
            raise ValueError("`shift` is for a problem, whose instances are a sequence")
        if isinstance(given, Mapping):
            return {str(variable): str(source) for variable, source in given.items()}
        return _core.read_shift(os.fsencode(given), self.source._handle)

    def link_losses(self, loss: Loss) -> list[tuple[int, int, float]]:
        if isinstance(loss, str | os.PathLike):
            return _core.read_loss(os.fsencode(loss), self.source._handle)
        if not isinstance(loss, Mapping):
            return []
        return [(*ends, float(x)) for ends, x in zip(self.links(loss), loss.values(), strict=True)]

    def links(self, pairs: Iterable[Any]) -> list[tuple[int, int]]:
        """The indices of their nodes, which may be given by their labels or by their names."""
        index: dict[Any, int] = {str(node): k for k, node in enumerate(self.source.nodes)}
        index |= {node: k for k, node in enumerate(self.source.nodes)}
        links = []
        for pair in pairs:
            if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
                raise ValueError(f"a link is a pair of nodes, not {pair!r}")
            a, b = (index.get(node, index.get(str(node))) for node in pair)
            if a is None or b is None:
                raise ValueError(f"the link {pair!r} has a node that the network does not have")
            links.append((a, b))
        return links

    def failed(self, pairs: Iterable[Any]) -> list[tuple[int, int]]:
        """A solve of averaging data has no network, against which it could check them."""
        links = self.links(pairs)
        for link in links:
            self.source._handle.require_link(*link)
        return links

    def labelled(self, fields: dict[str, Any]) -> dict[str, Any]:
        """A result's fields, with the nodes of its critical links by their labels."""
        nodes, named = self.source.nodes, dict(fields)
        if fields.get("critical_link"):
            named["critical_link"] = tuple(nodes[k] for k in fields["critical_link"])
        if "critical_links" in fields:
            named["critical_links"] = [(nodes[a], nodes[b]) for a, b in fields["critical_links"]]
        return named

    def curvature(self, ends: Curvature | None) -> tuple[Floats, Floats] | None:
        if ends is None:
            return None
        if isinstance(ends, str | os.PathLike):
            return _core.read_curvature(os.fsencode(ends), self.network._handle)
        if not hasattr(ends, "__len__") or len(ends) != 2:
            raise ValueError(f"curvature must be (alpha, beta), not {ends!r}")
        return floats(ends[0]), floats(ends[1])

    def weighting(self, weights: Any, grouping: str) -> Weighting:
        if isinstance(weights, Weighting):
            if list(map(str, weights.nodes)) != list(map(str, self.source.nodes)):
                raise ValueError("the weights are for other nodes, or for another order of them")
            return weights
        if is_heuristic(weights):
            fields = _core.make_weights(self.source._handle, weights, str(grouping), **self.control)
        elif isinstance(weights, str | os.PathLike):
            fields = _core.read_weights(os.fsencode(weights), self.source._handle)
        elif hasattr(weights, "diagonal") and not isinstance(weights, np.ndarray):
            raise ValueError("weights are for ADMM, and cannot be a mixing matrix")
        else:
            if isinstance(self.source, Network) and self.source._handle.was_reordered():
                warnings.warn(_REORDERED, stacklevel=3)
            uniform = self.weighting("uniform", grouping)
            return dataclasses.replace(uniform, weights=floats(weights), name="chosen")
        return Weighting(**weighting_fields(self.source, fields))

    def entrants(self, weights: Any, groupings: list[str]) -> list[Weighting]:
        """A heuristic enters a race on each grouping."""
        return [
            self.weighting(entry, grouping)
            for entry in _listed(weights)
            if self._as_mixing(entry) is None
            for grouping in (groupings if is_heuristic(entry) else groupings[:1]) or ["greedy"]
        ]

    def mixings(self, weights: Any) -> list[Any]:
        """The mixing matrices among a race's entrants, as paths or as triplets."""
        return [matrix for entry in _listed(weights) if (matrix := self._as_mixing(entry))]

    def _as_mixing(self, entry: Any) -> Any:
        if isinstance(self.source, Problem) or is_heuristic(entry) or isinstance(entry, Weighting):
            return None
        if isinstance(entry, str | os.PathLike):
            return os.fsencode(entry) if _core.is_mixing_file(os.fsencode(entry)) else None
        matrix = getattr(entry, "matrix", entry)
        if hasattr(matrix, "tocoo"):
            entries = matrix.tocoo()
            return entries.row, entries.col, entries.data
        if isinstance(matrix, np.ndarray) and matrix.ndim == 2:
            return *np.nonzero(matrix), matrix[np.nonzero(matrix)]
        return None


def handle_of_test(test: Problem | Path | None) -> _core.Problem | None:
    if isinstance(test, Problem):
        return (test._black_box.problem() if test._black_box else test)._handle
    return None if test is None else read_problem(test)._handle


def is_heuristic(weights: Any) -> bool:
    return isinstance(weights, str) and weights in _core.heuristics


def _listed(weights: Any) -> list[Any]:
    if isinstance(weights, list | tuple) and not any(isinstance(x, int | float) for x in weights):
        return list(weights)
    return [] if weights is None else [weights]
