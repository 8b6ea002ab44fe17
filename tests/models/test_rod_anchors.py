import tomllib
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.special import airy

from agsfem.calculate import calculate
from agsfem.errors import InputError, ValidityWarning
from agsfem.units import convert, factor
from agsfem_models import rod_anchors

PAPER, TANK = (
    tomllib.loads((files("agsfem_validation") / f"data/hryciw_{name}.toml").read_text("utf-8"))
    for name in ("elastic_anchor", "rod_tests")
)
GIVEN = PAPER["inputs"]
GROUND = {key: GIVEN[key] for key in ("slope_angle", "earth_pressure_coefficient", "poisson_ratio")}
CURVE = [[0, 0], [0.1, 5], [0.098, 3], [0.09, 1], [0.095, 4], [0.12, 6], [0.116, 2], [0.1, 0]]


@pytest.fixture(scope="module")
def anchor():
    stress_factor = rod_anchors.normal_stress_factor(anchor_angle=GIVEN["anchor_angle"], **GROUND)
    return rod_anchors.ElasticAnchor(
        length=convert(GIVEN["length"], "m"),
        axial_stiffness=convert(GIVEN["young_modulus"], "kPa") * convert(GIVEN["area"], "m2"),
        perimeter=convert(GIVEN["perimeter"], "m"),
        apparent_friction=GIVEN["apparent_friction"],
        normal_stress_gradient=stress_factor * convert(GIVEN["unit_weight"], "kN/m3"),
        critical_displacement=convert(GIVEN["critical_displacement"], "m"),
    )


def test_stress_factor_is_eq_13_as_the_paper_writes_it():
    beta, theta, k_x, k_y, nu = np.random.default_rng(2).uniform(0.1, 0.5, (5, 40))
    w = theta + beta
    printed = (k_x + 2 * k_y + 1) / 4 * np.cos(w) + (k_x - 1) / 4 * np.cos(w) * np.cos(2 * w)
    printed += ((1 + 2 * nu) / 2 * np.sin(w) + w / np.pi * np.cos(w) * np.sin(2 * w)) * np.tan(beta)
    found = rod_anchors.normal_stress_factor(
        slope_angle=np.degrees(beta),
        anchor_angle=np.degrees(theta),
        earth_pressure_coefficient=k_x,
        transverse_coefficient=k_y,
        poisson_ratio=nu,
    )
    assert found == approx(printed)


def test_the_papers_stresses_are_not_in_equilibrium():
    def at(x, z):
        return rod_anchors.slope_stresses(x, z, unit_weight=1, **GROUND)

    step = 1e-6
    here, across, down = at(1, 1), at(1 + step, 1), at(1, 1 + step)
    # Its shear is minus the tensor's, so the vertical equation is dσz/dz − dτ/dx = γ.
    excess = (down.vertical - here.vertical - across.shear + here.shear) / step - 1
    assert excess == approx(-np.tan(np.radians(35)) / np.pi, rel=1e-4)


def test_equilibrium_factor_is_the_papers_on_level_ground_and_the_tensors_on_a_slope():
    level = {"slope_angle": 0, "anchor_angle": [0, 30, 60], "transverse_coefficient": 0.7}
    assert rod_anchors.equilibrium_stress_factor(parallel_coefficient=0.5, **level) == approx(
        rod_anchors.normal_stress_factor(earth_pressure_coefficient=0.5, poisson_ratio=0.3, **level)
    )
    # Rankine's slope with σx = 0.8 σ' in x (into the hill) and y (up), σ' being γ × the vertical depth.
    slope, lean = np.tan(np.radians(30)), np.radians(50)
    stress = np.array([[0.8, 0.8 * slope], [0.8 * slope, 1 + 0.8 * slope**2]])
    along, normal = np.array([1, slope]) / np.hypot(1, slope), np.array([np.cos(lean), np.sin(lean)])
    found = rod_anchors.equilibrium_stress_factor(
        slope_angle=30,
        anchor_angle=20,
        parallel_coefficient=along @ stress @ along / 0.75,
        transverse_coefficient=0,
    )
    assert found == approx((np.cos(lean) + slope * np.sin(lean)) * (normal @ stress @ normal) / 2)


