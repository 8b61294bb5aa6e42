"""Weights, and the forms in which solvers take them."""

import math
import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._networks import Network
from ._options import Floats, Integers, Path
from ._problems import Problem
from ._report import Reported

_ONE_PENALTY = 'for just one, design without a network, with symmetric=True and metric="diagonal"'


@dataclass(frozen=True, eq=False)
class Groups:
    """Group j has the incidences offsets[j] <= k < offsets[j + 1]; -1 stands for no centre."""

    node_count: int
    offsets: Integers
    members: Integers
    centers: Integers

    def __len__(self) -> int:
        return len(self.centers)

    def __getitem__(self, group: int) -> Integers:
        group = range(len(self))[group]
        return self.members[self.offsets[group] : self.offsets[group + 1]]


@dataclass(frozen=True, eq=False)
class SharedVariables:
    """What a group agrees on. `metric` is empty for the identity, else a diagonal or a matrix."""

    variables: list[str]
    metric: Floats

    def matrix(self) -> Floats:
        """The metric as a whole matrix, whatever its shape."""
        metric = self.metric if self.metric.size else np.ones(len(self.variables))
        return metric if metric.ndim == 2 else np.diag(metric)


@dataclass(frozen=True, eq=False, repr=False)
class Weighting(Reported):
    """One weight an incidence, in the order of `groups.members`."""

    network: Network | Problem
    groups: Groups
    weights: Floats
    gamma: float | None
    theta: float | None
    curvature: tuple[Floats, Floats] | None
    name: str
    sampled: bool
    shared: Sequence[SharedVariables] = field(default=(), kw_only=True)
    """For a problem: one a group, or one for all groups."""
    by_member: Sequence[SharedVariables] = field(default=(), kw_only=True)
    """Empty, or one an incidence: the variables that the member brings, and its own metric."""

    def __repr__(self) -> str:
        if self.report:
            return repr(self.report)
        parameters = f"gamma={self.gamma}, theta={self.theta}"
        return f"Weighting({self.name!r}, {len(self.groups)} groups, {parameters})"

    def _repr_html_(self) -> str | None:
        if self.report or isinstance(self.network, Problem) or self.shared:
            return super()._repr_html_()
        return _core.drawing(self.network._handle, self)

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The label of each node that `groups` indexes."""
        return self.network.nodes

    @property
    def penalties(self) -> Floats:
        """gamma * weights: the numbers that a solver uses, each times its group's metric if any."""
        if self.gamma is None:
            raise ValueError("penalties need gamma, and these weights have none")
        return self.gamma * self.weights

    def write(self, path: Path) -> None:
        """Writes .json, .csv, .mtx or .graphml."""
        _core.write_weights(os.fsencode(path), self.network._handle, self)

    def shared_in(self, group: int) -> SharedVariables:
        if not self.shared:
            raise ValueError("these weights are for a network, and name no variables")
        return self.shared[group if len(self.shared) > 1 else 0]

    def member_variables(self, group: int) -> dict[Hashable, list[str]]:
        """For each member of a problem's group, the variables that it brings."""
        return {node: self._owner(group, k).variables for k, node, _ in self._members(group)}

    def penalty_matrices(self, group: int) -> dict[Hashable, Floats]:
        """For each member of a problem's group, its penalty on its `member_variables`."""
        members = self._members(group)
        return {node: penalty * self._owner(group, k).matrix() for k, node, penalty in members}

    def by_link(self) -> dict[tuple[Hashable, Hashable], Any]:
        """The penalty that a node puts on its link, by (node, other end).

        A centre is the other end of all its members, and of itself. A larger group without one
        stands as the tuple of its members. For a problem a value is a dict by variable, or under a
        matrix metric by pair of variables.
        """
        links: dict[tuple[Hashable, Hashable], Any] = {}
        for group in range(len(self.groups)):
            for k, node, other, penalty in self._ends(group):
                if self.shared:
                    metric = _entries_of(self._owner(group, k))
                    entries = {key: penalty * value for key, value in metric}
                    links.setdefault((node, other), {}).update(entries)
                else:
                    links[node, other] = links.get((node, other), 0) + penalty
        return links

    def by_variable(self) -> dict[str, float]:
        """The penalty of each shared variable, where all its holders have that one number."""
        penalties: dict[str, float] = {}
        for names, matrix in self._common_penalties():
            if np.any(matrix != np.diag(matrix.diagonal())):
                raise ValueError(f"a matrix couples these variables: {_ONE_PENALTY}")
            penalties.update(zip(names, matrix.diagonal().tolist(), strict=True))
        return penalties

    def scaling(self, rho: float = 1) -> dict[Any, float]:
        """The change of variables x' = R x under which a solver with this one rho runs the design.

        For a diagonal it is each variable's factor. Where a matrix couples variables it is R, by
        (row, column).
        """
        if not 0 < rho < np.inf:
            raise ValueError(f"rho must be positive and finite, not {rho}")
        blocks = self._common_penalties()
        roots: list[tuple[list[str], Any]] = [
            (names, np.linalg.cholesky(matrix / rho).T) for names, matrix in blocks
        ]
        if any(np.triu(root, 1).any() for _, root in roots):
            return {k: x for block in roots for k, x in _entries_of(SharedVariables(*block))}
        return {x: float(root[k, k]) for names, root in roots for k, x in enumerate(names)}

    def to_networkx(self) -> Any:
        """A DiGraph of `by_link`, with each value as its arc's `penalty`."""
        import networkx

        graph = networkx.DiGraph(gamma=self.gamma, theta=self.theta)
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from((*link, {"penalty": value}) for link, value in self.by_link().items())
        return graph

    def to_scipy(self) -> Any:
        """`penalties` as a sparse matrix, with a row for each node and a column for each group."""
        import scipy.sparse

        groups = self.groups
        shape = groups.node_count, len(groups)
        return scipy.sparse.csc_array(
            (self.penalties, groups.members, groups.offsets), shape, copy=True
        ).tocsr()

    def _common_penalties(self) -> list[tuple[list[str], Floats]]:
        """Each set of variables with its penalty. Refuses a variable that has several."""
        blocks: dict[tuple[str, ...], Floats] = {}
        rows: dict[str, dict[str, float]] = {}
        for group in range(len(self.groups)):
            held = self.member_variables(group)
            for node, matrix in self.penalty_matrices(group).items():
                blocks.setdefault(tuple(held[node]), matrix)
                for name, entries in zip(held[node], matrix, strict=True):
                    row = {held[node][k]: entries[k] for k in np.flatnonzero(entries)}
                    known = rows.setdefault(name, row)
                    if known.keys() != row.keys() or not all(
                        math.isclose(known[key], row[key], rel_tol=1e-9) for key in row
                    ):
                        raise ValueError(f"{name!r} has several penalties: {_ONE_PENALTY}")
        return [(list(names), matrix) for names, matrix in blocks.items()]

    def _owner(self, group: int, incidence: int) -> SharedVariables:
        return self.by_member[incidence] if self.by_member else self.shared_in(group)

    def _members(self, group: int) -> list[tuple[int, Hashable, float]]:
        if self.gamma is None:
            raise ValueError("penalties need gamma, and these weights have none")
        incidences = range(*self.groups.offsets[group : group + 2])
        return [
            (k, self.nodes[self.groups.members[k]], self.gamma * float(self.weights[k]))
            for k in incidences
        ]

    def _ends(self, group: int) -> Iterator[tuple[int, Hashable, Hashable, float]]:
        members, center = self._members(group), self.groups.centers[group]
        everyone = tuple(node for _, node, _ in members)
        for place, (k, node, penalty) in enumerate(members):
            if center >= 0:
                yield k, node, self.nodes[center], penalty
            else:
                yield k, node, everyone[1 - place] if len(members) == 2 else everyone, penalty


def _entries_of(shared: SharedVariables) -> list[tuple[Hashable, float]]:
    names = shared.variables
    keys: Sequence[Hashable] = (
        [(a, b) for a in names for b in names] if shared.metric.ndim == 2 else names
    )
    return list(zip(keys, shared.metric.ravel().tolist() or [1.0] * len(names), strict=True))


def _shared(names: list[str], metric: Floats) -> SharedVariables:
    is_matrix = len(metric) > len(names) > 0
    return SharedVariables(names, metric.reshape(len(names), -1) if is_matrix else metric)


def weighting_fields(source: Network | Problem, fields: dict[str, Any]) -> dict[str, Any]:
    """From what the core returns to the arguments of a Weighting."""
    owners = {key: [_shared(*one) for one in fields[key]] for key in ("shared", "by_member")}
    return {**fields, **owners, "network": source, "groups": Groups(*fields["groups"])}
