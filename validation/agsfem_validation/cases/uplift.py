"""Vermeer & Sutjiadi's uplift formula against finite elements."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from agsfem_models import uplift
from agsfem_validation import Estimate, Notebook, case, published
from agsfem_validation.cases._benchmarks import BOUNDS

if TYPE_CHECKING:
    from agsfem.results.result import Result

_PAPER = 'Vermeer & Sutjiadi, "The uplift resistance of shallow embedded anchors"'
_WEIGHT, _DEPTH, _FRICTION = 20, 3.33, 35
_FACTOR = "break-out factor"
_BAND_ERROR = 2.0
"""Degrees: a band is found to within about one element, over some twenty along it."""


def _papers_door(book: Notebook) -> None:
    book.given("H/B", _DEPTH)
    book.assumed("friction angle", _FRICTION, "°", why="the paper gives none for its runs")


def _lift(
    book: Notebook, label: str, depth: float, friction: float, dilation: float, **more: Any
) -> "tuple[Estimate, Result]":
    """The residual break-out factor of a door 1 m wide, from two or three meshes."""
    changes = {"depth": depth, "width": 1, "unit_weight": _WEIGHT, "cohesion": 0, "poisson_ratio": 0.3}
    changes |= {"friction_angle": friction, "dilation_angle": dilation} | more
    return book.converge(label, "trapdoor", changes, densities=book.pick((0.7, 1.4), (0.7, 1, 2)))


def _bounds(book: Notebook, label: str, result: "Result") -> "Result":
    """Those of the same door with ψ = φ."""
    return book.solve(label, result.model, BOUNDS | {"mesh.density": 1})


def _band(result: "Result") -> Estimate:
    """The band's angle from the horizontal."""
    if measure := result.measures.get("band_inclination"):
        return Estimate(90 - measure.value, _BAND_ERROR, "one element across the band's length")
    return Estimate(math.nan, basis="the run shows no band that reaches the surface.")


def _draw(axes: Any, x: Any, found: list[Estimate], label: str = "elastoplastic") -> None:
    axes.errorbar(
        x, [one.value for one in found], [one.error for one in found], fmt="o", capsize=3, label=label
    )


@case("assessment", source=f"{_PAPER}, eqs. 5 and 9", seconds=(20, 70))
def uplift_depth(book: Notebook) -> None:
    """Uplift against depth.

    Does eq. 9 give the residual load of a strip from H/B = 1 to 8, in the sand of the model tests that the
    paper compares it with?
    """
    sand = published("vermeer_uplift")["model_test_soils"][-1]
    friction, dilation = (
        book.given(key.replace("_", " "), sand[key], "°") for key in ("friction_angle", "dilation_angle")
    )
    depths, found = book.given("H/B", book.pick((1, 3, 8), (1, 2, 3, 5, 8))), []
    book.assumed("Poisson's ratio", 0.3, why="as in the paper's own run")
    for depth in depths:
        residual, result = _lift(book, f"H/B {depth}", depth, friction, dilation)
        formula = float(uplift.breakout_factor(depth, 1, friction, dilation))
        book.assess(f"Eq. 9 at H/B {depth}, φ {friction}, ψ {dilation}", formula, residual, safe="below")
        bounds = _bounds(book, f"H/B {depth}", result)
        title = "Break-out factor; the bounds are for ψ = φ"
        book.compare(f"H/B {depth}", closed_form=formula, elastoplastic=residual, bounds=bounds, title=title)
        found.append(residual)
    block = float(uplift.upper_bound(depth, 1, friction))
    book.assess(
        f"Eq. 5 as the load with ψ = φ at H/B {depth}", block, bounds, safe="below", against="the bounds"
    )
    book.undecidable(
        "Eqs. 9 and 10 against the model tests", missing="the measured loads, which were in figs. 5 and 6."
    )
    axes, span = book.plot("The residual load", "H/B", _FACTOR), np.array([0.5, 8])
    axes.plot(span, uplift.upper_bound(span, 1, friction), "--", label="eq. 5")
    axes.plot(span, uplift.breakout_factor(span, 1, friction, dilation), label="eq. 9")
    _draw(axes, depths, found)
    book.mechanism(f"H/B {depth}", result)


