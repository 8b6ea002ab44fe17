"""Hryciw & Irsyam's elastic anchor against a rod in a continuum, and its normal stress against a slope."""

import math
from typing import Any

import numpy as np

from agsfem.results.result import Result
from agsfem.units import convert
from agsfem_models import rod_anchors
from agsfem_validation import Estimate, Notebook, case, estimate, published
from agsfem_validation.cases._printed import list_inputs

_PAPER = 'Hryciw & Irsyam, "Pullout stiffness of elastic anchors in slope stabilization systems"'
_DATA = published("hryciw_elastic_anchor")
_GIVEN, _FACTOR = _DATA["inputs"], _DATA["pullout"]["stress_factor"]
_WEIGHT = convert(_GIVEN["unit_weight"], "kN/m3")


def _airy(length: float | None = None) -> rod_anchors.ElasticAnchor:
    return rod_anchors.ElasticAnchor(
        length=length or convert(_GIVEN["length"], "m"),
        axial_stiffness=convert(_GIVEN["young_modulus"], "kPa") * convert(_GIVEN["area"], "m2"),
        perimeter=convert(_GIVEN["perimeter"], "m"),
        apparent_friction=_GIVEN["apparent_friction"],
        normal_stress_gradient=_FACTOR * _WEIGHT,
        critical_displacement=convert(_GIVEN["critical_displacement"], "m"),
    )


def _list_inputs(book: Notebook) -> None:
    list_inputs(book, {key: value for key, value in _GIVEN.items() if not key.endswith("angle")})
    book.given("Fn, as K0 round a vertical rod in level ground", _FACTOR)
    book.assumed("φ, ψ", (40, 0), "°", why="the example needs neither; the rod's surface slips first")


def _model(rod: rod_anchors.ElasticAnchor, modulus: float, **question: float) -> dict[str, Any]:
    problem = {"kind": "anchor", "length": rod.length, "diameter": rod.perimeter / math.pi}
    problem |= {"axial_stiffness": rod.axial_stiffness, "slip_distance": rod.critical_displacement}
    problem |= {"interface_friction_angle": math.degrees(math.atan(rod.apparent_friction))}
    soil = {"unit_weight": _WEIGHT, "cohesion": 0, "friction_angle": 40, "dilation_angle": 0, "k0": _FACTOR}
    soil |= {"young_modulus": modulus, "poisson_ratio": _GIVEN["poisson_ratio"]}
    return {"problem": problem | question, "materials": {"soil": soil}, "analysis": {"find": "deformation"}}


def _curve(result: Result) -> tuple[np.ndarray, np.ndarray]:
    """Head displacements and loads, or NaN."""
    if result.value is None:
        return np.full(2, math.nan), np.full(2, math.nan)
    curve = result.curves["load_curve"]
    return curve.x, curve.series["elastoplastic"]


@case("verification", source=f"{_PAPER}, eqs. 34 to 40; exact for rigid soil", seconds=(3, 5))
def rod_airy(book: Notebook) -> None:
    """An elastic rod in stiff soil.

    Does its load curve follow the solution in Airy functions within 2%, both before the head slips and while
    the slip spreads to the tip?
    """
    _list_inputs(book)
    modulus = book.assumed("Young's modulus of the soil", 1e6, "kPa", why="the solution takes it as rigid")
    axes = book.plot("Load curves", "head displacement (mm)", "load (kN)")
    reason = "the soil is stiff but not rigid, and a few elements share the front of the slip."
    for feet in book.given("lengths", book.pick((30, 60), (15, 30, 60)), "ft"):
        rod = _airy(convert(f"{feet} ft", "m"))
        end = float(rod.displacement(rod.maximum_load))
        model = _model(rod, modulus, travel=1.2 * end)
        result = book.solve(f"{feet} ft", model)
        moved, load = (values[1:] for values in _curve(result))
        exact = rod.load(np.nan_to_num(moved))
        sticking = moved <= rod.critical_displacement
        for regime, own in (("before the head slips", sticking), ("while the slip spreads", ~sticking)):
            worst = np.argmax(np.where(own, abs(load / exact - 1), -1))
            ratio = float(load[worst] / exact[worst]) if own.any() else math.nan
            book.verify(
                f"A rod of {feet} ft {regime}: worst load over Airy's",
                ratio,
                1,
                tolerance=0.02,
                reason=reason,
            )
        book.compare(f"{feet} ft", closed_form=rod.maximum_load, elastoplastic=result, title="Tmax (kN)")
        span = np.linspace(0, 1.2 * end, 100)
        (line,) = axes.plot(1e3 * span, rod.load(span), label=f"Airy, {feet} ft")
        axes.plot(
            1e3 * moved, load, "o", color=line.get_color(), markersize=3, label=f"elastoplastic, {feet} ft"
        )

    rod = _airy()
    pull = (rod.critical_load + rod.maximum_load) / 2
    _, result = book.converge("head displacement in m", _model(rod, modulus, load=pull), densities=(0.5, 1))
    if result.value is not None:
        along = result.steps[-1].profiles["rod"]
        depth = np.clip(-along.points[:, 1], 0, rod.length)
        exact = rod.profile(pull, depth).tension
        error = float(abs(along.values["axial_force"] - exact).max() / pull)
        text = "The tension along the rod, half way from Tcr to Tmax: worst error over the load"
        book.require(text, error, at_most=0.02, reason=f"2%, as {reason}")
        axes = book.plot("Tension half way from Tcr to Tmax", "depth (m)", "tension (kN)")
        axes.plot(depth, exact, label="Airy")
        axes.plot(depth, along.values["axial_force"], "o", markersize=3, label="elastoplastic")


