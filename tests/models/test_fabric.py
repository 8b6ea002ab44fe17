import tomllib
from importlib.resources import files

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from agsfem.errors import InputError, ValidityWarning
from agsfem.units import convert
from agsfem_models import fabric

DATA = tomllib.loads((files("agsfem_validation") / "data/hryciw_fabric.toml").read_text("utf-8"))
DELTA = DATA["anchorage"]["interface_friction_angle"]
MU = np.tan(np.radians(DELTA))


def arc(radius=0.25, head=60, points=401):
    angle = np.radians(np.linspace(head, 0, points))
    return np.column_stack([0.025 + radius * (np.sin(angle[0]) - np.sin(angle)), radius * np.cos(angle)])


def test_interface_friction_against_the_shear_box():
    for test in DATA["friction"]["tests"]:
        found = fabric.interface_friction_angle(test["critical_friction_angle"])
        # 31.62° is printed as 31.5°; 27.25° is only rounded.
        assert found - test["calculated"] == approx(
            0.12 if test["sand"] == "glazier_way" else -0.05, abs=0.005
        )
        assert 0 < found - test["peak"] < 0.7 and 0 < found - test["residual"] < 2.3


def test_interface_friction_inverts_eq_14():
    psi = np.array([0, 10, 25, 44])
    tan, angle = np.tan(np.radians(fabric.interface_friction_angle(44, psi))), np.radians(psi)
    assert tan / (np.cos(angle) * (1 + tan * np.tan(angle))) == approx(np.sin(np.radians(44)))
    assert fabric.interface_friction_angle(44, 44) == approx(44)


def test_connection_strength_is_the_load_at_which_the_head_tension_reaches_the_strength():
    def load(axisymmetric):
        return fabric.contact(
            arc(), interface_friction_angle=DELTA, axisymmetric=axisymmetric, head_tension=40
        )

    connector = {"tensile_strength": 40, "connector_diameter": 0.05, "fabric_angle": load(True).head_angle}
    assert fabric.nonwoven_connection_strength(**connector) == approx(load(True).anchor_load)
    strip = 0.05 * load(False).anchor_load
    assert fabric.woven_connection_strength(fixity=[1, 2], **connector) == approx([strip / 2, strip])


def test_an_arc_gives_the_capstan_law_and_t_over_r():
    found = fabric.contact(arc(), interface_friction_angle=DELTA, axisymmetric=False, head_tension=10)
    assert found.tension == approx(10 * np.exp(-MU * np.radians(60 - found.inclination)), rel=1e-3)
    assert found.pressure == approx(found.tension / 0.25, rel=1e-5)


def test_an_axisymmetric_profile_agrees_with_integration_of_the_membrane_equations():
    r = np.linspace(0.025, 0.6, 2001)
    found = fabric.contact(
        np.column_stack([r, -0.15 * np.exp(-r / 0.1)]),
        interface_friction_angle=DELTA,
        axisymmetric=True,
        anchor_load=5,
    )

    def slope(at):
        return 1.5 * np.exp(-at / 0.1)

    def curvature(at):
        return 10 * slope(at) / (1 + slope(at) ** 2) ** 1.5

    def rate(at, tension):
        return -tension / at - MU * tension * curvature(at) * np.hypot(1, slope(at))

    head = 5 / (2 * np.pi * r[0] * np.sin(np.arctan(slope(r[0]))))
    tension = solve_ivp(rate, r[[0, -1]], [head], t_eval=found.distance, rtol=1e-9).y[0]
    assert found.tension == approx(tension, rel=2e-3)
    assert found.pressure == approx(tension * curvature(found.distance), rel=2e-3)


@pytest.mark.parametrize("axisymmetric", [False, True])
def test_the_stresses_balance_the_anchor_and_eqs_20_and_21_do_not(axisymmetric):
    sheet = {"interface_friction_angle": DELTA, "axisymmetric": axisymmetric, "anchor_load": 8}
    found = fabric.contact(arc(), **sheet)
    angle, width = np.radians(found.inclination), 2 * np.pi * found.distance if axisymmetric else 1
    force = found.pressure * width * 0.25 * np.radians(60) / 400
    assert found.normal_force == approx(force * (np.cos(angle) + MU * np.sin(angle)), rel=1e-5)
    carried = 8 if axisymmetric else 4
    assert found.normal_force.sum() == approx(carried, rel=2e-3)
    with pytest.warns(ValidityWarning, match="eqs. 20 and 21"):
        printed = fabric.contact(arc(), as_printed=True, **sheet)
    assert printed.normal_force == approx(force * (np.sin(angle) - MU * np.cos(angle)), abs=1e-7)
    assert printed.normal_force.sum() < 0.1 * carried
    if not axisymmetric:  # Eq. 23 leaves out the tension that remains midway between the anchors.
        pull = found.head_tension * np.cos(np.radians(found.head_angle))
        assert found.parallel_force.sum() == approx(found.end_tension - pull, abs=1e-5)


def test_flat_and_frictionless_sheets_have_their_limits():
    level = [[0, 0], [1, 0], [2, 0]]
    flat = fabric.contact(level, interface_friction_angle=30, axisymmetric=False, head_tension=3)
    assert (flat.pressure[0], flat.end_tension, flat.anchor_load) == (0, 3, 0)
    with pytest.raises(InputError, match="does not rise"):
        fabric.contact(level, interface_friction_angle=30, axisymmetric=False, anchor_load=3)
    smooth = fabric.contact(arc(head=90), interface_friction_angle=0, axisymmetric=False, head_tension=3)
    assert smooth.pressure == approx(12, rel=1e-5)


