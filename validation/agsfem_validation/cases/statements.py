"""Statements of the documents that their own data, or exact elasticity, can decide."""

from typing import Any

import numpy as np

from agsfem.calculate import draw
from agsfem.units import convert
from agsfem_models import corrugation, fabric
from agsfem_validation import Estimate, Notebook, case, published


@case("assessment", source="Hryciw (1990), section 4.10.4, eqs. 27 and 28", seconds=(2, 2))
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
