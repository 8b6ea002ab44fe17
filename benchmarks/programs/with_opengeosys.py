"""One case in OpenGeoSys: Newton's method on Abbo and Sloan's rounded Mohr-Coulomb surface, from MFront.

It is stepped through its Python interface, so that it writes no results and stops as soon as it may.
"""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement

import numpy as np
from cases import POISSON_RATIO, YOUNG_MODULUS, Case, serve
from ogs import OGSMesh  # noqa: F401  (it defines the type that a simulation's meshes have)
from ogs.OGSSimulator import OGSSimulation
from peer_model import LEAST_COHESION, Floats, Grid, LoadCurve, Nodes, grid_of

# Gravity grows until the time 1. After that, a unit of time is this much travel, or this much more reduction.
_RATE = {"footing": 0.001, "trapdoor": 0.0004, "slope": 0.5}
_STEPS = {"footing": (0.001, 1.0), "trapdoor": (0.001, 1.0), "slope": (0.02, 0.25)}
"""The least and the largest. The slope's least is a change of 0.01 in the factor of safety."""
_GROWTH = 1.5
_TOLERANCE = {"footing": 0.1, "trapdoor": 0.025, "slope": 0.2}
"""kN: about 0.1% of the norm of the load."""


def _write_mesh(name: str, points: Floats, nodes: Nodes, cells: Nodes) -> None:
    root = Element("VTKFile", type="UnstructuredGrid", version="0.1")
    sizes = {"NumberOfPoints": str(len(nodes)), "NumberOfCells": str(len(cells))}
    piece = SubElement(SubElement(root, "UnstructuredGrid"), "Piece", sizes)
    groups = {group: SubElement(piece, group) for group in ("PointData", "Points", "Cells")}
    for group, label, kind, values in (
        ("PointData", "bulk_node_ids", "UInt64", nodes),
        ("Points", "Points", "Float64", np.pad(points[nodes], ((0, 0), (0, 1)))),
        ("Cells", "connectivity", "Int64", cells.ravel()),
        ("Cells", "offsets", "Int64", np.cumsum([len(cell) for cell in cells])),
        ("Cells", "types", "UInt8", np.full(len(cells), 22 if cells.shape[1] == 6 else 1)),
    ):
        array = SubElement(groups[group], "DataArray", Name=label, type=kind, format="ascii")
        array.set("NumberOfComponents", str(values[0].size))
        array.text = " ".join(map(repr, values.ravel().tolist()))
    ElementTree(root).write(f"{name}.vtu")


def _tree(tag: str, content: Any) -> Element:
    """XML from dictionaries, in which a list repeats its tag and "@" marks an attribute."""
    element = Element(tag)
    if not isinstance(content, dict):
        element.text = str(content)
        return element
    for key, value in content.items():
        if key.startswith("@"):
            element.set(key[1:], value)
        else:
            element.extend(_tree(key, each) for each in (value if isinstance(value, list) else [value]))
    return element


def _soil(case: Case) -> dict[str, float | str]:
    cohesion, friction = max(case.cohesion, LEAST_COHESION), math.tan(math.radians(case.friction_angle))
    soil: dict[str, float | str] = {
        "YoungModulus": YOUNG_MODULUS,
        "PoissonRatio": POISSON_RATIO,
        "Cohesion": cohesion,
        "FrictionAngle": case.friction_angle,
        "DilatancyAngle": case.dilation_angle,
        "TransitionAngle": 27,
        "TensionCutOffParameter": 0.05 * cohesion / friction,
    }
    if case.problem == "slope":
        factor = f"(1 + {_RATE['slope']} * max(0, t - 1))"
        soil["Cohesion"] = f"{cohesion} / {factor}"
        soil["FrictionAngle"] = f"rad2deg(atan({friction} / {factor}))"
    return soil


