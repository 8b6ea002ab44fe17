"""What is said of any result, whichever method found it."""

from contextlib import suppress
from typing import Literal

import numpy as np

from agsfem.analyses.ground import overburden
from agsfem.analyses.remarks import remark
from agsfem.errors import InputError
from agsfem.meshing.mesh import Mesh, segments
from agsfem.meshing.places import water_line
from agsfem.model import Model
from agsfem.results.mechanism import sliding
from agsfem.results.result import Overlay, Result, Step

_MOVING = 0.03
"""Soil takes part in a mechanism if it moves at more than this share of the mechanism's typical speed."""


def review(model: Model, mesh: Mesh, result: Result) -> None:
    """Add to the result the outline of the model, and the warnings that its inputs and fields call for."""
    result.axisymmetric = model.axisymmetric
    result.region_materials = [region.material for region in model.regions]
    for support in model.supports or ():
        if support.symmetry and not model.axisymmetric:
            result.mirror_x = float(mesh.segments_of(support)[0, 0, 0])
    result.overlays[:0] = _overlays(model, mesh, at_end=bool(result.method))
    for index, line in enumerate(model.lines):
        for step in result.steps:
            if profile := step.profiles.get(line.name or f"lines[{index}]"):
                profile.units["axial_force"] = "kN" if line.rod else "kN/m"
    for name in dict.fromkeys(result.region_materials):
        result.warnings += [f"materials.{name}.{caution}" for caution in model.materials[name].cautions()]
    own = not result.model.get("problem")
    if own:
        remark(model, mesh, result)
    collapsed = result.status == "solved" and result.steps and model.analysis.find != "deformation"
    if collapsed and not sliding(result, -1):
        result.warnings += _edge_warnings(model, mesh)
        result.warnings += _boundary_warnings(model, result.steps[-1], own)
        result.warnings += _surface_slip_warnings(model, result.steps[-1])
        result.warnings += _tension_warnings(model, result.steps[-1])


def _overlays(model: Model, mesh: Mesh, at_end: bool) -> list[Overlay]:
    """A prop or a wall that a stage has removed is not drawn `at_end`."""
    supports = [support for support in model.supports or () if model.present(support) or not at_end]
    bodies = [body for body in model.bodies if model.present(body) or not at_end]
    found = [Overlay(support.name or "support", "support", mesh.segments_of(support)) for support in supports]
    found += [Overlay(body.name or "body", "body", mesh.segments_of(body)) for body in bodies]
    found += [Overlay(load.name or "load", "load", mesh.segments_of(load)) for load in model.loads]
    for index, line in enumerate(model.lines):
        if line.sheet or line.rod or line.interface:
            kind: Literal["structure", "interface"] = "structure" if line.sheet or line.rod else "interface"
            found.append(Overlay(line.name or f"lines[{index}]", kind, mesh.segments_of(line)))
    found.append(Overlay("water", "water", segments(water_line(model, mesh.points))))
    return [overlay for overlay in found if len(overlay.segments)]


def _boundary_warnings(model: Model, step: Step, own: bool) -> list[str]:
    if step.motion is None:
        return []
    speed = np.linalg.norm(step.motion, axis=2).mean(axis=1)
    flux = speed * step.mesh.areas
    if not flux.any():
        return []
    typical = np.average(speed, weights=flux)
    found = []
    for support in model.supports or ():
        edges = step.mesh.edges_of(support)
        sides = np.maximum(step.mesh.side_of(edges), step.mesh.side_of(edges[:, ::-1]))
        if support.artificial and len(sides) and speed[sides // 3].max() > _MOVING * typical:
            x, y = step.mesh.points[edges[speed[sides // 3].argmax()]].mean(axis=0)
            mirror = ", or give a plane of symmetry a support with symmetry = true" * (support.fix == "x")
            found.append(
                f"The mechanism reaches the artificial boundary at ({x:.6g}, {y:.6g}), so the answer "
                f"depends on where the section was cut off. Extend the section there{mirror * own}."
            )
    return found


def _surface_slip_warnings(model: Model, step: Step) -> list[str]:
    mesh = step.mesh
    if step.motion is None or model.multiplied in ("body", "loads"):
        return []
    flux = np.linalg.norm(step.motion, axis=2).mean(axis=1) * mesh.areas
    materials = [model.materials[region.material] for region in model.regions]
    loose = np.array([getattr(m, "cohesion", None) == 0 for m in materials])[mesh.regions]
    if not flux.any() or np.average(loose, weights=flux) < 0.9:
        return []
    centres = mesh.points[mesh.triangles].mean(axis=1)
    depths = overburden(mesh, np.ones(len(centres)), centres)
    # The thinnest slip that a mesh can show is an element or two deep.
    thinnest = max(0.04 * np.ptp(mesh.points[:, 1]), np.average(np.sqrt(2 * mesh.areas), weights=flux))
    if np.average(depths, weights=flux) > thinnest:
        return []
    x, y = np.average(centres, axis=0, weights=flux)
    return [
        f"The mechanism is a surface slip: a thin layer of cohesionless soil slides near ({x:.6g}, {y:.6g}). "
        "Deeper slips are safer than this. To find them, give the surface the cohesion or facing that it has."
    ]


def _edge_warnings(model: Model, mesh: Mesh) -> list[str]:
    """A mesh holds up the edge of a pressure on bare sand, which has no strength. The bounds see that."""
    sand = any(getattr(material, "cohesion", None) == 0 for material in model.materials.values())
    if model.analysis.method == "bounds" or not (sand and model.loads):
        return []
    from agsfem.analyses.bounds.section import Section
    from agsfem.analyses.bounds.standing import bare_edge

    with suppress(InputError):  # a model that the bounds cannot take
        if reason := bare_edge(Section(model, mesh)):
            return [f"{reason} This answer leaves out whatever fails on a smaller scale than the mesh."]
    return []


def _tension_warnings(model: Model, step: Step) -> list[str]:
    if "stress" not in step.fields or "dissipation" not in step.fields:
        return []
    xx, yy, _, xy = step.fields["stress"].mean(axis=1).T
    major = (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    power = np.abs(step.fields["dissipation"].mean(axis=1)) * step.mesh.areas
    found = []
    for name, material in model.materials.items():
        cohesion = getattr(material, "cohesion", 0.0)
        if cohesion > 0 and getattr(material, "tensile_strength", None) is None:
            own = np.array([region.material == name for region in model.regions])[step.mesh.regions]
            pulled = own & (major > 0.1 * cohesion)
            if power[pulled].sum() > 0.02 * power.sum():
                found.append(
                    f"materials.{name} has no tension cut-off, and the mechanism relies on a tension of up "
                    f"to {major[pulled].max():.3g} kPa in it. Set tensile_strength = 0 to let it crack."
                )
    return found
