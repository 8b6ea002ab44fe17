"""General statements of the documents on fabrics and fills, against their own data and mechanics."""

import math
from typing import Any

import numpy as np

from agsfem.calculate import draw
from agsfem.units import convert
from agsfem_models import corrugation, fabric
from agsfem_validation import Estimate, Notebook, case, estimate, published


@case("assessment", source="Hryciw (1990), section 4.10.4, eqs. 27 and 28", seconds=(4, 7))
def pressure_bulbs(book: Notebook) -> None:
    """Pressure bulbs under an anchored fabric.

    At a depth of 0.75 spacings, does the stress from the anchors vary by less than 10% about its mean?
    """
    spread = published("hryciw_fabric")["spread"]
    radius = convert(book.given("loaded radius", spread["loaded_radius"]), "m")
    spacings = [convert(one, "m") for one in book.given("spacings", spread["spacings"])]
    depth, limit = book.given("depth / spacing", spread["depth_in_spacings"]), spread["variation_below"]
    book.assumed("ground", "an elastic half-space", why="the report gives no calculation")
    axes = book.plot("Greatest departure from the mean stress", "depth / spacing", "departure (%)")
    depths, rows = np.linspace(0.5, 1.2, 15), []
    kinds: tuple[Any, ...] = ("rows", "triangular", "square")
    for colour, kind in enumerate(kinds):
        for spacing, dashes in zip(spacings, ("-", "--"), strict=True):
            pattern = fabric.AnchorPattern(kind=kind, anchor_load=1, spacing=spacing, loaded_radius=radius)
            low, high = 100 * np.array(pattern.variation(depth * spacing))
            name = f"{kind}, {spacing:g} m apart"
            book.assess(
                f"Variation under 10% at 0.75 spacings: {name}",
                100 * limit,
                max(-low, high),
                safe="above",
                against="Boussinesq's solution, summed over the pattern",
                unit="%",
            )
            rows.append((name, low, high, pattern.uniform_depth(limit) / spacing))
            curve = [100 * np.abs(pattern.variation(one * spacing)).max() for one in depths]
            axes.plot(depths, curve, dashes, color=f"C{colour}", label=name)
    axes.plot(depth, 100 * limit, "ko", label="the report")
    book.table(
        "About the mean stress", ("Pattern", "least (%)", "greatest (%)", "depth / spacing for 10%"), rows
    )
    square = {"pattern": "square", "anchor_load": 11.1, "spacing": spacings[0], "loaded_radius": radius}
    book.figure("A square pattern", draw("pressure_bulbs", **square, depth=depth * spacings[0]))
    _bulbs_in_sand(book, spacings[: book.pick(1, None)], radius, limit)


def _bulbs_in_sand(book: Notebook, spacings: list[float], radius: float, limit: float) -> None:
    """The same depth under the problem `fabric`, whose sand yields and whose fabric finds its own shape."""
    hollow = book.assumed("finite elements: depth of a hollow of that radius", 0.05, "m", why="not stated")
    book.assumed("finite elements: sand, fabric and pull", "those of the example `fabric`", why="not stated")
    rows = []
    for spacing in spacings:
        # The circle has the area that one anchor of a square pattern serves.
        for name, shape, width in (
            ("rows", "strip", 1),
            ("one anchor's cell", "circle", 2 / math.sqrt(math.pi)),
        ):
            label = f"{name}, {spacing:g} m apart"
            changes = {"shape": shape, "spacing": width * spacing, "unload": False}
            changes |= {"hollow_depth": hollow, "hollow_radius": radius, "density": book.pick(1, 1.5)}
            result = book.solve(label, "fabric", changes)
            low = high = math.nan
            if result.status == "solved":
                mean = result.measures["mean_pressure"].value
                low, high = (
                    100 * (result.measures[key].value / mean - 1)
                    for key in ("stress_midway", "stress_under_anchor")
                )
            found = Estimate(max(abs(low), abs(high)), 1, "one mesh")
            claim = f"Variation under 10% at 0.75 spacings, in sand: {label}"
            book.assess(claim, 100 * limit, found, safe="above", unit="%")
            rows.append((label, low, high))
    book.table("In sand, by finite elements", ("Pattern", "midway (%)", "under the anchor (%)"), rows)
    book.note(
        "In sand the depth counts from the bottom of the hollow. A round cell has no corners, so it is "
        "nearer to the triangular pattern than to the square one."
    )
    if "stress_at_depth" in result.curves:
        book.figure("In sand, round one anchor", result.plot("stress_at_depth"))


