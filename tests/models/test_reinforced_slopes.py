import tomllib
from importlib.resources import files

import numpy as np
import pytest
from scipy.optimize import brentq, minimize

from agsfem.calculate import calculate
from agsfem.errors import InputError, ValidityWarning
from agsfem_models import reinforced_slopes as slopes

pytestmark = pytest.mark.filterwarnings("ignore::agsfem.errors.ValidityWarning")

DATA = tomllib.loads((files("agsfem_validation") / "data/rimoldi_slopes.toml").read_text("utf-8"))
EXAMPLE, PRINTED = DATA["example"], DATA["example"]["printed"]
CASE = tuple(EXAMPLE[key] for key in ("slope_angle", "friction_angle", "pore_pressure_ratio"))
MECHANISMS = ("log_spiral", "two_part_wedge")


def tan(degrees):
    return np.tan(np.radians(degrees))


def example(**changes):
    keys = "height slope_angle friction_angle unit_weight surcharge pore_pressure_ratio lift sliding_factor"
    inputs = {key: EXAMPLE[key] for key in keys.split()}
    inputs["design_strength"] = EXAMPLE["allowable_strength"] / EXAMPLE["design_factor"]
    return slopes.design(**inputs | {"max_spacing": max(PRINTED["zone_spacings"])} | changes)


def largest(function, start):
    return -minimize(lambda p: -function(*p), start, method="Nelder-Mead", options={"fatol": 1e-8}).fun


def test_the_example_reads_the_spiral_and_not_the_printed_wedges():
    assert round(slopes.coefficient(*CASE), 2) == PRINTED["coefficient"]
    assert slopes.coefficient(*CASE, "two_part_wedge") / PRINTED["coefficient"] == pytest.approx(
        1.25, abs=0.005
    )


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_a_vertical_face_is_rankine_and_a_slope_at_phi_stands(mechanism):
    phi, ru = np.array([20, 34, 45]), np.array([[0], [0.5]])
    active = tan(45 - phi / 2) ** 2
    assert slopes.coefficient(90, phi, ru, mechanism) == pytest.approx(active * (1 - ru) + ru, abs=1e-4)
    assert slopes.coefficient([30, 34], 34, 0, mechanism).tolist() == [0, 0]
    assert slopes.critical_surface(90, 30, 0, mechanism)[-1] == pytest.approx([tan(30), 1], abs=0.01)


@pytest.mark.parametrize(("beta", "phi", "ru"), [CASE, (70, 34, 0), (50, 30, 0.25), (70, 20, 0.5)])
def test_spiral_against_moments_in_polar_coordinates(beta, phi, ru):
    def needed(start, end):
        angle = np.linspace(start, end, 801)  # below the horizontal through the pole, from crest to toe
        radius = np.exp((angle - start) * tan(phi))
        radius /= radius[-1] * np.sin(end) - np.sin(start)
        x, y = radius * np.cos(angle), -radius * np.sin(angle)
        px, py = np.append(x, x[-1] + 1 / tan(beta)), np.append(y, y[0])
        cross = px * np.roll(py, -1) - np.roll(px, -1) * py
        weight = -((px + np.roll(px, -1)) * cross).sum() / 6
        depth = np.minimum(y[-1] + (x - x[-1]) * tan(beta), y[0]) - y
        water = np.trapezoid(ru * depth * radius**2 * tan(phi), angle)
        return 2 * (weight + water) / (-y[-1] - 1 / 3)

    assert slopes.coefficient(beta, phi, ru) == pytest.approx(largest(needed, [0.7, 1.4]), abs=1e-4)


@pytest.mark.parametrize(("beta", "phi", "ru"), [CASE, (70, 34, 0), (45, 30, 0.5)])
def test_wedges_against_eqs_22_and_23_as_printed(beta, phi, ru):
    def wedge(x0, y0, x1, y1):
        x = np.linspace(x0, x1, 400)
        weight = np.trapezoid(np.minimum(x * tan(beta), 1) - np.linspace(y0, y1, 400), x)
        theta = np.arctan2(y1 - y0, x1 - x0)
        water = ru * weight / np.cos(theta)
        pushes = weight * (np.tan(theta) - tan(phi)) + water * tan(phi) / np.cos(theta)
        return pushes / (1 + np.tan(theta) * tan(phi))

    def needed(x, y, run):
        return 2 * (wedge(0, 0, abs(x), abs(y)) + wedge(abs(x), abs(y), abs(x) + abs(run), 1))

    expected = largest(needed, [0.4, 0.1, 0.6])
    assert slopes.coefficient(beta, phi, ru, "two_part_wedge") == pytest.approx(expected, abs=1e-4)


