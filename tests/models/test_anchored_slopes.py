import tomllib
from importlib.resources import files

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from agsfem.calculate import calculate
from agsfem.errors import InputError, ValidityWarning
from agsfem.units import convert
from agsfem_models import anchored_slopes as slopes
from agsfem_models.rod_anchors import normal_stress_factor

DATA = tomllib.loads((files("agsfem_validation") / "data/hryciw_anchor_design.toml").read_text("utf-8"))
EXAMPLE, PRINTED, CLAIMS = DATA["example"]["inputs"], DATA["example"]["printed"], DATA["claims"]


def table(name):
    """The inputs of each cell, and the printed values."""
    rows = np.array(DATA[name]["rows"])
    beta, k, ratio = np.broadcast_arrays(DATA[name]["slope_angles"], rows[:, :1], rows[:, 1:2])
    assert rows[:, 2:].size == 120
    return {"slope_angle": beta, "earth_pressure_coefficient": k, "safety_ratio": ratio}, rows[:, 2:]


def cells(grid, where):
    return list(zip(*(values[where].tolist() for values in grid.values()), strict=True))


def stress_factor(beta, k, angle):
    return normal_stress_factor(
        slope_angle=beta, anchor_angle=angle, earth_pressure_coefficient=k, poisson_ratio=0.25
    )


def best(cost, low=0, high=85):
    return minimize_scalar(cost, bounds=(low, high), method="bounded", options={"xatol": 1e-8}).x


def test_table_1_but_for_one_cell():
    grid, printed = table("optimum_angle")
    angle = slopes.friction_anchor_orientation(**grid).angle
    off = np.abs(angle - printed) > 0.25
    assert cells(grid, off) == [(30, 0.6, 1.0)]
    assert (printed[off], angle[off]) == (29.1, approx(29.5, abs=0.05))


def test_table_2_but_for_one_cell():
    grid, printed = table("load_to_stress_factor")
    angle, xi = slopes.friction_anchor_orientation(**grid)
    least = xi / stress_factor(grid["slope_angle"], grid["earth_pressure_coefficient"], angle)
    off = np.abs(least - printed) > 0.0013
    assert cells(grid, off) == [(45, 0.4, 1.2)]
    assert (printed[off], least[off]) == (0.975, approx(0.0978, abs=5e-5))


def test_eq_20_as_printed_neither_inverts_eq_8_nor_gives_table_1():
    load = {"slope_angle": 30, "anchor_angle": 31}
    assert slopes.safety_ratio(
        load_ratio=slopes.required_load_ratio(safety_ratio=1.25, **load), **load
    ) == approx(1.25)
    grid, printed = table("optimum_angle")
    with pytest.warns(ValidityWarning, match="eq. 20"):
        xi = slopes.required_load_ratio(safety_ratio=1.25, as_printed=True, **load)
        angle = slopes.friction_anchor_orientation(**grid, as_printed=True).angle
    assert slopes.safety_ratio(load_ratio=xi, **load) > 1.5
    assert (printed - angle).min() > 3


def test_eq_23_has_the_claimed_scatter_but_a_larger_worst_error():
    grid, _ = table("optimum_angle")
    error = slopes.fitted_friction_anchor_angle(**grid) - slopes.friction_anchor_orientation(**grid).angle
    assert error.std() == approx(CLAIMS["anchor_angle_fit_deviation"], abs=0.02)
    assert CLAIMS["anchor_angle_fit_error"] < np.abs(error).max() == approx(1.17, abs=0.005)


def test_eq_6_is_slightly_worse_than_claimed():
    xi = np.linspace(0, 0.5, 101)
    error = np.abs(slopes.fitted_load_angle(45, xi) - slopes.optimum_load_angle(45, xi)).max()
    assert CLAIMS["load_angle_fit_error"] < error == approx(0.54, abs=0.005)


def test_factor_of_safety_resolves_the_forces_on_a_slice():
    beta, lean = np.radians([25, 25 + 20])
    force = np.array([0, -1]) + 0.2 * np.array([np.sin(lean), -np.cos(lean)])
    pressing, driving = force @ [np.sin(beta), -np.cos(beta)], force @ [-np.cos(beta), -np.sin(beta)]
    found = slopes.factor_of_safety(slope_angle=25, friction_angle=32, anchor_angle=20, load_ratio=[0.2, 0])
    assert found == approx(np.tan(np.radians(32)) * np.array([pressing / driving, 1 / np.tan(beta)]))


def test_at_the_surface_the_loads_obliquity_governs():
    with pytest.warns(ValidityWarning) as told:
        found = slopes.factor_of_safety(slope_angle=30, friction_angle=31, anchor_angle=40, load_ratio=1e9)
    assert found == approx(np.tan(np.radians(31)) / np.tan(np.radians(40)))
    assert ["uphill" in str(told[0].message), "under the surface" in str(told[1].message)] == [True, True]


@pytest.mark.parametrize(("beta", "ratio", "k"), [(15, 1.1, 0.5), (30, 1.25, 0.6), (55, 1.6, 1.5)])
def test_the_three_optima_agree_with_direct_optimisation(beta, ratio, k):
    def needed(angle):
        return slopes.required_load_ratio(slope_angle=beta, anchor_angle=angle, safety_ratio=ratio)

    angle, xi = slopes.surface_load_orientation(slope_angle=beta, safety_ratio=ratio)
    assert angle == approx(best(needed), abs=1e-4)
    assert slopes.optimum_load_angle(beta, xi) == approx(angle)
    assert angle == approx(
        best(lambda a: -slopes.safety_ratio(slope_angle=beta, anchor_angle=a, load_ratio=xi))
    )

    reach = {"slope_angle": beta, "depth": 2, "bond_length": 3, "least_cover": 4.6}
    total = best(lambda a: needed(a) * (4.6 * np.cos(np.radians(beta)) / np.cos(np.radians(a)) + 3))
    assert slopes.end_anchor_orientation(safety_ratio=ratio, **reach).angle == approx(total, abs=1e-4)
    assert slopes.end_anchor_orientation(slope_angle=beta, safety_ratio=ratio, depth=2).angle == approx(
        angle / 2
    )

    friction = slopes.friction_anchor_orientation(
        slope_angle=beta, earth_pressure_coefficient=k, safety_ratio=ratio
    )
    assert friction.angle == approx(
        best(lambda a: needed(a) / stress_factor(beta, k, a), -5, 90 - beta), abs=1e-4
    )


