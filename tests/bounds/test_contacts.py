"""Interfaces, bodies, periodic sides and water, against hand calculations."""

import math

import numpy as np
import pytest

BLOCK = [[0, 0], [2, 0], [2, 1], [0, 1]]
BASE, TOP, LEFT, RIGHT = [[0, 0], [2, 0]], [[0, 1], [2, 1]], [[0, 0], [0, 1]], [[2, 0], [2, 1]]
STRONG = (1000, 30, 20)


def tan(degrees):
    return math.tan(math.radians(degrees))


def push(line=LEFT):
    return [{"line": line, "pressure": 1, "multiplied": True}]


def test_a_block_slides_on_a_frictional_base(bounds, brackets):
    base = {"name": "bed", "line": BASE, "interface": {"friction_angle": 20}}
    result = bounds(BLOCK, STRONG, supports=[base], loads=push(), limit=60)
    brackets(result, 40 * tan(20), 1e-3)
    face = result.steps[-1].profiles["bed (left)"]
    assert np.trapezoid(face.values["normal_stress"], face.points[:, 0]) == pytest.approx(40, rel=0.05)
    assert abs(face.values["shear_stress"]) == pytest.approx(face.values["normal_stress"] * tan(20), abs=0.01)
    assert face.values["gap"] == pytest.approx(abs(face.values["slip"]) * tan(20), abs=1e-3)


def test_an_interface_opens_so_a_tall_block_topples(bounds, brackets):
    base = {"line": [[0, 0], [1, 0]], "interface": {"friction_angle": 40, "adhesion": 50}}
    result = bounds(
        [[0, 0], [1, 0], [1, 4], [0, 4]], (1e4, 0, 20), supports=[base], loads=push([[0, 0], [0, 4]])
    )
    # The weight of 80 bears on a toe that is crushed over a width of at most 80 / 2c.
    assert result.lower <= 80 * 0.5 / 8
    assert result.upper >= 80 * (0.5 - 0.002) / 8
    assert result.upper - result.lower < 0.05 * result.value


def test_friction_is_in_effective_stress(bounds, brackets):
    base = {"line": BASE, "interface": {"friction_angle": 20}}
    water = {"level": 3, "unit_weight": 10}
    brackets(bounds(BLOCK, STRONG, supports=[base], loads=push(), water=water, limit=60), 20 * tan(20), 1e-3)


@pytest.mark.parametrize("reduce_strength", [True, False])
def test_a_wedge_on_an_internal_joint(bounds, brackets, reduce_strength):
    joint = {
        "line": [[0, 0.2], [2, 0.8]],
        "interface": {"friction_angle": 25, "reduce_strength": reduce_strength},
    }
    result = bounds(
        BLOCK,
        (50, 30, 20),
        find="factor_of_safety",
        limit=300,
        supports=[{"line": BASE}],
        lines=[joint],
        gap=0.1,
    )
    if reduce_strength:
        brackets(result, tan(25) / 0.3, 0.1)
    else:
        assert result.lower > 4
        assert "but not that of the interface of lines[0]" in result.accuracy


def test_a_smooth_wall_meets_rankine_in_both_directions(bounds, brackets):
    ground = [[0, 0], [4, 0], [4, 1], [0, 1]]
    supports = [{"line": [[0, 0], [4, 0]], "fix": "y"}, {"line": [[4, 0], [4, 1]], "fix": "x"}]
    for direction, force in ((1, 30), (-1, -10 / 3)):
        wall = {"line": LEFT, "contact": "smooth", "drive": [direction, 0]}
        brackets(bounds(ground, (0, 30, 20), supports=supports, bodies=[wall], limit=60), force, 1e-3)


def test_a_buried_plate_has_an_interface_on_both_sides(bounds, brackets):
    plate = {"line": [[0, 0.5], [2, 0.5]], "drive": [1, 0], "interface": {"friction_angle": 0, "adhesion": 3}}
    brackets(bounds(BLOCK, STRONG, supports=[{"line": LEFT}], bodies=[plate], limit=60), 2 * 2 * 3, 1e-3)


def test_a_deep_bonded_plate_is_rowe_and_davis_anchor(bounds, brackets):
    ground = [[0, -3], [3, -3], [3, 3], [0, 3]]
    supports = [{"line": [[0, -3], [0, 3]], "fix": "x"}, {"line": [[0, -3], [3, -3], [3, 3], [0, 3]]}]
    plate = {"line": [[0, 0], [1, 0]], "drive": [0, 1]}
    brackets(bounds(ground, (1, 0, 0), supports=supports, bodies=[plate], gap=0.08), 2 + 3 * math.pi, 0.08)


def test_a_free_body_carries_its_force_and_can_turn(bounds, brackets):
    lid = {"line": TOP, "drive": [1, 0], "free": ["y"], "force": [0, -100]}
    cell = {"supports": [{"line": BASE}], "periodic": {"line": LEFT, "shift": [2, 0]}}
    brackets(bounds(BLOCK, (5, 30, 0), bodies=[lid], limit=60, **cell), 10 + 100 * tan(30), 1e-3)
    # Off centre by e, a smooth platen crushes the width 2 − 2e at no less than 2c.
    lid = {
        "line": TOP,
        "drive": [0, -1],
        "free": ["rotation"],
        "centre": [1.5, 1],
        "interface": {"friction_angle": 0},
    }
    result = bounds(BLOCK, (5, 0, 0), bodies=[lid], supports=[{"line": BASE, "fix": "y"}], gap=0.2)
    assert 10 <= result.upper < 18


@pytest.mark.parametrize(("cohesion", "ratio"), [(5, 0), (0, 0), (5, 0.3)])
def test_an_infinite_slope(bounds, brackets, cohesion, ratio):
    rise, angle = 2 * tan(25), math.radians(25)
    keys = {"supports": [{"line": [[0, 0], [2, rise]]}], "periodic": {"line": LEFT, "shift": [2, rise]}}
    strip, water = [[0, 0], [2, rise], [2, rise + 1], [0, 1]], {"pore_pressure_ratio": ratio}
    result = bounds(
        strip, (cohesion, 30, 20), find="factor_of_safety", water=water, gap=0.01, limit=60, **keys
    )
    strength = cohesion + 20 * (math.cos(angle) ** 2 - ratio) * tan(30)
    brackets(result, strength / (20 * math.sin(angle) * math.cos(angle)), 0.01)


def test_the_yield_acceleration_of_a_layer(bounds, brackets):
    keys = {"supports": [{"line": BASE}], "periodic": {"line": LEFT, "shift": [2, 0]}}
    seismic = {"coefficient": 1, "direction": "left", "multiplied": True}
    result = bounds(BLOCK, (4, 20, 20), seismic=seismic, limit=60, **keys)
    brackets(result, 4 / 20 + tan(20), 1e-3)
    assert result.steps[-1].fields["velocity"][..., 0].mean() < 0
