"""The user's own problem: quadratics from arrays or a file, or a solver as a black box."""

import dataclasses
import importlib
import os
import pickle
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._networks import Network, as_network, names_for, names_in
from ._offsets import Offsets
from ._options import Floats, Path, Progress, control, count

LocalSolver = Callable[[Any, int, Floats, Floats], ArrayLike]

Objective = Callable[[int, Mapping[str, float], float], float]
"""From an instance, its solution and the least cost of the quadratics, to the user's objective."""

_FIELDS = ("name", "variables", "P", "q", "A", "l", "u")


@dataclass(frozen=True, eq=False)
class Problem:
    """Nodes with costs of their own variables. Variables of the same name must agree."""

    nodes: Sequence[Hashable]
    _handle: _core.Problem
    _black_box: "_BlackBox | None" = None
    _objective: Objective | None = None
    _notes: Sequence[str] = ()

    def __deepcopy__(self, memo: dict[int, Any]) -> "Problem":
        return self  # It never changes.

    def __reduce__(self) -> tuple[Any, ...]:
        if self._black_box is None:
            return Problem, (self.nodes, self._handle, None, self._objective, self._notes)
        try:
            pickle.dumps(self._black_box.solver)
        except (pickle.PicklingError, AttributeError, TypeError, RecursionError):
            # A design for it is still worth having, and needs only its names.
            return _BlackBox.problem, (
                dataclasses.replace(self._black_box, solver=_lost_solver, objective=None),
            )
        return _BlackBox.problem, (self._black_box,)

    def __repr__(self) -> str:
        sizes = len(self.nodes), len(self.variables), self.instance_count
        return "Problem({} nodes, {} variables, {} instances)".format(*sizes)

    @property
    def variables(self) -> list[str]:
        return self._handle.variables()

    @property
    def instance_count(self) -> int:
        return self._handle.instance_count()

    @property
    def notes(self) -> list[str]:
        return [*self._notes, *self._handle.notes()]

    @staticmethod
    def from_quadratics(
        nodes: Iterable[Mapping[str, Any]],
        instances: Iterable[Mapping[Any, Mapping[str, Any]]] = (),
    ) -> "Problem":
        """Each node minimizes x'Px / 2 + q'x over l <= Ax <= u, as in a problem file.

        A node is a dict with `name`, `variables` and any of P, q, A, l and u, as NumPy arrays or
        SciPy matrices. An instance maps some nodes' names to the fields that it replaces.
        """
        nodes = list(nodes)
        labels = [node.get("name", index) for index, node in enumerate(nodes)]
        name_of = dict(zip(labels, names_for(labels), strict=True))
        names = _variable_names(
            {label: node.get("variables", ()) for label, node in zip(labels, nodes, strict=True)}
        )
        size_of = {label: len(variables) for label, variables in names.items()}

        def checked(label: Hashable, fields: Mapping[str, Any]) -> dict[str, Any]:
            return _quadratic(name_of.get(label, str(label)), size_of.get(label), fields)

        base = [checked(label, node) for label, node in zip(labels, nodes, strict=True)]
        has_rows = {x: len(qp["l"]) + len(qp["u"]) > 0 for x, qp in zip(labels, base, strict=True)}

        def change(label: Hashable, fields: Mapping[str, Any]) -> dict[str, Any]:
            if has_rows.get(label) and getattr(fields.get("A"), "shape", ())[:1] == (0,):
                # An empty field replaces nothing, so one row without bounds stands for none.
                free = {"A": np.zeros((1, size_of[label])), "l": [-np.inf], "u": [np.inf]}
                fields = {**fields, **free}
            return checked(label, fields)

        changes = [[change(*named) for named in instance.items()] for instance in instances]
        return Problem(labels, _core.from_quadratics(base, changes))

    @staticmethod
    def from_solver(
        nodes: Mapping[Any, Iterable[object]],
        solver: LocalSolver,
        *,
        instances: int = 1,
        metric: str = "matrix",
    ) -> "Problem":
        """Your own solver as a black box. `nodes` maps each node to its variables' names.

        solver(node, instance, penalty, linear) returns the minimizer of the node's cost plus
        x' penalty x / 2 + linear' x. `penalty` is a matrix, or just its diagonal where `metric` is
        "diagonal" or "scalar". It stays the same object until it or the instance changes.
        """
        labels = list(nodes)
        variables = list(_variable_names(nodes).values())
        penalties: dict[int, Floats] = {}

        def step(node: int, instance: int, penalty: Floats | None, linear: Floats) -> Floats:
            if penalty is not None:
                penalties[node] = (
                    penalty.reshape(len(linear), -1) if metric in ("matrix", "member") else penalty
                )
                penalties[node].flags.writeable = False
            x = np.asarray(solver(labels[node], instance, penalties[node], linear), dtype=float)
            if x.size != linear.size:
                raise ValueError(
                    f"node {labels[node]!r}: the solver gave {x.size} values, not {linear.size}"
                )
            return x

        named = list(zip(names_for(labels), variables, strict=True))
        handle = _core.from_solver(named, step, count("instances", instances), metric)
        return Problem(
            labels,
            handle,
            _BlackBox(dict(zip(labels, variables, strict=True)), solver, instances, metric),
        )

    @staticmethod
    def from_cvxpy(
        models: Mapping[Any, Any], instances: Iterable[Mapping[Any, Any]] = ()
    ) -> "Problem":
        """A cvxpy.Problem for each node. A variable is shared where two use the same object.

        An instance maps parameters to values. If every model is a QP, the nodes are quadratics, and
        otherwise a black box that CVXPY solves.
        """
        _require_extra("cvxpy", "cvxpy")
        from ._cvxpy import Models, nodes_of

        nodes, size = nodes_of(models, instances)
        taken = {name for node in nodes for name in node.names}
        reduced = {node.label: found for node in nodes if (found := node.quadratics(taken))}
        if len(reduced) < len(nodes):
            together, names = Models(nodes), {node.label: node.names for node in nodes}
            box = _BlackBox(names, together.step, size, "matrix", objective=together.objective)
            return box.problem()
        made = Problem.from_quadratics(
            [{"name": x, "variables": qp.variables, **qp.fields[0]} for x, qp in reduced.items()],
            [{x: qp.fields[k] for x, qp in reduced.items()} for k in range(size)],
        )
        constants = [sum(qp.constants[k] for qp in reduced.values()) for k in range(size)]
        maximizes = [all(node.maximizes for node in nodes)] * size
        return dataclasses.replace(made, _objective=Offsets(constants, maximizes))

    @staticmethod
    def from_files(
        paths: Mapping[Any, Path],
        instances: Iterable[Mapping[Any, Path]] = (),
        shared: Iterable[str] | None = None,
    ) -> "Problem":
        """An LP, MPS or QPS file for each node. An instance replaces some nodes' files.

        Columns of the same name are shared, or with `shared` only those that it lists.
        """
        _require_extra("highspy", "highs")
        from ._model_files import read_models

        nodes, changes, offsets, notes = read_models(paths, instances, shared)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        made = Problem.from_quadratics(nodes, changes)
        return dataclasses.replace(made, _objective=offsets, _notes=notes)

    def over(self, network: Any) -> "Problem":
        """The same problem, whose nodes talk only along this network's links."""
        links = as_network(network)
        box = self._black_box and dataclasses.replace(self._black_box, network=links)
        return dataclasses.replace(self, _handle=self._handle.over(links._handle), _black_box=box)

    def write(self, path: Path) -> None:
        self._handle.write(os.fsencode(path))
        if isinstance(self._objective, Offsets) and (loss := self._objective.loss_in_file()):
            warnings.warn(f"{os.fspath(path)}: {loss}", stacklevel=2)


