import math

import pytest

import agsfem

# The example: a fifth of the width is solid, and the grid has 50 kPa and 0.1 m of sand on it.
GRADIENT = 2 * 0.2 * (50 + 17 * 0.1) * math.tan(math.radians(20.1))


def test_a_bare_grid_pulls_out_by_friction_with_a_linear_force():
    result = agsfem.run("geogrid_pullout", {"bars": 0})
    assert (result.quantity, result.unit) == ("pullout_force", "kN/m")
    assert result.value == pytest.approx(GRADIENT * 0.4, rel=0.005)
    grid = result.steps[-1].profiles["grid"]
    assert grid.values["axial_force"] == pytest.approx(GRADIENT * grid.points[:, 0], abs=0.05 * result.value)


def test_a_soft_grid_stretches_before_its_rear_moves():
    result = agsfem.run("geogrid_pullout", {"bars": 0, "grid.stiffness": 20, "clamp_displacement": 0.015})
    assert result.value == pytest.approx(math.sqrt(2 * 20 * GRADIENT * 0.015), rel=0.02)
    assert result.measures["plough_factor"].value == pytest.approx(1, rel=0.02)


def test_the_bounds_find_that_a_weak_grid_breaks_first():
    changes = {"bars": 0, "grid.strength": 2, "method": "bounds", "find": "collapse_load"}
    result = agsfem.run("geogrid_pullout", changes)
    assert result.lower - 1e-4 <= 2 <= result.upper + 1e-4


def test_a_cross_bar_adds_the_leap_in_tension_and_lags_the_clamp_by_the_stretch():
    result = agsfem.run("geogrid_pullout", {"clamp_displacement": 0.002, "density": 0.5})
    leap, moved = (result.measures[f"bar_{name}_1"].value for name in ("force", "displacement"))
    assert leap > 0.3 * GRADIENT * 0.4
    assert result.value == pytest.approx(GRADIENT * 0.4 + leap, rel=0.05)
    assert moved == pytest.approx(0.002 - (result.value - GRADIENT * 0.1) * 0.2 / 800, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bars": 12}, "do not fit"),
        ({"bars": 2, "bar_spacing": 0.005}, "no opening"),
        ({"bar_thickness": 1}, "1 mm"),
        ({"bar_width": None}, "needs bar_width"),
        ({"clamp_displacement": None}, "clamp_displacement is missing"),
        ({"find": "factor_of_safety"}, "no working load"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises(agsfem.InputError, match=words):
        agsfem.load("geogrid_pullout", changes).expanded()
