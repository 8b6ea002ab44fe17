"""What `prepare` writes into the model, and the places that it refuses."""

import numpy as np
import pytest

from agsfem import InputError
from agsfem.model import Model

COARSE = {"density": 0.4}


def held(model):
    return {(s.fix, s.artificial, *sorted([s.line[0], s.line[-1]])) for s in model.supports}


def test_the_base_is_fixed_and_the_sides_are_on_rollers(meshed):
    model, _, _ = meshed([[0, 0], [6, 0], [6, -2], [12, -1], [12, 8], [5, 8], [5, 3], [0, 3]], mesh=COARSE)
    assert held(model) == {
        ("xy", False, (0, 0), (12, -1)),
        ("x", True, (0, 0), (0, 3)),
        ("x", True, (12, -1), (12, 8)),
    }
    assert model.materials["soil"].reference_level == 8
    assert Model(**model.as_data()) == model


def test_default_supports_leave_out_bodies_loads_and_periodic_sides(meshed, box):
    door, side = {"line": [[0, 0], [1, 0]]}, {"line": [[5, 2], [5, 3]], "pressure": 1}
    model, _, _ = meshed(box(0, 0, 5, 3), bodies=[door], loads=[side], mesh=COARSE)
    assert held(model) == {
        ("xy", False, (1, 0), (5, 0)),
        ("x", True, (0, 0), (0, 3)),
        ("x", True, (5, 0), (5, 2)),
    }
    model, _, _ = meshed(box(0, 0, 5, 3), periodic={"line": [[0, 0], [0, 3]], "shift": [5, 0]}, mesh=COARSE)
    assert held(model) == {("xy", False, (0, 0), (5, 0))}


@pytest.mark.parametrize("supports", [None, [{"line": [[0, 0], [5, 0]]}]])
def test_the_axis_is_always_held(meshed, box, supports):
    model, _, _ = meshed(box(0, 0, 5, 3), geometry="axisymmetric", supports=supports, mesh=COARSE)
    assert ("x", False, (0, 0), (0, 3)) in held(model) and ("x", True, (0, 0), (0, 3)) not in held(model)


def test_a_strip_load_weighs_its_pressure_times_its_plan_width(meshed, length):
    load = {"name": "road", "x_range": [55, 25], "pressure": 10}
    model, mesh, _ = meshed(loads=[load], stages=[{"add": ["road"]}, {"remove": ["road"]}], mesh=COARSE)
    force = sum(np.array(piece.traction) * length(mesh, mesh.edges_of(piece)) for piece in model.loads)
    assert force == pytest.approx([0, -300]) and len(model.loads) == 3
    assert [[model.present(piece, done) for piece in model.loads] for done in range(3)] == [
        [False] * 3,
        [True] * 3,
        [False] * 3,
    ]


def test_a_strip_load_acts_on_the_ground_of_its_own_stage(meshed, box):
    model, _, _ = meshed(
        box(0, 0, 10, 5),
        {"polygon": box(0, 5, 4, 7), "name": "dug"},
        loads=[{"name": name, "x_range": [1, 3], "pressure": 1} for name in ("early", "late")],
        stages=[{"remove": ["dug", "early"]}, {"add": ["late"]}],
        mesh=COARSE,
    )
    assert [load.line for load in model.loads] == [((1, 7), (3, 7)), ((1, 5), (3, 5))]


@pytest.mark.parametrize(("hand", "direction"), [(1, "left"), (-1, "right")])
def test_downhill(meshed, hand, direction):
    wedge = [[0, 0], [20 * hand, 0], [20 * hand, 8], [12 * hand, 8]]
    assert meshed(wedge, seismic={"coefficient": 0.1}, mesh=COARSE)[0].seismic.direction == direction


@pytest.mark.parametrize(
    "water", [{"level": 27.3}, {"level": 25.001}, {"phreatic_line": [[60, 33], [41, 27.7], [25, 26]]}]
)
def test_no_triangle_straddles_the_water_table(meshed, water):
    model, mesh, _ = meshed(water=water, mesh=COARSE)
    x, y = np.array(sorted(model.water.phreatic_line or [(0, model.water.level)])).T
    corners = mesh.points[mesh.triangles]
    samples = np.concatenate([corners, (corners + np.roll(corners, 1, axis=1)) / 2], axis=1)
    depths = np.interp(samples[..., 0], x, y) - samples[..., 1]
    assert np.minimum(depths.max(axis=1), -depths.min(axis=1)).max() < 1e-6
    assert mesh.areas.sum() == pytest.approx(550)


def test_a_free_length_needs_only_its_ends(meshed, box):
    valley = [[0, 0], [10, 0], [10, 5], [5, 2], [0, 5]]
    rod = {"line": [[1, 4], [9, 4]], "rod": {"spacing": 1, "bond": "ends"}}
    _, mesh, _ = meshed(valley, lines=[rod], loads=[{"point": [3.3, 1.1], "force": [1, 0]}], mesh=COARSE)
    for point in ([1, 4], [9, 4], [3.3, 1.1]):
        assert mesh.points[mesh.point_at(point)].tolist() == point


def test_periodic_sides_match_though_only_one_is_refined(meshed):
    _, mesh, _ = meshed(
        [[0, 0], [0.033, 0.01], [0.033, 0.04], [0, 0.03]],
        periodic={"line": [[0, 0], [0, 0.03]], "shift": [0.033, 0.01]},
        lines=[{"line": [[0, 0.007], [0.005, 0.007]], "mesh_size": 3e-4}],
        mesh=COARSE,
    )
    left, right = (np.sort(mesh.points[mesh.points[:, 0] == x, 1]) for x in (0, 0.033))
    np.testing.assert_allclose(left + 0.01, right, atol=1e-15)
    assert np.diff(right).min() < np.diff(right).max() / 4


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"lines": [{"name": "grid", "line": [[36, 30], [55, 30]]}]},
            r"lines\[0\] \('grid'\) is outside the soil at \(36, 30\)",
        ),
        ({"lines": [{"line": [[25, 25], [50, 35]]}]}, r"lines\[0\] is outside the soil at \(37.5, 30\)"),
        ({"bodies": [{"line": [[0, 0], [5e6, 0]]}]}, r"bodies\[0\] is outside"),
        ({"supports": [{"point": [25, 26]}]}, r"supports\[0\] is outside.*nearest soil is at \(25, 25\)"),
        ({"lines": [{"line": [[40, 22], [40, 22]]}]}, r"lines\[0\].*no length"),
        ({"loads": [{"x_range": [60, 75], "pressure": 1}]}, r"loads\[0\].*from x = 20 to 70"),
        (
            {"loads": [{"line": [[40, 22], [45, 22]], "pressure": 1}]},
            r"loads\[0\]: a pressure needs a boundary",
        ),
        (
            {"periodic": {"line": [[70, 20], [70, 35]], "shift": [-50, 0]}},
            r"periodic.shift is outside the soil at \(20, 35\)",
        ),
    ],
)
def test_a_place_that_cannot_be_is_named(meshed, keys, message):
    with pytest.raises(InputError, match=message):
        meshed(**keys)


def test_level_ground_has_no_downhill(meshed, box):
    with pytest.raises(InputError, match=r"seismic\.direction"):
        meshed(box(0, 0, 5, 3), seismic={"coefficient": 0.1})
