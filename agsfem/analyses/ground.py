"""Weight, water and earthquake at points of a mesh."""

import numpy as np

from agsfem.arrays import Floats, Indices, Mask
from agsfem.meshing.mesh import Mesh
from agsfem.model import Model


def unit_weights(model: Model, mesh: Mesh) -> Floats:
    """Of each triangle."""
    return np.array([model.materials[region.material].unit_weight for region in model.regions])[mesh.regions]


def seismic_coefficient(model: Model) -> float:
    """Horizontal acceleration over g, positive to the right."""
    if model.seismic is None:
        return 0.0
    return model.seismic.coefficient * (-1 if model.seismic.direction == "left" else 1)


def overburden(mesh: Mesh, weights: Floats, points: Floats) -> Floats:
    """The weight of the column above each point (..., 2), for the unit weight of each triangle."""
    # Going down a vertical, the gradient of the overburden changes at each side across which the weight
    # does. A side that runs leftwards has its triangle below it.
    beyond = np.where(mesh.opposite < 0, 0.0, weights[mesh.opposite // 3])
    jumps = np.repeat(weights, 3) - beyond
    starts, ends = mesh.points[mesh.sides].transpose(1, 0, 2)
    kept = (jumps != 0) & ((mesh.opposite < 0) | (starts[:, 0] > ends[:, 0])) & (starts[:, 0] != ends[:, 0])
    flat = points.reshape(-1, 2)
    order = np.argsort(flat[:, 0])
    x, y = flat[order].T
    total = np.zeros(len(flat))
    for jump, (x0, y0), (x1, y1) in zip(jumps[kept], starts[kept], ends[kept], strict=True):
        under = slice(*np.searchsorted(x, sorted((x0, x1))))
        depth = y0 + (x[under] - x0) * (y1 - y0) / (x1 - x0) - y[under]
        total[order[under]] += np.sign(x0 - x1) * jump * np.maximum(depth, 0)
    return total.reshape(points.shape[:-1])


def water_pressure(model: Model, points: Floats) -> Floats:
    """Hydrostatic pressure below the water table at points (..., 2): that of free water on the ground."""
    water = model.water
    if water is None or water.pore_pressure_ratio is not None:
        return np.zeros(points.shape[:-1])
    x, y = np.array(sorted(water.phreatic_line or [(0.0, water.level)]), dtype=float).T
    return water.unit_weight * np.maximum(np.interp(points[..., 0], x, y) - points[..., 1], 0)


def pore_pressure(
    model: Model, mesh: Mesh, triangles: Indices, points: Floats, present: Mask | None = None
) -> Floats:
    """Pore pressure (k, p), positive in compression, at points (k, p, 2) in or on the `triangles` (k,).

    Only the triangles that are `present` count in the overburden.
    """
    common = model.water.pore_pressure_ratio if model.water else None
    own = [model.materials[region.material].pore_pressure_ratio for region in model.regions]
    ratio = np.array([common if value is None else value for value in own], dtype=float)
    ratio = ratio[mesh.regions[triangles], None]
    pressure = water_pressure(model, points)
    if np.isnan(ratio).all():
        return pressure
    # The overburden jumps below a vertical face, so extrapolate to each point from inside its own triangle.
    inwards = 1e-6 * (mesh.points[mesh.triangles[triangles]].mean(axis=1, keepdims=True) - points)
    weights = unit_weights(model, mesh) * (1 if present is None else present)
    column = 2 * overburden(mesh, weights, points + inwards) - overburden(mesh, weights, points + 2 * inwards)
    column[column < 1e-9 * column.max(initial=0)] = 0
    return np.where(np.isnan(ratio), pressure, ratio * column)
