"""Fitting the inside of a mesh to a metric, by Mmg.

Mmg runs in a child process, which is kept for the next call. In this one it would take over Ctrl-C for
good, and a failed assertion in it would end the run.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from agsfem.arrays import Floats, Indices
from agsfem.meshing.mesh import Mesh


class _Worker:
    def __init__(self) -> None:
        self._forget()
        atexit.register(self._stop)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget)

    def start(self) -> None:
        """Begin to load Mmg, so that it is ready by the time it is needed."""
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._stop()
                self._process = subprocess.Popen(
                    [sys.executable, "-P", Path(__file__).with_name("mmg_worker.py")],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
                    start_new_session=True,
                )

    def ask(self, **job: Any) -> Any:
        """The worker's answer, or None if it failed, crashed or ran out of time."""
        with self._lock:
            self.start()
            try:
                if not (self._greeted or self._process.stdout.read(1)):
                    raise ImportError('mmgpy does not load. See why with: python -c "import mmgpy"')
                self._greeted = True
                pickle.dump(job, self._process.stdin)
                self._process.stdin.flush()
                return pickle.load(self._process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                self._stop()
                return None
            except BaseException:  # An answer that is left unread would be taken for the next one.
                self._stop()
                raise

    def _stop(self) -> None:
        process, self._process, self._greeted = self._process, None, False
        if process is not None:
            with suppress(OSError), process:
                process.kill()

    def _forget(self) -> None:
        self._lock = threading.RLock()
        self._process: Any = None
        self._greeted = False


worker = _Worker()


def fit(mesh: Mesh, kept: int, edges: Indices, metric: Floats) -> Mesh | None:
    """A mesh of the unit frame with edges of about unit length in `metric`, or None if Mmg fails.

    `metric` is a size (n,) or a tensor (n, 2, 2) at each point. The first `kept` points stay as they are,
    and so do the `edges` between them.
    """
    from scipy.spatial import KDTree

    answer = worker.ask(
        points=mesh.points,
        triangles=mesh.triangles,
        regions=mesh.regions + 1,
        edges=edges,
        kept=kept,
        metric=metric[:, None] if metric.ndim == 1 else metric.reshape(-1, 4)[:, [0, 1, 3]].copy(),
        seconds=60 + len(mesh.triangles) / 1000,
    )
    if answer is None:
        return None
    points, triangles, regions = answer
    distance, first = KDTree(points).query(mesh.points[:kept])
    order = np.concatenate([first, np.setdiff1d(np.arange(len(points)), first)])
    if distance.max() > 1e-10 or len(order) != len(points):
        return None
    points = np.concatenate([mesh.points[:kept], points[order[kept:]]])
    new = Mesh(points, np.argsort(order)[triangles], regions.astype(np.intp) - 1)
    count = mesh.regions.max() + 1
    before, after = (np.bincount(one.regions, one.areas, count) for one in (mesh, new))
    follows = (np.maximum(new.side_of(edges), new.side_of(edges[:, ::-1])) >= 0).all()
    return new if np.allclose(before, after, atol=0) and follows and new.areas.min() > 0 else None
