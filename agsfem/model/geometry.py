"""Where things are: regions of soil, and places on the mesh."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from agsfem.errors import InputError
from agsfem.model.quantities import Length, Point, Polyline
from agsfem.model.table import Table


class Named(Table):
    """Something that a stage can add or remove."""

    name: str | None = None
    """What stages and results call it."""

    def require_one_of(self, *keys: str) -> None:
        """Refuse unless exactly one of the keys is given."""
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) != 1:
            found = f"has {' and '.join(given)}" if given else "has none"
            raise InputError(f"give exactly one of {', '.join(keys)}; this table {found}.")


class Place(Named):
    """Something that lies along edges of the mesh."""

    line: Polyline | None = None
    """The points [x, y] of a polyline."""
    group: str | None = None
    """The name or number of a group of edges in the mesh file."""


class Region(Named):
    """An area of one material."""

    material: str
    """The name of its table under `materials`."""
    polygon: Annotated[tuple[Point, ...], Field(min_length=3)] | None = None
    """Its corners [x, y], in either direction, closed or not."""
    group: str | None = None
    """The name or number of a group of cells in the mesh file."""
    mesh_size: Length | None = None
    """Largest element size inside it."""

    @model_validator(mode="after")
    def _outline(self) -> Self:
        self.require_one_of("polygon", "group")
        return self
