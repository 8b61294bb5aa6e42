"""One node's side of the iteration, for your own solver and your own transport."""

import json
import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._networks import names_in
from ._options import Floats, Path, count, floats
from ._weights import Weighting

Messages = list[tuple[Any, bytes]]
"""Each is to be delivered to its peer's `receive`."""


class Agent:
    """Opens no socket and starts no thread: you carry its messages, which are bytes.

        while not agent.done:
            post(agent.send(my_solver(agent.penalty, agent.linear)))
            while not agent.ready:
                post(agent.receive(inbox.get()))
            agent.advance()

    `weights` is a design, or a design file's path. `dimension` is for a design that names no
    variables. The agent is `done` once all residuals were below `abs_tol` in one iteration. That
    rests on `diameter`, so pass a larger one than the design's own if links may fail.
    With `adapt` its penalties tune themselves, in the shape of `metric`.
    A call that raises ValueError has changed nothing.
    """

    _revision: int

    def __init__(
        self,
        weights: Weighting | Path,
        node: Hashable,
        dimension: int = 1,
        adapt: bool = False,
        metric: str | None = None,
        diameter: int | None = None,
        abs_tol: float = 0,
    ) -> None:
        options = _options(dimension, metric, diameter, abs_tol) | {"adapt": bool(adapt)}
        if isinstance(weights, str | os.PathLike):
            core = _core.read_agent(os.fsencode(weights), _text_of(node), **options)
            numbers = (
                map(int, filter(str.isdecimal, core.peers())) if hasattr(node, "__index__") else ()
            )
            self._adopt(core, {_text_of(label): label for label in (node, *numbers)})
            return
        if not isinstance(weights, Weighting):
            raise ValueError(f"weights must be a design or a design file's path, not {weights!r}")
        handle = weights.network._handle
        labels = dict(zip(names_in(handle), weights.nodes, strict=True))
        core = _core.make_agent(handle, weights, _name_of(node, labels), **options)
        self._adopt(core, {name: labels[name] for name in (core.node(), *core.peers())})

    @classmethod
    def from_peers(
        cls,
        node: Hashable,
        peers: Iterable[Hashable],
        dimension: int = 1,
        rho: float = 1,
        theta: float = 0.85,
        metric: str | None = None,
        diameter: int | None = None,
        abs_tol: float = 0,
    ) -> "Agent":
        """Needs no design: it has a pair for each peer, whose penalties tune themselves.

        Each peer must name this node too.
        """
        if isinstance(peers, str):
            raise ValueError(f"peers must be a list of nodes, not the text {peers!r}")
        peers = list(peers)
        options = _options(dimension, metric, diameter, abs_tol)
        core = _core.agent_from_peers(
            _text_of(node),
            list(map(_text_of, peers)),
            rho=float(rho),
            theta=float(theta),
            **options,
        )
        return cls.__new__(cls)._adopt(core, {_text_of(label): label for label in (node, *peers)})

    @classmethod
    def load(cls, data: bytes) -> "Agent":
        """From what `save` or `edgetune split` wrote."""
        core = _core.load_agent(_bytes(data))
        return cls.__new__(cls)._adopt(core, _labels_from(core.labels()))

    def save(self) -> bytes:
        """Its whole state. Labels other than text, whole numbers and tuples become their text."""
        self._core.set_labels(_labels_text(self._labels))
        return self._core.save()

    def __reduce__(self) -> tuple[Any, ...]:
        return Agent.load, (self.save(),), {"_labels": self._labels.copy()}

    def __repr__(self) -> str:
        return f"Agent({self.node!r}, {len(self.peers)} peers, iteration {self.iteration})"

    @property
    def node(self) -> Any:
        return self._label_of(self._core.node())

    @property
    def peers(self) -> list[Any]:
        """The nodes that it exchanges messages with."""
        return [self._label_of(name) for name in self._core.peers()]

    @property
    def dimension(self) -> int:
        return self._core.dimension()

    @property
    def variables(self) -> list[str]:
        """Its shared variables, in the order of x. Empty where the design names none."""
        return self._core.variables()

    @property
    def penalty(self) -> Floats:
        """The local step is argmin f(x) + x' penalty x / 2 + linear' x.

        It is a vector for a diagonal, else a matrix, and the same object while its value holds.
        """
        if self._revision != self._core.penalty_revision():
            self._revision = self._core.penalty_revision()
            shape = (self.dimension,) * (2 if self._core.has_matrix() else 1)
            self._penalty = self._core.penalty().reshape(shape)
            self._penalty.flags.writeable = False
        return self._penalty

    @property
    def linear(self) -> Floats:
        return self._core.linear()

    def send(self, x: ArrayLike) -> Messages:
        """Takes the result of the local step. A second call in one iteration sends it again."""
        return self._addressed(self._core.send(floats(x)))

    def receive(self, data: bytes) -> Messages:
        """A centre's replies come out of the call that completes its group."""
        return self._addressed(self._core.receive(_bytes(data)))

    @property
    def ready(self) -> bool:
        """Everything for this iteration has come."""
        return self._core.ready()

    def answer(self) -> Messages:
        """A centre stops waiting for its members, and replies."""
        return self._addressed(self._core.answer())

    def advance(self) -> None:
        """Ends the iteration. What has not come is lost."""
        self._core.advance()

    @property
    def residual(self) -> float:
        """The largest mismatch or step of its own variables, in your units."""
        return self._core.residual()

    @property
    def done(self) -> bool:
        """True once it knows that every residual was below `abs_tol` in one iteration."""
        return self._core.done()

    @property
    def iteration(self) -> int:
        """It counts from 0, runs on across solves, and jumps when the agent catches up."""
        return self._core.iteration()

    @property
    def solve(self) -> int:
        """The number of restarts, its own or those that it has caught up with."""
        return self._core.solve()

    def connect(self, peer: Hashable) -> Messages:
        """A link has come. Both ends must say so."""
        name = _name_of(peer, self._labels)
        messages = self._core.connect(name)
        self._labels.setdefault(name, peer)
        return self._addressed(messages)

    def disconnect(self, peer: Hashable) -> Messages:
        """A link has gone for good. Both ends must say so."""
        return self._addressed(self._core.disconnect(_name_of(peer, self._labels)))

    def restart(self, shift: Mapping[Any, Any] | None = None) -> None:
        """Begins the next solve from the present state.

        Each variable in `shift` starts from the last value of the other. Those without names go by
        their index.
        """
        if not isinstance(shift, Mapping | None):
            raise ValueError(f"shift must be a dict of variables, not {shift!r}")
        self._core.restart({str(to): str(source) for to, source in (shift or {}).items()})

    def _adopt(self, core: _core.Agent, labels: dict[str, Hashable]) -> "Agent":
        self._core, self._labels = core, labels
        self._revision = -1
        return self

    def _label_of(self, name: str) -> Hashable:
        return self._labels.get(name, name)

    def _addressed(self, messages: list[tuple[str, bytes]]) -> Messages:
        return [(self._label_of(name), data) for name, data in messages]


