"""Sections as people draw them."""

import numpy as np
import pytest

from agsfem import InputError

COARSE = {"density": 0.4}


def test_direction_closure_and_starting_point_do_not_matter(meshed):
    ring = [[20, 20], [70, 20], [70, 35], [50, 35], [30, 25], [20, 25]]
    plain = meshed(ring)[1]
    for drawn in (ring[::-1], ring + ring[:1], ring[2:] + ring[:2], [ring[0], *ring, ring[-1]]):
        np.testing.assert_array_equal(meshed(drawn)[1].points, plain.points)


def test_a_rounded_t_junction_is_snapped_with_a_note(meshed, length):
    lower = [[0, 0], [30, 0], [30, 10], [0, 5]]
    left, right = [[0, 5], [10, 6.667], [10, 12], [0, 12]], [[10, 6.666], [30, 10], [30, 12], [10.001, 12]]
    _, mesh, (note,) = meshed(lower, left, right, mesh=COARSE)
    assert "snapped" in note and "(10, 6.667)" in note
    assert length(mesh, mesh.sides[mesh.outline()]) == pytest.approx(84, rel=1e-9)
    assert mesh.areas[mesh.regions == 0].sum() == pytest.approx(225, rel=1e-9)


def test_snapped_places_are_written_back(meshed, length):
    lines = [{"line": [[36.667, 28.333], [55, 28.333]], "sheet": {}}, {"line": [[45, 22], [45.0004, 28.334]]}]
    model, mesh, (note,) = meshed(lines=lines, mesh=COARSE)
    assert "lines[0]" in note
    for line in model.lines:
        assert length(mesh, mesh.edges_of(line)) == pytest.approx(
            np.hypot(*np.diff(line.line, axis=0).T).sum()
        )
    assert mesh.edges_of(model.lines[0])[0, 0] in mesh.sides[mesh.outline()]
    assert mesh.edges_of(model.lines[1])[-1, 1] in mesh.edges_of(model.lines[0])


@pytest.mark.parametrize(
    ("polygons", "message"),
    [
        ([[[0, 0], [10, 0], [0, 6], [10, 6]]], r"regions\[0\].*crosses itself at \(5, 3\)"),
        ([[[0, 0], [5, 5], [10, 10]]], r"regions\[0\].*no area"),
        ([[[0, 0], [5, 0], [10, 0]]], "no area"),
        ([(0, 0, 10, 5), (0, 4, 10, 9)], r"regions\[0\] and regions\[1\] overlap around \([\d.]+, 4\.\d+\)"),
        ([(0, 0, 10, 5), (0, 0, 10, 5)], "overlap"),
        ([(0, 0, 10, 5), (0, 5.01, 10, 9)], r"gap, about 0.01 m wide.*around \(5, 5.005\)"),
        (
            [(0, 0, 10, 5), [[0, 5], [5, 5.01], [10, 5], [10, 9], [0, 9]]],
            r"gap.*regions\[0\] and regions\[1\]",
        ),
        ([(0, 0, 10, 5), [[0, 5], [10, 5.05], [10, 9], [0, 9]]], r"gap.*regions\[0\] and regions\[1\]"),
        (
            [(0, 0, 10, 5), [[0, 5], [5, 5.1], [10, 5], [10, 9], [0, 9]]],
            r"gap.*regions\[0\] and regions\[1\]",
        ),
        ([(0, 0, 10, 5), (2, 6, 14, 9)], r"regions\[1\]: the soil around \(.*\) floats"),
        ([(0, 0, 10, 5), (10, 5, 14, 9)], r"regions\[1\].*floats"),
        ([(500_000, 0, 500_010, 5), (500_000, 4, 500_010, 9)], r"overlap around \(50000\d\.\d+, "),
    ],
)
def test_a_faulty_drawing_is_named_with_its_coordinates(meshed, box, polygons, message):
    with pytest.raises(InputError, match=message):
        meshed(*(box(*p) if isinstance(p, tuple) else p for p in polygons))


def test_a_wider_slot_between_regions_draws_a_warning_unless_it_is_lined(meshed, box):
    polygons = box(0, 0, 10, 5), [[0, 5], [5, 5], [5, 5.1], [10, 5.1], [10, 9], [0, 9]]
    (note,) = meshed(*polygons, mesh=COARSE)[2]
    assert "gap" in note and "(7.5, 5.05) (x from 5 to 10)" in note
    assert meshed(*polygons, loads=[{"line": [[5, 5], [10, 5]]}], mesh=COARSE)[2] == []


def test_sides_a_little_out_of_plumb_still_get_rollers(meshed):
    model, _, _ = meshed([[0, 0], [20, 0], [20.01, 8], [0.01, 8]], mesh=COARSE)
    assert sorted(support.fix for support in model.supports) == ["x", "x", "xy"]


def test_a_tunnel_is_allowed_however_it_is_drawn(meshed, box):
    keyhole = [[0, 0], [10, 0], [10, 10], [0, 10], [0, 4], [4, 4], [4, 6], [6, 6], [6, 4], [4, 4], [0, 4]]
    halves = [
        [[x, 0], [5, 0], [5, 4], [w, 4], [w, 6], [5, 6], [5, 10], [x, 10]] for x, w in ((0, 4), (10, 6))
    ]
    for polygons in ([keyhole], halves):
        _, mesh, (note,) = meshed(*polygons, mesh=COARSE)
        assert mesh.areas.sum() == pytest.approx(96) and "hole of 4 m² around (5, 5)" in note
    lined = meshed(*halves, loads=[{"line": [*box(4, 4, 6, 6), [4, 4]], "pressure": 10}], mesh=COARSE)
    assert lined[2] == []


def test_a_region_inside_another_takes_its_place(meshed, box):
    _, mesh, (note,) = meshed(box(4, 4, 6, 6), box(0, 0, 10, 10), box(10, 0, 11, 10), mesh=COARSE)
    assert np.bincount(mesh.regions, mesh.areas) == pytest.approx([4, 96, 10])
    assert "regions[0] lies wholly inside regions[1]" in note


def test_two_pieces_with_a_body_between_them_are_meant(meshed, box):
    faces = [{"line": [[0, y], [10, y]]} for y in (5, 5.01)]
    _, mesh, warnings = meshed(box(0, 0, 10, 5), box(0, 5.01, 10, 9), bodies=faces, mesh=COARSE)
    assert mesh.areas.sum() == pytest.approx(89.9) and warnings == []


@pytest.mark.parametrize("seed", range(8))
def test_random_lines_are_all_followed(meshed, box, length, seed):
    random = np.random.default_rng(seed)
    drawn = random.uniform(0, 10, (5, 3, 2)).round(seed % 4)
    drawn[1, 0] = np.clip(drawn[0, :2].mean(axis=0) + 1e-4, 0, 10)
    model, mesh, _ = meshed(box(0, 0, 10, 10), lines=[{"line": line.tolist()} for line in drawn], mesh=COARSE)
    assert mesh.areas.min() > 0 and mesh.areas.sum() == pytest.approx(100)
    for line, given in zip(model.lines, drawn, strict=True):
        assert length(mesh, mesh.edges_of(line)) == pytest.approx(
            np.hypot(*np.diff(given, axis=0).T).sum(), abs=5e-3
        )