def _shear_box(friction_angle: float) -> dict[str, Any]:
    """A layer of sand at its critical state, sheared under 100 kPa by a fabric that grips it."""
    sand = {"unit_weight": 0, "cohesion": 0, "friction_angle": friction_angle, "dilation_angle": 0}
    base, top = [(0, 0), (0.1, 0)], [(0, 0.01), (0.1, 0.01)]
    return {
        "materials": {"sand": sand | {"young_modulus": 20_000, "poisson_ratio": 0.3}},
        "regions": [{"material": "sand", "polygon": [*base, *top[::-1]]}],
        "supports": [{"line": base}],
        "periodic": {"line": [base[0], top[0]], "shift": (0.1, 0)},
        "bodies": [{"name": "fabric", "line": top, "free": ["y"], "force": (0, -10), "drive": (1, 0)}],
        "mesh": {"grid": [(0, 0.05, 0.1), (0, 0.01)]},
        "answer": {"quantity": "friction_coefficient", "scale": 1 / 10},
    }


@case("assessment", source="Hryciw (1990), section 4.9, eq. 15")
def fabric_friction(book: Notebook) -> None:
    """Friction between sand and fabric.

    Does tan δ = sin φcv give the friction that was measured in the shear box? The coefficients tan δ are
    compared, as forces are in proportion to them.
    """
    tests = published("hryciw_fabric")["friction"]["tests"]
    book.given("φcv of the two sands", sorted({test["critical_friction_angle"] for test in tests}), "°")
    axes = book.plot("Interface friction", "φcv (°)", "δ (°)")
    angles = np.linspace(29, 40, 20)
    axes.plot(angles, fabric.interface_friction_angle(angles), "k", label="eq. 15")
    for state, marker in (("peak", "^"), ("residual", "o")):
        for test in tests:
            name = f"{test['sand'].replace('_', ' ').title()} on {test['fabric']} fabric"
            predicted = float(fabric.interface_friction_angle(test["critical_friction_angle"]))
            book.compare(f"{name}, {state}", closed_form=predicted, experiment=test[state], title="δ (°)")
            formula, measured = np.tan(np.radians([predicted, test[state]]))
            against = "one shear-box series, of unknown scatter"
            book.assess(f"tan δ, {state}: {name}", formula, measured, safe="below", against=against)
        points = np.array([(test["critical_friction_angle"], test[state]) for test in tests])
        axes.plot(*points.T, marker, label=f"measured, {state}")
    book.assumed("finite elements", "the fabric grips sand with φ = φcv and ψ = 0", why="eq. 15's premise")
    sheared = []
    for angle in sorted({test["critical_friction_angle"] for test in tests}):
        found = estimate(book.solve(f"φcv {angle:g}°", _shear_box(angle)))
        predicted = float(fabric.interface_friction_angle(angle))
        claim = f"tan δ of a fabric that grips sand of φcv {angle:g}°"
        book.assess(claim, math.tan(math.radians(predicted)), found, safe="below")
        slip = found.map(lambda coefficient: math.degrees(math.atan(coefficient)))
        book.compare(
            f"simple shear, φcv {angle:g}°", closed_form=predicted, elastoplastic=slip, title="δ (°)"
        )
        sheared.append((angle, slip.value))
    axes.plot(*np.transpose(sheared), "s", fillstyle="none", label="finite elements, simple shear")


@case("assessment", source="Bacot, Coulet & Gielly, chart 1 and the example")
def surveyed_corrugation(book: Notebook) -> None:
    """The corrugation of compacted fill.

    Does the survey support the 0.2 rad/m of the design example, and so its apparent friction of 0.745?
    """
    data = published("bacot_corrugation")
    survey, example = data["survey"], data["example"]
    friction, length = (
        book.given("friction f0", example["friction"]),
        book.given("length", example["length"], "m"),
    )
    book.assumed("profiles", "1 and 3", why="as in the paper, which sets the much rougher profile 2 aside")
    rates = np.radians([row["degrees"][-1] for row in survey["profiles"] if row["profile"] != 2])
    rates /= survey["lengths"][-1]
    rate = Estimate(
        rates.mean(), 2 * rates.std(ddof=1) / np.sqrt(len(rates)), "two standard errors of five profiles"
    )
    against = "the surveyed angles, summed over 12 m"
    text = "Deviation of 0.2 rad/m"
    book.assess(text, example["radians_per_metre"], rate, safe="below", against=against, unit="rad/m")

    def apparent(per_metre: float) -> float:
        return float(corrugation.apparent_friction(friction, np.degrees(per_metre * length)))

    against = "the law from equilibrium, with the surveyed deviation"
    wanted = example["printed_apparent_friction"]
    book.assess("Apparent friction of the example", wanted, rate.map(apparent), safe="below", against=against)
    book.undecidable(
        "The doubling of the surveyed angles", missing="the paper's reason, and the profiles themselves."
    )
    book.note(
        "The paper uses twice the summed angle over the length. That is right only if its sums count half of "
        "each bend, which it does not say. The first two verdicts take the sums as they are labelled."
    )
    axes = book.plot("Apparent friction of the example's sheet", "deviation (rad/m)", "f*")
    span = np.linspace(0, 0.25, 30)
    axes.plot(span, [apparent(one) for one in span], label="from equilibrium")
    axes.plot(rates, [apparent(one) for one in rates], "o", label="at the surveyed deviations")
    axes.plot(example["radians_per_metre"], wanted, "k^", label="the example")
