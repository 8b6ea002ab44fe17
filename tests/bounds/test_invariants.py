"""What must hold for any section."""

import numpy as np
import pytest

import agsfem


def random_section(seed):
    """Two layers under uneven ground, with a chance of everything else that the bounds take."""
    rng = np.random.default_rng(seed)

    def chance(share):
        return rng.random() < share

    def soil():
        cohesion = 0 if chance(0.2) else rng.uniform(3, 40)
        keys = {
            "cohesion": cohesion,
            "friction_angle": 0 if cohesion and chance(0.3) else rng.uniform(20, 45),
        }
        if cohesion and chance(0.3):
            keys["tensile_strength"] = rng.choice([0, 2.0])
        if chance(0.2):
            keys["cohesion_gradient"] = rng.uniform(0, 3)
        return {"unit_weight": rng.uniform(15, 22), **keys}

    x = np.round(np.cumsum([0, *rng.uniform(4, 9, 3)]), 2).tolist()
    y = np.round(np.cumsum([10, 0, -rng.uniform(1, 4), rng.uniform(-1, 1)]), 2).tolist()
    seam = [[0, rng.uniform(1, 4)], [x[-1], rng.uniform(1, 4)]]
    model = {
        "materials": {"top": soil(), "bottom": soil()},
        "regions": [
            {"material": "top", "polygon": [*zip(x, y, strict=True), *seam[::-1]]},
            {"material": "bottom", "polygon": [*seam, [x[-1], 0], [0, 0]]},
        ],
        "geometry": "axisymmetric" if chance(0.25) else "plane_strain",
        "analysis": {"method": "bounds", "gap": 0.5, "max_elements": 500},
        "mesh": {"density": 0.25},
    }
    strip, question = [[x[1] - 3, 10], [x[1] - 1, 10]], seed % 4
    if question == 0:
        model["bodies"] = [{"line": strip, "drive": [0, -1], "contact": rng.choice(["rough", "smooth"])}]
    elif question == 1:
        model["loads"] = [{"line": strip, "pressure": 10, "multiplied": True}]
    elif question == 2:
        model["analysis"]["find"] = "factor_of_safety"
    if chance(0.4):
        model["water"] = {"level": rng.uniform(4, 9)} if chance(0.5) else {"pore_pressure_ratio": 0.2}
    if model["geometry"] == "plane_strain" and chance(0.3):
        model["seismic"] = {"coefficient": 0.1, "direction": "right"}
    if chance(0.4):
        line = {"line": [[1, 9], [x[1] - 0.5, 8]], "sheet": {"strength": 20}}
        model["lines"] = [line | ({"interface": {"friction_angle": 20}} if chance(0.5) else {})]
    return model


@pytest.mark.parametrize("seed", range(12))
def test_the_lower_bound_never_exceeds_the_upper(seed):
    result = agsfem.run(random_section(seed))
    assert result.status in ("solved", "unstable", "unbounded"), result.message
    series = result.curves["gap"].series
    assert not (series["lower"] > series["upper"]).any()
    if result.status == "solved":
        assert result.lower <= result.value <= result.upper


@pytest.fixture
def slope(bounds):
    def run(move=lambda x, y: [x, y], soil=(10, 20, 20)):
        outline = [move(*point) for point in [(0, -3), (40, -3), (40, 0), (32, 0), (12, 10), (0, 10)]]
        result = bounds(outline, soil, gap=0.08)
        return [result.lower, result.upper]

    return run


def test_the_answer_does_not_depend_on_the_frame_or_the_units(slope):
    plain = slope()
    assert slope(lambda x, y: [x + 500_000, y + 1200]) == pytest.approx(plain, rel=1e-3)
    assert slope(lambda x, y: [-x, y]) == pytest.approx(plain, rel=1e-3)
    in_feet = slope(lambda x, y: [f"{x / 0.3048} ft", f"{y / 0.3048} ft"], ("0.01 MPa", 20, "20000 N/m^3"))
    assert in_feet == pytest.approx(plain, rel=1e-3)
    assert slope(lambda x, y: [x / 100, y / 100], (1000, 20, 200_000)) == pytest.approx(plain, rel=1e-3)