def _write_project(case: Case, grid: Grid) -> None:
    supports = {"fixed_x": (grid.fixed_x, 0, 0.0), "fixed_y": (grid.fixed_y, 1, 0.0)}
    if len(grid.driven):
        supports["driven"] = (grid.driven, 1, f"{grid.sense * _RATE[case.problem]} * max(0, t - 1)")
    _write_mesh("ground", grid.points, np.arange(len(grid.points)), grid.triangles)
    for name, (nodes, _, _) in supports.items():
        _write_mesh(name, grid.points, nodes, np.arange(len(nodes))[:, None])
    soil = _soil(case)
    values = soil | {name: value for name, (_, _, value) in supports.items()}
    values["density"] = f"{case.unit_weight} * min(1, t)"
    least, largest = _STEPS[case.problem]
    parameters = [{"name": "start", "type": "Constant", "values": "0 0"}] + [
        {"name": name, "type": "Function", "expression": value}
        if isinstance(value, str)
        else {"name": name, "type": "Constant", "value": value}
        for name, value in values.items()
    ]
    process = {
        "name": "solid",
        "type": "SMALL_DEFORMATION",
        "integration_order": 2,
        "specific_body_force": "0 -1",
        "constitutive_relation": {
            "type": "MFront",
            "behaviour": "MohrCoulombAbboSloan",
            "material_properties": {"material_property": [{"@name": key, "@parameter": key} for key in soil]},
        },
        "process_variables": {"process_variable": "u"},
        "secondary_variables": {},
    }
    stepping = {
        "@ref": "solid",
        "nonlinear_solver": "newton",
        "time_discretization": {"type": "BackwardEuler"},
        "convergence_criterion": {
            "type": "Residual",
            "norm_type": "NORM2",
            "abstol": _TOLERANCE[case.problem],
        },
        "time_stepping": {
            "type": "IterationNumberBasedTimeStepping",
            "t_initial": 0,
            "t_end": 200,
            "initial_dt": largest,
            "maximum_dt": largest,
            "minimum_dt": least,
            "number_iterations": "1 8 14 25",
            "multiplier": f"{_GROWTH} 1 0.7 0.5",
        },
    }
    density = {"name": "density", "type": "Parameter", "parameter_name": "density"}
    conditions = [
        {"mesh": name, "type": "Dirichlet", "component": component, "parameter": name}
        for name, (_, component, _) in supports.items()
    ]
    variable = {"name": "u", "components": 2, "order": 2, "initial_condition": "start"}
    output = {"type": "VTK", "prefix": "unused", "variables": {"variable": "u"}, "fixed_output_times": 200}
    project = {
        "meshes": {"mesh": [f"{name}.vtu" for name in ("ground", *supports)]},
        "processes": {"process": process},
        "media": {"medium": {"phases": {"phase": {"type": "Solid", "properties": {"property": density}}}}},
        "time_loop": {"processes": {"process": stepping}, "output": output},
        "parameters": {"parameter": parameters},
        "process_variables": {
            "process_variable": variable | {"boundary_conditions": {"boundary_condition": conditions}}
        },
        "nonlinear_solvers": {
            "nonlinear_solver": {
                "name": "newton",
                "type": "Newton",
                "max_iter": 25,
                "linear_solver": "direct",
            }
        },
        "linear_solvers": {
            "linear_solver": {"name": "direct", "eigen": {"solver_type": "SparseLU", "scaling": "true"}}
        },
    }
    ElementTree(_tree("OpenGeoSysProject", project)).write("case.prj")


def solve(case: Case, report: Callable[..., None]) -> None:
    grid = grid_of(case)
    report(unknowns=grid.unknowns, tolerance="0.1%")
    _write_project(case, grid)
    simulation, curve = (
        OGSSimulation(["ogs", "-l", "none", str(Path("case.prj").resolve())]),
        LoadCurve(report),
    )
    least, step = _STEPS[case.problem]
    reached = 0.0
    while reached < simulation.end_time():
        if simulation.execute_time_step() != 0:
            # The program halves a step that fails, but does not tell its caller when it has given up.
            if step > least:
                step /= 2
                continue
            # This is its only sign of a slope's collapse.
            report(
                finished=case.problem == "slope" and reached > 1, reason="no convergence at the least step"
            )
            return
        step, reached = _GROWTH * (simulation.current_time() - reached), simulation.current_time()
        advance = _RATE[case.problem] * (reached - 1)
        if case.problem == "slope":
            report(value=1 + advance)
        else:
            forces = simulation.mesh("ground").data_array("NodalForces", "double").reshape(-1, 2)
            if curve.levels_off(advance, abs(forces[grid.driven, 1].sum()) / case.force_unit):
                return
    report(reason="no plateau")


if __name__ == "__main__":
    serve(solve)
