import math

import pytest

import agsfem


@pytest.mark.parametrize("friction", [0, 30])
def test_prandtl(friction):
    phi = math.radians(friction)
    nq = math.exp(math.pi * math.tan(phi)) * math.tan(math.pi / 4 + phi / 2) ** 2
    exact = (nq - 1) / math.tan(phi) if friction else 2 + math.pi
    result = agsfem.run("footing", {"friction_angle": friction, "dilation_angle": friction})
    assert result.value == pytest.approx(exact, rel=0.015)
    assert result.measures["closed_form"].value == pytest.approx(exact)


@pytest.mark.parametrize(("base", "exact"), [("smooth", 5.69), ("rough", 6.05)])
def test_circle_on_clay(base, exact):
    changes = {"friction_angle": 0, "dilation_angle": 0, "shape": "circle", "base": base}
    assert agsfem.run("footing", changes).value == pytest.approx(exact, rel=0.02)


def test_the_factor_of_safety_on_clay_is_capacity_over_pressure():
    changes = {"friction_angle": 0, "dilation_angle": 0, "cohesion": 50, "find": "factor_of_safety"}
    with pytest.raises(agsfem.InputError, match=r"problem\.pressure"):
        agsfem.run("footing", changes)
    result = agsfem.run("footing", changes | {"problem.pressure": 100})
    assert result.value == pytest.approx((2 + math.pi) / 2, rel=0.015)