def test_length_ratios_beside_the_chart_readings():
    ratios = slopes.length_ratios(*CASE, sliding_factor=EXAMPLE["sliding_factor"])
    # The chart's own assumptions are not in the document, so these are known differences, not targets.
    assert ratios.overall - PRINTED["overall_ratio"] == pytest.approx(-0.013, abs=0.002)
    assert ratios.sliding - PRINTED["sliding_ratio"] == pytest.approx(0.007, abs=0.002)


@pytest.mark.parametrize("ru", [0, 0.25])
def test_length_ratios_of_a_wall_by_hand(ru):
    phi, factor = 30, 0.8
    thrust = ((1 - ru) / 3 + ru) / 2
    smooth = slopes.length_ratios(90, phi, ru, "two_part_wedge", sliding_factor=factor)
    assert smooth.sliding == pytest.approx(thrust / (factor * tan(phi) * (1 - ru)), abs=1e-3)
    assert smooth.no_tension == pytest.approx(np.sqrt(2 * thrust / (1 - ru)), abs=1e-3)

    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    soil = (1 - ru) / 2 * cos**2 / (1 + np.sqrt(2) * sin) ** 2  # Coulomb's horizontal thrust, δ = φ
    rough = slopes.length_ratios(90, phi, ru, sliding_factor=factor)
    assert rough.sliding == pytest.approx(
        ((soil + ru / 2) / (factor * tan(phi)) - soil * tan(phi)) / (1 - ru), abs=1e-3
    )
    lifts = lambda x: (soil + ru / 2) / 3 - (1 - ru) * x**2 / 6 - soil * tan(phi) * 2 * x / 3  # noqa: E731
    assert rough.no_tension == pytest.approx(brentq(lifts, 0, 2), abs=1e-3)


def test_equilibrium_length_of_a_wall_against_plane_surfaces():
    theta = np.linspace(31, 60, 600)
    share = np.minimum(3 * tan(theta - 30) / tan(theta), 1)
    planes = ((1 - np.sqrt(1 - share)) / tan(theta)).max()
    for mechanism in MECHANISMS:  # both families contain the planes, and add little for a dry wall
        found = slopes.length_ratios(90, 30, 0, mechanism, sliding_factor=0.8).equilibrium
        assert planes - 1e-3 < found < planes + 0.01


def test_the_worked_example_needs_k_0_282():
    chart = {key: PRINTED[key] for key in ("overall_ratio", "sliding_ratio")}
    design = example(coefficient=0.282, as_printed=True, **chart)
    assert design.apparent_height == PRINTED["apparent_height"]
    assert design.lengths == pytest.approx(PRINTED["length"], abs=0.0051)
    for key in ("spacing_constant", "total_force", "average_force"):
        assert getattr(design, key) == pytest.approx(PRINTED[key], abs=0.0051)
        assert getattr(example(coefficient=0.28, **chart), key) != pytest.approx(PRINTED[key], abs=0.05)
    lifts = np.repeat(PRINTED["zone_spacings"], PRINTED["zone_layers"])
    assert design.spacings == pytest.approx([*lifts, PRINTED["zone_remainders"][-1]])
    # Table 7's layer on the base makes the ten; the example omits it and adds one at the top instead.
    assert design.levels[0] == 0
    assert len(design.levels) == PRINTED["layers"] == 1 + sum(PRINTED["zone_layers"])
    assert example().levels == pytest.approx(design.levels)


