"""One case in Kratos GeoMechanics: Mohr-Coulomb soil, solved by L-BFGS on one factorisation.

Its elements carry a pore pressure, which is fixed at zero and not counted among the unknowns.
"""

import json
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import KratosMultiphysics as Kratos
import KratosMultiphysics.LinearSolversApplication
import numpy as np
from cases import POISSON_RATIO, YOUNG_MODULUS, Case, serve
from KratosMultiphysics.GeoMechanicsApplication.geomechanics_analysis import GeoMechanicsAnalysis
from peer_model import LEAST_COHESION, Grid, LoadCurve, grid_of

_RATE = {"footing": 0.001, "trapdoor": 0.0004}
"""Travel in a unit of time, which is also the largest step."""
_FIRST_STEP = 1 / 16
_TOLERANCE = {"footing": (5e-4, "1%"), "trapdoor": (1e-4, "1%"), "slope": (1e-4, "0.1%")}
"""The norm of the residual over the number of equations, and about what share of the load that is."""


class _Finished(Exception):
    """Leaves Kratos's own loop."""


def _write_model(case: Case, grid: Grid) -> None:
    def block(title: str, lines: Iterable[Any]) -> str:
        return "\n".join([f"Begin {title}", *map(str, lines), f"End {title.split()[0]}"])

    nodes = (f"{number} {x!r} {y!r} 0" for number, (x, y) in enumerate(grid.points.tolist(), 1))
    elements = (" ".join(map(str, (number, 1, *own))) for number, own in enumerate(grid.triangles + 1, 1))
    members = [
        block("SubModelPartNodes", range(1, len(grid.points) + 1)),
        block("SubModelPartElements", range(1, len(grid.triangles) + 1)),
    ]
    blocks = [
        block("Properties 1", []),
        block("Nodes", nodes),
        block("Elements SmallStrainUPwDiffOrderElement2D6N", elements),
        block("SubModelPart soil", members),
    ]
    Path("ground.mdpa").write_text("\n".join(blocks) + "\n")
    soil = {
        "YOUNG_MODULUS": YOUNG_MODULUS,
        "POISSON_RATIO": POISSON_RATIO,
        "DENSITY_SOLID": float(case.unit_weight),
        "GEO_COHESION": float(max(case.cohesion, LEAST_COHESION)),
        "GEO_FRICTION_ANGLE": float(case.friction_angle),
        "GEO_DILATANCY_ANGLE": float(case.dilation_angle),
        "GEO_ENABLE_TENSION_CUT_OFF": False,
        # The rest describes the water. It has no effect here, but must be given.
        "GEO_DRAINAGE_TYPE": "CONSTANT_PW_FIELD",
        "RETENTION_LAW": "SaturatedLaw",
        **dict.fromkeys(["DENSITY_WATER", "POROSITY", "PERMEABILITY_XY"], 0.0),
        **dict.fromkeys(["PERMEABILITY_XX", "PERMEABILITY_YY", "DYNAMIC_VISCOSITY"], 1.0),
        **dict.fromkeys(["BIOT_COEFFICIENT", "SATURATED_SATURATION"], 1.0),
        **dict.fromkeys(["BULK_MODULUS_SOLID", "BULK_MODULUS_FLUID"], 1e9),
    }
    material = {"constitutive_law": {"name": "GeoMohrCoulombLawPlaneStrain"}, "Variables": soil}
    properties = {"model_part_name": "ground.soil", "properties_id": 1, "Material": material}
    Path("materials.json").write_text(json.dumps({"properties": [properties]}))


def _parameters(case: Case, start: float, end: float, step: float, processes: list[Any]) -> Any:
    iterations = 150 if case.problem == "slope" else 300
    solver = {
        "solver_type": "U_Pw",
        "model_part_name": "ground",
        "domain_size": 2,
        "model_import_settings": {"input_type": "mdpa", "input_filename": "ground"},
        "material_import_settings": {"materials_filename": "materials.json"},
        "problem_domain_sub_model_part_list": ["soil"],
        "body_domain_sub_model_part_list": ["soil"],
        "scheme_type": "Backward_Euler",
        "time_stepping": {
            "time_step": step,
            "max_delta_time_factor": 1 / step,
            "minimum_allowable_value": 1e-6,
        },
        "strategy_type": "quasi_newton",
        "quasi_newton_type": "lbfgs",
        "rebuild_level": 0,
        "linear_solver_settings": {"solver_type": "LinearSolversApplication.sparse_lu"},
        "convergence_criterion": "residual_criterion",
        "residual_absolute_tolerance": _TOLERANCE[case.problem][0],
        "residual_relative_tolerance": 1e-4,
        "max_iterations": iterations,
        "min_iterations": iterations // 2,
        "number_cycles": 6,
        "compute_reactions": True,
        "reset_totals": False,
    }
    run = {"problem_name": "case", "start_time": start, "end_time": end, "echo_level": 0}
    settings = {
        "problem_data": run | {"parallel_type": "OpenMP", "number_of_threads": 1},
        "solver_settings": solver,
        "processes": {"constraints_process_list": processes, "loads_process_list": []},
    }
    return Kratos.Parameters(json.dumps(settings))


