"""From a CVXPY model for each node to quadratics, or to a local step that CVXPY solves."""

import copy
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from ._options import Floats

Values = Mapping[Any, Any]


class Node:
    """A private copy of one model, so that the user's variables and parameters never change."""

    def __init__(
        self, label: Hashable, model: Any, names: Mapping[int, str], instances: Sequence[Values]
    ) -> None:
        self.label = label
        given = model.variables(), model.parameters()
        self._model, self._variables, self._parameters = _copy_of(model)
        self.names = [name for x in given[0] for name in _entry_names(names[x.id], x.shape)]
        self._values = [
            [self._value_of(parameter, instance, number) for parameter in given[1]]
            for number, instance in enumerate(instances)
        ]
        self.maximizes = isinstance(model.objective, cp.Maximize)
        self._cost = (-1 if self.maximizes else 1) * self._model.objective.expr
        self._entries = cp.hstack([cp.reshape(x, (x.size,), order="C") for x in self._variables])
        self._linear = cp.Parameter(len(self.names))
        self._root: Any = None
        self._step: Any = None
        self._set_for: tuple[Any, int] = None, -1

    def quadratics(self) -> list[dict[str, Any]] | None:
        """The fields of each instance, or None where CVXPY does not reduce the model to a QP.

        CVXPY reorders the variables and adds its own. A further linear term, with another
        coefficient on each entry, shows where ours went.
        """
        entries, ties = self._entries, []
        if any(_is_structured(x) for x in self._variables):
            entries = cp.Variable(len(self.names))
            ties = [entries == self._entries]
        marked = cp.Problem(
            cp.Minimize(self._cost + self._linear @ entries), self._model.constraints + ties
        )
        if not marked.is_qp():
            return None

        def reduced(instance: int, marks: Floats) -> Any:
            self._choose(instance)
            self._linear.value = marks
            return marked.get_problem_data(cp.OSQP, ignore_dpp=not marked.is_dpp())[0]

        counts = np.arange(1.0, len(self.names) + 1)
        instances = [reduced(k, 0 * counts) for k in range(len(self._values))]
        unit = max(1, abs(instances[0]["q"]).max())
        places = np.rint((reduced(0, unit * counts)["q"] - instances[0]["q"]) / unit).astype(int)
        if sorted(places[places != 0]) != list(counts):
            return None
        names = [
            self.names[place - 1] if place else f"{self.label}.auxiliary[{column}]"
            for column, place in enumerate(places)
        ]
        return [{"variables": names, **_fields_of(data)} for data in instances]

    def step(self, instance: int, penalty: Floats, linear: Floats) -> Floats:
        """The local step of a black box. `penalty` is zero beyond the shared variables."""
        shared = np.flatnonzero(penalty.diagonal())
        if self._step is None:
            self._root = cp.Parameter((max(1, len(shared)),) * 2)
            held = cp.sum_squares(self._root @ self._entries[shared]) / 2 if len(shared) else 0
            objective = cp.Minimize(self._cost + held + self._linear @ self._entries)
            self._step = cp.Problem(objective, self._model.constraints)
        if self._set_for[0] is not penalty or self._set_for[1] != instance:
            self._choose(instance)
            if len(shared):
                self._root.value = np.linalg.cholesky(penalty[np.ix_(shared, shared)]).T
            self._set_for = penalty, instance
        self._linear.value = linear
        try:
            self._step.solve(cp.CLARABEL, ignore_dpp=not self._step.is_dpp(), **_ACCURACY)
        except cp.SolverError:
            return np.full(len(linear), np.nan)
        found = self._entries.value
        return np.full(len(linear), np.nan) if found is None else np.asarray(found, dtype=float)

    def cost(self, instance: int, solution: Mapping[str, float]) -> float:
        self._choose(instance)
        self._set_for = None, -1
        entries = iter(self.names)
        for x in self._variables:
            values = [solution[next(entries)] for _ in range(x.size)]
            x.value = x.project(np.reshape(values, x.shape))
        with np.errstate(all="ignore"):
            if np.isfinite(cost := self._cost.value):
                return float(cost)
            # An optimum on the edge of the cost's domain may be agreed just outside it.
            away = cp.norm(self._entries - self._entries.value)
            gap = cp.Problem(cp.Minimize(away), self._cost.domain).solve(cp.CLARABEL)
            nearby = cp.Problem(cp.Minimize(self._cost), [away <= 2 * gap + 1e-7])
            nearby.solve(cp.CLARABEL)
            return float(nearby.solution.opt_val)

    def _choose(self, instance: int) -> None:
        for parameter, value in zip(self._parameters, self._values[instance], strict=True):
            try:
                parameter.value = value
            except ValueError as error:
                where = f"node {self.label!r}: {parameter.name()} in instance {instance}"
                raise ValueError(f"{where}: {error}") from error

    def _value_of(self, parameter: Any, instance: Values, number: int) -> Any:
        value = instance.get(parameter, parameter.value)
        if value is None:
            raise ValueError(
                f"node {self.label!r}: {parameter.name()} has no value in instance {number}"
            )
        return copy.copy(value)


