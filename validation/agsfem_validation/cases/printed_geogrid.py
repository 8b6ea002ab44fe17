"""What can be computed again of the paper on geogrids."""

from agsfem_validation import Notebook, case, published

_LOST = {
    "The plough factors of fig. 8": "the force curves of fig. 7.",
    "The mobilisation functions of figs. 12 and 15": "the force curves, and the sand's friction angle.",
    "A bar's movements of 5, 3.6 and 1.4 mm": "the forces, the grid's stiffness and the bar's position.",
    "The worked nomogram of fig. 17": "the figure, with its inputs and its answer.",
}


@case(
    "reproduction",
    source='Ziegler & Timmers, "A new approach to design geogrid reinforcement", eqs. 1 and 6 to 9',
)
def printed_geogrid(book: Notebook) -> None:
    """The geogrid's plough factors and nomogram.

    Can any of the paper's results be computed again? It has no table, and its figures are lost.
    """
    data = published("ziegler_geogrid")
    book.given("peak interface friction angle", data["interface"]["peak_friction_angle"], "°")
    book.given("residual interface friction angle", data["interface"]["residual_friction_angle"], "°")
    book.given("spacing of the cross bars", data["tests"]["bar_spacing"], "m")
    book.given("movement of the clamp", data["one_bar"]["clamp_displacement"], "m")
    for claim, missing in _LOST.items():
        book.undecidable(claim, missing=missing)
    book.note("In eq. 2, and in the sizes of the box and of the mobilised area, ≈ stands for ×.")
