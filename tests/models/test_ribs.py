import tomllib
from importlib.resources import files

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import fsolve

from agsfem.calculate import calculate
from agsfem.errors import InputError, ValidityWarning
from agsfem.units import convert
from agsfem_models import ribs

DATA = tomllib.loads((files("agsfem_validation") / "data/hryciw_ribs.toml").read_text("utf-8"))


def rib(state, **changes):
    measured, assumed = DATA[state]["measured"], DATA[state]["assumed"]
    return {
        "friction_angle": measured["friction_angle"],
        "base_friction_angle": measured["base_friction_angle"],
        "rib_friction_angle": assumed["rib_friction_angle"],
        "soil_wall_friction_angle": assumed["soil_wall_friction_angle"],
        "rib_height": 1.0,
        "soil_wall_height": measured["soil_wall_in_rib_heights"],
    } | changes


def wall_stress(phi, base, wall):
    return ribs.wall_normal_stress(
        friction_angle=phi, base_friction_angle=base, wall_friction_angle=wall, normal_stress=1
    )


def tensor(phi, mean, direction):
    radius, twice = mean * np.sin(np.radians(phi)), np.radians(2 * direction)
    shear = radius * np.sin(twice)
    return np.array([[mean + radius * np.cos(twice), shear], [shear, mean - radius * np.cos(twice)]])


def test_wall_stress_is_eq_4_as_the_paper_writes_it():
    random = np.random.default_rng(1)
    phi = random.uniform(20, 45, 50)
    base = phi * random.uniform(0.1, 0.95, 50)
    wall = base + (phi - base) * random.uniform(0, 1, 50)
    p, b, w = np.radians([phi, base, wall])
    big_b, big_w = np.arcsin(np.sin(b) / np.sin(p)), np.arcsin(np.sin(w) / np.sin(p))
    theta_b, theta_w = np.pi / 4 - p / 2 + (big_b - b) / 2, np.pi / 4 + p / 2 - (big_w + w) / 2
    printed = np.sin(big_b) * np.sin(big_w + w) / (np.cos(b) * np.sin(big_b - b) * np.sin(big_w))
    printed *= np.exp(2 * (np.pi / 2 - theta_b - theta_w) * np.tan(p))
    assert wall_stress(phi, base, wall) == approx(printed * np.cos(w))


def test_edge_values_have_their_limits():
    phi = np.radians(30)
    assert wall_stress(30, 0, 0) == approx(3)
    assert wall_stress(30, 0, 30) == approx((1 + np.sin(phi)) * np.exp((np.pi / 2 + phi) * np.tan(phi)))
    assert wall_stress(30, 30, 30) == approx(np.exp(2 * phi * np.tan(phi)))
    assert ribs.passive_zone_length(**rib("dense", base_friction_angle=33)) == np.inf


def test_a_smooth_wall_gives_a_discontinuity_that_is_in_equilibrium():
    with pytest.warns(ValidityWarning, match="discontinuity"):
        found = wall_stress(33, 28, 0)

    def residual(unknown):
        base, wall = tensor(33, *unknown[:2]), tensor(33, unknown[2], 0)
        normal = [-np.sin(unknown[3]), np.cos(unknown[3])]
        return [*(base[1] - [np.tan(np.radians(28)), 1]), *((base - wall) @ normal)]

    *_, mean, inclination = fsolve(residual, [1.9, 16, 1.3, 0.6])
    assert found == approx(tensor(33, mean, 0)[0, 0])
    # The s1 line is straight on each side of the discontinuity.
    mu, base = np.radians(28.5), np.radians(fsolve(residual, [1.9, 16, 1.3, 0.6])[1])
    x = 1 / (np.tan(inclination) + np.tan(mu))
    smooth = rib("dense", base_friction_angle=28, rib_friction_angle=0, soil_wall_height=0)
    assert ribs.passive_zone_length(**smooth) == approx(x + x * np.tan(inclination) / np.tan(mu - base))


@pytest.mark.parametrize(("state", "passive", "angle"), [("dense", 8.389, 45.1), ("loose", 5.738, 37.5)])
def test_worked_example_with_the_cosines_is_below_the_printed_one(state, passive, angle):
    printed = DATA[state]["printed"]
    found = ribs.pullout(**rib(state), spacing=printed["spacing_in_rib_heights"], normal_stress=1)
    assert found.friction_force == approx(printed["friction_force"], abs=0.005)
    assert found.passive_force == approx(passive, abs=5e-4)
    assert found.apparent_friction_angle == approx(angle, abs=0.05)
    assert printed["passive_force"] > 1.06 * found.passive_force


