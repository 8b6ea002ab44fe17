import math

import numpy as np
import pytest

import agsfem

RANKINE = math.tan(math.radians(45 + 33 / 2)) ** 2
SMOOTH = {"base_friction_angle": 0, "wall_friction_angle": 0}


@pytest.fixture(scope="module")
def dense():
    return agsfem.run("rib_wall")


def test_the_bounds_bracket_the_slip_line_solution(dense):
    # Sokolovski's fan between a base and a wall that are both inclined at δ.
    phi, delta = math.radians(33), math.radians(23)
    aux = math.asin(math.sin(delta) / math.sin(phi))
    base, wall = 1 - math.sin(phi) * math.cos(aux - delta), 1 + math.sin(phi) * math.cos(aux + delta)
    exact = 48.3 * wall / base * math.exp(2 * delta * math.tan(phi))
    assert (dense.quantity, dense.unit) == ("wall_normal_stress", "kPa")
    assert dense.lower <= exact <= dense.upper < 1.02 * dense.lower
    assert dense.measures["closed_form"].value == pytest.approx(exact)


def test_the_slip_line_net_lies_in_the_section(dense):
    (net,) = (overlay for overlay in dense.overlays if overlay.label == "slip-line net")
    points = net.segments.reshape(-1, 2)
    assert points.min(axis=0) == pytest.approx([0, 0], abs=1e-9)
    assert np.all(points.max(axis=0) < dense.steps[-1].mesh.points.max(axis=0))


def test_smooth_faces_give_rankine_s_pressure_with_cohesion_and_without_weight():
    changes = SMOOTH | {"cohesion": 5, "unit_weight": 17, "method": "elastoplastic", "density": 0.4}
    result = agsfem.run("rib_wall", changes)
    assert result.value == pytest.approx(48.3 * RANKINE + 10 * math.sqrt(RANKINE), rel=0.005)
    assert any("weightless" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"wall_friction_angle": 40}, "exceeds the soil's"), ({"find": "factor_of_safety"}, "working load")],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises(agsfem.InputError, match=words):
        agsfem.load("rib_wall", changes).expanded()
