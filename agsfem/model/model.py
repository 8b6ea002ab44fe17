"""The whole description of one analysis."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, SerializeAsAny, model_validator

from agsfem import plugins
from agsfem.errors import InputError, suggest
from agsfem.model.boundaries import Body, Load, Periodic, Support
from agsfem.model.geometry import Named, Region
from agsfem.model.ground import Seismic, Water
from agsfem.model.material import Material
from agsfem.model.problem import Problem
from agsfem.model.settings import Analysis, Answer, Meshing, Stage
from agsfem.model.structures import Line
from agsfem.model.table import Refusal, Table

_LISTS = ("regions", "lines", "supports", "bodies", "loads")


def _plugin(kind: plugins.Kind, key: str, default: str | None = None) -> BeforeValidator:
    """Turn a table into the plugin class that its `key` names."""

    def build(values: Any) -> Any:
        if not isinstance(values, Mapping):
            return values
        name, known = values.get(key, default), plugins.names(kind)
        if name not in known:
            fault = "this key is missing." if name is None else f"{name!r} is unknown."
            raise Refusal([((key,), f"{fault} {suggest(str(name or ''), known)}")])
        return plugins.load(kind, name)(**{**values, key: name})

    return BeforeValidator(build)


class Model(Table):
    """A parametric problem or the user's own section, with its materials and the question to answer."""

    title: str | None = None
    """A heading for reports and pictures."""
    problem: Annotated[SerializeAsAny[Problem], _plugin("problems", "kind")] | None = None
    """A parametric problem, which draws the section."""
    geometry: Literal["plane_strain", "axisymmetric"] = "plane_strain"
    """In axisymmetry x is the radius, and the axis is x = 0."""
    materials: dict[str, Annotated[SerializeAsAny[Material], _plugin("materials", "model", "mohr_coulomb")]]
    """The materials, by name."""
    regions: tuple[Region, ...] = ()
    """The areas of soil."""
    lines: tuple[Line, ...] = ()
    """Internal lines, structures and interfaces."""
    supports: tuple[Support, ...] | None = None
    """Without any, the base is fixed and the vertical sides are on rollers."""
    bodies: tuple[Body, ...] = ()
    """Rigid bodies."""
    loads: tuple[Load, ...] = ()
    """Loads. If none is multiplied and no body is driven, a collapse run multiplies gravity."""
    periodic: Periodic | None = None
    """Periodic sides."""
    water: Water | None = None
    """Pore pressure and free water."""
    seismic: Seismic | None = None
    """A horizontal acceleration."""
    stages: tuple[Stage, ...] = ()
    """Construction stages, in order."""
    mesh: Meshing = Meshing.model_construct()
    """Mesh settings."""
    analysis: Analysis = Analysis.model_construct()
    """The question and the method."""
    answer: Answer | None = None
    """How to report a collapse multiplier."""

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.problem is None or self.regions:
            faults = [*self._region_faults(), *self._line_faults(), *self._stage_faults()]
            faults += self._loading_faults()
            if faults:
                raise Refusal(faults)
        return self

    def _region_faults(self) -> list[tuple[tuple[str | int, ...], str]]:
        faults: list[tuple[tuple[str | int, ...], str]] = []
        if not self.regions:
            faults.append((("regions",), "there is nothing to analyse. Add [[regions]] or a [problem]."))
        for index, region in enumerate(self.regions):
            if region.material not in self.materials:
                cure = suggest(region.material, self.materials)
                faults.append((("regions", index, "material"), f"'{region.material}' is undefined. {cure}"))
            if region.polygon and self.mesh.file:
                faults.append((("regions", index), "with mesh.file, give a group in place of the polygon."))
            if self.axisymmetric and region.polygon and min(x for x, _ in region.polygon) < 0:
                faults.append((("regions", index, "polygon"), "x is a radius here. Move it to x ≥ 0."))
        for key in _LISTS:
            for index, item in enumerate(getattr(self, key) or ()):
                if item.group is not None and not self.mesh.file:
                    faults.append(((key, index, "group"), f"'{item.group}' needs a mesh. Set mesh.file."))
        if self.supports == () and not self.bodies:
            cure = "Add [[supports]], or leave the key out for a fixed base and rollers on the sides."
            faults.append((("supports",), f"the model has no supports, so nothing holds it. {cure}"))
        return faults

    def _line_faults(self) -> list[tuple[tuple[str | int, ...], str]]:
        faults: list[tuple[tuple[str | int, ...], str]] = []
        for index, line in enumerate(self.lines):
            if line.rod and self.axisymmetric == (line.rod.spacing is not None):
                text = (
                    "an axisymmetric rod is a single one, on the axis. Remove its spacing."
                    if self.axisymmetric
                    else "plane strain needs the distance between the rods of a row. Give it."
                )
                faults.append((("lines", index, "rod", "spacing"), text))
        if self.axisymmetric and self.seismic:
            faults.append((("seismic",), "a horizontal acceleration is not axisymmetric. Remove it."))
        return faults

    def _stage_faults(self) -> list[tuple[tuple[str | int, ...], str]]:
        faults: list[tuple[tuple[str | int, ...], str]] = []
        names = [item.name for key in _LISTS for item in getattr(self, key) or () if item.name]
        for name in sorted({name for name in names if names.count(name) > 1}):
            faults.append(((), f"the name '{name}' is used more than once. Rename all but one."))
        movable = [item.name for item in (*self.bodies, *(self.supports or ())) if item.name]
        for index, stage in enumerate(self.stages):
            for key, known in (("add", names), ("remove", names), ("move", movable)):
                for name in getattr(stage, key):
                    if name not in known:
                        faults.append(
                            (("stages", index, key), f"'{name}' is unknown. {suggest(name, known)}")
                        )
        for done in range(len(self.stages) + 1):
            if self.regions and not any(self.present(region, done) for region in self.regions):
                return [*faults, (("stages",), f"no soil is present after {done} stages. Keep a region.")]
        return faults

    def _loading_faults(self) -> list[tuple[tuple[str | int, ...], str]]:
        driven = sum(body.drive is not None for body in self.bodies)
        if driven > 1 or (driven and self._has_multiplied_loads()):
            return [(("bodies",), "a run has one collapse load. Drive one body, or multiply loads.")]
        return []

    def _has_multiplied_loads(self) -> bool:
        return any(load.multiplied for load in self.loads) or bool(self.seismic and self.seismic.multiplied)

    @property
    def axisymmetric(self) -> bool:
        """Whether the section turns about x = 0."""
        return self.geometry == "axisymmetric"

    @property
    def multiplied(self) -> Literal["body", "loads", "gravity"] | None:
        """What a collapse run multiplies; None for any other question.

        With gravity go the weight of water, and an earthquake that is not multiplied on its own.
        """
        if self.analysis.find != "collapse_load":
            return None
        if any(body.drive for body in self.bodies):
            return "body"
        return "loads" if self._has_multiplied_loads() else "gravity"

    def present(self, item: Named, stages_done: int | None = None) -> bool:
        """Whether a region, line, support, body or load is there after so many stages (default: all)."""
        events = [
            (number, item.name in stage.add)
            for number, stage in enumerate(self.stages, 1)
            if item.name in stage.add or item.name in stage.remove
        ]
        past = [added for number, added in events if stages_done is None or number <= stages_done]
        return past[-1] if past else not (events and events[0][1])

    def expanded(self) -> "Model":
        """This model with its problem's section drawn in. `problem` is then None."""
        if self.problem is None:
            return self
        if self.regions:
            raise InputError("regions: a [problem] draws its own regions. Remove one or the other.")
        changes = self.problem.section(self)
        for key, value in changes.items():
            own = getattr(self, key)
            if key in ("mesh", "analysis"):
                changes[key] = value | {name: getattr(own, name) for name in own.model_fields_set}
            elif isinstance(own, tuple):
                changes[key] = (*value, *own)
        return self.replace(**changes, problem=None)

    def material(self, name: str) -> Material:
        """The material that a problem calls `name`. If there is only one, its name does not matter."""
        if name in self.materials:
            return self.materials[name]
        if name == "soil" and len(self.materials) == 1:
            return next(iter(self.materials.values()))
        raise InputError(f"materials: this problem needs a table [materials.{name}]. Add it.")

    def material_name(self, name: str) -> str:
        """The key under `materials` of the material that a problem calls `name`."""
        wanted = self.material(name)
        return next(key for key, material in self.materials.items() if material is wanted)

    def as_data(self) -> dict[str, Any]:
        """The keys that were given, as plain data in the base units. `Model(**data)` restores it."""
        data = self.model_dump(mode="json", exclude_unset=True)
        for name, material in self.materials.items():
            data["materials"][name] = {"model": material.model} | data["materials"][name]
        if self.problem:
            data["problem"] = {"kind": self.problem.kind} | data["problem"]
        return data
