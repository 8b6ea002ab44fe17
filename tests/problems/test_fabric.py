import math

import numpy as np
import pytest

import agsfem


@pytest.fixture(scope="module", params=["circle", "strip"])
def result(request):
    return agsfem.run("fabric", {"shape": request.param, "pull": 0.015, "spacing": 1.5, "density": 0.7})


def measure(result, key):
    return result.measures[key].value


def test_the_contact_balances_the_anchor(result):
    assert (result.status, result.unit) == ("solved", "kN" if result.axisymmetric else "kN/m")
    assert measure(result, "contact_resultant") == pytest.approx(result.value, rel=0.005)


def test_the_soil_at_depth_carries_the_anchor_load_over_its_cell(result):
    area = math.pi * 0.75**2 if result.axisymmetric else 1.5
    stresses = result.curves["stress_at_depth"].series
    for place in ("under the anchor", "midway"):
        assert stresses[f"{place}, loaded"][-1] == pytest.approx(result.value / area, rel=0.05)
    assert stresses["under the anchor, loaded"][0] > 2 * result.value / area > stresses["midway, loaded"][0]


def test_the_tension_falls_by_the_capstan_law(result):
    assert measure(result, "end_tension") == pytest.approx(
        measure(result, "closed_form_end_tension"), rel=0.03
    )
    carried = measure(result, "closed_form") + measure(result, "connector_bearing")
    assert carried == pytest.approx(result.value, rel=0.02)


def test_unloading_leaves_a_dent_and_loses_the_load_quickly(result):
    shape = result.curves["shape"].series
    assert shape["fabric, loaded"][0] == pytest.approx(-0.015, abs=1e-5)
    assert shape["fabric, unloaded"][0] == pytest.approx(0, abs=1e-5)
    assert shape["ground, unloaded"][0] < -0.005
    assert measure(result, "rebound_to_half_load") < 0.015 / 4
    assert abs(measure(result, "residual_load")) < 0.05 * result.value


def test_elastic_ground_springs_back_and_its_distortion_is_in_proportion():
    def pulled(distance):
        model = agsfem.load("fabric", {"shape": "strip", "pull": distance, "density": 0.5}).as_data()
        soil = {"model": "linear_elastic", "unit_weight": 0, "young_modulus": 1e4, "poisson_ratio": 0.3}
        return agsfem.run(model | {"materials": {"soil": soil}})

    small, twice = pulled(0.001), pulled(0.002)
    assert np.nanmax(abs(twice.curves["shape"].series["ground, unloaded"])) < 1e-4
    assert measure(twice, "soil_distortion") == pytest.approx(2 * measure(small, "soil_distortion"), rel=0.05)
    elastic = twice.curves["stress_at_depth"].series
    near = slice(0, 12)
    assert elastic["under the anchor, loaded"][near] == pytest.approx(
        elastic["under the anchor, elastic"][near], rel=0.1
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pull": 30}, '"30 mm"'),
        ({"connector_width": 2}, "leaves little fabric"),
        ({"hollow_depth": 0.05}, "needs a hollow_radius"),
        ({"hollow_depth": 0.3, "hollow_radius": 0.3}, "would run in"),
        ({"prestress": 10, "fabric_strength": 5}, "exceeds fabric_strength"),
        ({"method": "bounds"}, "no collapse load"),
        ({"unit_weight": 0}, "Give it a unit_weight"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises(agsfem.InputError, match=words):
        agsfem.load("fabric", changes).expanded()