def test_the_fabric_bridges_a_hollow():
    with pytest.warns(ValidityWarning, match="hollows"):
        found = fabric.contact(
            [[0, -1], [0, -0.5], [0.5, 0], [1, -0.3], [2, 0]],
            interface_friction_angle=30,
            axisymmetric=False,
            anchor_load=2,
        )
    assert (found.height[2], found.pressure[2]) == (0, 0)
    assert found.end_tension == approx(np.exp(-np.pi / 2 * np.tan(np.radians(30))))


@pytest.mark.parametrize(
    "profile", [[[0.1, 0], [0.2, 1]], [[0.3, 0], [0.2, 1], [0.4, 1]], [[0, 0], [1, 1], [2, 1]]]
)
def test_a_bad_profile_is_named(profile):
    with pytest.raises(InputError, match=r"^profile"):
        fabric.contact(profile, interface_friction_angle=30, axisymmetric=True, anchor_load=1)


@pytest.mark.parametrize(
    ("kind", "row_spacing"), [("square", None), ("triangular", None), ("triangular", 0.8)]
)
@pytest.mark.parametrize("depth", [0.06, 0.5])
def test_bulbs_agree_with_a_sum_of_boussinesq_point_loads(kind, row_spacing, depth):
    pattern = fabric.AnchorPattern(
        kind=kind, anchor_load=9, spacing=1.5, loaded_radius=0.3, row_spacing=row_spacing
    )
    pitch = row_spacing or (1.5 if kind == "square" else 1.5 * np.sqrt(3) / 2)
    i, j = np.mgrid[-6:7, -8:9].reshape(2, -1, 1, 1)
    nodes, weights = np.polynomial.legendre.leggauss(20)
    radii, turn = 0.15 * (nodes[:, None] + 1), np.linspace(0, 2 * np.pi, 64, endpoint=False)
    loads = 9 * weights[:, None] * radii / 0.3 / 64
    xs = 1.5 * i + (kind == "triangular") * 0.75 * (j % 2) + radii * np.cos(turn)
    ys = pitch * j + radii * np.sin(turn)
    for x, y in ((0, 0), (0.3, 0), (0.8, 0.6), (-0.6, 0.9)):
        summed = (1.5 / np.pi * loads * depth**3 / ((xs - x) ** 2 + (ys - y) ** 2 + depth**2) ** 2.5).sum()
        assert pattern.stress(x, y, depth) == approx(summed, abs=1e-3 * pattern.mean_pressure)


def test_rows_agree_with_a_sum_of_strip_loads():
    pattern = fabric.AnchorPattern(kind="rows", anchor_load=9, spacing=0.5, loaded_radius=0.3, row_spacing=2)
    y, depth = np.array([0, 0.3, 0.7, 1]), np.array([[0.01], [0.4], [3]])
    offset = y - 2 * np.arange(-300, 301)[:, None, None]
    near, far = np.arctan((offset - 0.3) / depth), np.arctan((offset + 0.3) / depth)
    summed = 30 / np.pi * (far - near + np.sin(far - near) * np.cos(far + near)).sum(axis=0)
    assert pattern.stress(0, y, depth) == approx(summed, abs=1e-5)


@pytest.mark.parametrize("kind", ["square", "triangular", "rows"])
def test_the_surface_carries_the_contact_pressure_and_great_depth_the_mean(kind):
    pattern = fabric.AnchorPattern(kind=kind, anchor_load=9, spacing=1.5, loaded_radius=0.3)
    loaded = 1.5 * 0.6 if kind == "rows" else np.pi * 0.09
    assert pattern.contact_pressure == approx(9 / loaded)
    assert pattern.stress(0, [0, 0.29, 0.3, 0.31], 0) * loaded == approx([9, 9, 4.5, 0], abs=1e-6)
    assert pattern.stress(0.2, 0.1, 1e4) == approx(pattern.mean_pressure)
    assert np.abs(pattern.variation(pattern.uniform_depth(0.05))).max() == approx(0.05, rel=1e-4)


@pytest.mark.parametrize(("index", "square"), [(0, (-0.14, 0.19)), (1, (-0.16, 0.23))])
def test_the_reports_ten_per_cent_holds_for_rows_only(index, square):
    claim = DATA["spread"]
    spacing, radius = convert(claim["spacings"][index], "m"), convert(claim["loaded_radius"], "m")

    def variation(kind, depth=claim["depth_in_spacings"]):
        pattern = fabric.AnchorPattern(kind=kind, anchor_load=1, spacing=spacing, loaded_radius=radius)
        return np.array(pattern.variation(depth * spacing))

    assert np.abs(variation("rows")).max() < claim["variation_below"] < variation("triangular")[1]
    assert variation("square") == approx(square, abs=0.005)
    assert np.abs(variation("square", 1)).max() < 0.06


def test_a_bad_pattern_is_named():
    with pytest.raises(InputError, match="overlap"):
        fabric.AnchorPattern(kind="square", anchor_load=1, spacing=0.5, loaded_radius=0.3)
    with pytest.raises(InputError, match="'square'"):
        fabric.AnchorPattern(kind="sqare", anchor_load=1, spacing=1, loaded_radius=0.3)