@case("assessment", source=f"{_PAPER}, eq. 9 and fig. 4", seconds=(20, 70))
def uplift_dilation(book: Notebook) -> None:
    """Uplift against dilation.

    From ψ = 0 to ψ = φ, does eq. 9 give the residual load, and do the shear bands lean out at ψ?
    """
    _papers_door(book)
    angles, loads, bands = book.given("ψ", book.pick((0, 10, 20, 35), (0, 5, 10, 15, 20, 35)), "°"), [], []
    for dilation in angles:
        residual, result = _lift(book, f"ψ {dilation}", _DEPTH, _FRICTION, dilation)
        formula = float(uplift.breakout_factor(_DEPTH, 1, _FRICTION, dilation))
        book.assess(f"Eq. 9 at H/B {_DEPTH}, φ {_FRICTION}, ψ {dilation}", formula, residual, safe="below")
        bounds = _bounds(book, f"ψ {dilation}", result) if dilation == _FRICTION else None
        book.compare(
            f"ψ {dilation}",
            closed_form=formula,
            elastoplastic=residual,
            bounds=bounds,
            title="Break-out factor",
        )
        loads.append(residual)
        bands.append(_band(result))
        if dilation in (0, 20):
            book.mechanism(f"ψ {dilation}", result)
    for dilation, band in zip(angles, bands, strict=True):
        book.assess(
            f"The band lies at 90° − ψ to the horizontal, ψ {dilation}",
            90 - dilation,
            band,
            safe=None,
            unit="°",
        )
    book.note("Eq. 9 is too high at small ψ because it overrates the stress on the band: see uplift_stress.")
    axes, span = book.plot("The residual load", "ψ (°)", _FACTOR), np.linspace(0, _FRICTION, 36)
    axes.plot(span, uplift.breakout_factor(_DEPTH, 1, _FRICTION, span), label="eq. 9")
    _draw(axes, angles, loads)
    axes = book.plot("The band's inclination", "ψ (°)", "angle from the vertical (°)")
    axes.plot(span, span, label="ψ")
    _draw(axes, angles, [band.map(lambda angle: 90 - angle) for band in bands])


@case(
    "assessment",
    source=f"{_PAPER}, eq. 3a; tests of Vardoulakis, Graf & Gudehus (1981), as quoted there",
    seconds=(6, 15),
)
def uplift_band(book: Notebook) -> None:
    """The shear band in very dense sand.

    A band was measured at 18° to the vertical. Do eq. 3a and finite elements put it there?
    """
    sand = published("vermeer_uplift")["very_dense_sand"]
    friction, critical = (
        book.given(key.replace("_", " "), sand[key], "°")
        for key in ("friction_angle", "critical_friction_angle")
    )
    depth = book.assumed("H/B", _DEPTH, why="the paper does not give that of the test")
    dilation = float(uplift.dilation_angle(friction, critical))
    residual, result = _lift(book, "Very dense sand", depth, friction, dilation)
    measured = Estimate(90 - sand["measured_band_angle"], 0.5, "one measurement, to the nearest degree")
    for name, angle in (("Eq. 3a", Estimate(90 - dilation)), ("Finite elements", _band(result))):
        text = f"{name}: the band's angle to the horizontal"
        book.assess(text, angle, measured, safe=None, against="the measured band", unit="°")
    book.compare(
        "Band to the horizontal (°)",
        closed_form=90 - dilation,
        experiment=measured,
        elastoplastic=_band(result),
    )
    formula = float(uplift.breakout_factor(depth, 1, friction, dilation))
    book.assess(f"Eq. 9 at H/B {depth}, φ {friction}, φcv {critical}", formula, residual, safe="below")
    book.compare(
        "Break-out factor", closed_form=formula, elastoplastic=residual, bounds=_bounds(book, "ψ = φ", result)
    )
    book.mechanism(f"φ {friction}, ψ {dilation:.1f}", result)


