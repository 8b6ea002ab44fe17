"""Fitting the inside of a mesh to a metric, by Mmg."""

import numpy as np

from agsfem.arrays import Floats, Indices
from agsfem.meshing.mesh import Mesh


def fit(mesh: Mesh, kept: int, edges: Indices, metric: Floats, gradation: float = -1) -> Mesh | None:
    """A mesh of the unit frame with edges of about unit length in `metric`, or None if Mmg fails.

    `metric` is a size (n,) or a tensor (n, 2, 2) at each point. The first `kept` points stay as they are,
    and so do the `edges` between them.
    """
    from mmgpy import MmgMesh2D
    from scipy.spatial import KDTree

    work = MmgMesh2D()
    work.set_mesh_size(vertices=len(mesh.points), triangles=len(mesh.triangles), edges=len(edges))
    work.set_vertices(mesh.points)
    work.set_triangles(mesh.triangles.astype(np.int32), (mesh.regions + 1).astype(np.int32))
    work.set_edges(edges.astype(np.int32), np.ones(len(edges), dtype=np.int32))
    work.set_required_edges(np.arange(len(edges), dtype=np.int32))
    work.set_required_vertices(np.arange(kept, dtype=np.int32))
    if metric.ndim == 1:
        work["metric"] = metric[:, None].copy()
    else:
        work["tensor"] = np.ascontiguousarray(metric.reshape(-1, 4)[:, [0, 1, 3]])
    try:
        work.remesh(verbose=-1, hgrad=gradation, hgradreq=-1, nosizreq=1, opnbdy=1, hmin=1e-7, hmax=2.0)
    except RuntimeError:
        return None
    points = work.get_vertices()
    triangles, regions = work.get_triangles_with_refs()
    distance, first = KDTree(points).query(mesh.points[:kept])
    order = np.concatenate([first, np.setdiff1d(np.arange(len(points)), first)])
    if distance.max() > 1e-10 or len(order) != len(points):
        return None
    points = np.concatenate([mesh.points[:kept], points[order[kept:]]])
    new = Mesh(points, np.argsort(order)[triangles], regions.astype(np.intp) - 1)
    same_areas = np.allclose(
        np.bincount(new.regions, new.areas), np.bincount(mesh.regions, mesh.areas), atol=0
    )
    follows = (np.maximum(new.side_of(edges), new.side_of(edges[:, ::-1])) >= 0).all()
    return new if same_areas and follows and new.areas.min() > 0 else None
