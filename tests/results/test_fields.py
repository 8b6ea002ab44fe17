"""Derived fields, smoothing and sampling, against fields that are known exactly."""

import numpy as np
import pytest

from agsfem.errors import InputError
from agsfem.results.fields import with_derived


def test_principal_stresses_are_the_eigenvalues():
    stress = np.random.default_rng(1).normal(size=(50, 4))
    found = with_derived({"stress": stress})
    values, vectors = np.linalg.eigh(stress[:, [[0, 3], [3, 1]]])
    assert found["principal_stress_min"] == pytest.approx(values[:, 0])
    assert found["principal_stress_max"] == pytest.approx(values[:, 1])
    assert np.abs((found["principal_direction"] * vectors[:, :, 0]).sum(axis=1)) == pytest.approx(1)


@pytest.mark.parametrize("smooth", [True, False])
@pytest.mark.parametrize(
    ("nodes", "size", "origin"), [(6, 1, (0, 0)), (15, 1e-3, (0, 0)), (6, 10, (500_000, 4_000_000))]
)
def test_sampling_is_exact_for_a_quadratic_field_at_any_scale(make, nodes, size, origin, smooth):
    line = origin + size * np.array([[0, 0], [3.7, 1.9], [3.7, 2], [0, 2]])  # It ends along the boundary.
    found = make(nodes=nodes, size=size, origin=origin).sample(line, 40, step=0, smooth=smooth)
    x, y = (found["x"] - origin[0]) / size, (found["y"] - origin[1]) / size
    assert found["distance"][-1] == pytest.approx(size * (np.hypot(3.7, 1.9) + 3.8))
    assert found["displacement_x"] == pytest.approx(size * 0.01 * x * y / 3, abs=1e-9 * size)
    assert found["stress_yy"] == pytest.approx(-20 * (2 - y) / 3, abs=1e-7)


def test_a_point_outside_the_soil_has_no_value(result):
    assert np.isnan(result.sample([[2, 1.5], [2, 2.5]], 3)["stress_xx"]).tolist() == [False, False, True]
    assert np.isnan(result.sample([[9, 9], [10, 10]])["displacement"]).all()


def test_smoothing_stays_within_one_material(result):
    across = [[3, 0.999], [3, 1.001]]
    assert result.sample(across, 2)["stress_xx"] == pytest.approx([-10, -30])
    result.region_materials = ["clay", "clay"]
    assert result.sample([[3, 1]])["stress_xx"] == pytest.approx(-20)
    assert result.sample(across, 2, smooth=False)["stress_xx"] == pytest.approx([-10, -30])


def test_smoothing_does_not_cross_a_structure_or_a_slip(result):
    result.region_materials = ["clay", "clay"]
    assert result.sample([[1, 0.999], [1, 1.001]], 2)["stress_xx"] == pytest.approx([-10, -30])
    step = result.steps[-1]
    step.fields["displacement"] = step.fields["displacement"] * 0 + step.mesh.regions[:, None, None]
    assert result.sample([[3, 0.999], [3, 1.001]], 2)["displacement_x"] == pytest.approx([0, 1], abs=1e-12)


def test_smoothing_averages_out_a_checkerboard(result):
    step = result.steps[-1]
    step.fields["noise"] = np.repeat([1.0, -1.0], len(step.mesh.triangles) // 2)[:, None]
    assert result.sample([[0.5, 0.5], [3.5, 0.5]], 13)["noise"] == pytest.approx(0, abs=1e-12)


def test_the_pyvista_dataset_shares_nodes_but_for_the_material_boundary(result):
    dataset = result.to_pyvista()
    assert dataset.n_points == 33 * 17 + 33
    assert dataset["mean_stress"] == pytest.approx(dataset["stress"][:, :3].mean(axis=1))
    assert result.to_pyvista(smooth=False).n_points == 6 * 256


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"line": [1, 2, 3]}, "not a list of points"),
        ({"line": [[0, 0], [1]]}, "not a list of points"),
        ({"line": [[0, 0], [1, 1]], "count": 0}, "count = 0"),
        ({"line": [[0, 0], [1, 1]], "step": 3}, "no step 3. Choose 0 to 2"),
    ],
)
def test_bad_sampling_is_explained(result, arguments, words):
    with pytest.raises(InputError, match=words):
        result.sample(**arguments)
