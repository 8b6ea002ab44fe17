"""scikit-fem's Lagrange bases on the reference triangle, by their number of nodes."""

from functools import cache
from typing import Any

import numpy as np

from agsfem.arrays import Floats, Indices


@cache
def _element(count: int) -> Any:
    import skfem

    return getattr(skfem, f"ElementTriP{ {1: 0, 3: 1, 6: 2, 15: 4}[count] }")()


def nodes(count: int) -> Floats:
    """Reference coordinates (count, 2). The corners (0, 0), (1, 0) and (0, 1) come first."""
    return np.asarray(_element(count).doflocs, dtype=float)


def basis(count: int, at: Floats) -> tuple[Floats, Floats]:
    """Values (p, count) and reference gradients (p, count, 2) at reference points (p, 2)."""
    pairs = [_element(count).lbasis(at.T, node) for node in range(count)]
    return np.array([value for value, _ in pairs]).T, np.array([slope for _, slope in pairs]).transpose(
        2, 0, 1
    )


@cache
def side_nodes(count: int) -> Indices:
    """(3, order + 1) the nodes on each side, in order from its first corner to its last."""
    reference = nodes(count)
    along = np.linspace(0, 1, {3: 2, 6: 3, 15: 5}[count])[:, None]
    wanted = np.array([reference[k] + along * (reference[(k + 1) % 3] - reference[k]) for k in range(3)])
    return np.linalg.norm(wanted[:, :, None] - reference, axis=3).argmin(axis=2)
