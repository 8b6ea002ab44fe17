"""A steep slope reinforced with layers of geogrid."""

import math
import warnings
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from agsfem.errors import InputError, ValidityWarning
from agsfem.materials.mohr_coulomb import MohrCoulomb
from agsfem.model import Interface, Model, Problem, Sheet
from agsfem.model.quantities import Fraction, Length, LengthOrZero, PositiveNumber, Strength, Unit
from agsfem.model.reading import load
from agsfem.model.table import Table
from agsfem.results.result import Result
from agsfem_meshes import _reinforced_slope_coefficient as coefficient
from agsfem_meshes import _reinforced_slope_findings as findings
from agsfem_meshes import _reinforced_slope_layers as layers
from agsfem_meshes._comparison import noting
from agsfem_meshes._soil import soil_of
from agsfem_models import reinforced_slopes

_EXAMPLE = """\
# The worked example of Rimoldi, Ricciuti & Recalcati, "Steep reinforced slopes", on a firm base.
# Units are m, kN, kPa and degrees. Any quantity may carry its own unit instead: "115 pcf".
# The toe is at (0, 0) and the crest is to its right.

[problem]
kind = "reinforced_slope"
height = 6
angle = 70
surcharge = 10
pore_pressure_ratio = 0.25
sliding_factor = 0.85     # tan δ / tan φ on each face of a layer
face = "wrapped"          # each wrap confines a strip of fill; the result gives the pressures
wrap_length = 1.5
# levels = [0, 1, 2, 3, 4, 5]   # layers by hand, with their length, replace those of the design
# length = 4.5

[problem.design]
lift = 0.3
max_spacing = 0.9

[problem.sheet]
strength = 18.08          # kN/m: the design strength P, which the factor of safety leaves as it is
stiffness = 600           # assumed, in kN/m; only the elastoplastic method uses it

[materials.soil]
unit_weight = 20
cohesion = 0
friction_angle = 34
dilation_angle = 34       # assumed, as limit equilibrium does; a real fill's is lower, and so is its safety
young_modulus = "40 MPa"  # assumed
poisson_ratio = 0.3       # assumed

[analysis]
method = "elastoplastic"  # or "bounds"
find = "factor_of_safety" # "deformation" gives working forces; "collapse_load", by bounds, the required K
"""
_MOST_LAYERS = 100


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class Design(Table):
    """The choices of the design procedure of Rimoldi, Ricciuti & Recalcati, section 12."""

    lift: Length
    """Thickness of one compacted lift. Layers are a whole number of lifts apart."""
    max_spacing: Length
    """The greatest distance between layers."""
    mechanism: Literal["log_spiral", "two_part_wedge"] = "log_spiral"
    """The mechanism from which K and the lengths are computed."""
    coefficient: PositiveNumber | None = None
    """K from a chart, in place of the computed one."""
    length_ratio: PositiveNumber | None = None
    """Length over apparent height from a chart, in place of the computed one."""
    printed: bool = False
    """Follow the procedure as printed, even where it overloads a layer or ignores pore pressure."""


