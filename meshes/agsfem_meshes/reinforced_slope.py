"""A steep slope reinforced with layers of geogrid."""

from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from agsfem.errors import InputError
from agsfem.model import Model, Problem, Sheet
from agsfem.model.quantities import Fraction, Length, LengthOrZero, PositiveNumber, Strength, Unit
from agsfem.model.reading import load
from agsfem.model.table import Table
from agsfem.results.result import Result
from agsfem_meshes import _reinforced_slope_coefficient as coefficient
from agsfem_meshes import _reinforced_slope_findings as findings
from agsfem_meshes import _reinforced_slope_layers as layers
from agsfem_meshes._comparison import noting, without_warnings
from agsfem_meshes._reinforced_slope_face import wrap_pressures
from agsfem_meshes._reinforced_slope_layout import designed, lay_out
from agsfem_meshes._soil import soil_of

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
    as_printed: bool = False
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

    def section(self, model: Model) -> dict[str, Any]:
        if self.pore_pressure_ratio and model.water:
            raise InputError("problem.pore_pressure_ratio and [water] both give the pore pressure. Keep one.")
        ratio = self.pore_pressure_ratio
        water = {"water": {"pore_pressure_ratio": ratio}} if ratio else {}
        if model.analysis.find == "collapse_load":
            return coefficient.section(model, self.height, self.angle, self.surcharge) | water
        with without_warnings():  # `interpret` reports them
            layout = lay_out(self, designed(self, model))
        return layers.section(self, model, layout) | water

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
            design = designed(self, given)
        layout = lay_out(self, design)
        findings.report_layers(result, layout, design)
        findings.state_face(result, wrap_pressures(self, given, layout))
        plain = not (soil.cohesion or given.seismic or given.loads or (given.water and not ratio))
        if model.analysis.find == "factor_of_safety" and plain and soil.unit_weight and self.sheet:
            slope = findings.Slope(self.angle, soil, ratio, self.height + self.surcharge / soil.unit_weight)
            findings.compare_safety(result, slope, layout, self.sheet, self.sliding_factor or 1.0)
