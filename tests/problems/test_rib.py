import math

import pytest

import agsfem

PHI, DELTA = math.radians(33), math.radians(23)
STEPPED = {"method": "elastoplastic", "density": 0.5}


def test_an_endless_plate_cannot_exceed_the_sand_s_friction_and_says_why():
    result = agsfem.run("rib")
    assert 0.95 * math.tan(PHI) < result.lower <= math.tan(PHI)
    assert result.measures["closed_form"].value > 1.5 * result.upper
    assert any("slip flat" in warning for warning in result.warnings)
    assert result.measures["carried_share"].value > 0.9


def test_a_shallow_saw_tooth_lies_between_a_flat_plate_and_patton_s_law():
    # Patton's law: a block slides up the face at δ plus its inclination, which is an upper bound.
    tooth = {"rib_height": 0.001, "rib_width": 0.03, "rib_top_width": 0, "soil_wall_height": 0}
    result = agsfem.run("rib", tooth)
    assert 1.05 * math.tan(DELTA) < result.lower <= math.tan(DELTA + math.atan(1 / 15))


@pytest.mark.parametrize("dilation", [0, 20])
def test_trapped_sand_shears_at_davis_s_friction(dilation):
    psi = math.radians(dilation)
    result = agsfem.run("rib", STEPPED | {"dilation_angle": dilation})
    steady = math.sin(PHI) * math.cos(psi) / (1 - math.sin(PHI) * math.sin(psi))
    assert result.value == pytest.approx(steady, rel=0.015)


def test_a_fixed_lid_raises_the_normal_stress_as_in_simple_shear_at_constant_height():
    changes = STEPPED | {"lid": "fixed", "find": "deformation", "travel": 0.001}
    result = agsfem.run("rib", changes)
    gain = result.measures["normal_stress_gain"].value
    assert (result.quantity, gain > 2) == ("apparent_friction", True)
    assert math.sin(PHI) * 0.95 < result.value / gain < math.tan(PHI)


def test_a_short_plate_in_the_box_draws_the_lid_s_load():
    result = agsfem.run("rib", {"layout": "box", "gap": 0.1})
    assert result.lower > 1.5 * math.tan(PHI)
    assert 1.3 < result.measures["normal_stress_gain"].value < 267 / 100


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"spacing": 0.002}, "no room"),
        ({"rib_top_width": 0.004}, "overhangs"),
        ({"lid": "flexible"}, "holds a cell back"),
        ({"layout": "box", "plate_length": 0.3}, "plate_length"),
        ({"lid": "fixed"}, "elastoplastic"),
        ({"lid": "fixed", "method": "elastoplastic"}, "never stops dilating"),
        ({"find": "deformation", "travel": None, "method": "elastoplastic"}, "travel"),
        ({"find": "factor_of_safety"}, "working load"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises(agsfem.InputError, match=words):
        agsfem.load("rib", changes).expanded()
