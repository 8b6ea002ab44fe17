"""Sheets and rods, against hand calculations."""

import math

import pytest

import agsfem

BLOCK = [[0, 0], [2, 0], [2, 1], [0, 1]]
BOX = [{"line": [[0, 1], [0, 0], [2, 0], [2, 1]]}]
MIDDLE = [[0, 0.5], [1.5, 0.5]]
STRONG = (1000, 30, 20)
CLAMP = [{"point": [0, 0.5], "drive": [-1, 0]}]
RING = [[0.1, 0], [1, 0], [1, 2], [0.1, 2]]


@pytest.mark.parametrize(("strength", "expected"), [(None, 2 * 1.5 * 4), (5, 5)])
def test_a_sheet_pulls_out_or_breaks(bounds, brackets, strength, expected):
    sheet = {"name": "grid", "line": MIDDLE, "sheet": {"strength": strength}}
    sheet["interface"] = {"friction_angle": 0, "adhesion": 4}
    result = bounds(BLOCK, STRONG, supports=BOX, lines=[sheet], bodies=CLAMP, limit=60)
    brackets(result, expected, 1e-3)
    force = result.steps[-1].profiles["grid"].values["axial_force"]
    assert force[[0, -1]] == pytest.approx([expected, 0], abs=1e-3)
    assert "stiffness and prestress" in result.accuracy


def test_a_sheet_cannot_be_pushed(bounds):
    sheet = {"line": MIDDLE, "sheet": {}}
    result = bounds(
        BLOCK, STRONG, supports=BOX, lines=[sheet], bodies=[{**CLAMP[0], "drive": [1, 0]}], limit=60
    )
    assert result.status == "solved"
    assert [result.lower, result.upper] == pytest.approx([0, 0], abs=1e-3)


def test_a_sheet_on_the_ground_has_one_face(bounds, brackets):
    top = [[0, 1], [2, 1]]
    sheet = {"line": top, "sheet": {}, "interface": {"friction_angle": 20}}
    loads = [{"line": top, "pressure": 10}, {"point": [0, 1], "force": [-1, 0], "multiplied": True}]
    result = bounds(BLOCK, STRONG, supports=BOX, lines=[sheet], loads=loads, limit=60)
    brackets(result, 20 * math.tan(math.radians(20)), 1e-3)


@pytest.mark.parametrize("sense", [-1, 1])
def test_a_row_of_rods_is_held_by_its_skin_friction(bounds, brackets, sense):
    rod = {"line": MIDDLE, "rod": {"spacing": 2.5, "skin_friction": [10, 30]}}
    result = bounds(
        BLOCK, STRONG, supports=BOX, lines=[rod], bodies=[{**CLAMP[0], "drive": [sense, 0]}], limit=60
    )
    brackets(result, 1.5 * 20 / 2.5, 1e-3)
    assert result.steps[-1].profiles["lines[0]"].values["axial_force"][0] == pytest.approx(
        -30 * sense, rel=1e-3
    )


def test_a_free_length_passes_its_force_to_a_grouted_one(bounds, brackets):
    tendon = {"line": [[0, 0.5], [1, 0.5]], "rod": {"spacing": 2, "bond": "ends", "strength": 50}}
    grout = {"line": [[1, 0.5], [1.5, 0.5]], "rod": {"spacing": 2, "skin_friction": [20, 20]}}
    brackets(bounds(BLOCK, STRONG, supports=BOX, lines=[tendon, grout], bodies=CLAMP, limit=60), 5, 1e-3)
    alone = bounds(BLOCK, STRONG, supports=BOX, lines=[tendon], bodies=CLAMP, limit=60)
    assert alone.upper == pytest.approx(0, abs=1e-3)
    assert any("ends in bare soil" in warning for warning in alone.warnings)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"rod": {"skin_friction": [10, 20]}}, 30),
        ({"rod": {"strength": 7}}, 7),
        ({"rod": {}, "interface": {"friction_angle": 0, "adhesion": 3}}, 2 * math.pi * 0.1 * 2 * 3),
    ],
)
def test_an_axisymmetric_rod_gives_total_forces(bounds, brackets, keys, expected):
    rod, clamp = {"line": [[0.1, 2], [0.1, 0]], **keys}, {"point": [0.1, 2], "drive": [0, 1]}
    supports = [{"line": [[1, 0], [1, 2]]}]
    result = bounds(
        RING, STRONG, geometry="axisymmetric", supports=supports, lines=[rod], bodies=[clamp], limit=60
    )
    brackets(result, expected, 1e-3)


