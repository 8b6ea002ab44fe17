import pytest

from agsfem import load

SECTION = """\
[materials.clay]
unit_weight = 20
cohesion = 10
friction_angle = 20
dilation_angle = 0
young_modulus = "20 MPa"
poisson_ratio = 0.3

[[regions]]
material = "clay"
polygon = [[20, 20], [70, 20], [70, 35], [50, 35], [30, 25], [20, 25]]
"""


@pytest.fixture
def section(tmp_path):
    """Writes the file of a slope, with more text after it."""

    def write(more="", before="", encode=str.encode):
        path = tmp_path / "section.toml"
        path.write_bytes(encode(f"{before}\n{SECTION}{more}\n"))
        return path

    return write


@pytest.fixture
def clean(section):
    return load(section())
