"""From an LP, MPS or QPS file for each node to quadratics, by HiGHS's reader."""

import os
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import scipy.sparse as sp

from ._highs import load
from ._offsets import Offsets
from ._options import Path, unused_name

# Columns that Pyomo and PuLP add by themselves, and that no two nodes mean to share.
_FILLERS = {"ONE_VAR_CONSTANT", "__dummy"}


@dataclass(frozen=True)
class Model:
    """It minimizes, whatever the file does."""

    path: str
    columns: list[str]
    fields: dict[str, Any]
    constant: float
    maximizes: bool
    notes: list[str]

    def in_order_of(self, first: "Model") -> dict[str, Any]:
        if odd := set(self.columns) ^ set(first.columns):
            raise ValueError(f"{self.path} and {first.path} differ in the column {min(odd)!r}")
        place = {name: column for column, name in enumerate(self.columns)}
        order = [place[name] for name in first.columns]
        P, q, A = (self.fields[key] for key in "PqA")
        return self.fields | {"P": P[order][:, order], "q": q[order], "A": A[:, order]}


def read_models(
    paths: Mapping[Any, Path], instances: Iterable[Mapping[Any, Path]], shared: Iterable[str] | None
) -> tuple[list[dict[str, Any]], list[dict[Any, Any]], Offsets, list[str]]:
    """The nodes and the instances as `from_quadratics` takes them, the offsets and the notes."""
    first = {label: _read(path) for label, path in paths.items()}
    names = _variable_names(first, shared)
    nodes = [{"name": k, "variables": names[k], **model.fields} for k, model in first.items()]
    changes, offsets = [], Offsets([], [])
    notes = [note for model in first.values() for note in model.notes]
    for instance in list(instances) or [{}]:
        if unknown := [label for label in instance if label not in first]:
            raise ValueError(f"an instance has a file for {unknown[0]!r}, which is not a node")
        models = {label: _read(path) for label, path in instance.items()}
        changes.append({label: model.in_order_of(first[label]) for label, model in models.items()})
        offsets.constants.append(sum(model.constant for model in (first | models).values()))
        offsets.maximizes.append(all(model.maximizes for model in (first | models).values()))
        notes += [note for model in models.values() for note in model.notes]
    return nodes, changes, offsets, list(dict.fromkeys(notes))


def _variable_names(
    models: Mapping[Hashable, Model], shared: Iterable[str] | None
) -> dict[Hashable, Sequence[str]]:
    uses = Counter(name for model in models.values() for name in model.columns)
    kept = set(
        uses.keys() - _FILLERS
        if shared is None
        else [shared]
        if isinstance(shared, str)
        else shared
    )
    if shared is not None and (alone := [name for name in kept if uses[name] < 2]):
        raise ValueError(f"`shared` lists {min(alone)!r}, but no two files have that column")
    taken = set(uses)
    return {
        label: [
            x if x in kept or uses[x] == 1 else unused_name(f"{label}.{x}", taken)
            for x in model.columns
        ]
        for label, model in models.items()
    }


def _read(given: Path) -> Model:
    path = os.fspath(given)
    loaded = load(path)
    lp, triangle, notes = loaded.lp, loaded.hessian, loaded.notes
    columns, size = loaded.columns, lp.num_col_
    for name, kind in zip(columns, lp.integrality_, strict=False):
        if kind != highspy.HighsVarType.kContinuous:
            raise ValueError(
                f"{path}: the column {name!r} is an integer or semi-continuous, so it is not convex"
            )
    if "Pyomo" in loaded.head and all(re.fullmatch(r"x\d+", x) for x in set(columns) - _FILLERS):
        notes.append(
            f"{path}: its columns seem to be numbered by Pyomo, so the wrong ones may be shared; "
            "write it with symbolic_solver_labels=True"
        )
    sign = -1 if loaded.maximizes else 1
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    bounded = np.flatnonzero(np.isfinite(lower) | np.isfinite(upper))
    rows = loaded.rows, sp.identity(size, format="csr")[bounded]
    fields = {
        "P": sign * (sp.tril(triangle) + sp.tril(triangle, -1).T).tocsr(),
        "q": sign * np.array(lp.col_cost_),
        "A": sp.vstack(rows, format="csr"),
        "l": np.concatenate([lp.row_lower_, lower[bounded]]),
        "u": np.concatenate([lp.row_upper_, upper[bounded]]),
    }
    return Model(path, columns, fields, sign * lp.offset_, loaded.maximizes, notes)