@case("assessment", source=f"{_PAPER}, eq. 6 and figs. 7 and 8", seconds=(12, 40))
def uplift_stress(book: Notebook) -> None:
    """Uplift without dilation: K0, and the stress on the band.

    Does a high K0 give a peak and then the same residual load? And why is that load below eq. 9?
    """
    _papers_door(book)
    ratios = book.given("Poisson's ratio", published("vermeer_uplift")["finite_elements"]["poisson_ratios"])
    formula = float(uplift.breakout_factor(_DEPTH, 1, _FRICTION, book.given("ψ", 0, "°")))
    axes, runs = book.plot("Load curves", "lift of the door (mm)", _FACTOR), []
    axes.axhline(formula, color="k", linestyle="--", label="eq. 9")
    for poisson in ratios:
        name = f"K0 {poisson / (1 - poisson):.2f}"
        residual, result = _lift(book, name, _DEPTH, _FRICTION, 0, poisson_ratio=poisson)
        # Peak and residual are of one mesh, so their ratio is free of most of its error.
        rise = Estimate((result.peak or math.nan) / residual.value, 0.03, "the wobble of the plateau")
        book.assess(f"Peak over residual is 1 at {name}", 1, rise, safe="below")
        book.compare(
            f"{name}, residual", closed_form=formula, elastoplastic=residual, title="Break-out factor"
        )
        book.compare(f"{name}, peak", elastoplastic=result.peak, title="Break-out factor")
        for curve in list(result.curves.values())[:1]:
            axes.plot(1000 * curve.x, curve.series["elastoplastic"], label=name)
        runs.append((residual, result))
    low, high = (
        Estimate(one.value, 0.02 * one.value, "the wobble of two plateaus on one mesh") for one, _ in runs
    )
    book.assess("One residual load for both K0", low, high, safe=None)
    _band_stresses(book, *runs[0])
    book.mechanism("The mechanism at high K0", runs[1][1])


def _band_stresses(book: Notebook, residual: Estimate, result: "Result") -> None:
    """Test the two halves of eq. 6 on the vertical band over the door's edge."""
    band, beside = (result.sample([(x, 0), (x, _DEPTH)], 400) for x in (0.5, 0.75))
    overburden = _WEIGHT * (_DEPTH - band["y"])
    normal, shear = (
        float(np.abs(band[key].mean()) / overburden.mean()) for key in ("stress_xx", "stress_xy")
    )
    relieved = float(-beside["stress_yy"].mean() / overburden.mean())
    friction = Estimate(shear / normal, 0.01, "smoothing across the band")
    book.assess(
        "Eq. 7: shear over normal stress on the band",
        float(uplift.band_friction(_FRICTION, 0)),
        friction,
        safe="below",
    )
    # The load above 1 is in proportion to this stress, and so has the same error.
    stress = Estimate(normal, normal * residual.error / (residual.value - 1), residual.basis)
    book.assess("Eq. 8: the band's normal stress over the overburden is 1", 1, stress, safe="below")
    book.note(
        "Eq. 9 is the product of a friction on the band and a normal stress, which the paper takes to be "
        f"the weight of the soil above. Here the band's mean friction is {shear / normal:.3f}, where sin φ "
        f"is {math.sin(math.radians(_FRICTION)):.3f}, but its normal stress is {normal:.2f} of the "
        f"overburden. Those stresses give a break-out factor of {1 + _DEPTH * shear:.2f}; the door carries "
        f"{residual.value:.2f}."
    )
    book.note(
        "Without dilation the horizontal and vertical stresses in a band become equal, as eq. 6 says. But "
        "the vertical stress there is not the overburden: the band lifts the soil beside it, where a "
        f"quarter of the door's width away it is down to {relieved:.2f} of it, and nothing widens to push "
        "the sides apart. Finer meshes relieve the band further, so a coarse mesh would agree better with "
        "eq. 9."
    )
    axes = book.plot(
        "Stresses at the residual load, K0 0.43", "compressive stress (kPa)", "height over the door (m)"
    )
    axes.plot(overburden, band["y"], "k--", label="overburden")
    axes.plot(-band["stress_xx"], band["y"], label="horizontal, on the band")
    axes.plot(-band["stress_yy"], band["y"], label="vertical, on the band")
    axes.plot(-beside["stress_yy"], band["y"], label="vertical, B/4 outside it")
    axes.set_xlim(0, 2 * overburden.max())


