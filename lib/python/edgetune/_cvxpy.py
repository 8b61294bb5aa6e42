"""From a CVXPY model for each node to quadratics, or to a local step that CVXPY solves."""

import contextlib
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from ._cvxpy_leaves import Values, copy_of, parameters_of, parts_of, values_in
from ._options import Floats, unused_name


@dataclass(frozen=True)
class Reduced:
    """A model as a QP, with its fields and its constant in each instance."""

    variables: list[str]
    fields: list[dict[str, Any]]
    constants: list[float]


class Node:
    """A private copy of one model, so that the user's variables and parameters never change."""

    def __init__(
        self, label: Hashable, model: Any, names: Mapping[int, list[str]], values: Sequence[Values]
    ) -> None:
        self.label = label
        self._model, self._variables, self._parameters = copy_of(model)
        self.names = [name for x in self._variables for name in names[x.id]]
        self._values = [[instance[x.id] for x in self._parameters] for instance in values]
        for number in range(len(values)):
            self._choose(number)
        self.maximizes = isinstance(model.objective, cp.Maximize)
        self._cost = (-1 if self.maximizes else 1) * cp.sum(self._model.objective.expr)
        self._entries = cp.hstack([cp.reshape(x, (x.size,), order="C") for x in self._variables])
        self._linear = cp.Parameter(len(self.names))
        self._root: Any = None
        self._step: Any = None
        self._set_for: tuple[Any, int] = None, -1

    def quadratics(self, taken: set[str]) -> Reduced | None:
        """None where CVXPY does not reduce the model to a QP. `taken` has the names in use.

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
            data, _, inverses = marked.get_problem_data(cp.OSQP, ignore_dpp=not marked.is_dpp())
            return data | {"constant": float(inverses[-1][cp.settings.OFFSET])}

        counts = np.arange(1.0, len(self.names) + 1)
        instances = [reduced(k, 0 * counts) for k in range(len(self._values))]
        unit = max(1, abs(instances[0]["q"]).max())
        places = np.rint((reduced(0, unit * counts)["q"] - instances[0]["q"]) / unit).astype(int)
        if sorted(places[places != 0]) != list(counts):
            return None
        names = [
            self.names[place - 1] if place else unused_name(f"{self.label}.auxiliary[{k}]", taken)
            for k, place in enumerate(places)
        ]
        return Reduced(names, list(map(_fields_of, instances)), [x["constant"] for x in instances])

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
        if (found := self._solve_step(linear)).status in _SOLVED:
            self._take(found)
            return np.asarray(self._entries.value, dtype=float)
        # An extreme penalty can mislead the solver, so a plain one decides who is at fault.
        self._root.value, self._set_for = np.eye(self._root.shape[0]), (None, -1)
        if cause := _FAULTS.get(self._solve_step(0 * linear).status):
            raise ValueError(f"node {self.label!r} in instance {instance}: {cause}")
        return np.full(len(linear), np.nan)

    def _solve_step(self, linear: Floats) -> Any:
        self._linear.value = linear
        return _solution_of(self._step, **_ACCURACY)

    def _take(self, found: Any) -> None:
        for x in self._variables:
            x.save_value(found.primal_vars[x.id])

    def cost(self, instance: int, solution: Mapping[str, float]) -> float:
        self._choose(instance)
        self._set_for = None, -1
        entries = iter(self.names)
        for x in self._variables:
            values = [solution[next(entries)] for _ in range(x.size)]
            x.value = x.project(np.reshape(values, x.shape))
        away = cp.norm(self._entries - self._entries.value)
        # A perspective asserts that it is not evaluated at the edge of its domain.
        with np.errstate(all="ignore"), contextlib.suppress(AssertionError):
            if np.isfinite(cost := self._cost.value):
                return float(cost)
        # An optimum on the edge of the cost's domain may be agreed just outside it.
        gap = _solution_of(cp.Problem(cp.Minimize(away), self._cost.domain)).opt_val
        nearby = cp.Problem(cp.Minimize(self._cost), [away <= 2 * gap + 1e-7])
        return float(_solution_of(nearby).opt_val)

    def _choose(self, instance: int) -> None:
        for parameter, value in zip(self._parameters, self._values[instance], strict=True):
            which = f"node {self.label!r}: {parameter.name()}"
            if value is None:
                raise ValueError(f"{which} has no value in instance {instance}")
            try:
                parameter.value = value
            except ValueError as error:
                raise ValueError(f"{which} in instance {instance}: {error}") from error


_ACCURACY = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), 1e-10)
_SOLVED = cp.OPTIMAL, cp.OPTIMAL_INACCURATE
_FAULTS = {
    **dict.fromkeys((cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE), "its model is infeasible"),
    **dict.fromkeys((cp.UNBOUNDED, cp.UNBOUNDED_INACCURATE), "its model is unbounded"),
}


def _solution_of(model: Any, **options: float) -> Any:
    """Unlike `solve`, this does not evaluate the cost, which may be slow or even fail."""
    data, chain, inverses = model.get_problem_data(
        cp.CLARABEL, ignore_dpp=not model.is_dpp(), solver_opts=options
    )
    return chain.invert(chain.solve_via_data(model, data, solver_opts=options), inverses)


def nodes_of(models: Mapping[Any, Any], instances: Iterable[Values]) -> tuple[list[Node], int]:
    """The nodes, and their number of instances."""
    for label, model in models.items():
        _check(label, model)
    parameters = {x.id: x for model in models.values() for x in parameters_of(model)}
    values = [values_in(instance, parameters) for instance in list(instances) or [{}]]
    names = _entry_names(models)
    return [Node(*named, names, values) for named in models.items()], len(values)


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
    if any(isinstance(part, cp.FiniteSet) for part in parts_of(model)):
        raise ValueError(f"node {label!r}: a FiniteSet is an integer choice, so it is not convex")
    if not model.is_dcp():
        raise ValueError(f"node {label!r} is not convex by CVXPY's rules (DCP)")


def _entry_names(models: Mapping[Any, Any]) -> dict[int, list[str]]:
    """Only the same object is shared. Others with one name get their first node's before it."""
    owners: dict[int, tuple[Hashable, Any]] = {}
    for label, model in models.items():
        for x in model.variables():
            owners.setdefault(x.id, (label, x))
    uses = Counter(x.name() for _, x in owners.values())
    taken: set[str] = set()
    names = {}
    for label, x in owners.values():
        entries = [f"[{','.join(map(str, at))}]" if at else "" for at in np.ndindex(*x.shape)]
        wanted = x.name() if uses[x.name()] == 1 else f"{label}.{x.name()}"
        name = unused_name(wanted, taken, entries)
        names[x.id] = [name + entry for entry in entries]
    return names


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
