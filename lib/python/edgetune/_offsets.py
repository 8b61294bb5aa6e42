"""What a model has beyond its quadratics: a constant, and whether it maximizes."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Offsets:
    """For each instance, from the least cost of the quadratics to the model's own objective."""

    constants: list[float]
    maximizes: list[bool]

    def __call__(self, instance: int, _: Mapping[str, float], cost: float) -> float:
        return (-1 if self.maximizes[instance] else 1) * (cost + self.constants[instance])

    def loss_in_file(self) -> str | None:
        """A problem file holds neither."""
        odd = [k for k, c in enumerate(self.constants) if c != 0 or self.maximizes[k]]
        if not odd:
            return None
        sign = -1 if self.maximizes[odd[0]] else 1
        constant = sign * self.constants[odd[0]] + 0.0
        return (
            "a problem file keeps no constants and always minimizes, so it has the same solutions "
            f"but another objective: in instance {odd[0]}, yours is {constant:.12g} "
            f"{'minus' if sign < 0 else 'plus'} the file's"
        )