@case("assessment", source=f"{_PAPER}, concluding remarks", seconds=(12, 50))
def uplift_cohesion(book: Notebook) -> None:
    """Uplift in cohesive soil.

    Does the formula's extension to cohesion give the residual load of a strip?
    """
    _papers_door(book)
    book.assumed("tension cut-off", "none", why="the formula has none either")
    ratios = book.assumed("c / γH", book.pick((0.2,), (0.05, 0.2, 0.5)), why="the paper gives no example")
    axes, span = book.plot("The residual load", "c / γH", _FACTOR), np.array([0, 0.5])
    for dilation in book.given("ψ", (0, _FRICTION), "°"):
        found = []
        for ratio in ratios:
            name, cohesion = f"c/γH {ratio}, ψ {dilation}", ratio * _WEIGHT * _DEPTH
            residual, result = _lift(book, name, _DEPTH, _FRICTION, dilation, cohesion=cohesion)
            formula = float(
                uplift.breakout_factor(_DEPTH, 1, _FRICTION, dilation, cohesion=cohesion, unit_weight=_WEIGHT)
            )
            book.assess(f"The formula with cohesion at {name}", formula, residual, safe="below")
            bounds = _bounds(book, name, result) if dilation else None
            book.compare(
                name, closed_form=formula, elastoplastic=residual, bounds=bounds, title="Break-out factor"
            )
            found.append(residual)
        line = uplift.breakout_factor(_DEPTH, 1, _FRICTION, dilation, cohesion=span * _DEPTH, unit_weight=1)
        (drawn,) = axes.plot(span, line, label=f"formula, ψ {dilation}")
        axes.errorbar(
            ratios, [x.value for x in found], [x.error for x in found], fmt="o", color=drawn.get_color()
        )
        book.mechanism(name, result)


@case("assessment", source=f"{_PAPER}, eq. 10 and concluding remarks", seconds=(15, 60))
def uplift_shape(book: Notebook) -> None:
    """Uplift of circular plates.

    The paper expects eq. 10, for the square of equal area, to be conservative for a circle. Is it, and by
    how much?
    """
    friction = book.assumed("friction angle", _FRICTION, "°", why="the paper gives no example")
    depths, side = (
        book.given("depth / diameter", book.pick((1, 3), (1, 3, 5))),
        float(uplift.equivalent_width(1)),
    )
    axes, span = (
        book.plot("The residual load", "depth / diameter", _FACTOR),
        np.linspace(0.5, max(depths), 20),
    )
    for dilation in book.given("ψ", book.pick((10,), (0, 10, _FRICTION)), "°"):
        found = []
        for depth in depths:
            name = f"H/D {depth}, ψ {dilation}"
            residual, result = _lift(book, name, depth, friction, dilation, shape="circle")
            formula = float(uplift.breakout_factor(depth, side, friction, dilation, length=side))
            book.assess(f"Eq. 10 for a circle at {name}", formula, residual, safe="below")
            bounds = _bounds(book, name, result) if dilation == 10 else None
            title = "Break-out factor; the bounds are for ψ = φ"
            book.compare(name, closed_form=formula, elastoplastic=residual, bounds=bounds, title=title)
            found.append(residual)
        line = uplift.breakout_factor(span, side, friction, dilation, length=side)
        (drawn,) = axes.plot(span, line, label=f"eq. 10, ψ {dilation}")
        axes.errorbar(
            depths, [x.value for x in found], [x.error for x in found], fmt="o", color=drawn.get_color()
        )
    axes.plot(span, uplift.circular_upper_bound(span, 1, friction), "k--", label="cone with sides at φ")
    book.undecidable(
        "Eq. 10 for rectangles", missing="a three-dimensional analysis, and the loads of fig. 6."
    )
    book.mechanism(name, result)
