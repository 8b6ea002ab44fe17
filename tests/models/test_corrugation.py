import tomllib
from importlib.resources import files

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from agsfem.calculate import calculate
from agsfem.errors import InputError, ValidityWarning
from agsfem_models import corrugation

DATA = tomllib.loads((files("agsfem_validation") / "data/bacot_corrugation.toml").read_text("utf-8"))
EXAMPLE = DATA["example"]


def integrated(curvature, start, end, tension=0.0, friction=0.4, stress=50):
    def gradient(s, t):
        return friction * (2 * stress + t * curvature(s))

    return solve_ivp(gradient, (start, end), [tension], rtol=1e-9, atol=1e-9).y[0, -1]


def test_the_example_in_both_forms():
    case = {key: EXAMPLE[key] for key in ("friction", "length")}
    case |= {"deviation_per_metre": f"{EXAMPLE['radians_per_metre']} rad/m", "normal_stress": 50}
    printed, corrected = calculate("corrugation", as_printed="yes", **case), calculate("corrugation", **case)
    assert round(np.radians(corrugation.contact_deviation(0.4)), 3) == EXAMPLE["printed_contact_radians"]
    assert round(printed["apparent_friction"], 3) == EXAMPLE["printed_apparent_friction"]
    assert corrected["pullout_force"] == pytest.approx(integrated(lambda s: 0.2, 0, 10))
    assert printed["pullout_force"] / corrected["pullout_force"] == pytest.approx(1.215, abs=1e-3)
    assert "0.745" in corrected["warnings"][0] and "0.613" in corrected["warnings"][0]


def test_only_the_corrected_form_returns_to_a_flat_sheet():
    assert corrugation.apparent_friction(0.4, [0, 1e-9]) == pytest.approx(0.4)
    assert corrugation.apparent_friction(0.4, 0, as_printed=True) == pytest.approx(0.476, abs=5e-4)
    assert corrugation.apparent_friction(0, [0, 90], as_printed=True).tolist() == [0, 0]


def test_capstan_is_the_limit_of_many_small_kinks():
    kink = np.pi / 20000
    assert corrugation.capstan(2, 0.3, 180) == pytest.approx(2 * (1 + 0.3 * kink) ** 20000, rel=1e-4)


def test_unequal_arcs_against_integration():
    lengths, turns, expected = [0.5, 1.0, 0.8, 0.3], [20, 0, 45, 10], [0.0]
    for length, turn in zip(lengths, turns, strict=True):
        expected.append(integrated(lambda s, k=np.radians(turn) / length: k, 0, length, expected[-1]))  # noqa: B008
    assert corrugation.tension_along_arcs(lengths, turns, 0.4, 50) == pytest.approx(expected)


def test_eq_4_as_printed_lacks_the_divisor_f0():
    radius, turn, count, friction, stress = 3.0, 0.16, 12, 0.4, 50
    alpha = np.exp(-friction * turn)
    printed = 2 * friction * stress * radius * (1 - alpha) / alpha * sum(alpha**-i for i in range(count))
    force = corrugation.pullout_force(friction, np.degrees(count * turn), count * radius * turn, stress)
    assert printed / friction == pytest.approx(force)


def test_a_surveyed_sine_wave():
    x = np.linspace(0, 4, 801)
    profile = np.column_stack([x, 0.02 * np.cos(2 * np.pi * x)])
    length, deviation = corrugation.profile_deviation(profile)
    assert deviation == pytest.approx(16 * np.degrees(np.arctan(0.04 * np.pi)), rel=3e-3)
    assert length == pytest.approx(4 * (1 + (0.04 * np.pi) ** 2 / 4), rel=1e-4)
    tension = corrugation.tension_along_profile(profile, 0.4, 50)
    assert tension[-1] == pytest.approx(corrugation.pullout_force(0.4, deviation, length, 50), rel=3e-3)


def test_a_bend_helps_most_near_the_pulled_end():
    case = {"profile": [[0, 0], [4, 0], [4.8, 0.6]], "friction": 0.5, "normal_stress": 1}
    gain = np.exp(0.5 * np.arctan(0.75))
    assert calculate("corrugation_survey", **case)["pullout_force"] == pytest.approx(4 * gain + 1)
    assert calculate("corrugation_survey", **case, pulled_end="first")["pullout_force"] == pytest.approx(
        gain + 4
    )


@pytest.mark.parametrize("per_metre", [0, 12])
def test_length_inverts_force(per_metre):
    force = corrugation.pullout_force(0.4, 7 * per_metre, 7, 30)
    assert corrugation.anchorage_length(force, 0.4, per_metre, 30) == pytest.approx(7)


def test_the_arc_and_its_misprinted_radius():
    arc = DATA["arc"]
    length, turn = corrugation.arc(arc["chord"], arc["rise"])
    assert (round(length, 4), round(turn, 2)) == (arc["printed_length"], arc["printed_degrees"])
    assert length / np.radians(turn) == pytest.approx(arc["printed_radius"] / 100)
    assert corrugation.arc(arc["chord"], arc["worst_rise"])[0] / arc["chord"] < 1 + arc["worst_length_error"]
    assert corrugation.arc(2, 0) == (2, 0)


def test_the_survey_table_has_three_misprints_and_doubles_its_deviations():
    survey, misprints = DATA["survey"], []
    for row in survey["profiles"]:
        radians = np.radians(row["degrees"])
        rate = radians / survey["lengths"]
        for key, computed in (("radians", radians), ("per_metre", rate), ("doubled", 2 * rate)):
            misprints += [a for a, b in zip(row[key], computed, strict=True) if abs(a - b) > 0.002]
        assert np.mean(row["doubled"]) == pytest.approx(row["mean"], abs=0.001)
        assert np.std(row["doubled"], ddof=1) == pytest.approx(row["standard_deviation"], abs=0.001)
    assert misprints == [0.532, 1.04, 0.238]
    smooth = [row["mean"] for row in survey["profiles"] if row["profile"] != 2]
    assert np.mean(smooth) == pytest.approx(survey["printed_mean_radians_per_metre"])


def test_warnings_and_errors():
    with pytest.warns(ValidityWarning, match="soil"):
        corrugation.apparent_friction(0.6, 360)
    with pytest.raises(InputError, match="deviation = -5"):
        corrugation.apparent_friction(0.4, -5)
    with pytest.raises(InputError, match="locked"):
        corrugation.capstan(1, 0.5, 1e6)
    with pytest.raises(InputError, match="point 3 repeats or turns back"):
        corrugation.profile_deviation([[0, 0], [1, 0], [0.5, 0]])
