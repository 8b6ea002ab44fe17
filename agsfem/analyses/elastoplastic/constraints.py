"""Linear ties between degrees of freedom, solved into a map from the independent ones to all."""

import numpy as np
from scipy.sparse import csr_array

from agsfem.arrays import Indices, Mask

Tie = dict[int, float]
"""Coefficients, by degree of freedom, of displacement increments whose sum is zero."""

_NEGLIGIBLE = 1e-7


def eliminate(ties: list[Tie], used: Mask, rigid: Mask) -> tuple[csr_array, Indices]:
    """The matrix that gives every degree of freedom from the independent ones, and which those are.

    Earlier ties win over later ones that contradict them. A `rigid` degree of freedom never depends on
    another. Those that are not `used` stay zero.
    """
    solved: dict[int, Tie] = {}
    users: dict[int, set[int]] = {}
    for tie in ties:
        tie = _substitute(tie, solved)
        candidates = [dof for dof in tie if not rigid[dof]]
        if not candidates:
            continue
        slave = max(candidates, key=lambda dof: abs(tie[dof]))
        pivot = tie.pop(slave)
        solved[slave] = {dof: -weight / pivot for dof, weight in tie.items()}
        for user in [slave, *users.pop(slave, ())]:
            solved[user] = _substitute(solved[user], solved)
            for master in solved[user]:
                users.setdefault(master, set()).add(user)
    independent = used.copy()
    independent[list(users)] = True
    independent[list(solved)] = False
    masters = np.flatnonzero(independent)
    entries = np.array([(s, m, w) for s, tie in solved.items() for m, w in tie.items()]).reshape(-1, 3)
    rows = np.concatenate([masters, entries[:, 0].astype(np.intp)])
    columns = np.searchsorted(masters, np.concatenate([masters, entries[:, 1].astype(np.intp)]))
    weights = np.concatenate([np.ones(len(masters)), entries[:, 2]])
    return csr_array((weights, (rows, columns)), shape=(len(used), len(masters))), masters


def _substitute(tie: Tie, solved: dict[int, Tie]) -> Tie:
    result: Tie = {}
    for dof, weight in tie.items():
        for master, share in solved.get(dof, {dof: 1.0}).items():
            result[master] = result.get(master, 0.0) + weight * share
    return {dof: weight for dof, weight in result.items() if abs(weight) > _NEGLIGIBLE}


def tie_nodes(first: int, second: int, x: float, y: float) -> Tie:
    """Two nodes move alike in the direction (x, y)."""
    return {} if first == second else {2 * first: x, 2 * first + 1: y, 2 * second: -x, 2 * second + 1: -y}


def glue(pairs: Indices) -> list[Tie]:
    """Pairs of nodes (n, 2) move alike."""
    return [tie_nodes(a, b, x, 1 - x) for a, b in pairs.tolist() for x in (1.0, 0.0)]