def test_the_printed_wraps_come_from_the_friction_angle_that_the_example_discards():
    def wraps(friction_angle):
        lifts = PRINTED["wrap_depths"], PRINTED["wrap_spacings"]
        factors = EXAMPLE["sliding_factor"], EXAMPLE["wrap_factor"]
        return slopes.wrap_length(PRINTED["coefficient"], *lifts, friction_angle, *factors)

    assert wraps(EXAMPLE["friction_angle"]) == pytest.approx([0.195, 0.805], abs=5e-4)
    assert wraps(EXAMPLE["stated_friction_angle"]).round(2).tolist() == PRINTED["wrap_lengths"]
    assert example(coefficient=0.28, as_printed=True).wrap_lengths[[0, -2]] == pytest.approx(wraps(34))
    assert example(min_wrap_length=EXAMPLE["min_wrap_length"]).wrap_lengths == pytest.approx(1.5)


def test_wraps_are_held_by_effective_stress():
    with pytest.warns(ValidityWarning, match="Eq. 52 as printed"):
        corrected = example()
    assert corrected.wrap_lengths * 0.75 == pytest.approx(example(as_printed=True).wrap_lengths)


def test_the_note_to_table_6_is_reversed():
    assert example().apparent_height < example().spacing_constant
    with pytest.raises(InputError, match=r"at least 10\.9\d kN/m"):
        example(design_strength=10)


def test_one_layer_and_the_misprint_in_eq_16():
    long_term = DATA["long_term_strength"]["TT301"][1]
    result = calculate(
        "reinforcement_layer",
        ultimate_strength=long_term * EXAMPLE["creep_factor"] * 1.1,
        creep_factor=EXAMPLE["creep_factor"],
        construction_factor=1.1,
        design_factor=EXAMPLE["design_factor"],
        normal_stress=50,
        friction_angle=45,
        sliding_factor=0.9,
        pullout_factor=0.6,
    )
    assert result["design_strength"] == pytest.approx(PRINTED["design_strength"], abs=0.005)
    assert result["sliding_length"] * 50 * 0.9 == pytest.approx(result["design_strength"])
    assert 2 * result["pullout_length"] * 50 * 0.6 == pytest.approx(result["design_strength"])
    assert result["printed_pullout_length"] / result["pullout_length"] == pytest.approx(0.6 / 0.9)
    assert "Eq. 16" in result["warnings"][0]


def test_every_layout_carries_the_thrust_though_the_printed_steps_may_not():
    random, overloaded = np.random.default_rng(1), 0
    for _ in range(150):
        height, lift, surcharge = (
            random.uniform(1, 15),
            random.choice([0.2, 0.25, 0.3]),
            random.choice([0, 20]),
        )
        strength = 0.3 * (20 * height + surcharge) * lift * random.uniform(1, 4)
        case = {"height": height, "lift": lift, "surcharge": surcharge, "design_strength": strength}
        case |= {"max_spacing": 1.5, "coefficient": 0.3, "overall_ratio": 0.6, "sliding_ratio": 0.6}
        design = example(**case)
        assert design.forces.max() <= strength * (1 + 1e-9)
        assert design.forces.sum() == pytest.approx(0.3 * (10 * height**2 + surcharge * height))
        assert design.levels / lift == pytest.approx((design.levels / lift).round())
        assert design.spacings.min() > 0 and design.spacings.max() < 1.5001 and design.spacings[-1] < 0.6001
        assert np.isfinite(design.wrap_lengths).all()
        overloaded += example(**case, as_printed=True).forces.max() > strength
    assert overloaded


def test_tapered_layers_run_from_the_sliding_length_to_the_overall_one():
    design = example(overall_ratio=0.6, sliding_ratio=0.9, tapered=True)
    assert design.lengths == pytest.approx(6.5 * (0.9 - 0.3 * design.levels / 6))
    assert example(overall_ratio=0.6, sliding_ratio=0.9).lengths == pytest.approx(6.5 * 0.9)


def test_warnings_and_errors():
    with pytest.warns(ValidityWarning, match="criterion 2"):
        example(surcharge=0, design_strength=40, pullout_factor=0.85)
    with pytest.warns(ValidityWarning, match="less than the 0.280"):
        example(coefficient=0.2)
    with pytest.warns(ValidityWarning, match="below 30"):
        slopes.coefficient(25, 20)
    with pytest.raises(InputError, match="stands without"):
        example(slope_angle=30, pore_pressure_ratio=0)
    with pytest.raises(InputError, match="Did you mean 'log_spiral'"):
        slopes.coefficient(70, 34, 0, "spiral")
    with pytest.raises(InputError, match="slope_angle = 95"):
        slopes.coefficient(95, 34)