def test_example_1_to_the_rounding_of_its_perimeter(anchor):
    printed = PAPER["pullout"]
    assert anchor.normal_stress_gradient / convert(GIVEN["unit_weight"], "kN/m3") == approx(
        printed["stress_factor"], abs=5e-4
    )
    assert anchor.transfer_coefficient == approx(convert(printed["transfer_coefficient"], "1/m3"), rel=2e-3)
    assert anchor.initial_stiffness == approx(convert(printed["stiffness"], "kN/m"), rel=2e-3)
    assert anchor.critical_load == approx(convert(printed["critical_load"], "kN"), rel=2e-3)
    assert anchor.maximum_load == approx(convert(printed["maximum_load"], "kN"), rel=2e-3)
    assert anchor.critical_load / anchor.maximum_load == approx(printed["critical_over_maximum"], abs=0.005)
    unrounded = replace(anchor, perimeter=2 * np.pi * convert(GIVEN["radius"], "m"))
    assert unrounded.maximum_load == approx(
        convert(printed["maximum_load"], "kN"), abs=convert("1 lbf", "kN")
    )


@pytest.mark.parametrize("share", [0.3, 0.64, 0.8, 0.99, 1])
def test_profiles_agree_with_integration_from_the_tip(anchor, share):
    load, z = share * anchor.maximum_load, np.linspace(anchor.length, 0, 15)
    found = anchor.profile(load, z)
    strength = anchor.apparent_friction * anchor.normal_stress_gradient

    def rates(at, state):
        shear = strength * at * min(state[0] / anchor.critical_displacement, 1)
        return [-state[1] / anchor.axial_stiffness, -anchor.perimeter * shear]

    moved, tension = solve_ivp(
        rates, z[[0, -1]], [found.displacement[0], 0], t_eval=z, rtol=1e-10, atol=1e-13
    ).y
    assert found.displacement == approx(moved, rel=1e-6)
    assert found.tension == approx(tension, rel=1e-6, abs=1e-9)
    assert found.shear_stress == approx(strength * z * np.minimum(moved / anchor.critical_displacement, 1))
    assert (tension[-1], anchor.load(moved[-1])) == approx((load, load))
    assert anchor.secant_stiffness(load) == approx(load / moved[-1])


def test_incremental_stiffness_is_the_slope_of_the_load_curve(anchor):
    loads = anchor.maximum_load * np.array([0.2, 0.7, 0.85, 0.98])
    slope = 2e-5 / (anchor.displacement(loads + 1e-5) - anchor.displacement(loads - 1e-5))
    assert anchor.incremental_stiffness(loads) == approx(slope, rel=1e-6)
    assert anchor.incremental_stiffness(anchor.maximum_load) == approx(0, abs=1e-9)
    assert anchor.load(1.0) == approx(anchor.maximum_load)


def test_the_printed_series_and_the_misprints_of_eq_41_and_table_1(anchor):
    lam, load = anchor.transfer_coefficient, 0.85 * anchor.maximum_load
    even, odd = np.zeros((2, 40))
    even[0] = odd[1] = 1
    for n in range(3, 40):
        even[n], odd[n] = lam * even[n - 3] / (n * (n - 1)), lam * odd[n - 3] / (n * (n - 1))
    first, second = Polynomial(even), Polynomial(odd)
    phi = first.deriv()(anchor.length) / second.deriv()(anchor.length)
    assert anchor.initial_stiffness == approx(anchor.axial_stiffness * phi)

    depth = float(anchor.slipped_length(load))
    (p1, p4, p3), (p2, p6, p5) = ([series.deriv(n)(depth) for n in range(3)] for series in (first, second))
    assert abs(p4 / p6 / phi - 1) > 0.5  # The report's Φ, a function of Lc, is another number.
    scale, below, above = anchor.axial_stiffness * anchor.critical_displacement, p1 - p2 * phi, p4 - p6 * phi
    assert scale * (lam * depth**2 / 2 - above / below) == approx(load)

    def eq_41(p3, p5):
        return scale * (lam * depth - (below * p3 - above * p4 - (below * p5 - above * p6) * phi) / below**2)

    with pytest.warns(ValidityWarning, match="eq. 41"):
        printed = anchor.incremental_stiffness(load, as_printed=True)
    assert printed == approx(eq_41(p3, p5))
    assert printed == approx(2e-5 / np.diff(anchor.slipped_length([load - 1e-5, load + 1e-5]))[0], rel=1e-5)
    assert printed < anchor.incremental_stiffness(load) / 100
    # Table 1 starts the sums of Ψ3 and Ψ5 at n = 2, and so loses their first terms.
    assert eq_41(p3 - lam * depth, p5 - lam * depth**2) > 1.5 * printed


def test_very_long_and_very_short_anchors_have_their_limits(anchor):
    ai, slope, *_ = airy(0)
    long = replace(anchor, length=1e4)
    assert long.initial_stiffness == approx(
        -slope / ai * long.axial_stiffness * long.transfer_coefficient ** (1 / 3)
    )
    profile = long.profile(long.maximum_load / 2, np.linspace(0, 1e4, 50))
    assert np.isfinite(profile).all() and (np.diff(profile.tension) <= 0).all()
    for length in (1e-8, 1e-2):
        short = replace(anchor, length=length)
        assert short.critical_load / short.maximum_load == approx(1)


