"""A rod on the axis of symmetry. The soil starts at its surface, so it has no end bearing."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from agsfem.errors import InputError
from agsfem.model import Model
from agsfem.results.result import Measure, Result
from agsfem_meshes._comparison import compare
from agsfem_meshes._soil import soil_of
from agsfem_models.rod_anchors import ElasticAnchor

if TYPE_CHECKING:
    from agsfem_meshes.anchor import Anchor

_RING = 1.45
"""Each ring of elements reaches this much further from the axis than the last."""


def section(anchor: "Anchor", model: Model) -> dict[str, Any]:
    """The keys of the model, with the rod's head at y = 0 and its clamp as the first body."""
    assert anchor.length and anchor.diameter
    if model.analysis.method == "bounds":
        raise InputError(
            'analysis.method = "bounds": the grip of the soil on a rod depends on its stiffness, which the '
            'bounds do not have. Use method = "elastoplastic".'
        )
    soil, length, radius, tank = soil_of(model), anchor.length, anchor.diameter / 2, anchor.site == "tank"
    if length < 2 * anchor.diameter:
        raise InputError(
            f"problem.length = {length:g} is too short for a rod of diameter {anchor.diameter:g}. "
            "Make it at least twice the diameter, and check the units of both."
        )
    far, base = ((anchor.tank_diameter or 0) / 2, -length) if tank else (2.5 * length, -2 * length)
    if far < 2 * radius:
        raise InputError(
            f"problem.tank_diameter = {2 * far:g} leaves no room around a rod of diameter "
            f"{anchor.diameter:g}. Make it at least twice that."
        )
    pressure = (anchor.confining_stress or 0.0) if tank else anchor.surcharge
    if not (pressure or soil.unit_weight or anchor.adhesion):
        raise InputError(
            f"materials.{soil.name}.unit_weight = 0 leaves nothing to grip the rod. Give the soil its "
            "weight, or the problem a surcharge or an adhesion."
        )
    if not (anchor.interface_friction_angle or anchor.adhesion):
        raise InputError("problem.interface_friction_angle = 0 holds nothing. Raise it, or give an adhesion.")
    rod = {"name": "rod", "line": [(radius, 0), (radius, -length)], "interface": _contact(anchor, model)}
    rings = np.geomspace(radius, far, max(6, math.ceil(math.log(far / radius, _RING))) + 1)
    # Shear stress changes fastest at the two ends, over about the width of the soil that the rod drags.
    levels = -length * (1 - np.cos(np.linspace(0, np.pi, 17 if tank else 25))) / 2
    below = [] if tank else (-length * (1 + np.geomspace(0.005, 1, 7))).tolist()
    keys: dict[str, Any] = {
        "geometry": "axisymmetric",
        "regions": [{"material": soil.name, "polygon": [(radius, base), (far, base), (far, 0), (radius, 0)]}],
        "lines": [rod | {"rod": {"stiffness": anchor.axial_stiffness}}],
        "bodies": [{"name": "anchor", "point": (radius, 0)}],
        "mesh": {"grid": (rings.tolist(), [*levels.tolist(), *below])},
        "analysis": {"initial_stress": "k0", "initial_surcharge": pressure},
    }
    if tank:
        return keys | {
            "materials": model.materials | {soil.name: model.materials[soil.name].replace(k0=1.0)},
            "supports": [{"name": "base", "line": [(radius, base), (far, base)]}],
            "loads": [
                {"name": "membranes", "line": [(far, base), (far, 0), (radius, 0)], "pressure": pressure}
            ],
        }
    return keys | {
        "supports": [
            {"line": [(radius, -length), (radius, base)], "fix": "x"},
            {"line": [(radius, base), (far, base)], "artificial": True},
            {"line": [(far, base), (far, 0)], "fix": "x", "artificial": True},
        ],
        "loads": [{"line": [(radius, 0), (far, 0)], "pressure": pressure}] * (pressure > 0),
    }


def _contact(anchor: "Anchor", model: Model) -> dict[str, Any]:
    """The shear zone is part of the contact. In the mesh it would be as thin as the elements allow."""
    friction = anchor.interface_friction_angle or 0.0
    contact = {"friction_angle": friction, "adhesion": anchor.adhesion, "slip_distance": anchor.slip_distance}
    if anchor.shear_zone:
        name = model.material_name("soil")
        dilation = min(soil_of(model).dilation, friction)
        limit = getattr(model.materials[name], "dilation_limit", None)
        if dilation and limit is None:
            raise InputError(
                f"materials.{name}.dilation_limit is missing, and problem.shear_zone needs it to know when "
                "dilation ends. Give it as (e_max − e) / (1 + e), or remove shear_zone."
            )
        contact |= {"dilation_angle": dilation, "max_opening": limit and limit * anchor.shear_zone}
    return contact


def report(anchor: "Anchor", model: Model, result: Result) -> None:
    """Add the apparent friction, and the load of a rod in soil that neither deforms nor dilates."""
    assert anchor.length and anchor.diameter and anchor.axial_stiffness
    soil, area = soil_of(model), math.pi * anchor.diameter * anchor.length
    friction, curve = (
        math.tan(math.radians(anchor.interface_friction_angle or 0)),
        result.curves.get("load_curve"),
    )
    if model.analysis.find == "factor_of_safety" or model.water or curve is None:
        return
    if anchor.site == "tank":
        gradient, stress = 0.0, anchor.confining_stress or 0.0
    else:
        material = model.material("soil")
        lame, shear = material.law(np.zeros(1)).elasticity[0]
        ratio = material.k0 or float(lame / (lame + 2 * shear))
        gradient = ratio * soil.unit_weight
        stress = ratio * anchor.surcharge + gradient * anchor.length / 2
    loads = curve.series["elastoplastic"]
    if result.status == "solved":
        load = result.value if model.analysis.find == "collapse_load" and result.value else loads[-1]
        if stress:
            face = result.steps[-1].profiles["rod (left)"]
            gain = np.trapezoid(face.values["normal_stress"], face.distance) / (anchor.length * stress)
            result.measures["apparent_friction"] = Measure(
                float(load / (area * stress)), "", "μ*: mean shear stress over the initial normal stress"
            )
            result.measures["normal_stress_gain"] = Measure(float(gain), "", "on the rod: last over initial")
        if gripping := np.count_nonzero(curve.x[1:] <= (anchor.slip_distance or 0) * (1 + 1e-9)):
            secant = (loads[gripping] - loads[0]) / curve.x[gripping]
            result.measures["stiffness"] = Measure(float(secant), "kN/m", "secant, within the slip distance")
    if model.analysis.find == "collapse_load":
        source = "shaft friction at the initial normal stress"
        compare(result, area * (anchor.adhesion + friction * stress), source)
    if gradient and anchor.slip_distance and not (anchor.surcharge or anchor.adhesion):
        airy = ElasticAnchor(
            length=anchor.length,
            axial_stiffness=anchor.axial_stiffness,
            perimeter=math.pi * anchor.diameter,
            apparent_friction=friction,
            normal_stress_gradient=gradient,
            critical_displacement=anchor.slip_distance,
        )
        curve.series["Airy solution"] = airy.load(curve.x)
        meaning = "Hryciw & Irsyam, eq. 34: rigid soil"
        result.measures["closed_form_stiffness"] = Measure(airy.initial_stiffness, "kN/m", meaning)
