"""Turns what users have into a network, without importing networkx or SciPy."""

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._options import Integers, count


@dataclass(frozen=True, eq=False)
class Network:
    """A network that has been read. `nodes` holds its nodes' own labels, in index order."""

    nodes: Sequence[Hashable]
    _handle: _core.Network

    def __repr__(self) -> str:
        return f"Network({len(self.nodes)} nodes)"

    @property
    def edges(self) -> Integers:
        """A row for each link, with two indices into `nodes`. A hypergraph has none."""
        return self._handle.ends().reshape(-1, 2)

    @property
    def notes(self) -> list[str]:
        """What was merged, dropped or assumed on the way in."""
        return self._handle.notes()

    @staticmethod
    def from_groups(groups: Iterable[Iterable[Hashable]], weights: Any = None) -> "Network":
        """A hypergraph. Its nodes are the groups' members, in the order of their first mention.

        Each group's members are then sorted in that order. `weights` has one number a member, as
        you wrote them, in one list or one a group. They become the "given" weights.
        """
        index: dict[Hashable, int] = {}
        members = [[index.setdefault(node, len(index)) for node in group] for group in groups]
        nodes, names = list(index), names_for(list(index))
        if weights is None:
            return Network(nodes, _core.from_groups(len(nodes), members, names))
        parts = [np.asarray(part, dtype=float) for part in weights]
        is_nested = any(part.ndim > 0 for part in parts)
        if is_nested and [part.size for part in parts] != [len(group) for group in members]:
            raise ValueError("weights must have one number for each member of each group")
        flat = [float(weight) for part in parts for weight in part.flat]
        return Network(nodes, _core.from_weighted_groups(len(nodes), members, flat, names))

    @staticmethod
    def from_incidence(matrix: Any) -> "Network":
        """A hypergraph, from a SciPy matrix with a row for each node and a column for each group.

        The entries become the "given" weights.
        """
        if not hasattr(matrix, "tocsc") or len(matrix.shape) != 2:
            raise ValueError("pass an incidence matrix as scipy.sparse.csr_array(matrix)")
        columns = matrix.tocsc(copy=True)
        columns.sum_duplicates()
        columns.eliminate_zeros()
        members = [part.tolist() for part in np.split(columns.indices, columns.indptr[1:-1])]
        weights = abs(columns.data) if np.iscomplexobj(columns.data) else columns.data
        size = matrix.shape[0]
        return Network(
            range(size),
            _core.from_weighted_groups(size, members, weights.astype(float).tolist(), []),
        )

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the links: a table for .csv and .tsv, and else an edge list."""
        self._handle.write(os.fsencode(path))

    def __deepcopy__(self, memo: dict[int, Any]) -> "Network":
        return self  # It never changes.

    def largest_component(self) -> "Network":
        part = self._handle.largest_component()
        label_of = dict(zip(names_in(self._handle), self.nodes, strict=True))
        return Network([label_of[name] for name in names_in(part)], part)


def read_network(
    path: str | os.PathLike[str],
    *,
    format: str = "",
    columns: Sequence[str] = (),
    radius: float | None = None,
    nearest: int = 0,
) -> Network:
    """Reads any format that the program does. Other functions take a plain path too.

    A table of positions needs `radius` or `nearest`, which link those that lie close.
    """
    names = [str(name) for name in columns]
    handle = _core.read_network(
        os.fsencode(path),
        format,
        names,
        None if radius is None else float(radius),
        count("nearest", nearest),
    )
    return Network(names_in(handle), handle)


def generate(family: str, *sizes: float, seed: int = 1) -> Network:
    """A test network, such as generate("geometric", 1000), with nodes numbered from 0."""
    handle = _core.generate(family, [float(size) for size in sizes], count("seed", seed, bits=64))
    return Network(range(handle.node_count()), handle)


def names_for(labels: Sequence[Hashable]) -> list[str]:
    names = [str(label) for label in labels]
    return names if len(set(names)) == len(names) else [repr(label) for label in labels]


def as_network(source: Any) -> Network:
    if isinstance(source, Network):
        return source
    if isinstance(source, str | os.PathLike):
        return read_network(source)
    if hasattr(source, "tocoo"):
        return _from_sparse_matrix(source)
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        return _from_networkx(source)
    return _from_edge_array(source)


def names_in(handle: _core.Network | _core.Problem) -> list[str]:
    return [handle.node_name(node) for node in range(handle.node_count())]


def _from_arcs(nodes: Sequence[Hashable], ends: Any, weights: Any, names: list[str]) -> Network:
    """The two directions of a link take their mean, as they do in a file."""
    ends = np.asarray(ends, dtype=np.int64).reshape(-1, 2)
    weights = np.array(weights, dtype=float)
    if len(weights) > 0:
        forward, backward = ends @ [len(nodes), 1], ends @ [1, len(nodes)]
        weights[np.isin(backward, forward)] /= 2
    return Network(nodes, _core.from_edges(len(nodes), ends, weights, names))


def _weight_of(attributes: dict[str, Any]) -> float:
    try:
        return float(attributes["weight"])
    except (KeyError, TypeError, ValueError):
        return np.nan


def _from_networkx(graph: Any) -> Network:
    nodes = list(graph.nodes)
    index = {node: i for i, node in enumerate(nodes)}
    edges = list(graph.edges(data=True))
    ends = [(index[a], index[b]) for a, b, _ in edges]
    if not graph.is_directed():
        ends = [(min(pair), max(pair)) for pair in ends]
    return _from_arcs(nodes, ends, [_weight_of(data) for _, _, data in edges], names_for(nodes))


def _from_sparse_matrix(matrix: Any) -> Network:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix is square, not of shape {matrix.shape}; "
            "for one of nodes by groups, use Network.from_incidence(matrix)"
        )
    entries = matrix.tocoo()
    linked = entries.data != 0
    ends = np.column_stack([entries.row[linked], entries.col[linked]])
    values = entries.data[linked]
    return _from_arcs(
        range(matrix.shape[0]), ends, abs(values) if np.iscomplexobj(values) else values, []
    )


def _from_edge_array(edges: Any) -> Network:
    """The nodes are the numbers that occur, in rising order, as in an edge list."""
    try:
        table = np.asarray(edges, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(
            "a network is a path, a networkx graph, a SciPy sparse matrix or an array of edges"
        ) from error
    if table.ndim != 2 or table.shape[1] not in (2, 3):
        raise ValueError(
            f"an array of edges has 2 or 3 columns, not the shape {table.shape}; "
            "pass an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    if table.shape == (3, 3) and (table == table.T).all() and not table.diagonal().any():
        raise ValueError("this looks like an adjacency matrix: pass it as a SciPy sparse matrix")
    labels = table[:, :2]
    if not ((abs(labels) < 2**53) & (labels == np.floor(labels))).all():
        raise ValueError("the nodes in an array of edges must be whole numbers below 2**53")
    numbers, ends = np.unique(labels.astype(np.int64), return_inverse=True)
    nodes = numbers.tolist()
    return _from_arcs(nodes, ends, table[:, 2:].ravel(), [str(node) for node in nodes])
