"""The process in which Mmg runs. It is started by its path, and imports nothing of agsfem.

It reads pickled jobs from standard input and writes pickled answers to standard output.
"""

import faulthandler
import os
import pickle
import sys
from typing import Any


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever Mmg prints must not mix with the answers.
    from mmgpy import MmgMesh2D

    answers.write(b"!")
    answers.flush()
    while sys.stdin.buffer.peek(1):
        job = pickle.load(sys.stdin.buffer)
        faulthandler.dump_traceback_later(job.pop("seconds"), exit=True)
        pickle.dump(_fitted(MmgMesh2D(), **job), answers)
        answers.flush()
        faulthandler.cancel_dump_traceback_later()


def _fitted(work: Any, points: Any, triangles: Any, regions: Any, edges: Any, kept: int, metric: Any) -> Any:
    work.set_mesh_size(vertices=len(points), triangles=len(triangles), edges=len(edges))
    work.set_vertices(points)
    work.set_triangles(triangles, regions)
    work.set_edges(edges, [1] * len(edges))
    work.set_required_edges(range(len(edges)))
    work.set_required_vertices(range(kept))
    work["metric" if metric.shape[1] == 1 else "tensor"] = metric
    work.remesh(verbose=-1, hgrad=-1, hgradreq=-1, nosizreq=1, opnbdy=1, hmin=1e-7, hmax=2.0)
    return work.get_vertices(), *work.get_triangles_with_refs()


if __name__ == "__main__":
    _serve()