class ReinforcedSlope(Problem):
    """A steep slope with layers of geogrid, given by hand or designed; or the K that it requires."""

    example: ClassVar[str] = _EXAMPLE
    kind: str = "reinforced_slope"
    """The registered name of the problem."""
    height: Length
    """From toe to crest."""
    angle: Annotated[float, Field(ge=10, le=90), Unit("deg")]
    """Of the face, from the horizontal."""
    surcharge: Strength = 0.0
    """Pressure on the crest."""
    pore_pressure_ratio: Fraction = 0.0
    """Pore pressure over overburden, ru."""
    sheet: Sheet | None = None
    """The geogrid of every layer. The design takes its strength as P."""
    sliding_factor: Annotated[float, Field(gt=0, le=1.5), Unit("")] | None = None
    """tan δ / tan φ on each face of a layer, for sliding and for pull-out."""
    levels: Annotated[tuple[LengthOrZero, ...], Field(min_length=1)] | None = None
    """Heights of the layers above the toe. With these or `spacing`, `design` is not used."""
    spacing: Length | None = None
    """Even spacing of the layers from the toe up, in place of `levels`."""
    length: Annotated[tuple[Length, ...], BeforeValidator(_listed)] | None = None
    """From the face: one for all layers, or one for each. It replaces a designed length."""
    design: Design | None = None
    """Lay the layers out by the design procedure."""
    face: Literal["wrapped", "facing", "bare"] = "wrapped"
    """Each layer wraps the lift above it; or is fixed in `[materials.facing]`; or just ends."""
    wrap_length: Length | None = None
    """Of each wrap's return into the fill. A design lengthens it where it needs more."""
    facing_thickness: Length | None = None
    """Horizontal thickness of `[materials.facing]`."""
    foundation_depth: LengthOrZero | None = None
    """Down to a rigid base. The default is the height with `[materials.foundation]`, and else 0."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.levels and self.spacing:
            raise InputError("levels and spacing both place the layers. Keep one.")
        stops = [*(self.levels or ()), self.height]
        if any(upper - lower < self.height / 200 for lower, upper in pairwise(stops)):
            raise InputError(
                f"levels = {stops[:-1]} must rise, at least {self.height / 200:.3g} m at a time, and stay "
                f"that far below height = {self.height:g}. Sort them, and drop any that are too close."
            )
        return self

    @property
    def _run(self) -> float:
        return 0.0 if self.angle == 90 else self.height / math.tan(math.radians(self.angle))

    def _needed(self, key: str, why: str) -> Any:
        if (value := getattr(self, key)) is None:
            raise InputError(f"problem.{key} is missing, and {why} it. Give it.")
        return value

    def _designed(self, model: Model) -> reinforced_slopes.Design | None:
        if self.levels or self.spacing:
            return None
        if self.design is None:
            raise InputError("problem: there are no layers. Give levels, spacing or [problem.design].")
        fill = model.material("soil")
        strength = self._needed("sheet", "the layers need").strength
        if strength is None:
            raise InputError("problem.sheet.strength is missing, and the design needs it. Give it.")
        choices = self.design.model_dump(exclude={"length_ratio"})
        try:
            return reinforced_slopes.design(
                *(self.height, self.angle, getattr(fill, "friction_angle", 0.0), fill.unit_weight, strength),
                sliding_factor=self._needed("sliding_factor", "the layers need"),
                surcharge=self.surcharge,
                pore_pressure_ratio=self.pore_pressure_ratio,
                min_wrap_length=self.wrap_length or 0,
                overall_ratio=self.design.length_ratio,
                sliding_ratio=self.design.length_ratio,
                **choices,
            )
        except InputError as error:
            raise InputError(
                f"problem.design: {error}".replace("design_strength", "sheet.strength")
            ) from None

    def _layout(self, design: reinforced_slopes.Design | None) -> layers.Layout:
        if design:
            levels, lengths, wraps = (
                x.tolist() for x in (design.levels, design.lengths, design.wrap_lengths)
            )
        else:
            count = math.ceil(0.995 * self.height / (self.spacing or self.height))
            levels = list(self.levels or (n * (self.spacing or 0) for n in range(min(count, 10_000))))
            lengths = self._needed("length", "layers by hand need")
            wraps = (
                [self._needed("wrap_length", "a wrapped face needs")] * len(levels) if self._wrapped else []
            )
        if len(levels) > _MOST_LAYERS:
            raise InputError(
                f"problem: {len(levels)} layers are over {_MOST_LAYERS}. Space them further apart."
            )
        lengths = list(self.length or lengths)
        if len(lengths) not in (1, len(levels)):
            raise InputError(
                f"problem.length has {len(lengths)} values for {len(levels)} layers. Give one or all."
            )
        if self._wrapped and levels[0] > 0:
            raise InputError(
                f"problem.levels: nothing wraps the fill below the first layer, at {levels[0]:g} m. "
                'Add a layer at 0, or use face = "facing".'
            )
        return layers.Layout(self.height, self._run, levels, lengths * (len(levels) // len(lengths)), wraps)

    @property
    def _wrapped(self) -> bool:
        return self.face == "wrapped"

    def _grip(self, model: Model) -> float:
        """tan δ."""
        friction = math.radians(getattr(model.material("soil"), "friction_angle", 0.0))
        return self._needed("sliding_factor", "the layers need") * math.tan(friction)

    def _wrap_pressures(self, model: Model, layout: layers.Layout) -> list[float]:
        if not self._wrapped:
            return []
        strength, weight = (
            self._needed("sheet", "the layers need").strength,
            model.material("soil").unit_weight,
        )
        loading = (weight, self.surcharge, self.pore_pressure_ratio)
        return layers.wrap_pressures(layout, strength, self._grip(model), *loading)

    def _face(self, model: Model, layout: layers.Layout) -> tuple[list[tuple[str, float]], dict[str, Any]]:
        """The material and horizontal thickness of the face at each lift, and the materials that it adds."""
        if self.face == "bare":
            return [], {}
        if self.face == "facing":
            thickness = self._needed("facing_thickness", "a facing needs")
            return [(model.material_name("facing"), thickness)] * len(layout.lifts), {}
        fill = model.material("soil")
        if not isinstance(fill, MohrCoulomb):
            raise InputError('problem.face: a wrap confines Mohr-Coulomb fill only. Use face = "facing".')
        pressures = self._wrap_pressures(model, layout)
        wraps = {f"wrap {n}": layers.confined(fill, pressure) for n, pressure in enumerate(pressures, 1)}
        across = 2 * math.sin(math.radians(self.angle))
        thicknesses = [round((top - bottom) / across, 9) for bottom, top in layout.lifts]
        return list(zip(wraps, thicknesses, strict=True)), wraps

    def section(self, model: Model) -> dict[str, Any]:
        if self.pore_pressure_ratio and model.water:
            raise InputError("problem.pore_pressure_ratio and [water] both give the pore pressure. Keep one.")
        ratio = self.pore_pressure_ratio
        water = {"water": {"pore_pressure_ratio": ratio}} if ratio else {}
        if model.analysis.find == "collapse_load":
            return self._continuous(model) | water
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # `interpret` reports them
            layout = self._layout(self._designed(model))
        return self._layered(model, layout) | water

    def _continuous(self, model: Model) -> dict[str, Any]:
        soil = soil_of(model)
        if model.analysis.method != "bounds":
            raise InputError(
                'analysis.find = "collapse_load" asks for the required K, which only the bounds give. '
                'Use method = "bounds", or find = "factor_of_safety".'
            )
        if not (soil.friction and soil.unit_weight):
            raise InputError(
                "materials.soil: K needs a friction_angle and a unit_weight. Make both positive."
            )
        if model.loads or model.lines or (model.water and model.water.pore_pressure_ratio is None):
            raise InputError(
                "The required K is that of a plain slope. Remove [[loads]], [[lines]] and any water table, "
                'or use find = "factor_of_safety".'
            )
        height = self.height + self.surcharge / soil.unit_weight  # eq. 40
        ratio = model.material("soil").pore_pressure_ratio
        return coefficient.section(height, self._run * height / self.height, soil, ratio)

    def _layered(self, model: Model, layout: layers.Layout) -> dict[str, Any]:
        soil = model.material_name("soil")
        sheet = self._needed("sheet", "the layers need")
        if sheet.stiffness is None and model.analysis.method != "bounds":
            raise InputError('problem.sheet.stiffness is missing. Give it, or use method = "bounds".')
        face, materials = self._face(model, layout)
        thickest = max((thickness for _, thickness in face), default=0.0)
        if min(layout.lengths) < 1.2 * thickest:
            raise InputError(
                f"problem.length = {min(layout.lengths):g} does not reach behind the face, which is "
                f"{thickest:.3g} m thick. Use at least {1.2 * thickest:.3g}."
            )
        below = "foundation" if "foundation" in model.materials else soil
        depth = self.height * (below != soil) if self.foundation_depth is None else self.foundation_depth
        interface = Interface(friction_angle=math.degrees(math.atan(self._grip(model))))
        lines = layers.lines(layout, face, sheet, interface)
        foundation = layers.Foundation(below, depth, cut_off=self.foundation_depth is None)
        keys = layers.section(layout, face, soil, lines, foundation, self.surcharge)
        return keys | {"materials": {**model.materials, **materials}}

    def interpret(self, model: Model, result: Result) -> None:
        given = load(result.model)
        soil = soil_of(given)
        ratio = given.material("soil").pore_pressure_ratio
        if ratio is None:
            ratio = (model.water and model.water.pore_pressure_ratio) or 0.0
        if model.analysis.find == "collapse_load":
            coefficient.report(result, soil.cohesion)
            height = self.height + self.surcharge / soil.unit_weight
            if not model.seismic:
                findings.compare_coefficient(result, findings.Slope(self.angle, soil, ratio, height))
            return
        with noting(result):
            design = self._designed(given)
        layout = self._layout(design)
        findings.report_layers(result, layout, design)
        findings.state_face(result, self._wrap_pressures(given, layout))
        plain = not (soil.cohesion or given.seismic or given.loads or (given.water and not ratio))
        if model.analysis.find == "factor_of_safety" and plain and soil.unit_weight and self.sheet:
            slope = findings.Slope(self.angle, soil, ratio, self.height + self.surcharge / soil.unit_weight)
            findings.compare_safety(result, slope, layout, self.sheet, self.sliding_factor or 1.0)
