"""What every registered problem, material and analysis must do, built in or not."""

import inspect
import json
import tomllib

import numpy as np
import pytest

import agsfem
from agsfem import plugins
from agsfem.meshing.prepare import prepare
from agsfem.model import Material, Problem

PROBLEMS = pytest.mark.parametrize("name", plugins.names("problems"))
MATERIALS = pytest.mark.parametrize("name", plugins.names("materials"))
ANALYSES = pytest.mark.parametrize("name", plugins.names("analyses"))

ELASTIC = {"unit_weight": 0, "young_modulus": 2e4, "poisson_ratio": 0.3}
SOIL = ELASTIC | {"cohesion": 10, "friction_angle": 30, "dilation_angle": 30}
LEVELS = np.linspace(-2, 0, 200)


def undescribed(table, chosen_by):
    return [key for key, field in table.model_fields.items() if not field.description and key != chosen_by]


@PROBLEMS
def test_a_problem_describes_itself(name):
    problem = plugins.load("problems", name)
    assert issubclass(problem, Problem)
    assert inspect.getdoc(problem) != inspect.getdoc(Problem)
    assert undescribed(problem, "kind") == []
    assert tomllib.loads(problem.example)["problem"]["kind"] == name


@PROBLEMS
@pytest.mark.filterwarnings("error::agsfem.errors.ReadingWarning")
def test_an_example_is_stored_drawn_and_meshed(name):
    given = agsfem.load(name, {"mesh.density": 0.5})
    section = given.expanded()
    assert agsfem.load(json.loads(json.dumps(given.as_data()))).expanded() == section
    assert section.mesh.density == 0.5
    assert [text for material in given.materials.values() for text in material.cautions()] == []
    model, mesh, warnings = prepare(section)
    assert warnings == []
    assert mesh.areas.min() > 0
    assert set(mesh.regions) == set(range(len(model.regions)))
    for status in ("stalled", "interrupted"):
        result = agsfem.Result(status, "load", "", method=model.analysis.method, model=given.as_data())
        given.problem.interpret(model, result)
        assert (result.status, result.value) == (status, None)


def material_of(name):
    """The built-in ones have their keys here, and any other in the example of a problem."""
    if keys := {"linear_elastic": ELASTIC, "mohr_coulomb": SOIL}.get(name):
        return plugins.load("materials", name)(**keys)
    examples = (agsfem.load(problem).materials.values() for problem in plugins.names("problems"))
    found = [material for materials in examples for material in materials if material.model == name]
    return found[0] if found else pytest.skip("no problem's example uses it")


def provided(method, *arguments):
    try:
        return method(*arguments)
    except agsfem.InputError as error:
        pytest.skip(str(error))


def strained(law):
    """A stress, an increment of strain that takes many points past yield, and a state."""
    strain = np.random.default_rng(1).normal(size=(len(LEVELS), 4)) * 50 / law.elasticity[:, 1:]
    return np.tile([-20.0, -20, -20, 0], (len(LEVELS), 1)), strain, np.zeros((len(LEVELS), law.state_size))


@MATERIALS
def test_a_material_describes_itself(name):
    material = material_of(name)
    assert isinstance(material, Material)
    assert (material.model, undescribed(type(material), "model")) == (name, [])
    assert material.reduced(1.0) == material
    assert type(material)(**json.loads(material.model_dump_json())) == material


@MATERIALS
def test_a_stress_update_is_pure_and_its_tangent_consistent(name):
    material = material_of(name)
    law = provided(material.law, LEVELS)
    start, strain, state = given = strained(law)
    copies = [array.copy() for array in given]
    stress, tangent, after = law.update(*given)
    assert all(map(np.array_equal, given, copies))
    assert (stress.shape, after.shape) == (start.shape, state.shape)
    assert 0 <= law.mobilisation(stress).min() <= law.mobilisation(stress).max() <= 1
    assert law.update(stress, 0 * strain, after)[0] == pytest.approx(stress, abs=1e-8)
    step, stiffness = 1e-6 * abs(strain).mean(), law.elasticity.max()
    for k, nudge in enumerate(step * np.eye(4)):
        ahead, behind = (law.update(start, strain + sign * nudge, state)[0] for sign in (1, -1))
        assert (ahead - behind) / (2 * step) == pytest.approx(tangent[:, :, k], abs=1e-4 * stiffness)
    if material.associated:
        assert tangent == pytest.approx(tangent.swapaxes(1, 2), abs=1e-8 * stiffness)


@MATERIALS
@pytest.mark.parametrize("axisymmetric", [False, True])
def test_a_conic_form_keeps_its_shape_when_reduced(name, axisymmetric):
    material = material_of(name)
    for own in (material, provided(material.reduced, 2.0)):
        form = provided(own.conic_form, LEVELS, axisymmetric)
        rows = form.linear + sum(form.cones)
        assert (form.stress.shape[0], form.matrix.shape) == (4, (rows, form.stress.shape[1]))
        assert form.offset.shape == material.conic_form(LEVELS, axisymmetric).offset.shape == (200, rows)


def block(method):
    """Unconfined compression, which fails at 2 c tan(45° + φ / 2)."""
    return {
        "materials": {"soil": SOIL},
        "regions": [{"material": "soil", "polygon": [[0, 0], [1, 0], [1, 2], [0, 2]]}],
        "supports": [{"line": [[0, 0], [1, 0]], "fix": "y"}, {"line": [[0, 0], [0, 2]], "fix": "x"}],
        "loads": [{"line": [[0, 2], [1, 2]], "pressure": 2, "multiplied": True}],
        "mesh": {"size": 0.5},
        "analysis": {"method": method},
    }


@ANALYSES
def test_an_analysis_crushes_a_block(name, tmp_path, capsys):
    lines = []
    result = agsfem.run(block(name), progress=lines.append)
    assert (result.status, result.quantity, result.method) == ("solved", "load_multiplier", name)
    assert result.value == pytest.approx(10 * 3**0.5, rel=5e-3)
    assert result.accuracy and result.elements and result.dofs and len(lines) > 1
    assert result.steps[-1].fields["stress"][..., 1] == pytest.approx(-20 * 3**0.5, rel=0.02)
    assert agsfem.load_result(result.save(tmp_path, pictures=False)).summary() == result.summary()
    assert capsys.readouterr().out == ""


@ANALYSES
def test_an_interrupted_analysis_returns_a_result(name):
    def interrupt(line):
        if line != "meshing":
            raise KeyboardInterrupt

    result = agsfem.run(block(name), progress=interrupt)
    assert (result.status, result.value) == ("interrupted", None)
