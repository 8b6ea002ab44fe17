"""The named lines of a mesh file."""

from itertools import pairwise
from typing import Any

import numpy as np

from agsfem.arrays import Floats, Indices
from agsfem.errors import InputError, suggest
from agsfem.meshing.formats import groups_of
from agsfem.meshing.mesh import TOLERANCE, Mesh, segments
from agsfem.meshing.places import joined, places
from agsfem.meshing.plane import bends, chains, spelt
from agsfem.model import Model


def edge_groups(model: Model, cells: Any, mesh: Mesh, same: Indices, notes: list[str]) -> dict[str, Floats]:
    """The groups of lines and of nodes among meshio's `cells`, as segments. `same` merges duplicate nodes."""
    wanted = {place.group: name for name, place in places(model) if place.group is not None}
    listed = {
        name: _spanned(mesh, same[np.asarray(nodes, dtype=np.intp)])
        for name, nodes in cells.point_sets.items()
    }
    for name, members in groups_of(cells, 1, set(wanted)).items():
        blocks = zip(cells.cells, members, strict=True)
        listed[name] = same[
            joined([block.data[own, :2].astype(np.intp) for block, own in blocks if len(own)])
        ]
    found = {}
    for name, edges in listed.items():
        astray = edges[np.maximum(mesh.side_of(edges), mesh.side_of(edges[:, ::-1])) < 0]
        if len(astray) and name in wanted:
            raise InputError(
                f"the group '{name}', for {wanted[name]}, leaves the sides of the cells at "
                f"{spelt(mesh.points[astray[0]].mean(axis=0))}. "
                "Embed the line in the surface, and mesh again."
            )
        if len(astray):
            notes.append(f"the group '{name}' is left out: it does not follow the sides of the cells.")
        elif len(edges):
            found[name] = _as_segments(mesh, edges)
    for group in wanted.keys() - found.keys():
        raise InputError(f"it has no group of edges '{group}', for {wanted[group]}. {offer(group, found)}")
    return found


def _spanned(mesh: Mesh, nodes: Indices) -> Indices:
    """The edges of the line that a set of nodes marks; none if it marks an area."""
    rim = mesh.sides[mesh.outline()]
    nodes = nodes[np.isin(nodes, mesh.triangles)]
    if np.isin(nodes, rim).all():
        along = rim[np.isin(rim, nodes).all(axis=1)]
        if np.isin(nodes, along).all():
            return along
    if np.isin(mesh.triangles, nodes).all(axis=1).any():
        return rim[:0]
    return mesh.sides[np.isin(mesh.sides, nodes).all(axis=1)]


def _as_segments(mesh: Mesh, edges: Indices) -> Floats:
    """The fewest segments along the edges, in the order and direction in which the file lists them."""
    rank: dict[tuple[int, int], int] = {}
    for number, (a, b) in enumerate(edges.tolist()):
        rank.setdefault((a, b), number)
    paths = []
    for chain in chains(edges):
        ahead, back = (
            min(rank.get(edge, len(edges)) for edge in pairwise(path.tolist()))
            for path in (chain, chain[::-1])
        )
        paths.append((min(ahead, back), mesh.points[chain if ahead < back else chain[::-1]]))
    tolerance = TOLERANCE * np.ptp(mesh.points[mesh.triangles], axis=(0, 1)).max()
    return np.concatenate(
        [segments(path[bends(path, tolerance)]) for _, path in sorted(paths, key=lambda p: p[0])]
    )


def offer(name: str, groups: dict[str, Any]) -> str:
    """What to say of a group that the file does not have."""
    known = f"It has: {', '.join(list(groups)[:40])}." if groups else "It has none; give a line instead."
    nearest = suggest(name, groups)
    return f"{nearest} {known}" if nearest.startswith("Did") else known
