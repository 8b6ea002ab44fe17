"""Fans at singular points, and cuts along lines, made by splitting the edges of a mesh."""

import math
from collections import defaultdict

import numpy as np

from agsfem.analyses.bounds.section import periodic_edges
from agsfem.arrays import Floats, Indices
from agsfem.meshing.mesh import TOLERANCE, Mesh
from agsfem.meshing.plane import cross
from agsfem.model import Model

Splits = dict[tuple[int, int], list[float]]
"""How far along each edge, from its first point to its second, the new points lie."""


def with_fans(model: Model, mesh: Mesh, points: Indices, angles: Floats) -> Mesh:
    """A mesh in which no triangle is much wider, at any of the `points`, than that point's angle.

    Stress has one value in each triangle at such a point, so a lower bound can only turn there in steps.
    """
    widest = np.full(len(mesh.points), np.inf)
    widest[points] = angles
    for _ in range(3):  # A triangle's new points can undo a neighbouring fan.
        splits: Splits = {}
        apexes: dict[int, int] = {}
        for triangle, corner in np.argwhere(widest[mesh.triangles] < np.inf).tolist():
            apex, first, second = np.roll(mesh.triangles[triangle], -corner).tolist()
            a, b = mesh.points[[first, second]] - mesh.points[apex]
            angle = math.atan2(float(cross(a, b)), float(a @ b))
            count = math.ceil(angle / widest[apex] - 0.3)
            if count > 1 and (second, first) not in splits and triangle not in apexes:
                sines = np.sin(angle * np.arange(1, count) / count)
                near, far = np.hypot(*a) * sines, np.hypot(*b) * sines[::-1]
                splits[first, second], apexes[triangle] = (near / (near + far)).tolist(), apex
        if not splits:
            break
        mesh = _split(model, mesh, splits)
        widest = np.append(widest, np.full(len(mesh.points) - len(widest), np.inf))
    return mesh


def cut(model: Model, mesh: Mesh, axis: int, at: float) -> Mesh:
    """A mesh that follows the line on which a coordinate has this value."""
    distance = mesh.points[mesh.sides, axis] - at
    tolerance = 10 * TOLERANCE * mesh.extent
    flip = distance[:, 0] > distance[:, 1]
    edges, distance = (np.where(flip[:, None], pairs[:, ::-1], pairs) for pairs in (mesh.sides, distance))
    crossed = (distance[:, 0] < -tolerance) & (distance[:, 1] > tolerance)
    shares = -distance[crossed, 0] / np.diff(distance[crossed])[:, 0]
    splits = {(a, b): [share] for (a, b), share in zip(edges[crossed].tolist(), shares.tolist(), strict=True)}
    return _split(model, mesh, splits)


def _split(model: Model, mesh: Mesh, splits: Splits) -> Mesh:
    """Join each new point to the corners opposite its edge, one edge after another."""
    for own, image in zip(*(edges.tolist() for edges in periodic_edges(model, mesh)), strict=True):
        asked = [
            splits.pop((a, b), []) or [1 - s for s in splits.pop((b, a), [])[::-1]] for a, b in (own, image)
        ]
        if shares := max(asked, key=len):
            splits[own[0], own[1]] = splits[image[0], image[1]] = shares
    points, triangles, regions = mesh.points.tolist(), mesh.triangles.tolist(), mesh.regions.tolist()
    around: dict[int, set[int]] = defaultdict(set)
    for triangle in np.flatnonzero(np.isin(mesh.triangles, list(splits)).any(axis=1)).tolist():
        for point in triangles[triangle]:
            around[point].add(triangle)
    for (first, second), shares in splits.items():
        start, end = mesh.points[[first, second]]
        for share in shares:
            new = len(points)
            points.append((start + share * (end - start)).tolist())
            for triangle in sorted(around[first] & around[second]):
                corners = triangles[triangle]
                triangles[triangle] = [new if point == second else point for point in corners]
                triangles.append([new if point == first else point for point in corners])
                regions.append(regions[triangle])
                around[second].remove(triangle)
                around[new].add(triangle)
                for point in triangles[-1]:
                    around[point].add(len(triangles) - 1)
            first = new
    return Mesh(np.array(points), np.array(triangles), np.array(regions), mesh.groups)
