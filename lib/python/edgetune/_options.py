"""Checks the options that several jobs have, and gives them the types that the core takes."""

import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]
Path = str | os.PathLike[str]
Progress = Callable[[str, float], bool | None]
"""Gets the stage and how much of it is done, and may return False to stop the call."""

_TAKEN_BY_INPUTS = "problem", "largest_component", "seed", "threads"


def count(name: str, value: int, bits: int = 31) -> int:
    if not hasattr(value, "__index__") or not 0 <= operator.index(value) < 2**bits:
        raise ValueError(f"{name} must be a whole number from 0 to 2**{bits} - 1, not {value!r}")
    return operator.index(value)


def control(seed: int, threads: int, progress: Progress | None) -> dict[str, Any]:
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function of (stage, fraction), not {progress!r}")
    return {
        "seed": count("seed", seed, bits=64),
        "threads": count("threads", threads),
        "progress": progress,
    }


def from_table(arguments: Mapping[str, Any]) -> dict[str, float | str]:
    """Those of a job's arguments that are in the library's table of options, as it takes them."""
    chosen: dict[str, float | str] = {}
    for name, value in arguments.items():
        if name in ("objectives", "groupings", "metrics"):
            name, value = name[:-1], ",".join(words(value)) or None
        kind = _core.option_kinds.get(name)
        if kind is None or value is None or name in _TAKEN_BY_INPUTS:
            continue
        if name == "loss" and isinstance(value, Mapping | str | os.PathLike):
            continue  # It names nodes, so Inputs reads it.
        is_text = kind == "text" or (kind == "either" and isinstance(value, str))
        chosen[name] = str(value) if is_text else float(bool(value) if kind == "switch" else value)
    return chosen


def words(given: Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else [str(word) for word in given]


def floats(values: Any) -> Floats:
    array = np.atleast_1d(np.asarray(values, dtype=float))
    if array.ndim != 1:
        raise ValueError(f"expected a number or a list of numbers, not the shape {array.shape}")
    return array


def unused_name(name: str, taken: set[str], entries: Iterable[str] = ("",)) -> str:
    """`name`, with a number if need be. It adds the names of its entries to `taken`."""
    entries, free, number = list(entries), name, 1
    while any(free + entry in taken for entry in entries):
        number += 1
        free = f"{name} ({number})"
    taken.update(free + entry for entry in entries)
    return free
