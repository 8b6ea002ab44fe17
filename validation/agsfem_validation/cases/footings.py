"""Verification on footings."""

from agsfem_models.bearing import prandtl_pressure
from agsfem_validation import Notebook, case


@case("verification", source="Prandtl (1920)", seconds=(10, 20))
def prandtl(book: Notebook) -> None:
    """Prandtl's footing.

    Does the elastoplastic method find the exact Nc of a smooth strip on weightless soil with ψ = φ?
    """
    angles = book.given("friction and dilation angle", (0, 20, 30, 40), "°")
    axes = book.plot("Load curves", "settlement (m)", "pressure / exact Nc")
    for angle in angles:
        result = book.solve(f"φ {angle}", "footing", {"friction_angle": angle, "dilation_angle": angle})
        exact = float(prandtl_pressure(angle, 1))
        book.compare(f"Nc, φ {angle}", closed_form=exact, elastoplastic=result)
        reason = "displacement elements overestimate a collapse load, by this much on the default mesh."
        book.verify(f"Nc at φ {angle}, elastoplastic", result, exact, tolerance=0.015, reason=reason)
        curve = result.curves["load_curve"]
        axes.plot(curve.x, next(iter(curve.series.values())) / exact, label=f"φ {angle}")
    book.mechanism("The mechanism at φ 40", result)
