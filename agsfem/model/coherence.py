"""What must hold between the tables of a model."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from agsfem.errors import InputError, suggest
from agsfem.model.refusal import Fault
from agsfem.units import convert

if TYPE_CHECKING:
    from agsfem.model.model import Model

_LISTS = ("regions", "lines", "supports", "bodies", "loads")


def faults(model: "Model") -> list[Fault]:
    """Of a model that has no problem left to expand."""
    return [*_region_faults(model), *_line_faults(model), *_stage_faults(model), *_loading_faults(model)]


def has_multiplied_loads(model: "Model") -> bool:
    """Whether a load or the earthquake is marked as multiplied."""
    return any(load.multiplied for load in model.loads) or bool(model.seismic and model.seismic.multiplied)


def force_faults(model: "Model", given: Mapping[str, Any]) -> list[Fault]:
    """The forces that were written with a unit which does not fit the geometry."""
    written = [
        ((key, index, "force"), component)
        for key in ("bodies", "loads")
        for index, table in enumerate(given.get(key, ()))
        if isinstance(table, Mapping)
        for component in table.get("force", ())
        if isinstance(component, str)
    ]
    ring = bool(written) and model.expanded().axisymmetric
    found: list[Fault] = []
    for place, component in written:
        try:
            convert(component, "kN" if ring else "kN/m")
        except InputError as error:
            rule = "in axisymmetry a force is the whole ring's" if ring else "plane strain is per unit length"
            found.append((place, f"{rule}. {error}"))
    return found


def _region_faults(model: "Model") -> list[Fault]:
    faults: list[Fault] = []
    if not model.regions:
        faults.append((("regions",), "there is nothing to analyse. Add [[regions]] or a [problem]."))
    for index, region in enumerate(model.regions):
        if region.material not in model.materials:
            cure = suggest(region.material, model.materials)
            faults.append((("regions", index, "material"), f"'{region.material}' is undefined. {cure}"))
        if region.polygon and model.mesh.file:
            faults.append((("regions", index), "with mesh.file, give a group in place of the polygon."))
        if model.axisymmetric and region.polygon and min(x for x, _ in region.polygon) < 0:
            faults.append((("regions", index, "polygon"), "x is a radius here. Move it to x ≥ 0."))
    for key in _LISTS:
        for index, item in enumerate(getattr(model, key) or ()):
            if item.group is not None and not model.mesh.file:
                faults.append(((key, index, "group"), f"'{item.group}' needs a mesh. Set mesh.file."))
    if model.supports == () and not model.bodies:
        cure = "Add [[supports]], or leave the key out for a fixed base and rollers on the sides."
        faults.append((("supports",), f"the model has no supports, so nothing holds it. {cure}"))
    return faults


def _line_faults(model: "Model") -> list[Fault]:
    faults: list[Fault] = []
    for index, line in enumerate(model.lines):
        if line.rod and model.axisymmetric == (line.rod.spacing is not None):
            text = (
                "an axisymmetric rod is a single one, on the axis. Remove its spacing."
                if model.axisymmetric
                else "plane strain needs the distance between the rods of a row. Give it."
            )
            faults.append((("lines", index, "rod", "spacing"), text))
    if model.axisymmetric and model.seismic:
        faults.append((("seismic",), "a horizontal acceleration is not axisymmetric. Remove it."))
    return faults


def _stage_faults(model: "Model") -> list[Fault]:
    faults: list[Fault] = []
    names = [item.name for key in _LISTS for item in getattr(model, key) or () if item.name]
    for name in sorted({name for name in names if names.count(name) > 1}):
        faults.append(((), f"the name '{name}' is used more than once. Rename all but one."))
    movable = [item.name for item in (*model.bodies, *(model.supports or ())) if item.name]
    for index, stage in enumerate(model.stages):
        for key, known in (("add", names), ("remove", names), ("move", movable)):
            for name in getattr(stage, key):
                if name not in known:
                    faults.append((("stages", index, key), f"'{name}' is unknown. {suggest(name, known)}"))
        for name in sorted({*stage.add} & {*stage.remove}):
            faults.append((("stages", index), f"'{name}' is both added and removed. Use two stages."))
        for place in (*model.bodies, *(model.supports or ())):
            if place.name in stage.move and not model.present(place, index + 1):
                text = f"'{place.name}' is not there during this stage. Add it first."
                faults.append((("stages", index, "move"), text))
    for done in range(len(model.stages) + 1):
        if model.regions and not any(model.present(region, done) for region in model.regions):
            return [*faults, (("stages",), f"no soil is present after {done} stages. Keep a region.")]
    return faults


def _loading_faults(model: "Model") -> list[Fault]:
    driven = sum(body.drive is not None for body in model.bodies)
    if driven > 1 or (driven and has_multiplied_loads(model)):
        return [(("bodies",), "a run has one collapse load. Drive one body, or multiply loads.")]
    return []
