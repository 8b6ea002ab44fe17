"""The contract of anything that resists displacement."""

from typing import Any, Protocol, runtime_checkable

from agsfem.arrays import Floats, Indices


class Part(Protocol):
    """n like elements with k degrees of freedom each.

    `state` is the last accepted state and `trial` the one that `respond` last reached from it. Neither
    is ever changed in place, so that the driver accepts, saves and restores them by assignment.
    """

    dofs: Indices
    """(n, k). Node i has the degrees of freedom 2i (x) and 2i + 1 (y). `respond` may replace the array."""
    state: Any
    trial: Any

    @property
    def symmetric(self) -> bool:
        """Whether its stiffness is always symmetric and never negative."""

    def weaken(self, factor: float) -> None:
        """From now on, divide the original strength by `factor`."""

    def respond(self, increment: Floats) -> Floats:
        """Internal forces (n, k) after an increment of the whole displacement vector from `state`."""

    def stiffness(self, damping: float) -> Floats:
        """(n, k, k): (1 − damping) × the tangent at `trial` + damping × the elastic stiffness."""


@runtime_checkable
class Mobilising(Protocol):
    """A part that goes on changing long after the soil has yielded, and moves the collapse load late."""

    def mobilised(self) -> float:
        """How much of its force, or of its limited dilation, has been used in the accepted state."""