class _Stage(GeoMechanicsAnalysis):
    """Gravity and the supports."""

    def __init__(
        self, model: Any, parameters: Any, case: Case, grid: Grid, report: Callable[..., None]
    ) -> None:
        self.case, self.grid, self.report = case, grid, report
        super().__init__(model, parameters)
        self.ground = model["ground"]

    def nodes(self, indices: Iterable[int]) -> list[Any]:
        return [self.ground.GetNode(int(index) + 1) for index in indices]

    def ModifyInitialGeometry(self) -> None:
        tools = Kratos.VariableUtils()
        tools.ApplyFixity(Kratos.WATER_PRESSURE, True, self.ground.Nodes)
        tools.SetVariable(Kratos.VOLUME_ACCELERATION_Y, -1.0, self.ground.Nodes)
        for node in self.nodes(self.grid.fixed_x):
            node.Fix(Kratos.DISPLACEMENT_X)
        for node in self.nodes([*self.grid.fixed_y, *self.grid.driven]):
            node.Fix(Kratos.DISPLACEMENT_Y)


class _Push(_Stage):
    """Moves the footing or door. Each step starts from a linear extrapolation, which Kratos itself lacks."""

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        self._curve, self._history = LoadCurve(self.report), []

    @property
    def _travel(self) -> float:
        return _RATE[self.case.problem] * (self.ground.ProcessInfo[Kratos.TIME] - _FIRST_STEP)

    def ApplyBoundaryConditions(self) -> None:
        super().ApplyBoundaryConditions()
        if len(self._history) >= 2:
            (before, earlier), (last, latest) = self._history[-2:]
            ahead = (self._travel - before) / (last - before)
            guess = Kratos.Vector((1 - ahead) * earlier + ahead * latest)
            Kratos.VariableUtils().SetSolutionStepValuesVector(
                self.ground.Nodes, Kratos.DISPLACEMENT, guess, 0
            )
        for node in self.nodes(self.grid.driven):
            node.SetSolutionStepValue(Kratos.DISPLACEMENT_Y, self.grid.sense * self._travel)

    def FinalizeSolutionStep(self) -> None:
        super().FinalizeSolutionStep()
        moved = Kratos.VariableUtils().GetSolutionStepValuesVector(
            self.ground.Nodes, Kratos.DISPLACEMENT, 0, 2
        )
        self._history.append((self._travel, np.array(moved)))
        force = sum(node.GetSolutionStepValue(Kratos.REACTION_Y) for node in self.nodes(self.grid.driven))
        if self._curve.levels_off(self._travel, abs(force) / self.case.force_unit):
            raise _Finished


class _Weaken(_Stage):
    """Watches Kratos's c-φ reduction, until a factor that stands is within 0.01 of one that does not."""

    _stands, _trial = 1.0, math.nan

    def InitializeSolutionStep(self) -> None:
        # A trial that is still open has failed.
        if self._trial - self._stands <= 0.01:
            self.report(finished=True)
            raise _Finished
        super().InitializeSolutionStep()
        reduced = self.ground.GetElement(1).Properties[Kratos.KratosGlobals.GetVariable("GEO_COHESION")]
        self._trial = self.case.cohesion / reduced

    def FinalizeSolutionStep(self) -> None:
        super().FinalizeSolutionStep()
        self._stands, self._trial = self._trial, math.nan
        self.report(value=self._stands)


def solve(case: Case, report: Callable[..., None]) -> None:
    Kratos.Logger.GetDefaultOutput().SetSeverity(Kratos.Logger.Severity.WARNING)
    grid, model = grid_of(case), Kratos.Model()
    report(unknowns=grid.unknowns, tolerance=_TOLERANCE[case.problem][1])
    _write_model(case, grid)
    if case.problem == "slope":
        _Stage(model, _parameters(case, 0.0, 1.0, 1.0, []), case, grid, report).Run()
        reduction = {
            "kratos_module": "KratosMultiphysics.GeoMechanicsApplication",
            "python_module": "apply_c_phi_reduction_process",
            "Parameters": {"model_part_name": "ground.soil"},
        }
        stage = _Weaken(model, _parameters(case, 1.0, 200.0, 1.0, [reduction]), case, grid, report)
    else:
        stage = _Push(model, _parameters(case, 0.0, 200.0, _FIRST_STEP, []), case, grid, report)
    with suppress(_Finished):
        try:
            stage.Run()
            report(reason="no plateau")
        except RuntimeError:
            report(reason="no convergence at the least step")


if __name__ == "__main__":
    serve(solve)
