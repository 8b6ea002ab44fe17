import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from agsfem import InputError, units

FOOT, POUND, G = 0.3048, 0.45359237 * 9.80665e-3, 9.80665


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        ("115 pcf", "kN/m^3", 115 * POUND / FOOT**3),
        ("115 LB/FT3", "kN/m^3", 115 * POUND / FOOT**3),
        ("18 kN/m³", "kN/m^3", 18),
        ("18 KN/M3", "kN/m^3", 18),
        ("18 kN·m⁻³", "kN/m^3", 18),
        ("2000 kg/m^3", "kN/m^3", 2 * G),
        ("1.8 t/m3", "kN/m^3", 1.8 * G),
        ("1.8 Mg/m3", "kN/m^3", 1.8 * G),
        ("1.8 g/cm3", "kN/m^3", 1.8 * G),
        ("20 MPa", "kPa", 2e4),
        ("20mpa", "kPa", 2e4),
        ("20 mPa", "kPa", 2e4),
        ("20 N/mm2", "kPa", 2e4),
        ("2 kg/cm2", "kPa", 20 * G),
        ("2 tsf", "kPa", 4000 * POUND / FOOT**2),
        ("1 bar", "kPa", 100),
        ("5 mN", "kN", 5e-6),
        ("5 MN", "kN", 5e3),
        ("2 kips", "kN", 2000 * POUND),
        ("0.25 in", "m", 0.00635),
        ("3/8 in", "m", 0.009525),
        ('1 1/2"', "m", 0.0381),
        ("7'", "m", 7 * FOOT),
        ("60 mil", "m", 0.001524),
        ("−2.5\xa0MM", "m", -0.0025),
        ("1e3mm", "m", 1),
        ("35°", "deg", 35),
        ("35º", "deg", 35),
        ("0.5 rad", "deg", 90 / math.pi),
        ("2%", "", 0.02),
        ("1/3", "", 1 / 3),
        ("2 min", "s", 120),
        (np.float32(2), "m", 2),
        (Decimal("2.5"), "m", 2.5),
        (Fraction(1, 4), "m", 0.25),
    ],
)
def test_a_quantity_is_converted(value, unit, expected):
    assert units.convert(value, unit) == pytest.approx(expected, rel=1e-12)


def test_the_quick_table_agrees_with_pint():
    registry = units._registry()
    for wanted, factors in units._COMMON.items():
        for given, factor in factors.items():
            exact = registry.Quantity(1.0, given.replace("lbf", "lb").replace("lb", "force_pound")).to(wanted)
            assert factor == pytest.approx(exact.magnitude, rel=1e-13), given


def test_a_pint_quantity_is_converted():
    quantity = units._registry().Quantity
    assert units.convert(quantity(3, "ft"), "m") == pytest.approx(3 * FOOT)
    assert units.convert(quantity(1800, "kg/m^3"), "kN/m^3") == pytest.approx(1.8 * G)
    assert units.convert(quantity(30, "deg"), "deg") == 30
    assert units.convert(quantity(0.3), "") == 0.3


@pytest.mark.parametrize(
    ("value", "unit", "words"),
    [
        ("3 kPa", "m", "cannot be converted to m"),
        ("18 kN/m2", "kN/m^3", "cannot be converted"),
        ("30 %", "deg", "cannot be converted"),
        ("30 deg", "", "a pure number"),
        ("2 ton/m3", "kN/m^3", "metric or short"),
        ("3 furlongz", "m", "not a known unit"),
        ("5 ft 3 in", "m", "not a unit"),
        ("20 000", "kPa", "not a unit"),
        ("1,5", "m", "decimal point"),
        ("", "m", "not a number"),
        (True, "m", "not a number"),
        ([1], "m", "not a number"),
        ("1/0", "m", "not a finite number"),
        (math.nan, "m", "not a finite number"),
        (-math.inf, "m", "not a finite number"),
        (10**400, "m", "too large"),
    ],
)
def test_anything_else_is_refused(value, unit, words):
    with pytest.raises(InputError, match=words):
        units.convert(value, unit)
