"""Every form of `--set`."""

import pytest

from agsfem import InputError, load
from agsfem.cli.console import parse_changes

ROAD = '[[loads]]\nname = "road"\nx_range = [52, 60]\npressure = 20'
SAND = ["materials.sand.cohesion=1", "materials.sand.friction_angle=30", "materials.sand.unit_weight=18"]


def changed(source, *settings):
    return load(source, parse_changes(settings))


@pytest.mark.parametrize(
    ("setting", "read", "expected"),
    [
        ("depth=2", lambda m: m.problem.depth, 2),
        ("problem.depth = .5", lambda m: m.problem.depth, 0.5),
        ("depth=10 ft", lambda m: m.problem.depth, 3.048),
        ('depth="10 ft"', lambda m: m.problem.depth, 3.048),
        ("shape=circle", lambda m: m.problem.shape, "circle"),
        ("shape=Circle", lambda m: m.problem.shape, "circle"),
        ("element=t6", lambda m: m.mesh.element, "T6"),
        ("cohesion=5", lambda m: m.materials["soil"].cohesion, 5),
        ("soil.cohesion=5", lambda m: m.materials["soil"].cohesion, 5),
        ("materials.soil.cohesion=5", lambda m: m.materials["soil"].cohesion, 5),
        ("method=bounds", lambda m: (m.analysis.method, m.analysis.find), ("bounds", "collapse_load")),
        ("analysis.gap=1%", lambda m: m.analysis.gap, 0.01),
        ("mesh.adapt=true", lambda m: m.mesh.adapt, True),
        ("density=2", lambda m: m.expanded().mesh.density, 2),
        ("mesh.size=0.2", lambda m: m.expanded().mesh.size, 0.2),
        ("level=1", lambda m: m.water.level, 1),
        ("seismic={coefficient=0.1, direction='left'}", lambda m: m.seismic.direction, "left"),
        ("loads=[{x_range=[0, 1], pressure='1 MPa'}]", lambda m: m.loads[0].pressure, 1000),
        ("title=2024", lambda m: m.title, "2024"),
        ("title=[draft] a=b", lambda m: m.title, "[draft] a=b"),
        ("young_modulus=none", lambda m: m.materials["soil"].young_modulus, None),
        ("tensile_strength=none", lambda m: m.materials["soil"].tensile_strength, None),
        ("water.level=none", lambda m: m.water, None),
    ],
)
def test_in_a_problem(setting, read, expected):
    assert read(changed("trapdoor", setting)) == pytest.approx(expected)


@pytest.mark.parametrize("key", ["loads[0]", "loads.0", "loads[-1]", "loads.road", "loads[road]"])
def test_an_item_of_a_list(section, key):
    assert changed(section(ROAD), f"{key}.pressure=35").loads[0].pressure == 35
    assert changed(section(ROAD), f"{key}=none").loads == ()


def test_a_coordinate_a_new_material_and_the_last_of_two_values(section):
    model = changed(section(), "regions[0].polygon[2][1]=1", "regions[0].polygon[2][1]=36", *SAND)
    assert model.regions[0].polygon[2] == (70, 36)
    assert model.materials["sand"].friction_angle == 30
    with pytest.raises(InputError, match=r"materials\.clay\.cohesion, materials\.sand\.cohesion"):
        changed(model, "cohesion=3")


def test_a_file_is_relative_to_the_working_folder(section, tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    model = changed(section(), "mesh.file=a.msh", "regions=[{material='clay', group=1}]")
    assert model.mesh.file == tmp_path.resolve() / "here" / "a.msh"


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("cohesion", "not KEY=VALUE"),
        ("cohesion=", "not KEY=VALUE"),
        ("phi=30", "Did you mean 'friction_angle'"),
        ("E=30", "Did you mean 'young_modulus'"),
        ("Cohesion=3", "Did you mean 'cohesion'"),
        ("zzz=3", "choose from: cohesion, dilation_angle"),
        ("materials.cley.cohesion=3", "Did you mean 'clay'"),
        ("materials.cley=none", "Did you mean 'clay'"),
        ("materials.clay.cohesoin=none", "Did you mean 'cohesion'"),
        ("water.levle=none", "Did you mean 'level'"),
        ("loads[0].presure=none", "Did you mean 'pressure'"),
        ("cohesion.x=1", "is a single value"),
        ("loads[1].pressure=1", r"from \[0\] to \[0\], or a name: road"),
        ("loads.pressure=1", "give a position"),
        ("bodies[0].drive=[0, 1]", "lists no bodies"),
        ("loads=[{name=road}]", "quote its texts"),
        ("loads[0].x_range=[1, 2", "Close its brackets"),
    ],
)
def test_a_change_that_cannot_be_made(section, setting, words):
    with pytest.raises(InputError, match=words):
        changed(section(ROAD), setting)