@case("assessment", source=f"{_PAPER}, example 1", seconds=(4, 12))
def anchor_stiffness(book: Notebook) -> None:
    """The stiffness of an anchor in soil that deforms.

    The closed form takes the soil as rigid. How much does that overstate the stiffness and the greatest load?
    """
    _list_inputs(book)
    moduli = book.assumed("Young's modulus", book.pick((5, 20), (2, 5, 20, 80)), "MPa", why="not stated")
    rod = _airy()
    axes = book.plot("Example 1", "head displacement (mm)", "load (kN)")
    span = np.linspace(0, 5 * rod.critical_displacement, 100)
    axes.plot(1e3 * span, rod.load(span), "k", label="Airy: rigid soil")
    for modulus in moduli:
        label, load = f"E {modulus} MPa", rod.critical_load / 2
        moved, _ = book.converge(f"{label}, head displacement in m", _model(rod, 1e3 * modulus, load=load))
        stiffness = Estimate(load) / moved
        book.compare(
            label, closed_form=rod.initial_stiffness, elastoplastic=stiffness, title="Stiffness (kN/m)"
        )
        book.assess(
            f"Initial stiffness, {label}", rod.initial_stiffness, stiffness, safe="below", unit="kN/m"
        )
        result = book.solve(f"{label}, pulled out", _model(rod, 1e3 * modulus, travel=span[-1]))
        book.compare(label, closed_form=rod.maximum_load, elastoplastic=result, title="Tmax (kN)")
        axes.plot(*(np.array(_curve(result)) * [[1e3], [1]]), "o-", markersize=3, label=label)
        if modulus == 20:
            book.assess(f"Tmax, {label}", rod.maximum_load, result, safe="below")
    book.note(
        "The slip distance was measured in a tank of sand, so it already holds some of the soil's own "
        "movement. The finite elements add all of it again, and so give the least stiffness to expect."
    )
    if result.value is not None:
        book.figure("The ground that the rod has dragged up", result.plot("displacement"))


def _slope(angle: float, height: float, soil: dict[str, float]) -> dict[str, Any]:
    """A slope that rises to the right through the origin, under its own weight."""
    run, half = height / 2 / math.tan(math.radians(angle)), height / 2
    left, right, base = -run - 1.5 * height, run + 1.5 * height, -1.5 * height
    outline = [(left, base), (right, base), (right, half), (run, half), (-run, -half), (left, -half)]
    near = {"at": [(-run, -half), (run, half)], "size": height / 8}
    return {
        "materials": {"soil": {"unit_weight": _WEIGHT, "young_modulus": 50_000} | soil},
        "regions": [{"material": "soil", "polygon": outline}],
        "mesh": {"size": height / 2, "refine": [near], "element": "T15", "growth": 0.5},
        "analysis": {"find": "deformation"},
    }


def _stress_factor(result: Result, from_vertical: float, length: float) -> float:
    """The mean of the two normal stresses across a rod from the origin, over γ z."""
    if result.value is None:
        return math.nan
    sin, cos = math.sin(math.radians(from_vertical)), math.cos(math.radians(from_vertical))
    line = np.outer([0.005, 0.995], [sin, -cos]) * length
    stress = result.sample(line, 100)
    xx, yy, zz, xy = (np.mean(stress[f"stress_{part}"]) for part in ("xx", "yy", "zz", "xy"))
    return float(-(xx * cos**2 + yy * sin**2 + 2 * xy * sin * cos + zz) / (_WEIGHT * length))