def test_dropping_the_cosines_gives_the_dense_example_but_not_the_loose():
    with pytest.warns(ValidityWarning, match="cosines"):
        dense, loose = (
            ribs.pullout(**rib(state), spacing=13, normal_stress=1, as_printed=True)
            for state in ("dense", "loose")
        )
    printed = DATA["dense"]["printed"]
    assert (dense.passive_force, dense.force) == approx(
        (printed["passive_force"], printed["force"]), abs=0.005
    )
    assert round(dense.apparent_friction_angle) == printed["apparent_friction_angle"]
    assert loose.passive_force - DATA["loose"]["printed"]["passive_force"] == approx(0.14, abs=0.005)


def test_limits_of_spacing():
    found = ribs.pullout(**rib("dense"), spacing=[1, 2, 1e9], normal_stress=1)
    half = np.degrees(np.arctan(np.tan(np.radians([23, 33])).mean()))
    assert found.apparent_friction_angle == approx([23, half, 23])
    assert list(found.passive_force[:2]) == [0, 0]
    with pytest.warns(ValidityWarning, match="below the optimum"):
        ribs.pullout(**rib("dense"), spacing=6, normal_stress=1)


@pytest.mark.parametrize("state", ["dense", "loose"])
def test_the_passive_zone_is_as_observed_at_the_three_spacings(state):
    height = convert(DATA["apparatus"]["rib_height"], "m")
    plate = rib(state, rib_height=height, soil_wall_height=height * rib(state)["soil_wall_height"])
    for spacing, zone in DATA["observations"]["passive_zone"].items():
        assert calculate("rib_pullout", **plate, spacing=spacing, normal_stress=48.3)["passive_zone"] == zone


def test_optimum_spacing_is_the_papers_in_loose_sand_and_shorter_in_dense():
    printed = DATA["optimum_spacing"]["ottawa_20_30"]
    loose, dense = (ribs.optimum_spacing(ribs.passive_zone_length(**rib(s)), 1) for s in ("loose", "dense"))
    assert round(loose) == printed["loose"]
    assert dense - printed["dense"] == approx(-1.74, abs=0.01)


@pytest.mark.parametrize(
    "plate",
    [
        rib("dense"),
        rib("loose"),
        rib("dense", soil_wall_friction_angle=33),
        rib("dense", rib_friction_angle=33, soil_wall_friction_angle=33),
        rib("dense", base_friction_angle=0, rib_friction_angle=0, soil_wall_friction_angle=0),
    ],
)
def test_characteristics_agree_with_the_closed_form(plate):
    net = ribs.slip_line_net(**plate, normal_stress=50)
    assert net.passive_force == approx(ribs.pullout(**plate, spacing=99, normal_stress=50).passive_force)
    coarse = ribs.slip_line_net(**plate, normal_stress=50, divisions=6)
    extrapolated = (4 * net.passive_zone_length - coarse.passive_zone_length) / 3
    assert extrapolated == approx(ribs.passive_zone_length(**plate), rel=1e-5)
    assert net.failure_surface[-1] == approx([0, 1 + plate["soil_wall_height"]])


def area(outline):
    x, y = outline.T
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


@pytest.mark.parametrize(("height", "count"), [(1, 5), (0, 3)])
def test_the_regions_tile_the_passive_zone(height, count):
    net = ribs.slip_line_net(**rib("dense", soil_wall_height=height), normal_stress=1, unit_weight=0.02)
    areas = [area(region) for region in net.regions]
    assert len(areas) == count and min(areas) > 0
    assert sum(areas) == approx(area(np.vstack([net.failure_surface, [0, 0]])))


