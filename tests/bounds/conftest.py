import pytest

import agsfem


@pytest.fixture
def bounds():
    """Run a section of one soil by the bounds. `soil` is cohesion, friction angle and unit weight."""

    def run(polygon, soil, *, find="collapse_load", gap=0.05, limit=700, analysis=(), more=(), **keys):
        material = dict(zip(("cohesion", "friction_angle", "unit_weight"), soil, strict=True), **dict(more))
        model = {
            "materials": {"soil": material, **keys.pop("materials", {})},
            "regions": [{"material": "soil", "polygon": polygon}, *keys.pop("regions", ())],
            "analysis": {
                "method": "bounds",
                "find": find,
                "gap": gap,
                "max_elements": limit,
                **dict(analysis),
            },
            **keys,
        }
        if limit < 100:
            model["mesh"] = {"density": 0.15}
        return agsfem.run(model)

    return run


@pytest.fixture
def brackets():
    """Assert that a run was solved, with the exact value between bounds that are at most `gap` apart."""

    def check(result, exact, gap=0.05):
        assert result.status == "solved", result.message
        slack = 1e-5 * abs(exact)
        assert result.lower - slack <= exact <= result.upper + slack
        assert result.upper - result.lower <= gap * abs(result.value) + slack

    return check