@dataclass(frozen=True)
class _BlackBox:
    """What makes such a problem again."""

    nodes: Mapping[Any, list[str]]
    solver: LocalSolver
    instances: int
    metric: str
    network: Network | None = None
    objective: Objective | None = None

    def problem(self) -> Problem:
        made = Problem.from_solver(
            self.nodes, self.solver, instances=self.instances, metric=self.metric
        )
        made = dataclasses.replace(made, _black_box=self, _objective=self.objective)
        return made.over(self.network) if self.network else made


def _require_extra(module: str, extra: str) -> None:
    try:
        importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs {module}: pip install 'edgetune[{extra}]'") from error


def _lost_solver(*_: object) -> ArrayLike:
    raise ValueError("this problem's solver could not be pickled: make the problem again")


def read_problem(path: Path) -> Problem:
    return problem_of(_core.read_problem(os.fsencode(path)))


def opf_problem(
    case: Path,
    *,
    areas: int = 0,
    instances: int = 8,
    seed: int = 1,
    threads: int = 0,
    progress: Progress | None = None,
) -> Problem:
    """DC optimal power flow on a MATPOWER case. With `areas` at 0 it takes the case's own."""
    sizes = count("areas", areas), count("instances", instances)
    return problem_of(
        _core.opf_problem(os.fsencode(case), *sizes, **control(seed, threads, progress))
    )


