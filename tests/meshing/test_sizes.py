import signal
import subprocess
import sys

import numpy as np
import pytest

from agsfem import InputError
from agsfem.meshing.plane import angles
from agsfem.meshing.singular import singular_points


def sides_near(mesh, point, radius=1e-9):
    ends = mesh.points[mesh.sides]
    near = np.linalg.norm(ends - point, axis=2).min(axis=1) < radius
    return np.linalg.norm(ends[near, 1] - ends[near, 0], axis=1)


def smallest_angle(mesh):
    return np.degrees(angles(mesh.points[mesh.triangles]).min())


@pytest.mark.parametrize(("element", "count"), [("T6", 1000), ("T15", 400)])
def test_a_plain_slope_gets_the_stated_number_of_sound_triangles_in_silence(meshed, capfd, element, count):
    _, mesh, warnings = meshed(mesh={"element": element})
    assert len(mesh.triangles) == pytest.approx(count, rel=0.25)
    assert mesh.areas.min() > 0 and mesh.areas.sum() == pytest.approx(550, rel=1e-12)
    assert smallest_angle(mesh) > (25 if element == "T6" else 20)
    assert sides_near(mesh, (30, 25)).mean() < sides_near(mesh, (50, 35)).mean() / 2
    assert warnings == [] and capfd.readouterr() == ("", "")


def test_density_two_gives_four_times_the_triangles(meshed):
    coarse, fine = (len(meshed(mesh={"density": density})[1].triangles) for density in (1, 2))
    assert fine / coarse == pytest.approx(4, rel=0.15)


def test_each_size_holds_where_it_is_set(meshed, box):
    _, mesh, _ = meshed(
        box(0, 0, 10, 8),
        {"polygon": box(0, 8, 10, 10), "mesh_size": 0.25},
        lines=[{"line": [[1, 2], [3, 2]], "mesh_size": 0.1}],
        mesh={"size": 1, "growth": 0.4, "refine": [{"at": [[10, 0]], "size": 1e-3}]},
    )
    for point, radius, size in [
        ((5, 9), 0.7, 0.25),
        ((2, 2), 0.11, 0.1),
        ((7, 4), 1, 1),
        ((10, 0), 1e-9, 1e-3),
    ]:
        assert sides_near(mesh, point, radius).mean() == pytest.approx(size, rel=0.45)
    assert smallest_angle(mesh) > 20


@pytest.mark.parametrize(("thickness", "angle"), [(0.2, 15), (0.005, 0.5)])
def test_a_thin_layer_survives(meshed, box, thickness, angle):
    top = 10 + thickness
    _, mesh, warnings = meshed(box(0, 0, 100, 10), box(0, 10, 100, top), box(0, top, 100, 20))
    assert mesh.areas[mesh.regions == 1].sum() == pytest.approx(100 * thickness, rel=1e-9)
    assert smallest_angle(mesh) > angle and warnings == []


@pytest.mark.parametrize(
    ("scale", "hand", "origin"),
    [(1, 1, (500_000.3, 1234.5)), (1, -1, (0, 0)), (2.5e-4, 1, (0, 0)), (0.3048, -1, (-7, 3))],
)
def test_the_mesh_is_the_same_when_moved_scaled_or_mirrored(meshed, scale, hand, origin):
    def build(factor, shift):
        def at(*points):
            return (np.array(points) * factor + shift).tolist()

        return meshed(
            at((0, 0), (40, 0), (40, 6.3), (0, 4.1)),
            at((0, 4.1), (40, 6.3), (40, 15), (27, 15), (11, 8), (0, 8)),
            lines=[{"line": at((19, 11.5), (31, 5)), "sheet": {}}],
            loads=[{"x_range": [x for x, _ in at((25, 0), (33, 0))], "pressure": 5}],
            water={"phreatic_line": at((0, 9), (14, 9), (35, 12))},
            mesh={"density": 0.6},
        )[1]

    factor = np.array([hand, 1]) * scale
    one, other = build(1, 0), build(factor, origin)
    np.testing.assert_allclose((other.points - origin) / factor, one.points, atol=1e-7)
    np.testing.assert_array_equal(np.sort(other.triangles), np.sort(one.triangles))
    assert other.areas.min() > 0


def test_a_symmetric_section_with_a_lopsided_load_mirrors_too(meshed, box):
    one, other = (
        meshed(box(-5, 0, 5, 4), loads=[{"x_range": [s, 2 * s], "pressure": 1}])[1] for s in (1, -1)
    )
    np.testing.assert_allclose(other.points * (-1, 1), one.points, atol=1e-9)


@pytest.mark.parametrize(
    "settings",
    [
        {"size": 0.001},
        {"density": 100},
        {"size": 0.09, "element": "T15"},
        {"refine": [{"at": [[20, 22], [70, 22]], "size": 0.001, "growth": 0.05}]},
    ],
)
def test_too_large_a_mesh_is_refused_before_meshing(meshed, monkeypatch, settings):
    monkeypatch.setattr("agsfem.meshing.generate.divide", None)
    with pytest.raises(InputError, match=r"need about [\d,]+ GB of memory. The limit is 2,000,000 unknowns"):
        meshed(mesh=settings)


def test_singular_points_are_the_ends_and_re_entrant_corners(meshed):
    model, mesh, _ = meshed(
        loads=[{"x_range": [46, 70], "pressure": 5}],
        bodies=[{"line": [[20, 25], [23, 25]]}],
        lines=[{"line": [[40, 30], [55, 30]], "sheet": {}}, {"line": [[40, 22], [45, 22]]}],
    )
    found = {tuple(point) for point in mesh.points[singular_points(model, mesh)].round(9).tolist()}
    assert found == {(30, 25), (46, 33), (23, 25), (40, 30), (55, 30)}


def test_the_corner_of_a_later_excavation_is_singular(meshed, box):
    rest = [[0, 0], [10, 0], [10, 5], [4, 5], [4, 3], [0, 3]]
    model, mesh, _ = meshed(rest, {"polygon": box(0, 3, 4, 5), "name": "pit"}, stages=[{"remove": ["pit"]}])
    assert mesh.points[singular_points(model, mesh)].tolist() == [[4, 3]]


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
def test_ctrl_c_still_reaches_python_after_meshing(section):
    script = f"""
import signal, agsfem
from agsfem.meshing.prepare import prepare
signal.signal(signal.SIGINT, signal.default_int_handler)
prepare(agsfem.load({section().as_data()}))
try:
    signal.raise_signal({int(signal.SIGINT)})
except KeyboardInterrupt:
    print("caught")
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "caught\n"
