"""From an LP, MPS or QPS file for each node to quadratics, by HiGHS's reader."""

import gzip
import os
import re
import shutil
import tempfile
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import scipy.sparse as sp

from ._options import Path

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

    def in_order_of(self, first: "Model") -> dict[str, Any]:
        if odd := set(self.columns) ^ set(first.columns):
            raise ValueError(f"{self.path} and {first.path} differ in the column {min(odd)!r}")
        place = {name: column for column, name in enumerate(self.columns)}
        order = [place[name] for name in first.columns]
        P, q, A = (self.fields[key] for key in "PqA")
        return self.fields | {"P": P[order][:, order], "q": q[order], "A": A[:, order]}


@dataclass(frozen=True)
class Objective:
    """From the least cost of the quadratics to the files' own objective."""

    constants: list[float]
    maximizes: bool

    def __call__(self, instance: int, _: Mapping[str, float], cost: float) -> float:
        return (-1 if self.maximizes else 1) * (cost + self.constants[instance])


def read_models(
    paths: Mapping[Any, Path], instances: Iterable[Mapping[Any, Path]], shared: Iterable[str] | None
) -> tuple[list[dict[str, Any]], list[dict[Any, Any]], Objective]:
    """The nodes and the instances, as `from_quadratics` takes them."""
    first = {label: _read(path) for label, path in paths.items()}
    names = _variable_names(first, shared)
    nodes = [{"name": k, "variables": names[k], **model.fields} for k, model in first.items()]
    changes, constants = [], []
    for instance in list(instances) or [{}]:
        if unknown := [label for label in instance if label not in first]:
            raise ValueError(f"an instance has a file for {unknown[0]!r}, which is not a node")
        models = {label: _read(path) for label, path in instance.items()}
        changes.append({label: model.in_order_of(first[label]) for label, model in models.items()})
        constants.append(sum(model.constant for model in (first | models).values()))
    return nodes, changes, Objective(constants, all(model.maximizes for model in first.values()))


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
    return {
        label: [x if x in kept or uses[x] == 1 else f"{label}.{x}" for x in model.columns]
        for label, model in models.items()
    }


def _load(path: str) -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    if not os.path.isfile(path):
        raise ValueError(f"cannot open {path}: there is no such file")
    stem, extension = os.path.splitext(path.lower().removesuffix(".gz"))
    if extension not in (".lp", ".mps", ".qps"):
        raise ValueError(f"{path}: its name must end in .lp, .mps or .qps")
    # HiGHS goes by the name, and knows neither .qps nor capitals.
    suffix = extension.replace("q", "m") + path.lower().removeprefix(stem + extension)
    with tempfile.TemporaryDirectory() as folder:
        status = highs.readModel(shutil.copyfile(path, os.path.join(folder, "model" + suffix)))
    if status == highspy.HighsStatus.kError or highs.getNumCol() == 0:
        raise ValueError(f"{path}: HiGHS cannot read it as a model with linear constraints")
    highs.ensureColwise()
    return highs.getModel()


def _head_of(path: str) -> str:
    with gzip.open(path) if path.lower().endswith(".gz") else open(path, "rb") as file:
        return file.read(200).decode(errors="replace")


def _read(given: Path) -> Model:
    path = os.fspath(given)
    model = _load(path)
    lp, hessian = model.lp_, model.hessian_
    columns, size = list(lp.col_names_), lp.num_col_
    for name, kind in zip(columns, lp.integrality_, strict=False):
        if kind != highspy.HighsVarType.kContinuous:
            raise ValueError(
                f"{path}: the column {name!r} is an integer or semi-continuous, so it is not convex"
            )
    head = _head_of(path)
    if "Pyomo" in head and all(re.fullmatch(r"x\d+", x) for x in set(columns) - _FILLERS):
        warnings.warn(
            f"{path}: its columns seem to be numbered by Pyomo, so the wrong ones may be shared; "
            "write it with symbolic_solver_labels=True",
            stacklevel=2,
        )
    # PuLP's MPS has the sense only in a comment, which HiGHS passes over.
    maximizes = lp.sense_ == highspy.ObjSense.kMaximize or head.startswith("*SENSE:Maximize")
    sign = -1 if maximizes else 1
    triangle = _matrix(hessian, size, size) if hessian.dim_ else sp.csr_matrix((size, size))
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    bounded = np.flatnonzero(np.isfinite(lower) | np.isfinite(upper))
    rows = _matrix(lp.a_matrix_, lp.num_row_, size), sp.identity(size, format="csr")[bounded]
    fields = {
        "P": sign * (sp.tril(triangle) + sp.tril(triangle, -1).T).tocsr(),
        "q": sign * np.array(lp.col_cost_),
        "A": sp.vstack(rows, format="csr"),
        "l": np.concatenate([lp.row_lower_, lower[bounded]]),
        "u": np.concatenate([lp.row_upper_, upper[bounded]]),
    }
    return Model(path, columns, fields, sign * lp.offset_, maximizes)


def _matrix(columns: Any, height: int, width: int) -> Any:
    entries = np.array(columns.value_, dtype=float), columns.index_, columns.start_
    return sp.csc_matrix(entries, shape=(height, width))
