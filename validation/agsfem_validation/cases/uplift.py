"""Vermeer & Sutjiadi's uplift formula against finite elements."""

from agsfem_models import uplift
from agsfem_validation import Notebook, case


@case("assessment", source="Vermeer & Sutjiadi, eq. 9", seconds=(10, 40))
def uplift_depth(book: Notebook) -> None:
    """Uplift over depth.

    Does eq. 9 give the residual break-out factor of a strip?
    """
    depth = book.given("H/B", 3.33)
    friction = book.assumed("friction angle", 35, "°", why="the paper gives none for its run")
    changes = {"depth": depth, "friction_angle": friction, "dilation_angle": 0}
    found, result = book.converge("ψ 0", "trapdoor", changes, densities=book.pick((0.5, 0.7), (0.7, 1, 1.4)))
    formula = float(uplift.breakout_factor(depth, 1, friction, 0))
    book.compare("ψ 0", closed_form=formula, elastoplastic=found)
    book.assess("Eq. 9 at H/B 3.33, ψ 0", formula, found, safe="below")
    book.mechanism("ψ 0", result)