def test_example_2(anchor):
    printed = PAPER["connections"]
    load, foot = convert(printed["design_load"], "kN"), convert("1 ft", "m")
    movement = load / convert(printed["collar_stiffness"], "kN/m")
    collar = rod_anchors.collar_length(anchor, load, movement)
    nut = rod_anchors.nut_length(anchor, load, convert(printed["fabric_stiffness"], "kN/m"))
    assert collar == approx(convert(printed["collar_length"], "m"), abs=foot / 2)
    assert nut == approx(convert(printed["nut_length"], "m"), abs=foot / 2)
    short = replace(anchor, length=convert(printed["nut_length"], "m"))
    assert short.maximum_load == approx(convert(printed["nut_maximum_load"], "kN"), rel=0.005)
    assert short.critical_load / short.maximum_load == approx(printed["nut_critical_over_maximum"], abs=0.005)
    with pytest.raises(InputError, match="No length suits a pin"):
        rod_anchors.pinned_length(anchor, load, movement)


def test_each_length_just_meets_its_criterion(anchor):
    pinned = replace(anchor, length=rod_anchors.pinned_length(anchor, 3.5, 0.0055))
    z = np.linspace(0, pinned.length, 500)
    rebound = np.trapezoid(pinned.profile(pinned.maximum_load, z).tension, z) / anchor.axial_stiffness
    assert rebound + pinned.displacement(3.5) == approx(0.0055, rel=1e-5)
    assert pinned.length > rod_anchors.collar_length(anchor, 3.5, 0.0055)
    nut = replace(anchor, length=rod_anchors.nut_length(anchor, 12, 900))
    assert nut.critical_load < 12 and nut.incremental_stiffness(12) == approx(900, rel=1e-5)
    assert replace(anchor, length=rod_anchors.collar_length(anchor, 12, 1.0)).maximum_load == approx(12)
    for function, demand in ((rod_anchors.collar_length, 1e-4), (rod_anchors.nut_length, 1e4)):
        with pytest.raises(InputError, match="No length"):
            function(anchor, 3.5, demand)


def test_the_load_curve_is_read_from_its_last_unloading_and_steepest_loading():
    assert rod_anchors.allowed_movement(CURVE, 4) == approx(0.002)
    assert rod_anchors.allowed_movement(CURVE[:5], 2) == approx(0.006)
    assert rod_anchors.fabric_stiffness(CURVE, 4) == approx(600)
    with pytest.raises(InputError, match="never unloads"):
        rod_anchors.allowed_movement(CURVE[:2], 4)
    with pytest.raises(InputError, match="design_load = 7"):
        rod_anchors.fabric_stiffness(CURVE, 7)


def test_the_calculator_gives_the_connections_that_work_and_says_why_not_the_others():
    names = ("anchor_angle", "unit_weight", "young_modulus", "apparent_friction", "critical_displacement")
    rod = GROUND | {name: GIVEN[name] for name in names} | {"diameter": "0.55 in"}
    found = calculate("anchor_length", design_load=4, load_curve=CURVE, **rod)
    assert found["pullout_length"] < found["nut_length"] < found["collar_length"]
    assert "pinned_length" not in found and "pin" in found["warnings"][0]


@pytest.mark.parametrize("test", TANK["tests"])
def test_apparent_friction_of_the_twelve_rod_tests(test):
    found = rod_anchors.apparent_friction(
        load=np.array(list(test["load"].values())) * factor(TANK["units"]["load"], "kN"),
        normal_stress=test["confining_stress"] * factor(TANK["units"]["confining_stress"], "kPa"),
        diameter=convert(TANK["rod"]["nominal_diameter"], "m"),
        length=convert(TANK["tank"]["height"], "m"),
    )
    assert found == approx(list(test["apparent_friction"].values()), abs=0.0051)


def test_bad_input_is_named(anchor):
    with pytest.raises(InputError, match="pulls out"):
        anchor.displacement(1.01 * anchor.maximum_load)
    with pytest.raises(InputError, match=r"^length = -1"):
        replace(anchor, length=-1)
    with pytest.raises(InputError, match=r"^anchor_angle = -80"):
        rod_anchors.normal_stress_factor(
            anchor_angle=-80, **GROUND | {"slope_angle": 50, "earth_pressure_coefficient": 0.1}
        )
    with pytest.warns(ValidityWarning, match="horizontal"):
        rod_anchors.normal_stress_factor(anchor_angle=60, **GROUND)
