"""What OpenGeoSys and Kratos share: a graded mesh of six-node triangles, supports, and the end of a curve."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from cases import Case
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Nodes = NDArray[np.intp]

LEAST_COHESION = 0.1
"""kPa, given to the peers' sand to spare them the apex of the yield surface at zero stress."""


@dataclass(frozen=True)
class Grid:
    """`fixed_y` leaves out the nodes of the footing or door, which are `driven` in the direction `sense`."""

    points: Floats
    triangles: Nodes
    fixed_x: Nodes
    fixed_y: Nodes
    driven: Nodes
    sense: float

    @property
    def unknowns(self) -> int:
        return self.points.size - len(self.fixed_x) - len(self.fixed_y) - len(self.driven)


def _widening(length: float, count: int, ratio: float) -> Floats:
    """The far ends of `count` intervals that fill `length`, each `ratio` times the last."""
    ends = np.cumsum(ratio ** np.arange(count))
    return length * ends / ends[-1]


def _triangulate(x: Floats, y: Floats) -> tuple[Floats, Nodes]:
    """Split the cells between corners (rows, columns) along alternate diagonals, and add the mid-sides."""
    number, corners = np.arange(x.size).reshape(x.shape), np.column_stack([x.ravel(), y.ravel()])
    cells = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], axis=-1)
    odd = np.indices(cells.shape[:2]).sum(axis=0) % 2 == 1
    cells[~odd] = np.roll(cells[~odd], 1, axis=1)
    triangles = cells[:, :, [0, 1, 2, 2, 3, 0]].reshape(-1, 3)
    sides = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    edges, edge_of = np.unique(sides, axis=0, return_inverse=True)
    points = np.vstack([corners, corners[edges].mean(axis=1)])
    return points, np.hstack([triangles, x.size + edge_of.reshape(-1, 3)])


def grid_of(case: Case) -> Grid:
    """About `case.unknowns`, with the smallest elements at the edge of the footing or door."""
    if case.problem == "slope":
        edge = -1.0
        share, y = np.meshgrid(np.linspace(0, 1, 22), np.linspace(0, 10, 11))
        x = share * (32 - 2 * y)
    elif case.problem == "footing":
        edge = 1.0
        across = np.r_[-_widening(edge, 8, 1.35)[::-1], 0, _widening(14, 24, 1.19)]
        x, y = np.meshgrid(edge + across, np.r_[-_widening(8, 20, 1.22)[::-1], 0])
    else:
        edge = 0.5
        across = np.r_[-_widening(edge, 8, 1.35)[::-1], 0, _widening(4.5, 21, 1.2)]
        x, y = np.meshgrid(edge + across, np.r_[0, _widening(3.33, 22, 1.17)])
    points, triangles = _triangulate(x, y)
    x, y = points.T
    base = np.isclose(y, y.min())
    sides = np.isclose(x, 0) | np.isclose(x, x.max())
    driven = np.isclose(y, 0) & (x < edge + 1e-9)
    chosen = map(np.flatnonzero, (base | sides, base & ~driven, driven))
    return Grid(points, triangles, *chosen, sense=-1.0 if case.problem == "footing" else 1.0)


class LoadCurve:
    """Ends once the load stays within 1% over the last third of the travel, a looser rule than agsfem's."""

    def __init__(self, report: Callable[..., None]) -> None:
        self._report, self._travels, self._loads = report, [], []

    def levels_off(self, travel: float, load: float) -> bool:
        """Add a converged step."""
        self._travels.append(travel)
        self._loads.append(load)
        recent = np.interp(np.linspace(2 / 3, 1, 21) * travel, self._travels, self._loads)
        steps = sum(earlier >= travel / 2 for earlier in self._travels)
        level = bool(travel > 0 and steps >= 2 and np.ptp(recent) < 0.01 * load)
        self._report(value=load, travel=travel, finished=level)
        return level
