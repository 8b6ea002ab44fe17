"""The call to Mmg itself. This module is light, as a child process imports it."""

import numpy as np

from agsfem.arrays import Floats, Indices


def fitted(
    points: Floats, triangles: Indices, labels: Indices, kept: int, edges: Indices, metric: Floats
) -> tuple[Floats, Indices, Indices]:
    """New points, triangles and labels. The metric has rows of one size, or of m11, m12 and m22."""
    from mmgpy import MmgMesh2D

    work = MmgMesh2D()
    work.set_mesh_size(vertices=len(points), triangles=len(triangles), edges=len(edges))
    work.set_vertices(points)
    work.set_triangles(triangles.astype(np.int32), labels.astype(np.int32))
    work.set_edges(edges.astype(np.int32), np.ones(len(edges), dtype=np.int32))
    work.set_required_edges(np.arange(len(edges), dtype=np.int32))
    work.set_required_vertices(np.arange(kept, dtype=np.int32))
    work["metric" if metric.shape[1] == 1 else "tensor"] = metric
    work.remesh(verbose=-1, hgrad=-1, hgradreq=-1, nosizreq=1, opnbdy=1, hmin=1e-7, hmax=2.0)
    triangles, labels = (array.astype(np.intp) for array in work.get_triangles_with_refs())
    return work.get_vertices(), triangles, labels
