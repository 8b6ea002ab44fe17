import numpy as np
import pytest

from agsfem.meshing import lagrange


@pytest.fixture
def soil():
    """A Mohr-Coulomb table, weightless unless told otherwise."""

    def make(cohesion=0, friction=30, dilation=None, **more):
        angles = {"friction_angle": friction, "dilation_angle": friction if dilation is None else dilation}
        return (
            {"unit_weight": 0, "cohesion": cohesion, "young_modulus": 2e4, "poisson_ratio": 0.3}
            | angles
            | more
        )

    return make


@pytest.fixture
def elastic():
    def make(**more):
        return {
            "model": "linear_elastic",
            "unit_weight": 0,
            "young_modulus": 2e4,
            "poisson_ratio": 0.3,
        } | more

    return make


@pytest.fixture
def block():
    """The tables of a model of one rectangle of one material."""

    def make(material, width=1.0, height=1.0, left=0.0, size=0.5, find="deformation", **more):
        corners = [[left, 0], [left + width, 0], [left + width, height], [left, height]]
        tables = {"materials": {"soil": material}, "regions": [{"material": "soil", "polygon": corners}]}
        mesh = {"size": size, "refine": [{"at": [[left, 0]], "size": size}]} | more.pop("mesh", {})
        return tables | {"mesh": mesh, "analysis": {"find": find} | more.pop("analysis", {})} | more

    return make


@pytest.fixture
def positions():
    """The coordinates (triangles, nodes, 2) at which a field of a step has its values."""

    def find(step, name):
        shapes = lagrange.basis(3, lagrange.nodes(step.fields[name].shape[1]))[0]
        return np.moveaxis(shapes @ step.mesh.points[step.mesh.triangles], 2, 0)

    return find
