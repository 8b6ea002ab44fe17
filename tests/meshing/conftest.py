import numpy as np
import pytest

from agsfem.meshing.prepare import prepare
from agsfem.model import Model

SOIL = {
    "unit_weight": 20,
    "cohesion": 10,
    "friction_angle": 20,
    "dilation_angle": 20,
    "young_modulus": 1e5,
    "poisson_ratio": 0.3,
}
SLOPE = [[20, 20], [70, 20], [70, 35], [50, 35], [30, 25], [20, 25]]


@pytest.fixture
def section():
    """A model from polygons or whole regions. Without any, it is a 2:1 slope of 550 m²."""

    def build(*regions, **keys):
        tables = [r if isinstance(r, dict) else {"polygon": r} for r in regions or [SLOPE]]
        return Model(materials={"soil": SOIL}, regions=[{"material": "soil"} | r for r in tables], **keys)

    return build


@pytest.fixture
def meshed(section):
    return lambda *regions, **keys: prepare(section(*regions, **keys))


@pytest.fixture
def length():
    """Of the edges of a mesh."""
    return lambda mesh, edges: np.linalg.norm(np.diff(mesh.points[edges], axis=1), axis=2).sum()


@pytest.fixture
def box():
    return lambda left, bottom, right, top: [[left, bottom], [right, bottom], [right, top], [left, top]]
