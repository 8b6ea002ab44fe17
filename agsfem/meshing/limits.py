"""The largest mesh that agsfem takes."""

from agsfem.errors import InputError
from agsfem.model import Model

MAX_UNKNOWNS = 2_000_000
BYTES_PER_UNKNOWN = 6_000


def unknowns(model: Model, triangles: float) -> float:
    """About how many displacements a mesh has: a T6 triangle adds two nodes, and a T15 eight."""
    return triangles * (16 if model.mesh.nodes_per_triangle == 15 else 4)


def check_size(model: Model, triangles: float, cure: str) -> None:
    """Refuse a mesh of so many triangles if it is past the limit."""
    count = unknowns(model, triangles)
    if count > MAX_UNKNOWNS:
        cells, dofs, gigabytes = (
            f"{float(f'{value:.2g}'):,.0f}" for value in (triangles, count, count * BYTES_PER_UNKNOWN / 1e9)
        )
        raise InputError(
            f"mesh: about {cells} triangles would have {dofs} unknowns and need about {gigabytes} GB "
            f"of memory. The limit is {MAX_UNKNOWNS:,} unknowns. {cure}"
        )
