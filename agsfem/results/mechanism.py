"""What gives way in a step, the soil or only its structures and contacts, and which field shows it."""

import numpy as np

from agsfem.arrays import Floats
from agsfem.results.fields import is_deformation, telling_step
from agsfem.results.result import Profile, Result

MECHANISM_FIELDS = ("shear_strain_increment", "dissipation", "plastic_shear_strain")
LEAST_STRAIN = 1e-11
"""A smaller strain is round-off."""
_NEGLIGIBLE = 3e-3
"""Of the sliding along a line. The soil strains a little even at rest, within the solver's tolerance."""


def sliding(result: Result, number: int) -> dict[str, Floats]:
    """The movement (k, 2) in this step of each profile that slides, if the soil itself does not shear.

    That of an interface is its slip and its gap.
    """
    step = result.steps[number]
    if "shear_strain_increment" not in step.fields or not step.profiles:
        return {}
    earlier = result.steps[:number]
    before = earlier[-1].profiles if earlier and "velocity" not in step.fields else {}
    moves, amounts = {}, {}
    for name, profile in step.profiles.items():
        moves[name] = _movement(profile)
        if name in before:
            same = before[name].points.shape == profile.points.shape
            moves[name] = moves[name] - (_movement(before[name]) if same else moves[name])
        amounts[name] = np.median(np.hypot(*moves[name].T)) * profile.distance[-1]
    # Strain times area is the slip of a shear band times its length, and so compares with these.
    shearing = np.nan_to_num(step.fields["shear_strain_increment"]).mean(axis=1) @ step.mesh.areas
    most = max(amounts.values())
    if not shearing < _NEGLIGIBLE * most:
        return {}
    return {name: move for name, move in moves.items() if amounts[name] > 0.03 * most}


def mechanism_fields(result: Result) -> tuple[str, ...]:
    """The fields that can stand for this result's mechanism, the best first."""
    if is_deformation(result) and not result.model.get("problem"):
        # The last step of a stage is mostly elastic, and says little about where the ground has yielded.
        return ("plastic_shear_strain", *MECHANISM_FIELDS)
    if sliding(result, telling_step(result)):
        return ("mobilised_strength", *MECHANISM_FIELDS)
    return MECHANISM_FIELDS


def _movement(profile: Profile) -> Floats:
    values, still = profile.values, np.zeros(len(profile.points))
    across = np.column_stack([values.get("slip", still), values.get("gap", still)])
    return np.nan_to_num(values.get("displacement", across))