def regression_problem(
    network: Any, table: Path, *, target: str, node: str = "", ridge: float = 0.1
) -> Problem:
    """Least squares on a table's other columns, over the network."""
    links = as_network(network)
    handle = _core.regression_problem(
        links._handle, os.fsencode(table), str(target), str(node), float(ridge)
    )
    return Problem(links.nodes, handle)


def problem_of(handle: _core.Problem) -> Problem:
    return Problem(names_in(handle), handle)


def _variable_names(nodes: Mapping[Any, Iterable[object]]) -> dict[Any, list[str]]:
    """Variables go by their text. Refuses what would make that depend on chance or on a type."""
    first_spelling: dict[Hashable, object] = {}
    names: dict[Any, list[str]] = {}
    for node, variables in nodes.items():
        if isinstance(variables, set | frozenset):
            raise ValueError(f"node {node!r}: variables must be a list, as a set has no order")
        names[node] = []
        for name in variables:
            first = first_spelling.setdefault(name, name) if isinstance(name, Hashable) else name
            if str(first) != str(name):
                raise ValueError(
                    f"node {node!r}: the variables {first!r} and {name!r} are equal, but spelled "
                    "differently; write them alike, or as different texts"
                )
            names[node].append(str(name))
    return names


def _quadratic(name: str, size: int | None, fields: Mapping[str, Any]) -> dict[str, Any]:
    try:
        if unknown := set(fields) - set(_FIELDS):
            raise ValueError(f"{unknown.pop()!r} is not a field; they are {', '.join(_FIELDS)}")
        lower, upper = _vector(fields.get("l"), -np.inf), _vector(fields.get("u"), np.inf)
        return {
            "name": name,
            "variables": [str(variable) for variable in fields.get("variables", ())],
            "P": _triplets("P", fields.get("P"), size, size),
            "q": _vector(fields.get("q"), np.nan),
            "A": _triplets("A", fields.get("A"), max(len(lower), len(upper)) or None, size),
            "l": lower,
            "u": upper,
        }
    except (TypeError, ValueError) as error:
        raise ValueError(f"node '{name}': {error}") from error


def _vector(values: Any, missing: float) -> Floats:
    if isinstance(values, list | tuple):
        values = [missing if value is None else value for value in values]
    return np.asarray(() if values is None else values, dtype=float).ravel()


def _triplets(
    field: str, matrix: Any, height: int | None, width: int | None
) -> tuple[Any, Any, Any]:
    if matrix is None:
        return (), (), ()
    if isinstance(matrix, Mapping):
        return matrix["rows"], matrix["columns"], matrix["values"]
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        matrix = np.atleast_2d(np.asarray(matrix, dtype=float))
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    if matrix.shape != (wanted := (height or matrix.shape[0], width or matrix.shape[1])):
        raise ValueError(f"{field} has the shape {matrix.shape}, not {wanted}")
    # A matrix of zeros must still replace the node's own, and no entries would leave it out.
    return (rows, columns, values) if len(values) or 0 in matrix.shape else ([0], [0], [0.0])
