"""From a model as it was written to an explicit model and its mesh."""

import numpy as np

from agsfem.errors import InputError
from agsfem.meshing.checks import check_places, check_soil
from agsfem.meshing.defaults import with_defaults, with_ground_loads
from agsfem.meshing.generate import generate
from agsfem.meshing.mesh import Mesh
from agsfem.meshing.plane import spelt
from agsfem.meshing.section import draw_places, draw_regions, frame_of, snap_distance
from agsfem.meshing.triangulate import locator
from agsfem.model import Model


def prepare(model: Model) -> tuple[Model, Mesh, list[str]]:
    """Mesh a model that has no problem left to expand. Returns the model made explicit, and warnings.

    In that model every place lies exactly on the mesh, the supports are listed, each load has a line or
    a point, an earthquake points left or right, and each material has its reference level.
    """
    corners = np.concatenate([region.polygon or () for region in model.regions])
    if not np.ptp(corners, axis=0).all():
        raise InputError(f"regions: the section at {spelt(corners[0])} has no area. Check its polygons.")
    frame = frame_of(model, corners)
    tolerance = snap_distance(model, frame.extent)
    model, soil, notes = draw_regions(model, frame, tolerance)
    model = with_ground_loads(model, soil)
    rings = [np.array([*region.polygon, region.polygon[0]]) for region in model.regions if region.polygon]
    model, outline, snaps = draw_places(model, rings, locator(soil), frame, tolerance)
    check_places(model, outline)
    notes += snaps + check_soil(model, outline)
    model = with_defaults(model, outline, tolerance)
    return model, generate(model, outline, frame), notes