def test_end_anchors_for_the_example_lie_in_the_papers_range():
    cover = convert(CLAIMS["end_anchor_least_cover"], "m")
    reach = {"slope_angle": 30, "depth": 2.1, "least_cover": cover}
    low, high = CLAIMS["end_anchor_angles"]
    angle = slopes.end_anchor_orientation(safety_ratio=1.25, bond_length=[0, 3, 10], **reach).angle
    assert ((low < angle) & (angle < high)).all()
    assert slopes.end_anchor_length(anchor_angle=-30, bond_length=3, **reach) == approx(cover + 3)


def test_design_example_as_printed():
    found = calculate("anchor_design", **EXAMPLE, anchor_angle=PRINTED["anchor_angle"], as_printed="yes")
    assert found["safety_ratio"] == approx(PRINTED["safety_ratio"], abs=0.005)
    assert found["load_ratio"] == approx(PRINTED["load_ratio"], abs=0.001)
    assert found["length_to_spacing"] == approx(PRINTED["length_to_spacing"], abs=0.01)
    # The paper rounds the spacing down to 6.1 ft before it multiplies.
    for name in ("spacing", "length"):
        assert found[name] == approx(convert(PRINTED[name], "m"), rel=0.01)
    closer = calculate("anchor_design", **EXAMPLE, spacing=PRINTED["closer_spacing"], as_printed="yes")
    assert closer["length"] == approx(convert(PRINTED["length_at_closer_spacing"], "m"), rel=0.01)
    normal = slopes.safety_ratio(slope_angle=30, anchor_angle=0, load_ratio=found["load_ratio"])
    assert normal == approx(PRINTED["safety_ratio_normal_to_slope"], abs=0.005)
    chart = calculate("anchor_orientation", slope_angle=30, earth_pressure_coefficient=0.6, safety_ratio=1.25)
    assert chart["fitted_angle"] == approx(PRINTED["fitted_angle"])
    assert chart["load_to_stress_factor"] == approx(PRINTED["load_to_stress_factor"], abs=5e-4)


def test_the_true_design_holds_its_load_and_the_printed_one_half_of_it():
    true, printed = (calculate("anchor_design", **EXAMPLE, as_printed=choice) for choice in ("no", "yes"))
    weight, depth = convert(EXAMPLE["unit_weight"], "kN/m3"), convert(EXAMPLE["depth"], "m")
    grip = (
        np.pi
        * convert(EXAMPLE["anchor_diameter"], "m")
        * np.tan(np.radians(35))
        * true["stress_factor"]
        * weight
    )
    load = convert(EXAMPLE["allowable_load"], "kN")
    to_slip = depth * np.cos(np.radians(30)) / np.cos(np.radians(true["anchor_angle"]))

    def held(start, end):
        return quad(lambda z: grip * z, start, end)[0]

    def safety(force):
        slope = {key: EXAMPLE[key] for key in ("slope_angle", "friction_angle", "unit_weight", "depth")}
        anchors = {key: true[key] for key in ("spacing", "anchor_angle")}
        return calculate("anchored_slope", anchor_load=force, **slope, **anchors)["factor_of_safety"]

    assert true["length_to_spacing"] == approx(4.19, abs=0.005)
    assert (held(0, true["length"]), held(0, printed["length"])) == approx((load, load / 2))
    assert held(to_slip, true["length_beyond_slip"]) == approx(load)
    assert safety(load) == approx(EXAMPLE["factor_of_safety"])
    for design in (true, printed):
        assert design["factor_of_safety_at_pullout"] == approx(safety(held(to_slip, design["length"])))
        assert any("radius" in warning for warning in design["warnings"])
    assert printed["factor_of_safety_at_pullout"] < 1.15


@pytest.mark.parametrize(
    "bad",
    [
        {"slope_angle": 90},
        {"slope_angle": 0},
        {"factor_of_safety": 1.0},
        {"depth": -1},
        {"spacing": 3},
        {"anchor_angle": -40},
        {"interface_friction_angle": 0},
    ],
)
def test_bad_input_is_named(bad):
    with pytest.raises(InputError, match=f"^{next(iter(bad))} ="):
        calculate("anchor_design", **EXAMPLE | bad)


def test_warnings_outside_the_range_of_validity():
    with pytest.warns(ValidityWarning, match="shallower"):
        slopes.load_ratio(anchor_load=10, spacing=2, depth=1, unit_weight=18, slope_angle=30)
    with pytest.warns(ValidityWarning, match="fitted"):
        slopes.fitted_friction_anchor_angle(slope_angle=60, earth_pressure_coefficient=0.5, safety_ratio=1.2)
    with pytest.raises(InputError, match="unbounded"):
        slopes.safety_ratio(slope_angle=30, anchor_angle=30, load_ratio=1)
    assert any(
        "above the slip" in text for text in calculate("anchor_design", **EXAMPLE, spacing=0.3)["warnings"]
    )
