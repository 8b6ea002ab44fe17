"""Fitting the inside of a mesh to a metric, by Mmg.

Mmg runs in a child process, which is kept for the next call. In this one it would take over Ctrl-C for
good, and a failed assertion in it would end the run.
"""

import numpy as np

from agsfem.arrays import Floats, Indices
from agsfem.meshing.mesh import Mesh
from agsfem.meshing.mmg_worker import fitted
from agsfem.worker import Worker, WorkerDied

worker = Worker("mmgpy")


def fit(mesh: Mesh, kept: int, edges: Indices, metric: Floats) -> Mesh | None:
    """A mesh of the unit frame with edges of about unit length in `metric`, or None if Mmg fails.

    `metric` is a size (n,) or a tensor (n, 2, 2) at each point. The first `kept` points stay as they are,
    and so do the `edges` between them.
    """
    from scipy.spatial import KDTree

    rows = metric[:, None] if metric.ndim == 1 else metric.reshape(-1, 4)[:, [0, 1, 3]].copy()
    job = mesh.points, mesh.triangles, mesh.regions + 1, kept, edges, rows
    try:
        points, triangles, regions = worker.call(fitted, *job, seconds=60 + len(mesh.triangles) / 1000)
    except (WorkerDied, RuntimeError):
        return None
    distance, first = KDTree(points).query(mesh.points[:kept])
    order = np.concatenate([first, np.setdiff1d(np.arange(len(points)), first)])
    if distance.max() > 1e-10 or len(order) != len(points):
        return None
    points = np.concatenate([mesh.points[:kept], points[order[kept:]]])
    new = Mesh(points, np.argsort(order)[triangles], regions - 1)
    count = mesh.regions.max() + 1
    before, after = (np.bincount(one.regions, one.areas, count) for one in (mesh, new))
    follows = (np.maximum(new.side_of(edges), new.side_of(edges[:, ::-1])) >= 0).all()
    return new if np.allclose(before, after, atol=0) and follows and new.areas.min() > 0 else None