def test_a_heavy_passive_zone_is_in_equilibrium_to_second_order():
    def imbalance(divisions):
        net = ribs.slip_line_net(**rib("dense"), normal_stress=1, unit_weight=0.06, divisions=divisions)
        line, (y, normal) = net.s1[-1], net.wall.T
        stresses = tensor(33, line[:, 2], line[:, 3])
        run, rise = np.diff(line[:, :2], axis=0).T
        on_slip = np.einsum("ijk,jk->i", (stresses[..., 1:] + stresses[..., :-1]) / 2, [-rise, run])
        friction = np.tan(np.radians(np.where(np.arange(len(y)) <= divisions, 23, 30)))
        on_wall = [net.passive_force, np.trapezoid(normal * friction, y)]
        on_plate = net.passive_zone_length * np.array([np.tan(np.radians(23)), 1])
        weight = [0, -0.06 * sum(map(area, net.regions))]
        return np.linalg.norm(on_slip + on_wall + on_plate + weight) / net.passive_force

    coarse, fine = imbalance(6), imbalance(12)
    assert fine < 1e-3  # The weight itself is a tenth of the passive force.
    assert coarse / fine == approx(4, rel=0.1)


def test_weight_is_negligible_in_the_shear_box_and_refused_when_it_governs():
    plate = rib("dense", rib_height=0.0025, soil_wall_height=0.0025, normal_stress=48.3)
    heavy, light = (ribs.slip_line_net(**plate, unit_weight=weight).passive_force for weight in (17, 0))
    assert 0.998 < heavy / light < 1
    with pytest.raises(InputError, match="unit_weight"):
        ribs.slip_line_net(**rib("dense"), normal_stress=1, unit_weight=1)


@pytest.mark.parametrize("state", ["dense", "loose"])
def test_velocity_characteristics_cross_the_slip_lines_at_the_printed_angle(state):
    net = ribs.slip_line_net(**rib(state), normal_stress=1)
    k1, k2 = ribs.velocity_characteristics(net, DATA[state]["assumed"]["dilation_angle"])

    def slope(a, b):
        return np.degrees(np.arctan((b[1] - a[1]) / (b[0] - a[0])))

    angle = DATA[state]["printed"]["crossing_angle"]
    assert slope(*net.s1[-1][:2]) - slope(*k1[-1][-3:-1]) == approx(angle)
    assert slope(*k2[-1][1:3]) - slope(*net.s2[0][:2]) == approx(angle)


def test_associated_velocity_characteristics_are_the_slip_lines():
    net = ribs.slip_line_net(**rib("dense"), normal_stress=1, unit_weight=0.03)
    k1, _ = ribs.velocity_characteristics(net, 33)
    assert k1[-1][-1] == approx([net.passive_zone_length, 0], rel=2e-3, abs=1e-12)


def test_eq_21_needs_a_quarter_pi_and_a_minus_sign_for_k_lines_to_keep_their_length():
    psi = np.radians(20)
    net = ribs.slip_line_net(**rib("dense"), normal_stress=1)
    run, rise = np.diff(ribs.velocity_characteristics(net, 20)[0][-1][-3:-1], axis=0)[0]
    to_major = np.radians(net.s1[-1][0, 3]) - np.arctan2(rise, run)

    def stretch(minor_over_major):
        return np.cos(to_major) ** 2 + minor_over_major * np.sin(to_major) ** 2

    assert stretch(-(np.tan(np.pi / 4 + psi / 2) ** 2)) == approx(0, abs=1e-9)
    assert stretch(np.tan(np.pi / 2 + psi / 2) ** 2) > 1


def test_void_ratio_recovers_a_specimen_made_up_from_volumes():
    wax = DATA["typical_test"]["wax_specific_gravity"]
    assert ribs.void_ratio(2.65 + 0.51 * wax, 2.65, 2.65, wax) == approx(0.51)
    with pytest.raises(InputError, match="total_weight"):
        ribs.void_ratio(1, 2, 2.65, wax)


@pytest.mark.parametrize(
    "bad",
    [
        {"base_friction_angle": 34},
        {"rib_friction_angle": -1},
        {"soil_wall_friction_angle": 40},
        {"friction_angle": 0},
        {"rib_height": 0},
        {"soil_wall_height": -1},
        {"spacing": 0.5},
        {"normal_stress": np.nan},
    ],
)
def test_bad_input_is_named(bad):
    with pytest.raises(InputError, match=f"^{next(iter(bad))} ="):
        ribs.pullout(**rib("dense", spacing=13, normal_stress=1) | bad)


@pytest.mark.parametrize(
    "bad", [{"base_friction_angle": 33}, {"rib_friction_angle": 0}, {"soil_wall_friction_angle": 10}]
)
def test_a_field_with_no_net_says_why(bad):
    with pytest.raises(InputError, match=f"^{next(iter(bad))} ="):
        ribs.slip_line_net(**rib("dense", normal_stress=1) | bad)
