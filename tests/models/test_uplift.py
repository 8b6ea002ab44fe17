import tomllib
from importlib.resources import files

import numpy as np
import pytest
from scipy.integrate import quad

from agsfem.calculate import calculate
from agsfem.errors import InputError, ValidityWarning
from agsfem_models import uplift

DATA = tomllib.loads((files("agsfem_validation") / "data/vermeer_uplift.toml").read_text("utf-8"))


def tan(degrees):
    return np.tan(np.radians(degrees))


def test_rowe_predicts_the_measured_band():
    sand = DATA["very_dense_sand"]
    psi = uplift.dilation_angle(sand["friction_angle"], sand["critical_friction_angle"])
    assert round(psi) == sand["printed_dilation_angle"]
    assert sand["measured_band_angle"] - psi == pytest.approx(1.06, abs=0.01)
    assert uplift.dilation_angle(34, 34) == DATA["very_loose_sand"]["measured_band_angle"]


def test_eq_3_follows_from_stress_dilatancy_and_eq_1_has_a_misprinted_sign():
    growth = tan(45 + 47 / 2) ** 2 / tan(45 + 34 / 2) ** 2 - 1
    psi = uplift.dilation_angle_from_strains(growth, 1)
    assert psi == pytest.approx(uplift.dilation_angle(47, 34))
    for axial in (1, -1):  # the printed fraction is wrong whichever way shortening is counted
        assert -growth / (2 * axial + growth) != pytest.approx(np.sin(np.radians(psi)), rel=0.1)


def test_rowe_inverts_and_meets_its_limits():
    phi = np.linspace(1, 60, 60)
    assert uplift.dilation_angle(phi, uplift.critical_friction_angle(phi, phi / 3)) == pytest.approx(phi / 3)
    assert uplift.band_friction(phi, uplift.dilation_angle(phi, 0)) == pytest.approx(tan(phi))
    assert uplift.band_friction(phi, 0) == pytest.approx(np.sin(np.radians(phi)))


def test_band_dilation_example():
    case = DATA["band_dilation_example"]
    thickening = (1 - case["initial_porosity"]) / (1 - case["critical_porosity"]) - 1
    assert round(thickening, 2) == case["printed_thickening"]
    assert round(thickening / tan(case["dilation_angle"]), 2) == case["printed_shear_strain"]


@pytest.mark.parametrize(("phi", "psi", "cohesion"), [(35, 0, 0), (35, 10, 0), (40, 40, 0), (30, 8, 12)])
def test_strip_equals_the_integral_of_band_stresses(phi, psi, cohesion):
    depth, width, gamma = 3.0, 1.2, 18.0
    f, p = np.radians([phi, psi])
    friction = np.sin(f) * np.cos(p) / (1 - np.sin(f) * np.sin(p))

    def vertical(along):
        normal = gamma * along * np.cos(p)
        return (normal + cohesion / np.tan(f)) * friction * np.cos(p) - normal * np.sin(p)

    load = gamma * depth * (width + depth * np.tan(p)) + 2 * quad(vertical, 0, depth / np.cos(p))[0]
    factor = uplift.breakout_factor(depth, width, phi, psi, cohesion=cohesion, unit_weight=gamma)
    assert factor == pytest.approx(load / (gamma * depth * width))


def test_rectangle_by_the_concluding_formula():
    expected = 1 + ((4 / 1 + 4 / 5) * tan(32) + 2 * 6 / 20 + 2 * 6 / (20 * 5)) * np.cos(np.radians(29))
    psi = uplift.dilation_angle(32, 29)
    for width, length in ((1, 5), (5, 1)):
        factor = uplift.breakout_factor(4, width, 32, psi, length=length, cohesion=6, unit_weight=20)
        assert factor == pytest.approx(expected)


@pytest.mark.parametrize("circle", [False, True])
def test_upper_bound_is_the_work_balance_of_its_block(circle):
    def area(height):
        spread = height * tan(30)
        return np.pi * (0.5 + spread) ** 2 if circle else 2 + 2 * 3 * spread + np.pi * spread**2

    load = 18 * quad(area, 0, 3)[0] + 5 / tan(30) * (area(3) - area(0))
    soil = {"cohesion": 5, "unit_weight": 18}
    bound = (
        uplift.circular_upper_bound(3, 1, 30, **soil)
        if circle
        else uplift.upper_bound(3, 1, 30, length=2, **soil)
    )
    assert bound == pytest.approx(load / (18 * 3 * area(0)))


def test_the_formula_rises_with_dilation_to_the_upper_bound():
    factors = uplift.breakout_factor(3.33, 1, 35, [0, 10, 20, 35])
    assert factors == pytest.approx([2.910, 3.089, 3.233, 3.332], abs=5e-4)
    assert factors[-1] == pytest.approx(uplift.upper_bound(3.33, 1, 35))


def test_frictionless_soil_shears_on_two_vertical_planes():
    assert uplift.breakout_factor(2, 1, 0, 0, cohesion=10, unit_weight=20) == pytest.approx(
        (40 + 2 * 2 * 10) / 40
    )


def test_range_of_validity():
    with pytest.warns(ValidityWarning, match="deep anchor"):
        uplift.breakout_factor(DATA["validity"]["greatest_embedment_ratio"] + 0.1, 1, 35, 0)
    with pytest.warns(ValidityWarning, match="underestimates"):
        uplift.breakout_factor(2, 1, 35, 0, length=DATA["validity"]["least_length_to_width"] - 0.1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"depth": -1}, "depth = -1"),
        ({"dilation_angle": 36}, "dilation_angle = 36 must be at most 35"),
        ({"cohesion": 5}, "unit_weight"),
        ({"critical_friction_angle": 30}, "either"),
        ({"shape": "circle", "length": 2}, "takes none"),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(InputError, match=words):
        calculate("uplift", **{"depth": 2, "width": 1, "friction_angle": 35, "dilation_angle": 5} | change)


def test_a_circle_is_a_square_of_its_area():
    soil = {"depth": 2, "friction_angle": 35, "dilation_angle": 5, "unit_weight": 18}
    circle = calculate("uplift", width=2, shape="circle", **soil)
    square = calculate("uplift", width=np.sqrt(np.pi), length=np.sqrt(np.pi), **soil)
    assert circle["force"] == pytest.approx(square["breakout_factor"] * 18 * 2 * np.pi)
