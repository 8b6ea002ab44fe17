"""The points at which stress is singular or jumps: they need small elements, and a fan in a lower bound."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

import numpy as np

from agsfem.arrays import Floats, Indices, Mask
from agsfem.meshing.mesh import Mesh
from agsfem.meshing.places import followed, is_free_length, joined, periodic_edges, pins, places, soil_present
from agsfem.meshing.plane import angles, chains, norm, turns
from agsfem.model import Model

Cause = Literal["corner", "contact", "structure"]

_BEND = np.radians(9.9)
"""A smaller change of direction is part of a curve."""


def singular_points(model: Model, mesh: Mesh) -> Indices:
    """The numbers of the singular points of a prepared model, in order.

    They are the re-entrant corners of every stage; the ends of loads, bodies, structures and interfaces;
    the corners of bodies; point forces and supports; and where a support ends on a straight boundary.
    An end on a plane of symmetry, or where the section is merely cut off, is not singular.
    """
    return np.array(sorted({point for point, _, _ in singularities(model, mesh)}), dtype=np.intp)


def singularities(model: Model, mesh: Mesh) -> Iterator[tuple[int, Cause, float]]:
    """Each singular point, its cause, and the length of what ends there (infinite if that has none)."""
    periodic = periodic_edges(model, mesh)
    for done in range(len(model.stages) + 1):
        present = soil_present(model, mesh, done)
        rim = np.unique(mesh.sides[mesh.outline(present)])
        for point in rim[_filled(mesh, present)[rim] > np.pi + _BEND].tolist():
            yield point, "corner", np.inf
    supports = model.supports or ()
    cuts = [s for s in supports if s.symmetry or s.artificial or s.fix != "xy"]
    cut_off = joined([periodic, *(mesh.edges_of(support) for support in cuts)])
    for cause, edges, with_corners in _runs(model, mesh):
        for chain in chains(edges):
            steps = np.diff(mesh.points[chain], axis=0)
            length = float(norm(steps).sum())
            bending = turns(steps, np.roll(steps, 1, axis=0))
            closed = chain[0] == chain[-1]
            if with_corners:
                bent = chain[:-1][bending > _BEND]
                yield from ((int(point), cause, length) for point in bent if closed or point != chain[0])
            for point, step in () if closed else ((chain[0], steps[0]), (chain[-1], steps[-1])):
                others = np.diff(mesh.points[cut_off[(cut_off == point).any(axis=1)]], axis=1)[:, 0]
                if not (np.sin(turns(others, step)) > np.sin(_BEND)).any():
                    yield int(point), cause, length
    for _, place in places(model):
        if getattr(place, "point", None) or is_free_length(place):
            yield from ((mesh.point_at(point), "structure", np.inf) for point in pins(place, mesh))
    held: dict[object, list[Indices]] = defaultdict(list)
    for support in supports:
        moved = any(support.name in stage.move for stage in model.stages)
        held[support.fix, support.interface, moved and support.name].append(mesh.edges_of(support))
    flat = _filled(mesh, np.ones(len(mesh.triangles), dtype=bool)) > np.pi - _BEND
    for alike in held.values():
        for chain in chains(joined(alike)):
            length = float(norm(np.diff(mesh.points[chain], axis=0)).sum())
            ends = chain[[0, -1]] if chain[0] != chain[-1] else chain[:0]
            yield from ((int(point), "contact", length) for point in ends[flat[ends]])


def _runs(model: Model, mesh: Mesh) -> Iterator[tuple[Cause, Indices, bool]]:
    """The edges of each thing whose ends are singular, and whether its corners are too."""
    for body in model.bodies:
        yield "contact", mesh.edges_of(body), True
    for line in model.lines:
        if line.sheet or line.rod or line.interface:
            yield "structure", mesh.edges_along(followed(line, mesh)), False
    # A surcharge over uneven ground comes in pieces, whose joints are not singular.
    alike: dict[object, list[Indices]] = defaultdict(list)
    for load in model.loads:
        edges = mesh.edges_of(load)
        if len(edges) and (load.pressure or any(load.traction)):
            step = mesh.points[edges[0, 1]] - mesh.points[edges[0, 0]]
            per_plan = np.hypot(*load.traction) * norm(step) / (abs(step[0]) or norm(step))
            alike[load.multiplied, f"{load.pressure + per_plan:.5g}"].append(edges)
    for pieces in alike.values():
        yield "contact", joined(pieces), False


def _filled(mesh: Mesh, present: Mask) -> Floats:
    """The angle that the present soil fills at each point."""
    triangles = mesh.triangles[present]
    return np.bincount(triangles.ravel(), angles(mesh.points[triangles]).ravel(), len(mesh.points)).astype(
        float
    )