@case("assessment", source=f"{_PAPER}, eqs. 7 to 13", seconds=(1, 1))
def anchor_normal_stress(book: Notebook) -> None:
    """The normal stress on an anchor in a slope.

    Eq. 13 rests on stresses that are not in equilibrium. Is its Fn that of a finite-element slope?
    """
    keys = ("slope_angle", "earth_pressure_coefficient", "poisson_ratio")
    list_inputs(book, {key: _GIVEN[key] for key in (*keys, "anchor_angle", "length", "unit_weight")})
    angle, example, length = _GIVEN["slope_angle"], _GIVEN["anchor_angle"], convert(_GIVEN["length"], "m")
    height = book.assumed("slope height", 30, "m", why="long beside the anchor, which starts at mid-height")
    book.assumed("c, φ, ψ", (1, 40, 10), why="not stated; the slope must stand, skin and all")
    ratio = _GIVEN["earth_pressure_coefficient"] / (1 + _GIVEN["earth_pressure_coefficient"])
    book.assumed("ν of the slope", ratio, why="gravity then gives level ground the paper's K")
    soil = {"cohesion": 1, "friction_angle": 40, "dilation_angle": 10, "poisson_ratio": ratio}
    slopes = {"as assumed": (height, soil), "ν 0.25": (height, soil | {"poisson_ratio": 0.25})}
    slopes |= {"15 m high": (15, soil), "60 m high": (60, soil)}
    slopes |= book.pick({}, {"φ 37°": (height, soil | {"friction_angle": 37})})
    results = {name: book.solve(name, _slope(angle, *own)) for name, own in slopes.items()}
    coarse = book.solve("half the density", _slope(angle, height, soil), {"mesh.density": 0.5})

    def formula(anchor_angle: Any) -> Any:
        return rod_anchors.normal_stress_factor(
            anchor_angle=anchor_angle, **{key: _GIVEN[key] for key in keys}
        )

    def active(anchor_angle: Any) -> Any:
        """An infinite slope of sand whose stress down the slope is the least that it can stand."""
        sin2, tan2 = math.sin(math.radians(soil["friction_angle"])) ** 2, math.tan(math.radians(angle)) ** 2
        least = (1 + sin2 - 2 * math.sqrt(sin2 - tan2 * (1 - sin2))) / (1 - sin2)
        return rod_anchors.equilibrium_stress_factor(
            slope_angle=angle,
            anchor_angle=anchor_angle,
            parallel_coefficient=least,
            transverse_coefficient=ratio * (1 + least),
        )

    text = "Fn of the example, in an infinite slope at its active limit"
    book.assess(text, float(formula(example)), float(active(example)), safe="below", against="statics")
    rows = []
    for theta, name in (
        (-angle, "a vertical anchor"),
        (0, "an anchor normal to the slope"),
        (example, "the example"),
    ):
        found = [_stress_factor(result, theta + angle, length) for result in (*results.values(), coarse)]
        error = max(abs(found[-1] - found[0]), 0.01 * found[0])
        evidence = (
            Estimate(found[0], error, "two meshes") if found[0] > 0 else estimate(results["as assumed"])
        )
        book.assess(
            f"Fn of {name}, in a slope {height} m high", float(formula(theta)), evidence, safe="below"
        )
        rows.append((name, theta, float(formula(theta)), float(active(theta)), *found))
    book.table("Fn", ("", "θ (°)", "eq. 13", "infinite, active", *results, "half the density"), rows)
    axes, thetas = (
        book.plot("Fn against the anchor's angle", "θ from the normal (°)", "Fn"),
        np.linspace(-35, 55, 19),
    )
    axes.plot(thetas, formula(thetas), "k", label="eq. 13")
    axes.plot(thetas, active(thetas), "k:", label="infinite, active")
    for name, result in results.items():
        axes.plot(thetas, [_stress_factor(result, theta + angle, length) for theta in thetas], label=name)
    book.note(
        "Statics leaves the stress parallel to a slope open, so Fn depends on how the slope was made. Here "
        "gravity is switched on at once, which squeezes a higher slope's face harder. "
        "Driving the rod changes the stresses again, which neither model has."
    )
    if results["as assumed"].value is not None:
        book.figure("The slope", results["as assumed"].plot("principal_stress_min"))