def _options(
    dimension: int, metric: str | None, diameter: int | None, abs_tol: float
) -> dict[str, Any]:
    return {
        "dimension": count("dimension", dimension),
        "metric": None if metric is None else str(metric),
        "diameter": None if diameter is None else count("diameter", diameter),
        "abs_tol": float(abs_tol),
    }


def _bytes(data: bytes) -> bytes:
    return data if isinstance(data, bytes) else memoryview(data).tobytes()


def _plain(label: Any) -> Any:
    """Without NumPy's numbers, which equal Python's but are spelled otherwise."""
    if isinstance(label, tuple):
        return tuple(map(_plain, label))
    return label.item() if isinstance(label, np.generic) else label


def _text_of(label: Hashable) -> str:
    return str(_plain(label))


def _name_of(node: Hashable, labels: dict[str, Hashable]) -> str:
    return next((name for name, label in labels.items() if label == node), _text_of(node))


def _labels_text(labels: dict[str, Hashable]) -> str:
    others = {name: _plain(label) for name, label in labels.items() if label != name}
    return json.dumps(others, default=str, sort_keys=True) if others else ""


def _labels_from(text: str) -> dict[str, Hashable]:
    def hashable(label: Any) -> Any:
        return tuple(map(hashable, label)) if isinstance(label, list) else label

    try:
        return {name: hashable(label) for name, label in json.loads(text or "{}").items()}
    except (AttributeError, RecursionError, ValueError) as error:
        raise ValueError("the saved state is damaged: its labels cannot be read") from error
