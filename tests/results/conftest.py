"""Results with fields that are known exactly, so that no test here has to solve anything."""

import numpy as np
import pytest

from agsfem.meshing import lagrange
from agsfem.meshing.mesh import Mesh, segments
from agsfem.results.result import Curve, Measure, Overlay, Profile, Result, Step

SOIL = {"unit_weight": 20.0, "cohesion": 5.0, "friction_angle": 30.0}


def layered(cells=8, nodes=6, size=1.0, origin=(0.0, 0.0), steps=3, title="Two layers"):
    """A section 4 wide and 2 high, in units of `size`, with a second material above y = 1.

    With x and y in those units and t = (step + 1) / steps:
    displacement = t (0.01 x y, -0.02 y^2); stress = t (-10 below or -30 above, -20 (2 - y), -15, 4 x);
    and the shear strain is a band along x = 1.
    """
    x, y = np.meshgrid(np.linspace(0, 4, 2 * cells + 1), np.linspace(0, 2, cells + 1))
    local = np.column_stack([x.ravel(), y.ravel()])
    number = np.arange(len(local)).reshape(x.shape)
    a, b, c, d = (
        part.ravel() for part in (number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1])
    )
    triangles = np.concatenate([np.column_stack([a, b, c]), np.column_stack([a, c, d])])
    above = local[triangles, 1].mean(axis=1) > 1
    mesh = Mesh(origin + size * local, triangles, above.astype(np.intp))
    x, y = (lagrange.basis(3, lagrange.nodes(nodes))[0] @ local[triangles]).transpose(2, 0, 1)
    displacement = np.stack([0.01 * x * y, -0.02 * y**2], axis=2)
    stress = np.stack([0 * x - 10 - 20 * above[:, None], -20 * (2 - y), 0 * x - 15, 4 * x], axis=2)[:, :3]
    band = np.exp(-(((x[:, :3] - 1) / 0.2) ** 2))
    along = np.linspace(0, 2, 5)
    sheet = origin + size * np.column_stack([along, np.ones(5)])

    def step(index):
        t = (index + 1) / steps
        fields = {
            "displacement": t * size * displacement,
            "stress": t * stress,
            "shear_strain_increment": t * band,
        }
        moved = t * size * np.column_stack([0.01 * along, np.full(5, -0.02)])
        profiles = {
            "grid": Profile(sheet, {"axial_force": t * (2 - along), "displacement": moved}),
            "grid (left)": Profile(sheet, {"shear_stress": np.full(5, t), "slip": 0.001 * t * size * along}),
        }
        return Step(f"step {index}", 100 * t, mesh, fields, profiles)

    series = {"elastoplastic": np.array([50.0, np.nan, 100.0])}
    curve = Curve("displacement", "m", "bearing_pressure", "kPa", np.array([0.01, 0.02, 0.03]), series)
    curve.levels["closed form"] = 98.0
    return Result(
        status="solved",
        quantity="bearing_pressure",
        unit="kPa",
        value=100.0,
        peak=104.0,
        equilibrium_error=2e-4,
        accuracy="Made up for the tests.",
        method="elastoplastic",
        flow_rule="associated",
        elements=len(triangles),
        dofs=2 * len(local),
        seconds=1.5,
        warnings=["φ is a guess."],
        measures={"closed_form": Measure(98.0, "kPa", "by hand")},
        curves={"load_curve": curve},
        steps=[step(index) for index in range(steps)],
        overlays=[
            Overlay("base", "support", segments(origin + size * np.array([[0, 0], [4, 0]]))),
            Overlay("grid", "structure", segments(sheet[[0, -1]])),
        ],
        model={
            "title": title,
            "materials": {"clay": SOIL, "sand": SOIL},
            "regions": [{"material": "clay", "polygon": [[0, 0], [4, 0], [4, 1], [0, 1]]}],
        },
        region_materials=["clay", "sand"],
        mirror_x=origin[0],
    )


@pytest.fixture
def make():
    return layered


@pytest.fixture
def result():
    return layered()


@pytest.fixture
def no_opengl(tmp_path, monkeypatch):
    """Empty files in place of the OpenGL libraries. VTK then crashes, as it does on a bare server."""
    folder = tmp_path / "libraries"
    folder.mkdir()
    for name in ("OSMesa", "EGL", "GL", "OpenGL"):
        for suffix in ("", ".0", ".1", ".6", ".8"):
            (folder / f"lib{name}.so{suffix}").touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(folder))
    monkeypatch.delenv("DISPLAY", raising=False)
