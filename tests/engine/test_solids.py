"""Patch tests, thick cylinders, element tests and initial stresses, against exact solutions."""

import numpy as np
import pytest
from scipy.optimize import brentq

import agsfem

ELEMENTS = pytest.mark.parametrize("element", ["T6", "T15"])
ROLLERS = [{"line": [[0, 0], [1, 0]], "fix": "y"}, {"line": [[0, 0], [0, 1]], "fix": "x"}]


@ELEMENTS
@pytest.mark.parametrize("geometry", ["plane_strain", "axisymmetric"])
def test_patch(block, elastic, element, geometry):
    loads = [{"line": [[0, 1], [1, 1]], "pressure": 30}, {"line": [[1, 0], [1, 1]], "traction": [-10, 0]}]
    mesh = {"element": element, "refine": [{"at": [[0.3, 0.6]], "size": 0.1}]}
    step = agsfem.run(block(elastic(), supports=ROLLERS, loads=loads, geometry=geometry, mesh=mesh)).steps[-1]
    hoop = -10 if geometry == "axisymmetric" else -0.3 * 40
    assert abs(step.fields["stress"] - [-10, -30, hoop, 0]).max() < 1e-7


def cylinder(block, material, element, pressure, find="deformation"):
    ends = [{"line": [[1, y], [2, y]], "fix": "y"} for y in (0, 0.2)]
    load = {"name": "p", "line": [[1, 0], [1, 0.2]], "pressure": pressure, "multiplied": True}
    stages = [{"add": ["p"], "steps": 4}] * (find == "deformation")
    more = {"supports": ends, "loads": [load], "stages": stages, "mesh": {"element": element}}
    return agsfem.run(block(material, 1, 0.2, 1, 0.06, find, geometry="axisymmetric", **more))


@ELEMENTS
def test_elastic_thick_cylinder(block, elastic, positions, element):
    step = cylinder(block, elastic(), element, 30).steps[-1]
    r = positions(step, "displacement")[0]
    assert step.fields["displacement"][..., 0] == pytest.approx(1.3 / 2e4 * 10 * (0.4 * r + 4 / r), rel=1e-4)
    r = positions(step, "stress")[0]
    assert step.fields["stress"][..., 2] == pytest.approx(10 * (1 + 4 / r**2), rel=5e-3)


@ELEMENTS
def test_plastic_thick_cylinder(block, soil, positions, element):
    """Tresca: p = c (2 ln ρ + 1 − ρ²/4) with the plastic front at ρ, and 2 c ln 2 at collapse."""
    clay = soil(10, 0, poisson_ratio=0.45)
    front = brentq(lambda rho: 10 * (2 * np.log(rho) + 1 - rho**2 / 4) - 12, 1, 2)
    step = cylinder(block, clay, element, 12).steps[-1]
    r = positions(step, "stress")[0]
    radial = np.where(r < front, -12 + 20 * np.log(r), 10 * front**2 / 4 * (1 - 4 / r**2))
    assert step.fields["stress"][..., 0] == pytest.approx(radial, abs=0.2)
    assert cylinder(block, clay, element, 1, "collapse_load").value == pytest.approx(20 * np.log(2), rel=2e-3)


@pytest.mark.parametrize("geometry", ["plane_strain", "axisymmetric"])
@pytest.mark.parametrize("way", [-1, 1])
def test_triaxial_and_biaxial_strength(block, soil, geometry, way):
    """φ = 30 and c = 5 under 100 kPa: compression fails at 300 + 10√3, extension at (100 − 10√3) / 3."""
    platen = {"line": [[0, 1], [1, 1]], "contact": "smooth", "drive": [0, way]}
    more = {"supports": ROLLERS, "bodies": [platen], "loads": [{"line": [[1, 0], [1, 1]], "pressure": 100}]}
    result = agsfem.run(block(soil(5, 30, 10), find="collapse_load", geometry=geometry, **more))
    expected = 300 + 10 * 3**0.5 if way < 0 else -(100 - 10 * 3**0.5) / 3
    assert result.value == pytest.approx(expected * (np.pi if geometry == "axisymmetric" else 1), rel=4e-3)


@pytest.mark.parametrize(("k0", "ratio"), [(None, 0.3 / 0.7), (0.8, 0.8)])
@pytest.mark.parametrize("level", [1.0, 3.0])
def test_initial_effective_stress_under_water(block, soil, positions, k0, ratio, level):
    water = {"level": level, "unit_weight": 10}
    step = agsfem.run(block(soil(unit_weight=20, k0=k0), 1, 2, water=water)).steps[-1]
    y = positions(step, "stress")[1]
    vertical = 20 * (2 - y) + 10 * max(level - 2, 0) - 10 * np.maximum(level - y, 0)
    assert step.fields["stress"][..., 1] == pytest.approx(-vertical, abs=1e-6)
    assert step.fields["stress"][..., 0] == pytest.approx(-ratio * vertical, abs=1e-6)


def test_stiffness_grows_with_depth(block, elastic):
    ground = elastic(poisson_ratio=0, young_modulus=1000, young_modulus_gradient=500)
    more = {"loads": [{"name": "q", "x_range": [0, 1], "pressure": 10}], "stages": [{"add": ["q"]}]}
    assert agsfem.run(block(ground, 1, 4, **more)).value == pytest.approx(10 / 500 * np.log(3), rel=1e-4)


def test_fill_settles_and_excavation_heaves(elastic):
    layers = [[[0, y], [1, y], [1, y + 1], [0, y + 1]] for y in (0, 1)]
    result = agsfem.run(
        {
            "materials": {"soil": elastic(unit_weight=20, poisson_ratio=0)},
            "regions": [
                {"material": "soil", "polygon": layers[0]},
                {"name": "fill", "material": "soil", "polygon": layers[1]},
            ],
            "stages": [{"add": ["fill"]}, {"remove": ["fill"]}],
            "mesh": {"size": 0.5},
            "analysis": {"find": "deformation"},
        }
    )
    first, filled, dug = result.steps
    assert filled.fields["displacement"][filled.mesh.regions == 0, :, 1].min() == pytest.approx(-20 / 2e4)
    assert abs(dug.fields["displacement"]).max() < 1e-12
    assert dug.fields["stress"] == pytest.approx(first.fields["stress"], abs=1e-8)


def test_inclined_roller(elastic):
    """A triangle under pressure on two sides, with a roller on the third, is in isotropic stress."""
    model = {
        "materials": {"soil": elastic()},
        "regions": [{"material": "soil", "polygon": [[0, 0], [2, 1], [0, 3]]}],
        "supports": [{"line": [[0, 3], [0, 0], [2, 1]], "fix": "normal"}],
        "loads": [{"line": [[2, 1], [0, 3]], "pressure": 7}],
        "mesh": {"size": 1},
        "analysis": {"find": "deformation"},
    }
    assert abs(agsfem.run(model).steps[-1].fields["stress"] - [-7, -7, -4.2, 0]).max() < 1e-7
