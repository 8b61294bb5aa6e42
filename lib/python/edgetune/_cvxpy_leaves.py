"""The variables and parameters of a user's CVXPY model, and a copy that leaves them alone."""

import contextlib
import copy
from collections.abc import Iterator, Mapping
from typing import Any

import cvxpy as cp
from cvxpy.utilities.canonical import Canonical

Values = Mapping[Any, Any]


def parts_of(model: Any) -> Iterator[Any]:
    """Each part comes after its own parts.

    Unlike CVXPY's lists, this reaches an atom's settings, such as a perspective's cost.
    """
    waiting, seen = [(x, False) for x in (model.objective, *model.constraints)], set()
    while waiting:
        part, is_opened = waiting.pop()
        if is_opened:
            yield part
        elif isinstance(part, list):
            waiting += [(x, False) for x in part]
        elif isinstance(part, Canonical | cp.suppfunc) and id(part) not in seen:
            seen.add(id(part))
            waiting += [(part, True), *((x, False) for x in vars(part).values())]


def parameters_of(model: Any) -> list[Any]:
    return [part for part in parts_of(model) if isinstance(part, cp.Parameter)]


def values_in(instance: Values, parameters: Mapping[int, Any]) -> dict[int, Any]:
    """Of all the parameters, by their ids."""
    derived = [x for x in parameters.values() if isinstance(x, cp.CallbackParam)]
    for key in instance:
        # A callback may read a parameter that no model has.
        if not isinstance(key, cp.Parameter) or not (key.id in parameters or derived):
            raise ValueError(f"an instance sets {key!r}, which is not a parameter of any model")
    with contextlib.ExitStack() as restoring:
        for parameter, value in instance.items() if derived else ():
            if isinstance(parameter, cp.CallbackParam):
                continue
            restoring.callback(setattr, parameter, "value", parameter.value)
            try:
                parameter.value = value
            except ValueError as error:
                raise ValueError(f"an instance sets {parameter.name()}: {error}") from error
        given = {parameter.id: value for parameter, value in instance.items()}
        return {
            k: copy.copy(given[k] if k in given else _value_of(x)) for k, x in parameters.items()
        }


def _value_of(parameter: Any) -> Any:
    try:
        return parameter.value
    except TypeError:  # Its callback has read a parameter that has none.
        return None


def copy_of(model: Any) -> tuple[Any, list[Any], list[Any]]:
    """The model, its variables and its parameters.

    The leaves keep their ids, by which whatever a solve has cached in the model refers to them.
    """
    fresh: dict[int, Any] = {}

    def attributes_of(leaf: Any) -> dict[str, Any]:
        return copy.deepcopy({k: v for k, v in leaf.attributes.items() if v is not None}, fresh)

    parts = list(parts_of(model))
    parameters = [x for x in parts if isinstance(x, cp.Parameter)]
    for x in parameters:
        fresh[id(x)] = cp.Parameter(x.shape, x.name(), id=x.id, **attributes_of(x))
    for x in (part for part in parts if isinstance(part, cp.Variable)):
        fresh[id(x)] = cp.Variable(x.shape, x.name(), var_id=x.id, **attributes_of(x))
    # From the leaves up, since a long horizon would pass Python's limit on recursion.
    for part in parts:
        copy.deepcopy(part, fresh)
    copied = cp.Problem(*copy.deepcopy((model.objective, model.constraints), fresh))
    return copied, [fresh[id(x)] for x in model.variables()], [fresh[id(x)] for x in parameters]
