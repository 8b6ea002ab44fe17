"""Which part of a section a picture shows."""

import numpy as np

from agsfem.arrays import Floats
from agsfem.results.pictures.scales import quantiles
from agsfem.results.result import Result, Step

_MARGIN = 0.14
_LEAST_ASPECT = (0.9, 0.28)
"""Width over height, and height over width."""
_LEAST_SHARE = 0.15
"""Of the section: a slip in one corner needs some ground round it to be recognised."""
_MOVING = 0.1
"""Soil belongs in the picture if it moves at more than this share of the mechanism's typical speed."""


def mirror_plane(result: Result) -> float | None:
    """The x about which a half model is mirrored. A ring far from its axis is not."""
    if result.axisymmetric:
        x = result.steps[-1].mesh.points[:, 0]
        return 0.0 if x.min() < 0.5 * x.max() else None
    return result.mirror_x


def frame_of(result: Result, plane: float | None, whole: bool) -> Floats:
    """The corners [[x, y], [x, y]] of the last mechanism with a margin, or of the whole section.

    It is the same for every step and field, so that pictures can be compared.
    """
    section = box(np.concatenate([box(step.mesh.points) for step in result.steps]), plane)
    active = next((found for step in result.steps[::-1] if len(found := _active_points(step))), None)
    if whole or active is None:
        return section
    shown = ("reference", "structure")
    drawn = [item.segments.reshape(-1, 2) for item in result.overlays if item.kind in shown]
    frame = box(np.concatenate([active, *drawn]), plane)
    size = np.ptp(frame, axis=0)
    margin = _MARGIN * np.sqrt(size.max() * size.mean())
    frame = np.clip(frame + np.array([[-margin], [margin]]), *section)
    size = np.ptp(frame, axis=0)
    wanted = np.maximum(size, size[::-1] * _LEAST_ASPECT).clip(
        min=_LEAST_SHARE * np.ptp(section, axis=0).min()
    )
    wanted = np.where(wanted > 0.85 * np.ptp(section, axis=0), np.ptp(section, axis=0), wanted)
    low = np.clip(frame.mean(axis=0) - wanted / 2, section[0], section[1] - wanted)
    return np.array([low, low + wanted])


def box(points: Floats, plane: float | None = None) -> Floats:
    """The corners of the box round points (k, 2) and their mirror images."""
    points = points if plane is None else np.concatenate([points, mirrored(points, plane)])
    return np.array([points.min(axis=0), points.max(axis=0)])


def mirrored(points: Floats, plane: float) -> Floats:
    """Points (..., 2) reflected in x = plane."""
    return points * [-1, 1] + [2 * plane, 0]


def _active_points(step: Step) -> Floats:
    """The corners of the triangles that do most of the shearing or moving."""
    mesh = step.mesh
    active = np.zeros(len(mesh.triangles), dtype=bool)
    if "shear_strain_increment" in step.fields:
        strain = np.abs(np.nan_to_num(step.fields["shear_strain_increment"]).mean(axis=1))
        if strain.any():
            active |= strain >= quantiles(strain, strain * mesh.areas, [0.05])[0]
    if step.motion is not None:
        speed = np.linalg.norm(np.nan_to_num(step.motion), axis=2).mean(axis=1)
        if speed.any():
            active |= speed > _MOVING * np.average(speed, weights=speed * mesh.areas)
    return mesh.points[mesh.triangles[active]].reshape(-1, 2)
