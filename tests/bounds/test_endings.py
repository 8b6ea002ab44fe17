"""Every way that a run can end."""

import numpy as np
import pytest

import agsfem
from agsfem.analyses.bounds import adapted_mesh
from agsfem.meshing.prepare import prepare

LEVEL = [[0, 0], [4, 0], [4, 2], [0, 2]]
CUT = {"supports": [{"line": [[0, 2], [0, 0], [4, 0]]}]}
BEHIND = [{"line": [[0, 2], [1, 2]], "pressure": 1, "multiplied": True}]


def cut_model(**analysis):
    return {
        "materials": {"soil": {"unit_weight": 1, "cohesion": 1, "friction_angle": 20}},
        "regions": [{"material": "soil", "polygon": LEVEL}],
        "analysis": {"method": "bounds", "gap": 1e-4, **analysis},
        **CUT,
    }


@pytest.mark.parametrize(
    "keys", [{}, {"find": "factor_of_safety"}, {"loads": [{**BEHIND[0], "line": LEVEL[2:]}]}]
)
def test_confined_ground_never_collapses(bounds, keys):
    result = bounds(LEVEL, (1, 30, 20), limit=60, **keys)
    assert (result.status, result.value, result.upper) == ("unbounded", None, None)


@pytest.mark.parametrize(("soil", "loads"), [((1, 10, 20), BEHIND), ((0, 30, 20), [])])
def test_a_cut_that_cannot_stand_is_unstable(bounds, soil, loads):
    result = bounds(LEVEL, soil, loads=loads, limit=60, **CUT)
    assert (result.status, result.value) == ("unstable", None)
    assert result.steps[-1].motion is not None


@pytest.mark.parametrize(("key", "value"), [("max_elements", 120), ("max_seconds", 1e-3)])
def test_a_spent_budget_keeps_the_bounds(key, value):
    result = agsfem.run(cut_model(**{key: value}))
    assert result.status == "solved"
    assert result.lower < 5.51 / 2 < 1.05 * result.upper  # Chen's log-spiral
    assert any(key in warning for warning in result.warnings)
    assert result.elements <= value or key == "max_seconds"


def test_an_interruption_keeps_the_bounds():
    def interrupt(line):
        if "elements" in line:
            raise KeyboardInterrupt

    result = agsfem.run(cut_model(), progress=interrupt)
    assert (result.status, result.value, len(result.steps)) == ("interrupted", None, 1)
    assert result.lower < result.upper


def test_the_adapted_mesh_keeps_the_regions_that_are_dug_out():
    data = cut_model(max_elements=150) | {"stages": [{"remove": ["dig"]}]}
    data["regions"].append({"name": "dig", "material": "soil", "polygon": [[4, 0], [6, 0], [6, 2], [4, 2]]})
    model, mesh, _ = prepare(agsfem.Model(**data))
    adapted = adapted_mesh(model, mesh, lambda line: None)
    assert np.bincount(adapted.regions, adapted.areas) == pytest.approx([8, 4])


SAND_SLOPE = [[0, 0], [30, 0], [30, 3], [20, 3], [10, 8], [0, 8]]
STRIP = {"x_range": [4, 7], "pressure": 30}


def test_a_surface_slip_far_from_the_load_is_unstable(bounds):
    # The slope is at 26.6°.
    result = bounds(SAND_SLOPE, (0, 25, 20), bodies=[{"line": [[2, 8], [3, 8]], "drive": [0, -1]}])
    assert (result.status, result.lower, result.upper) == ("unstable", None, None)
    assert "fixed loads alone" in result.message


@pytest.mark.parametrize("find", ["collapse_load", "factor_of_safety"])
def test_the_edge_of_a_pressure_on_bare_sand_fails(bounds, find):
    result = bounds(SAND_SLOPE, (0, 35, 20), find=find, loads=[STRIP | {"multiplied": True}], limit=60)
    assert (result.status, result.value) == ("unstable", None)
    assert "loads[0] ends at" in result.message


def test_a_surcharge_beside_the_pressure_saves_its_edge(bounds):
    loads = [{"x_range": [0, 4], "pressure": 1}, *BEHIND]
    result = bounds(LEVEL, (0, 20, 0), loads=loads, gap=0.1)
    assert result.lower < 6.399 - 1 < result.upper  # Reissner's Nq


def test_a_failure_at_the_edge_of_a_load_is_found_and_named(bounds, brackets):
    # So near the edge the soil has no weight, and Prandtl's Nc = 14.835 holds.
    result = bounds(
        [[0, 0], [11, 0], [11, 8], [0, 8]], (2, 20, 20), loads=[STRIP | {"multiplied": True}], limit=1500
    )
    brackets(result, 2 * 14.835 / 30)
    assert any("mechanism is local" in warning for warning in result.warnings)
