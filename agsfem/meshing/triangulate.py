"""Constrained Delaunay triangulation, by the CDT library."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pythoncdt as cdt

from agsfem.arrays import Floats, Indices
from agsfem.meshing.mesh import Mesh
from agsfem.meshing.plane import components, cross, norm

Locator = Callable[[Floats], Indices]
"""The region at each point (k, 2), or -1 outside the soil."""


def triangulate(points: Floats, edges: Indices, region_at: Locator) -> Mesh:
    """The triangles in the soil that join distinct `points` of the unit frame and follow `edges`.

    The mesh keeps all the points, used or not.
    """
    # A surrounding box keeps flat triangles from forming along the hull.
    box = np.array([[-4.0, -4.0], [4.0, -4.0], [4.0, 4.0], [-4.0, 4.0]]) * abs(points).max()
    everything = np.concatenate([points, box])
    worker: Any = cdt.Triangulation(
        cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    worker.insert_vertices(everything)
    worker.insert_edges(np.ascontiguousarray(edges, dtype=np.uintc))
    worker.erase_super_triangle()
    triangles = worker.triangles_array()["vertices"].astype(np.intp)
    whole = Mesh(everything, triangles, np.zeros(len(triangles), dtype=np.intp))
    passable = whole.opposite >= 0
    passable[whole.side_of(np.concatenate([edges, edges[:, ::-1]]))] = False
    faces = components(
        len(triangles), np.column_stack([np.flatnonzero(passable), whole.opposite[passable]]) // 3
    )
    perimeters = norm(np.diff(everything[whole.sides], axis=1)).reshape(-1, 3).sum(axis=1)
    by_girth = np.argsort(-whole.areas / perimeters, kind="stable")
    stoutest = by_girth[np.unique(faces[by_girth], return_index=True)[1]]
    regions = region_at(everything[triangles[stoutest]].mean(axis=1))[faces]
    return Mesh(points, triangles[regions >= 0], regions[regions >= 0])


def compact(mesh: Mesh) -> Mesh:
    """Without the points that no triangle uses."""
    used, triangles = np.unique(mesh.triangles, return_inverse=True)
    return Mesh(mesh.points[used], triangles.reshape(-1, 3), mesh.regions, mesh.groups)


def locator(mesh: Mesh) -> Locator:
    """Finds the region of a mesh at a few points."""
    corners = mesh.points[mesh.triangles]
    sides = np.roll(corners, -1, axis=1) - corners

    def region_at(points: Floats) -> Indices:
        found = np.full(len(points), -1, dtype=np.intp)
        for index, point in enumerate(points):
            inside = cross(sides, point - corners).min(axis=1) / mesh.areas
            if inside.max() > -1e-6:
                found[index] = mesh.regions[inside.argmax()]
        return found

    return region_at
