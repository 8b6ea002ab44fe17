"""What is read off an anchored slope, beside the infinite-slope formula of Hryciw."""

import math
from dataclasses import dataclass

from agsfem.results.result import Measure, Result
from agsfem_meshes import _profiles
from agsfem_meshes._comparison import compare, without_warnings
from agsfem_meshes._soil import Soil
from agsfem_models import anchored_slopes


@dataclass(frozen=True)
class InfiniteSlope:
    """What the closed form knows of a slope. Angles are in degrees."""

    angle: float
    depth: float
    anchor_angle: float
    spacing: float
    soil: Soil

    def safety(self, force: float) -> float:
        """Eq. 2 on the firm stratum, for this force in each anchor."""
        angles = {"slope_angle": self.angle, "anchor_angle": self.anchor_angle}
        with without_warnings():  # the analysis itself tests those limits
            ratio = anchored_slopes.load_ratio(
                anchor_load=force,
                spacing=self.spacing,
                depth=self.depth,
                unit_weight=self.soil.unit_weight,
                slope_angle=self.angle,
            )
            friction = self.soil.friction
            return float(
                anchored_slopes.factor_of_safety(friction_angle=friction, load_ratio=ratio, **angles)
            )


def report_rows(result: Result, rows: int, fabric_depth: float) -> None:
    """One profile for each row and one for the fabric, and the greatest force in each row."""
    names = [f"anchor {row}" for row in range(1, rows + 1)]
    for row, name in enumerate(names, 1):
        _profiles.join(result, name, [f"jack {row}", name], [f"head {row}"])
    _profiles.join(result, "fabric", [f"fabric {piece}" for piece in range(1, 2 * rows)])
    _profiles.keep(result, [*names, "fabric"])
    if result.status != "solved":
        return
    result.accuracy += (
        f" The top {fabric_depth:.3g} m of soil is taken to move with the fabric, as a stiff strip at each "
        "row, so no slip within it is looked for."
    )
    state = "at collapse" if result.quantity != "max_displacement" else "working"
    for row, name in enumerate(names, 1):
        if profile := result.steps[-1].profiles.get(name):
            meaning = f"{state}, in one rod of row {row} from the toe"
            result.measures[f"anchor_force_{row}"] = Measure(_profiles.greatest_force(profile), "kN", meaning)


def compare_with_paper(result: Result, slope: InfiniteSlope, load: float) -> None:
    """Eqs. 1 and 2."""
    compare(result, slope.safety(load), "Hryciw, eq. 2: an infinite slope that slips on the firm stratum")
    result.measures["unanchored"] = Measure(slope.safety(0), "", "tan φ / tan β, eq. 1")
    if result.value is not None:
        result.measures["safety_ratio"] = Measure(result.value / slope.safety(0), "", "F over that, FSR")


def check_surface(result: Result, slope: InfiniteSlope, load: float) -> None:
    """Under an even load the stress at the bare surface is inclined as the load is."""
    if not (slope.anchor_angle and load):
        return
    surface = math.tan(math.radians(slope.soil.friction)) / math.tan(math.radians(abs(slope.anchor_angle)))
    result.measures["surface_slip"] = Measure(surface, "", "tan φ / tan θ, just under the load")
    if surface < (deep := slope.safety(load)):
        result.warnings.append(
            f"The inclined load drags the bare surface along at F = {surface:.3g}, before the deep slip of "
            f'eq. 2 at {deep:.3g}. With anchors = "rods" a fabric carries that shear.'
        )


def check_pull_out(
    result: Result, slope: InfiniteSlope, load: float, length: float, grip: float, to_slip: float
) -> None:
    """Only friction in the firm stratum holds the loose soil. It is `grip` times the distance on a metre."""
    above = grip * min(to_slip, length) ** 2 / 2
    below = grip * length**2 / 2 - above
    force = min(below, load + above)
    meaning = f"eq. 2 with the {force:.3g} kN that a rod carries across that slip"
    result.measures["closed_form_at_pullout"] = Measure(slope.safety(force), "", meaning)
    if below < 0.99 * load:
        result.warnings.append(
            f"In the firm stratum a rod holds {below:.3g} kN, less than anchor_load = {load:.3g}, so it "
            f"pulls out first. It would need to be {math.sqrt(2 * load / grip + to_slip**2):.3g} m long."
        )