_ACCURACY = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), 1e-10)


def nodes_of(models: Mapping[Any, Any], instances: Iterable[Values]) -> tuple[list[Node], int]:
    """The nodes, and their number of instances."""
    for label, model in models.items():
        _check(label, model)
    instances = list(instances) or [{}]
    known = {parameter.id for model in models.values() for parameter in model.parameters()}
    for key in (key for instance in instances for key in instance):
        if not isinstance(key, cp.Parameter) or key.id not in known:
            raise ValueError(f"an instance sets {key!r}, which is not a parameter of any model")
    names = _variable_names(models)
    return [Node(*named, names, instances) for named in models.items()], len(instances)


def _copy_of(model: Any) -> tuple[Any, list[Any], list[Any]]:
    """The model, its variables and its parameters, without what a solve has cached in them."""
    fresh: dict[int, Any] = {}

    def copies(kind: type, leaves: Iterable[Any]) -> list[Any]:
        for leaf in leaves:
            attributes = {k: v for k, v in leaf.attributes.items() if v is not None}
            fresh[id(leaf)] = kind(leaf.shape, leaf.name(), **copy.deepcopy(attributes, fresh))
        return [fresh[id(leaf)] for leaf in leaves]

    parameters = copies(cp.Parameter, model.parameters())
    variables = copies(cp.Variable, model.variables())
    # Only the deep copy reaches a parameter that is an atom's setting, such as huber's M.
    parts = model.objective.tree_copy(), [row.tree_copy() for row in model.constraints]
    return cp.Problem(*copy.deepcopy(parts, fresh)), variables, parameters


def _check(label: Hashable, model: Any) -> None:
    if not isinstance(model, cp.Problem):
        raise ValueError(f"node {label!r} must be a cvxpy.Problem, not {type(model).__name__}")
    if not model.variables():
        raise ValueError(f"node {label!r} has no variables")
    for x in model.variables():
        if x.attributes["boolean"] or x.attributes["integer"]:
            raise ValueError(f"node {label!r}: {x.name()} is an integer, so it is not convex")
        if x.is_complex():
            raise ValueError(f"node {label!r}: {x.name()} is complex; use its two real parts")
    if not model.is_dcp():
        raise ValueError(f"node {label!r} is not convex by CVXPY's rules (DCP)")


def _variable_names(models: Mapping[Any, Any]) -> dict[int, str]:
    """Only the same object is shared. Others with one name get their first node's before it."""
    owners: dict[int, tuple[Hashable, str]] = {}
    for label, model in models.items():
        for x in model.variables():
            owners.setdefault(x.id, (label, x.name()))
    uses = Counter(name for _, name in owners.values())
    seen: Counter[str] = Counter()
    names = {}
    for key, (label, name) in owners.items():
        name = name if uses[name] == 1 else f"{label}.{name}"
        seen[name] += 1
        names[key] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names


def _entry_names(name: str, shape: tuple[int, ...]) -> list[str]:
    return [f"{name}[{','.join(map(str, at))}]" if at else name for at in np.ndindex(*shape)]


def _is_structured(x: Any) -> bool:
    """Then CVXPY keeps fewer columns than it has entries."""
    return any(x.attributes.get(key) for key in ("symmetric", "diag", "PSD", "NSD", "sparsity"))


def _fields_of(data: Mapping[str, Any]) -> dict[str, Any]:
    """CVXPY has A x = b and F x <= G, and may keep the variables' bounds apart."""
    size = len(data["q"])
    lower, upper = (
        np.full(size, missing) if data.get(key) is None else data[key]
        for key, missing in (("lower_bounds", -np.inf), ("upper_bounds", np.inf))
    )
    bounded = np.flatnonzero(np.isfinite(lower) | np.isfinite(upper))
    return {
        "P": sp.triu(data["P"] + data["P"].T) / 2,
        "q": np.array(data["q"]),
        "A": sp.vstack([data["A"], data["F"], sp.identity(size, format="csr")[bounded]]),
        "l": np.concatenate([data["b"], np.full(len(data["G"]), -np.inf), lower[bounded]]),
        "u": np.concatenate([data["b"], data["G"], upper[bounded]]),
    }


class Models:
    """All the nodes together, as a black box's solver and as the user's objective."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        self._nodes = {node.label: node for node in nodes}

    def step(self, node: Hashable, instance: int, penalty: Floats, linear: Floats) -> Floats:
        return self._nodes[node].step(instance, penalty, linear)

    def objective(self, instance: int, solution: Mapping[str, float], _: float) -> float:
        cost = sum(node.cost(instance, solution) for node in self._nodes.values())
        return -cost if all(node.maximizes for node in self._nodes.values()) else cost
