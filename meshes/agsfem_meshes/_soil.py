"""What a problem needs to know of its soil, to size its section and to pick a closed form."""

from dataclasses import dataclass

from agsfem.materials.mohr_coulomb import MohrCoulomb
from agsfem.model import Model


@dataclass(frozen=True)
class Soil:
    """Angles are in degrees. A material that lacks a strength parameter has zero for it."""

    name: str
    unit_weight: float
    cohesion: float
    friction: float
    dilation: float
    plain: bool
    """Uniform, dry, static Mohr-Coulomb soil with nothing in it, as closed forms assume."""


def soil_of(model: Model, name: str = "soil") -> Soil:
    """The material that a problem calls `name`, under the model's flow rule."""
    material = model.material(name)
    if isinstance(material, MohrCoulomb):
        material = material.reduced(1.0, model.analysis.flow_rule)
    friction = getattr(material, "friction_angle", 0.0)
    dilation = getattr(material, "dilation_angle", None)
    plain = (
        isinstance(material, MohrCoulomb)
        and not (material.cohesion_gradient or material.pore_pressure_ratio or material.dilation_limit)
        and not (model.water or model.seismic or any(line.sheet or line.rod for line in model.lines))
    )
    return Soil(
        model.material_name(name),
        material.unit_weight,
        getattr(material, "cohesion", 0.0),
        friction,
        friction if dilation is None else dilation,
        plain,
    )
