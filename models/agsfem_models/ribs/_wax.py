"""Hryciw & Irsyam, "Shear zone characterization in sands by carbowax impregnation"."""

from numpy.typing import ArrayLike

from agsfem.arrays import Floats
from agsfem_models._domain import checked


def void_ratio(
    total_weight: ArrayLike,
    solids_weight: ArrayLike,
    solids_specific_gravity: ArrayLike,
    wax_specific_gravity: ArrayLike,
) -> Floats:
    """Void ratio of a specimen whose pores are full of wax (eq. 2). The two weights share any one unit."""
    solids = checked("solids_weight", solids_weight, above=0)
    total = checked(
        "total_weight", total_weight, at_least=solids, why="it is the solids and the wax together"
    )
    grains = checked("solids_specific_gravity", solids_specific_gravity, above=0)
    wax = checked("wax_specific_gravity", wax_specific_gravity, above=0)
    return (total - solids) / solids * grains / wax
