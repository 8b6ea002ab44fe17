"""Every way that a run can end, and the checks that stand between a solver and a bound."""

from dataclasses import replace

import numpy as np
import pytest

import agsfem
from agsfem.analyses.bounds import adapted_mesh, bound
from agsfem.analyses.bounds.layout import Layout
from agsfem.analyses.bounds.schemes import Kinematic, Static
from agsfem.meshing.prepare import prepare
from agsfem.solvers import conic_clarabel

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


@pytest.fixture(scope="module", params=[Static, Kinematic])
def state(request):
    model, mesh, _ = prepare(agsfem.Model(**cut_model(), mesh={"density": 0.2}))
    return bound.collapse(bound.Bound(request.param(Layout(mesh).section(model)), None, lambda: False)).state


def test_the_two_back_ends_agree(state):
    assert conic_clarabel.solve(state.cones, 1e-6, lambda: False).multiplier == pytest.approx(state.solution.multiplier, rel=1e-5)


def test_spoilt_fields_fail_the_checks(state):
    def spoilt(**changes):
        return bound.State(state.bound, state.cones, replace(state.solution, **changes), 1.0)

    found = state.solution
    if state.bound.static:
        assert state.carries
        assert not spoilt(multiplier=1.001 * found.multiplier).carries
        beyond = spoilt(multiplier=1.001 * found.multiplier, variables=1.001 * found.variables)
        assert beyond.stress_check.imbalance < 1e-6 < beyond.stress_check.excess
    else:
        assert state.moves
        noise = np.random.default_rng(0).normal(1, 1e-3, len(found.velocities))
        assert not spoilt(velocities=found.velocities * noise).moves
        assert not spoilt(
            flows=[flow * [0.9, 1, 1] for flow in found.flows], velocities=-found.velocities
        ).moves
