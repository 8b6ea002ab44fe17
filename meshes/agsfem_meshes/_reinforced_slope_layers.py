"""The section of a slope with separate layers: its face, fill, foundation and sheets."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from agsfem.materials.mohr_coulomb import MohrCoulomb
from agsfem.model import Interface, Sheet


@dataclass(frozen=True)
class Layout:
    """Layers from the base up, in m. `run` is the x of the crest; a length is measured from the face."""

    height: float
    run: float
    levels: list[float]
    lengths: list[float]
    wrap_lengths: list[float]

    @property
    def lifts(self) -> list[tuple[float, float]]:
        """The bottom and top of the fill between one layer and the next."""
        return list(pairwise(sorted({0.0, *self.levels, self.height})))

    def at(self, level: float, behind: float = 0.0) -> tuple[float, float]:
        """The point at a level, so far behind the face."""
        return self.run * level / self.height + behind, level


@dataclass(frozen=True)
class Foundation:
    """What lies between the toe and a rigid base. If it is `cut_off`, it really goes on below."""

    material: str
    depth: float
    cut_off: bool


def wrap_pressures(
    layout: Layout, strength: float | None, grip: float, unit_weight: float, surcharge: float, ratio: float
) -> list[float]:
    """The pressure 2 T / S in kPa with which each wrap, as a half circle, can confine its lift of height S.

    T is the sheet's strength, or what one face of its return holds at tan δ = `grip` if that is less
    (Rimoldi et al., eq. 38, but with the soil that is really above it). `ratio` is ru.
    """
    found = []
    for (bottom, top), length in zip(layout.lifts, layout.wrap_lengths, strict=True):
        level = top if top < layout.height else (bottom + top) / 2
        x = layout.at(level)[0] + length * (np.arange(50) + 0.5) / 50
        cover = layout.height * x / np.maximum(x, layout.run) - level
        stress = np.mean((1 - ratio) * unit_weight * cover + surcharge * (x >= layout.run))
        found.append(2 * min(strength or math.inf, float(stress) * grip * length) / (top - bottom))
    return found


def confined(fill: MohrCoulomb, pressure: float) -> MohrCoulomb:
    """Fill under an all-round pressure p has the strength of unconfined fill with p tan φ more cohesion."""
    cohesion = fill.cohesion + pressure * math.tan(math.radians(fill.friction_angle))
    return fill.replace(cohesion=cohesion, tensile_strength=None)


def _fill(layout: Layout, face: list[tuple[str, float]], fill: str, right: float) -> list[dict[str, Any]]:
    """`face` is the material and the horizontal thickness at each lift; a bare face has none."""
    found, back = [], [layout.at(0), layout.at(layout.height)] if not face else []
    for (bottom, top), (material, thickness) in zip(layout.lifts, face, strict=False):
        inner = [layout.at(bottom, thickness), layout.at(top, thickness)]
        found.append({"material": material, "polygon": [layout.at(bottom), *inner, layout.at(top)]})
        back += inner
    outline = [*dict.fromkeys(back), (right, layout.height), (right, 0.0)]
    return [{"material": fill, "polygon": outline}, *found]


def lines(
    layout: Layout, face: list[tuple[str, float]], sheet: Sheet, interface: Interface
) -> list[dict[str, Any]]:
    """Each layer is bonded within the face and slides behind it. One on the base slides all along."""
    found: list[dict[str, Any]] = []
    for number, (level, length) in enumerate(zip(layout.levels, layout.lengths, strict=True), 1):
        beside = [
            thickness for lift, (_, thickness) in zip(layout.lifts, face, strict=False) if level in lift
        ]
        bonded = max(beside) if beside and level else 0.0
        held, end = layout.at(level, bonded), layout.at(level, length)
        if bonded:
            found.append({"name": f"connection {number}", "line": [layout.at(level), held], "sheet": sheet})
        found.append({"name": f"layer {number}", "line": [held, end], "sheet": sheet, "interface": interface})
    return found


def section(
    layout: Layout,
    face: list[tuple[str, float]],
    fill: str,
    layers: list[dict[str, Any]],
    foundation: Foundation,
    surcharge: float,
) -> dict[str, Any]:
    """The keys of a model, given the `lines` of its layers."""
    height, run, depth = layout.height, layout.run, foundation.depth
    left, right = -1.5 * (height / 2 + depth), run + max(layout.lengths) + 1.3 * (height + depth)
    regions = _fill(layout, face, fill, right)
    supports: list[dict[str, Any]] = [
        {"line": [(right, -depth), (right, height)], "fix": "x", "artificial": True}
    ]
    if depth:
        outline = [(left, -depth), (right, -depth), (right, 0), (left, 0)]
        regions.append({"material": foundation.material, "polygon": outline})
        supports.append({"line": outline[:2], "artificial": foundation.cut_off})
        supports.append({"line": [(left, -depth), (left, 0)], "fix": "x", "artificial": True})
    elif layout.levels[0] == 0:  # a layer on a rigid base cannot stretch: the fill slides over it
        lowest, *layers = layers
        supports.append({"name": "base", "line": lowest["line"], "interface": lowest["interface"]})
        supports.append({"line": [lowest["line"][1], (right, 0)]})
    else:
        supports.append({"line": [(0, 0), (right, 0)]})
    size = height / 12
    refine = [{"at": line["line"], "size": size} for line in layers]
    refine += [{"at": [(0, 0)], "size": size / 4}, {"at": [(0, 0), (run, height)], "size": size / 2}]
    return {
        "regions": regions,
        "lines": layers,
        "supports": supports,
        "loads": [{"line": [(run, height), (right, height)], "pressure": surcharge}] * (surcharge > 0),
        "mesh": {"size": (height + depth) / 3, "growth": 0.3, "refine": refine},
    }