def test_a_sleeve_confines_a_cylinder_by_its_hoop_tension(bounds, brackets):
    sleeve = {"line": [[0.5, 0], [0.5, 1]], "sheet": {"strength": 10}, "interface": {"friction_angle": 0}}
    keys = {
        "supports": [{"line": [[0, 0], [0.5, 0]], "fix": "y"}],
        "lines": [sleeve],
        "geometry": "axisymmetric",
    }
    loads = [{"line": [[0, 1], [0.5, 1]], "pressure": 1, "multiplied": True}]
    result = bounds([[0, 0], [0.5, 0], [0.5, 1], [0, 1]], (0, 30, 0), loads=loads, limit=60, **keys)
    brackets(result, 3 * 10 / 0.5, 1e-3)


def test_an_axisymmetric_sheet_spreads_its_force_over_a_growing_ring(bounds, brackets):
    sheet = {"line": [[0.1, 1], [1, 1]], "sheet": {}, "interface": {"friction_angle": 0, "adhesion": 3}}
    keys = {"supports": [{"line": [[1, 0], [1, 2]]}], "bodies": [{"point": [0.1, 1], "drive": [-1, 0]}]}
    result = bounds(RING, STRONG, geometry="axisymmetric", lines=[sheet], limit=60, **keys)
    # Pulled inwards it pleats, so there is no hoop force.
    brackets(result, 2 * 3 * math.pi * (1 - 0.1**2), 1e-2)


@pytest.mark.parametrize(("reduce_strength", "expected"), [(True, 2.0), (False, 3.0)])
def test_a_factor_of_safety_divides_a_tie_only_if_asked(bounds, brackets, reduce_strength, expected):
    # A block is pushed by 10, and held by an adhesion of 15 in all and by a tie of 5.
    base = {"line": [[0, 0], [2, 0]], "interface": {"friction_angle": 0, "adhesion": 7.5}}
    tie = {"line": [[0, 0.1], [1, 0.1]], "sheet": {"strength": 5, "reduce_strength": reduce_strength}}
    keys = {"supports": [base, {"point": [0, 0.1]}], "loads": [{"line": [[0, 0], [0, 1]], "pressure": 10}]}
    result = bounds(BLOCK, STRONG, find="factor_of_safety", lines=[tie], gap=0.01, limit=60, **keys)
    brackets(result, expected, 0.01)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"find": "deformation"}, "no displacement"),
        ({"loads": [{"point": [1, 1], "force": [0, -1]}]}, "no force at a point"),
        ({"lines": [{"line": [[0, 1], [1, 1]], "interface": {"friction_angle": 9}}]}, "one side only"),
        (
            {
                "lines": [
                    {
                        "line": MIDDLE,
                        "sheet": {"large_displacement": True},
                        "interface": {"friction_angle": 9},
                    }
                ]
            },
            "large_displacement",
        ),
        ({"lines": [{"line": MIDDLE, "rod": {}}], "geometry": "axisymmetric"}, "vertical line"),
    ],
)
def test_what_has_no_bounds_is_refused(bounds, keys, words):
    with pytest.raises(agsfem.InputError, match=words):
        bounds(BLOCK, STRONG, limit=60, **keys)


def test_a_free_length_holds_a_rigid_region_at_its_end(brackets):
    # The tie is three times as high above the pivot as the middle of the pressure.
    wall = {"model": "linear_elastic", "unit_weight": 0, "young_modulus": 3e7, "poisson_ratio": 0.2}
    model = {
        "materials": {"wall": wall},
        "regions": [{"material": "wall", "polygon": [[0, 0], [3, 0], [3, 4], [0, 4]]}],
        "bodies": [{"line": [[0, 0], [3, 0]], "free": ["rotation"], "centre": [0, 0]}],
        "supports": [{"line": [[5, 0], [6, 0]]}],
        "lines": [{"line": [[2, 3], [5.5, 3]], "rod": {"strength": 40, "spacing": 2, "bond": "ends"}}],
        "loads": [{"line": [[3, 0], [3, 2]], "pressure": 1, "multiplied": True}],
        "analysis": {"method": "bounds"},
    }
    model["regions"].append({"material": "wall", "polygon": [[5, 0], [6, 0], [6, 4], [5, 4]]})
    brackets(agsfem.run(model), 20 * 3 / 2, 1e-3)


@pytest.mark.parametrize(("level", "expected"), [(0.501, 8), (0.7, 0)])
def test_a_free_length_pulls_its_bonded_length_unless_they_meet_at_an_angle(bounds, level, expected):
    free = {"line": [[0, 0.5], [1, 0.5]], "rod": {"spacing": 1, "bond": "ends"}}
    bonded = {"line": [[1, 0.5], [1.8, level]], "rod": {"spacing": 1, "skin_friction": [10, 10]}}
    result = bounds(BLOCK, STRONG, supports=BOX, lines=[free, bonded], bodies=CLAMP, limit=60)
    assert [result.lower, result.upper] == pytest.approx([expected, expected], abs=0.01)
    assert any("at an angle" in warning for warning in result.warnings) == (not expected)
