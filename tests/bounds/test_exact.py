"""Collapse loads and factors of safety that are known exactly, or were published."""

import math

import numpy as np
import pytest

GRIFFITHS = [[0, 0], [32, 0], [12, 10], [0, 10]]
LEVEL = [[0, 0], [4, 0], [4, 2], [0, 2]]


def tan(degrees):
    return math.tan(math.radians(degrees))


def footing(contact="smooth", reach=8):
    ground = [[0, 0], [0, -4], [reach, -4], [reach, 0]]
    supports = [{"line": ground[:2], "fix": "x", "symmetry": True}, {"line": ground[1:]}]
    bodies = [{"line": [[0, 0], [1, 0]], "contact": contact, "drive": [0, -1]}]
    return {"polygon": ground, "supports": supports, "bodies": bodies}


def test_prandtl_with_cohesion_and_surcharge(bounds, brackets):
    nq = math.exp(math.pi * tan(20)) * tan(55) ** 2
    result = bounds(soil=(3, 20, 0), loads=[{"line": [[1, 0], [8, 0]], "pressure": 5}], gap=0.02, **footing())
    brackets(result, 3 * (nq - 1) / tan(20) + 5 * nq, 0.02)
    assert (result.quantity, result.unit, result.flow_rule) == ("collapse_force", "kN/m", "associated")
    assert result.equilibrium_error < 1e-6
    curve, step = result.curves["gap"], result.steps[-1]
    assert len(curve.x) == len(result.steps) > 1
    assert (np.diff(curve.series["lower"]) >= 0).all()
    assert (np.diff(curve.series["upper"]) <= 0).all()
    assert len(step.mesh.triangles) == result.elements
    corners = step.mesh.points[step.mesh.triangles]
    centres = corners.mean(axis=1)
    passive = (centres[:, 0] > 2.2) & (centres[:, 0] < 3.5) & (centres[:, 1] > -0.5)
    rankine = [-5 * tan(55) ** 2 - 6 * tan(55), -5]
    assert step.fields["stress"][passive, :, :2].mean(axis=(0, 1)) == pytest.approx(rankine, rel=0.03)


def test_a_circular_footing(bounds, brackets):
    result = bounds(soil=(1, 0, 0), geometry="axisymmetric", gap=0.03, **footing("rough", 4))
    brackets(result, 6.05 * math.pi, 0.03)


def test_a_thick_cylinder_bursts(bounds, brackets):
    ring, ends = [[1, 0], [3, 0], [3, 1], [1, 1]], [{"line": [[1, y], [3, y]], "fix": "y"} for y in (0, 1)]
    loads = [{"line": [[1, 0], [1, 1]], "pressure": 1, "multiplied": True}]
    result = bounds(ring, (2, 0, 0), geometry="axisymmetric", supports=ends, loads=loads, limit=60)
    brackets(result, 4 * math.log(3), 0.02)


def test_strength_that_grows_with_depth(bounds):
    result = bounds(soil=(1, 0, 0), more={"cohesion_gradient": 2}, gap=0.04, **footing(reach=4))
    assert result.lower < 7.805  # Davis and Booker (1973): 7.80
    assert result.upper > 7.795


def test_strength_that_starts_to_grow_below_the_surface(bounds, brackets):
    # Sheared along its top, a layer fails where it is weakest: anywhere above the reference level.
    keys = {"supports": [{"line": LEVEL[:2]}], "periodic": {"line": [[0, 0], [0, 2]], "shift": [4, 0]}}
    lid, more = {"line": LEVEL[2:], "drive": [1, 0]}, {"cohesion_gradient": 50, "reference_level": 1.987}
    brackets(bounds(LEVEL, (1, 0, 0), bodies=[lid], more=more, limit=60, **keys), 4, 1e-3)


@pytest.mark.parametrize("geometry", ["plane_strain", "axisymmetric"])
def test_a_tension_cut_off(bounds, brackets, geometry):
    keys = {"supports": [{"line": LEVEL[:2], "fix": "y"}], "more": {"tensile_strength": 2}}
    loads = [{"line": LEVEL[2:], "pressure": -1, "multiplied": True}]
    brackets(bounds(LEVEL, (10, 20, 0), loads=loads, geometry=geometry, limit=60, **keys), 2, 1e-3)


def test_an_active_trap_door_has_a_negative_multiplier(bounds):
    ground = [[0, 0], [2, 0], [2, 0.5], [0, 0.5]]
    supports = [{"line": [[0, 0], [0, 0.5]], "fix": "x"}, {"line": [[0.5, 0], [2, 0], [2, 0.5]]}]
    door, answer = {"line": [[0, 0], [0.5, 0]], "drive": [0, -1]}, {"quantity": "share", "scale": -1 / 5}
    result = bounds(ground, (0, 30, 20), supports=supports, bodies=[door], answer=answer, gap=0.02)
    assert 0.69 < result.lower < min(0.715, result.upper)  # Smith (1998): 0.71
    assert 0.705 < result.upper < 0.73


def test_an_excavated_vertical_cut(bounds):
    soil, spoil = [[0, 0], [2, 0], [2, 1], [0, 1]], [[2, 0], [3, 0], [3, 1], [2, 1]]
    keys = {
        "regions": [{"name": "dig", "material": "soil", "polygon": spoil}],
        "stages": [{"remove": ["dig"]}],
    }
    result = bounds(soil, (1, 30, 1), gap=0.02, **keys)
    assert 6.5 < result.lower < 6.69  # Chen's log-spiral is an upper bound.
    assert result.upper < 6.8
    assert result.steps[-1].mesh.areas.sum() == pytest.approx(2)


@pytest.mark.parametrize(("water", "published"), [(None, 1.38), ({"level": 10}, 1.85)])
def test_griffiths_and_lane(bounds, water, published):
    result = bounds(GRIFFITHS, (10, 20, 20), find="factor_of_safety", water=water, gap=0.03)
    assert result.value == pytest.approx(published, rel=0.03)


def test_water_under_a_level_table_is_buoyancy(bounds):
    drowned = bounds(GRIFFITHS, (10, 20, 20), water={"level": 14, "unit_weight": 10}, limit=60)
    buoyant = bounds(GRIFFITHS, (10, 20, 10), limit=60)
    assert [drowned.lower, drowned.upper] == pytest.approx([buoyant.lower, buoyant.upper], rel=2e-3)


def test_sand_that_is_too_steep_slips_at_its_surface(bounds, brackets):
    result = bounds([[0, 0], [20, 0], [12, 10], [0, 10]], (0, 30, 20), find="factor_of_safety", gap=0.03)
    brackets(result, tan(30) * 0.8, 0.03)
    assert any("surface slip" in warning for warning in result.warnings)


def test_non_associated_soil_is_bounded_as_associated_or_by_davis(bounds, brackets):
    keys = {"supports": [{"line": LEVEL[:2], "fix": "y"}], "more": {"dilation_angle": 0}, "limit": 60}
    loads = [{"line": LEVEL[2:], "pressure": 1, "multiplied": True}]
    plain = bounds(LEVEL, (1, 30, 0), loads=loads, **keys)
    brackets(plain, 2 * tan(60), 1e-3)
    assert plain.flow_rule == "associated"
    assert any('"davis"' in warning for warning in plain.warnings)
    davis = bounds(LEVEL, (1, 30, 0), loads=loads, analysis={"flow_rule": "davis"}, **keys)
    brackets(davis, 2 * math.cos(math.radians(30)) * tan(45 + math.degrees(math.atan(0.5)) / 2), 1e-3)
    assert davis.flow_rule == "davis"
