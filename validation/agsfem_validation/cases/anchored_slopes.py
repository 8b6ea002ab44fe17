"""Hryciw's anchored slopes: the infinite-slope formula, the anchors' angle, and both design examples."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from agsfem.calculate import calculate
from agsfem.units import convert
from agsfem_models import rod_anchors
from agsfem_validation import Estimate, Notebook, case, estimate, published
from agsfem_validation.cases._printed import list_inputs

_PAPER = "Hryciw, Anchor design for slope stabilization by surface loading"
_GAP = {"gap": 0.01}


def _example(book: Notebook) -> dict[str, Any]:
    """The design example, whose inputs are those of the shipped model."""
    example: dict[str, Any] = published("hryciw_anchor_design")["example"]
    list_inputs(book, example["inputs"] | {"spacing": example["printed"]["spacing"]})
    return example


def _assume_fabric(book: Notebook) -> None:
    book.assumed("soil that moves with the fabric", 0.1, "m", why="the paper takes the load to be even")
    book.assumed("the ground beneath the loose sand", "firm, with the same skin friction", why="as in eq. 19")


def _by_equilibrium(example: dict[str, Any], anchor_angle: float, force: float) -> float:
    """Friction over shear on the base of the soil that one anchor holds."""
    inputs, spacing = example["inputs"], convert(example["printed"]["spacing"], "m")
    slope, friction, lean = np.radians([inputs["slope_angle"], inputs["friction_angle"], anchor_angle])
    weight = (
        convert(inputs["unit_weight"], "kN/m3") * convert(inputs["depth"], "m") * spacing**2 * np.cos(slope)
    )
    normal = weight * np.cos(slope) + force * np.cos(lean)
    return float(normal * np.tan(friction) / (weight * np.sin(slope) - force * np.sin(lean)))


@case("verification", source=f"{_PAPER}, eqs. 1 and 2", seconds=(3, 3))
def anchored_infinite_slope(book: Notebook) -> None:
    """An infinite slope under an even anchor load.

    Do the bounds bracket eq. 2 where the deep slip governs, and tan φ / tan θ where the surface slips first?
    """
    example = _example(book)
    load, friction = convert(example["inputs"]["allowable_load"], "kN"), example["inputs"]["friction_angle"]
    surface = math.tan(math.radians(friction)) / math.tan(math.radians(35))
    for label, angle, force, exact in (
        ("without anchors", 0, 0.0, _by_equilibrium(example, 0, 0)),
        ("with the load normal to it", 0, load, _by_equilibrium(example, 0, load)),
        ("with the load at 20°", 20, load, _by_equilibrium(example, 20, load)),
        ("whose surface slips under a load at 35°", 35, load, surface),
    ):
        changes = {"anchors": "uniform", "anchor_angle": angle, "anchor_load": force}
        bounds = book.solve(label, "anchored_slope", changes | _GAP)
        book.bracket(f"An infinite slope {label}", bounds, exact, gap=0.01)
        plateau = None
        if angle == 20:
            plateau = book.solve(
                f"{label}, elastoplastic", "anchored_slope", changes | {"method": "elastoplastic"}
            )
            reason = "the slip lies on an interface, so the mesh hardly matters."
            book.verify("The same by strength reduction", plateau, exact, tolerance=0.01, reason=reason)
            book.mechanism(
                "The deep slip: the soil slides on its base as a block, and hardly strains", bounds
            )
        book.compare(label, closed_form=exact, elastoplastic=plateau, bounds=bounds)
    book.mechanism("The surface slip", bounds)


@case("assessment", source=f"{_PAPER}, table 1, eq. 23 and fig. 10", seconds=(4, 5))
def anchor_angle_sweep(book: Notebook) -> None:
    """The best angle of the anchors.

    With rods of the example's corrected length and spacing, is the slope safest at the paper's 31°?
    """
    example = _example(book)
    _assume_fabric(book)
    best = example["printed"]["anchor_angle"]
    angles = book.given(
        "anchor angle", book.pick((0, 15, 25, best, 37, 45), (0, 10, 20, 25, best, 35, 40, 45, 55)), "°"
    )
    runs = [book.solve(f"θ {angle}°", "anchored_slope", {"anchor_angle": angle} | _GAP) for angle in angles]
    found = [estimate(run) for run in runs]
    values = np.array([own.value for own in found])
    formula = np.array([run.measures["closed_form_at_pullout"].value for run in runs])
    for angle, closed, run in zip(angles, formula, runs, strict=True):
        book.compare(
            f"θ {angle}°", closed_form=closed, bounds=run, title="F, with the rod's hold beyond the slip"
        )
    against, at_best = "the bounds", found[angles.index(best)]
    top = found[int(np.argmax(values))]
    claim = "F at the paper's angle as the most that any angle gives"
    book.assess(claim, at_best, top, safe=None, tolerance=0.02, against=against)
    normal = found[0] / runs[0].measures["unanchored"].value
    printed = example["printed"]["safety_ratio_normal_to_slope"]
    book.assess(
        "The safety ratio of anchors normal to the slope",
        printed,
        normal,
        safe="below",
        tolerance=0.02,
        against=against,
    )

    even = book.solve("even load on the bare surface", "anchored_slope", {"anchors": "uniform"} | _GAP)
    claim = "Eq. 2 at the best angle, if nothing carries the shear at the surface"
    book.assess(claim, even.measures["closed_form"].value, even, safe="below", against=against)
    axes, span = (
        book.plot("F against the anchors' angle", "angle from the normal (°)", "factor of safety"),
        np.arange(56),
    )
    load, friction = convert(example["inputs"]["allowable_load"], "kN"), example["inputs"]["friction_angle"]
    axes.plot(
        span, [_by_equilibrium(example, float(angle), load) for angle in span], label="eq. 2, the whole load"
    )
    axes.plot(angles, formula, "--", label="eq. 2, what the rod holds beyond the slip")
    steep = span[23:34]
    axes.plot(steep, np.tan(np.radians(friction)) / np.tan(np.radians(steep)), ":", label="bare surface")
    axes.errorbar(angles, values, [own.error for own in found], fmt="o", capsize=3, label="bounds")
    book.mechanism(f"θ {best}°", runs[angles.index(best)])


@case("assessment", source=f"{_PAPER}, design example", seconds=(7, 10))
def anchored_slope_design(book: Notebook) -> None:
    """The design of an anchored slope.

    Do the printed anchors, and those with the rod's true radius, give the factor of safety of 1.3?
    """
    example = _example(book)
    _assume_fabric(book)
    inputs, printed = example["inputs"], example["printed"]
    wanted = inputs["factor_of_safety"]
    true = calculate("anchor_design", **inputs, anchor_angle=printed["anchor_angle"])
    closer = convert(printed["closer_spacing"], "m")
    designs = {
        "The printed anchors": {"anchor_length": printed["length"]},
        "The printed anchors at the closer spacing": {
            "anchor_length": printed["length_at_closer_spacing"],
            "spacing": closer,
        },
        "Anchors of the true radius": {"anchor_length": true["length"], "spacing": true["spacing"]},
    }
    for name, changes in designs.items():
        bounds = book.solve(name, "anchored_slope", changes | _GAP)
        book.assess(
            f"{name} give F = {wanted}", wanted, bounds, safe="below", tolerance=0.01, against="the bounds"
        )
        plateau = book.solve(
            f"{name}, elastoplastic", "anchored_slope", changes | {"method": "elastoplastic"}
        )
        book.compare(name, closed_form=wanted, elastoplastic=plateau, bounds=bounds)
    book.note(
        "The design counts a rod's friction from its head. But what acts within the loose sand slides with "
        "it, and only the rest holds the slope. So even rods of the true radius fall a little short."
    )
    book.mechanism("An infinite slope, with anchors of the true radius", bounds)

    varied: dict[str, dict[str, Any]] = {
        "ψ 0, by Davis's strength": {"dilation_angle": 0, "flow_rule": "davis"}
    }
    if book.full:
        varied |= {
            f"{depth} m of soil moves with the fabric": {"fabric_depth": depth} for depth in (0.02, 0.2)
        }
    rows = [(name, book.solve(name, "anchored_slope", changes | own | _GAP)) for name, own in varied.items()]
    height = book.assumed("height of a finite slope", 6, "m", why="the paper's is infinite")
    finite = changes | {"height": height}
    result = book.solve("finite slope", "anchored_slope", finite | {"gap": book.pick(0.05, 0.01)})
    book.compare(f"a slope {height} m high", closed_form=wanted, bounds=result)
    book.assess(f"Eq. 2 for a slope {height} m high", wanted, result, safe="below", against="the bounds")
    book.table("Sensitivity", ("input", "factor of safety"), [("as assumed", bounds), *rows])
    book.mechanism("A finite slope: the toe and the crest add their own resistance", result)


@case("assessment", source="Hryciw & Irsyam, Pullout stiffness of elastic anchors, example 2", seconds=(2, 4))
def anchor_connection_design(book: Notebook) -> None:
    """The design of anchors for their stiffness.

    In soil that deforms, do the 28 ft and the 15 ft anchor have the stiffness that their connections need?
    """
    data = published("hryciw_elastic_anchor")
    given, wanted = data["inputs"], data["connections"]
    list_inputs(
        book, given | {key: wanted[key] for key in ("design_load", "collar_stiffness", "fabric_stiffness")}
    )
    ratio = book.given("Fn, as K0 round a vertical rod in level ground", data["pullout"]["stress_factor"])
    book.assumed("φ, ψ", (38, 0), "°", why="not stated; the sand must carry the rod's friction")
    moduli = book.assumed(
        "Young's modulus", book.pick((20_000,), (20_000, 5_000, 80_000)), "kPa", why="not stated"
    )
    rod = rod_anchors.ElasticAnchor(
        length=1.0,
        axial_stiffness=convert(given["young_modulus"], "kPa") * convert(given["area"], "m2"),
        perimeter=convert(given["perimeter"], "m"),
        apparent_friction=given["apparent_friction"],
        normal_stress_gradient=ratio * convert(given["unit_weight"], "kN/m3"),
        critical_displacement=convert(given["critical_displacement"], "m"),
    )
    problem = {"kind": "anchor", "diameter": rod.perimeter / math.pi, "axial_stiffness": rod.axial_stiffness}
    problem |= {"interface_friction_angle": math.degrees(math.atan(rod.apparent_friction))}
    problem |= {"slip_distance": rod.critical_displacement, "travel": rod.critical_displacement}
    soil = {"unit_weight": given["unit_weight"], "cohesion": 0, "friction_angle": 38, "dilation_angle": 0}
    soil |= {"poisson_ratio": given["poisson_ratio"], "k0": ratio}
    axes = book.plot("Up to the critical displacement", "head displacement (mm)", "load (kN)")
    for connection, key in (("collar", "collar_stiffness"), ("nut", "fabric_stiffness")):
        length = convert(wanted[f"{connection}_length"], "m")
        for modulus in moduli:
            label = f"{wanted[f'{connection}_length']}, E {modulus / 1e3:g} MPa"
            materials = {"soil": soil | {"young_modulus": modulus}}
            model = {"problem": problem | {"length": length}, "materials": materials}
            result = book.solve(label, model | {"analysis": {"find": "deformation"}})
            stiffness = Estimate(math.nan, basis=result.message)
            if result.status == "solved":
                curve = result.curves["load_curve"]
                secant = result.measures["stiffness"].value
                stiffness = Estimate(secant, 0.01 * secant, "one mesh")
                axes.plot(1e3 * curve.x, curve.series["elastoplastic"], "o-", label=label)
            formula = replace(rod, length=length).initial_stiffness
            book.compare(label, closed_form=formula, elastoplastic=stiffness, title="Stiffness (kN/m)")
            if modulus == moduli[0]:
                claim = f"The anchor for a {connection} has the stiffness that it needs"
                book.assess(claim, convert(wanted[key], "kN/m"), stiffness, safe="below", unit="kN/m")
    book.mechanism("The shorter anchor", result)
