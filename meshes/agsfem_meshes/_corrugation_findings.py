"""What a pull-out of a corrugated sheet shows, beside Bacot, Coulet & Gielly's two closed forms."""

import numpy as np
from scipy.integrate import newton_cotes

from agsfem.arrays import Floats
from agsfem.results.result import Curve, Measure, Result, Step, distances
from agsfem_meshes._comparison import compare, noting
from agsfem_models import corrugation

_FACES = ("sheet (left)", "sheet (right)")


def _closed_forms(result: Result, points: Floats, friction: float) -> tuple[float, float, float]:
    """The total deviation, and f* from equilibrium and as printed."""
    length, deviation = corrugation.profile_deviation(points)
    with noting(result):
        integrated = corrugation.tension_along_profile(points, friction, 1)[-1] / (2 * length)
        printed = corrugation.apparent_friction(friction, deviation, printed=True)
    result.warnings[:] = dict.fromkeys(result.warnings)
    return deviation, float(integrated), float(printed)


def report(result: Result, points: Floats, friction: float, normal_stress: float) -> None:
    """Add the closed forms and the measures of one run."""
    along = distances(points)
    deviation, integrated, printed = _closed_forms(result, points, friction)
    compare(result, integrated, "Bacot et al., eq. 2, bend by bend")
    result.measures |= {
        "closed_form_as_printed": Measure(printed, "", "their eq. 8, which adds θ0"),
        "flat_sheet": Measure(friction, "", "f0"),
        "total_deviation": Measure(deviation, "deg", f"over a length of {along[-1]:.4g} m"),
    }
    if result.value is None:
        return
    last = result.steps[-1]
    result.measures |= {
        "pullout_force": Measure(2 * normal_stress * float(along[-1]) * result.value, "kN/m", "2 σv L f*"),
        "mean_normal_stress": Measure(
            _mean_pressure(last),
            "kPa",
            f"on both faces, at the end; eq. 2 needs {normal_stress * integrated / friction:.3g}",
        ),
    }
    sheet = last.profiles["sheet"]
    x = sheet.points[:, 0]
    with noting(result):
        closed = corrugation.tension_along_profile(points, friction, normal_stress)
    result.warnings[:] = dict.fromkeys(result.warnings)
    tensions = {
        "elastoplastic": sheet.values["axial_force"],
        "closed form": np.interp(x, points[:, 0], closed),
        "flat sheet": 2 * friction * normal_stress * np.interp(x, points[:, 0], along),
    }
    result.curves["tension"] = Curve("distance_from_the_free_end", "m", "tension", "kN/m", x, tensions)
    result.warnings += _mechanism_warnings(*result.steps[-2:])


def _mean_pressure(step: Step) -> float:
    order = 2 if step.fields["displacement"].shape[1] == 6 else 4
    weights, means = newton_cotes(order, equal=1)[0] / order, []
    for face in (step.profiles[name] for name in _FACES):
        lengths = np.ptp(face.distance.reshape(-1, order + 1), axis=1)
        means.append(
            np.average(face.values["normal_stress"].reshape(-1, order + 1) @ weights, weights=lengths)
        )
    return float(np.mean(means))


def _mechanism_warnings(before: Step, last: Step) -> list[str]:
    """Say so if the plateau is not that of a sheet that slides from end to end."""
    moves = [step.profiles["sheet"].values["displacement"][:, 0] for step in (before, last)]
    tail, head = (moves[1] - moves[0])[[0, -1]]
    if tail < head / 2:
        return [
            "The free end does not slide: the soil gives way under the bends, and the waves flatten. Small-strain "
            "theory keeps their first shape, so this is the load that flattens them. The sheet may hold more once "
            "they are flat."
        ]
    slips = [
        abs(last.profiles[name].values["slip"] - before.profiles[name].values["slip"]) for name in _FACES
    ]
    if np.mean(slips) < head / 2:
        return [
            "The soil shears beside the sheet, so its strength sets this f*, and not the sheet's friction."
        ]
    return []


def add_curve(result: Result, shapes: list[Floats], values: list[float | None], friction: float) -> None:
    """f* against total deviation, from runs on these shapes."""
    deviations, integrated, printed = np.transpose([_closed_forms(result, own, friction) for own in shapes])
    found = np.array(values, dtype=float)
    series = {"elastoplastic": found, "closed form, eq. 2": integrated, "as printed, eq. 8": printed}
    result.curves["deviation"] = Curve(
        "total_deviation", "deg", "apparent_friction", "", deviations, series, {"flat sheet": friction}
    )
    result.warnings += [
        f"The run at a deviation of {angle:.3g}° has no answer, so the curve lacks that point."
        for angle in deviations[np.isnan(found)]
    ]
