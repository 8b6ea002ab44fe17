"""One case in xslope. It imposes no displacement, so a load is bisected."""

from collections.abc import Callable
from typing import Any

from cases import POISSON_RATIO, YOUNG_MODULUS, Case, serve
from shapely import Polygon, box
from xslope import fem, fileio, mesh

_ITERATIONS = 3000
"""For each trial load: a quarter of its default, so that those that fail end sooner."""


def _model(case: Case, polygons: list[dict[str, Any]], **more: Any) -> dict[str, Any]:
    """Through its workbook, which fills in the keys that are not given."""
    soil = {"name": "soil", "option": "mc", "u": "none", "c": case.cohesion, "phi": case.friction_angle}
    soil |= {"gamma": case.unit_weight or 1e-6, "E": YOUNG_MODULUS, "nu": POISSON_RATIO}
    given = {"unit_system": "si", "gamma_water": 9.81, "materials": [soil], **more}
    given |= dict.fromkeys(["tcrack_depth", "tcrack_water", "k_seismic"], 0.0)
    given["polygons"] = [{"mat_id": 0} | polygon for polygon in polygons]
    fileio.save_slope_data_to_xlsx(given, "model.xlsx", template=fileio.default_template_path())
    return fileio.load_slope_data("model.xlsx")


def _mesh(model: dict[str, Any], size: float, report: Callable[..., None]) -> dict[str, Any]:
    grid = mesh.build_mesh_from_polygons(mesh.get_material_polygons(model), size, "tri6")
    report(unknowns=2 * len(grid["nodes"]), tolerance="0.1%")
    return grid


def _reduce_strength(case: Case, report: Callable[..., None]) -> None:
    model = _model(case, [{"polygon": Polygon([(0, 0), (32, 0), (12, 10), (0, 10)])}])
    data = fem.build_fem_data(model, _mesh(model, 1.15, report))
    found = fem.solve_ssrm(
        data, tolerance=0.01, fem_solver="newton", ssrm_driver="ramp", capture_failure_state=False
    )
    report(value=found.get("FS"), finished=bool(found.get("converged")))


def _bisect_pressure(case: Case, report: Callable[..., None]) -> None:
    """A flexible footing, to within 0.5 in Nc."""
    near = Polygon([(0, 8), (0, 6), (3, 6), (3, 8), (1, 8)])
    zones = [{"polygon": near, "size": 0.2}, {"polygon": box(0, 0, 15, 8) - near}]
    pressure = [{"X": x, "Y": 8.0, "Normal": 1.0} for x in (0.0, 1.0)]
    model = _model(case, zones, dloads=[pressure], dload_dirs=["vertical"])
    grid = _mesh(model, 0.6, report)
    factor, outcomes = 26.0, set()
    for step in 4, 2, 1, 0.5, 0:
        for end in model["dloads"][0]:
            end["Normal"] = factor * case.cohesion
        data = fem.build_fem_data(model, grid)
        stands = fem.solve_fem(data, max_iterations=_ITERATIONS, max_iterations_ceiling=_ITERATIONS)[
            "converged"
        ]
        if stands:
            report(value=factor)
        outcomes.add(bool(stands))
        factor += step if stands else -step
    report(finished=len(outcomes) == 2, reason="no bracket")


if __name__ == "__main__":
    serve(
        lambda case, report: (_reduce_strength if case.problem == "slope" else _bisect_pressure)(case, report)
    )
