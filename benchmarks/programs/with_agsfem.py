"""One model in agsfem, timed once its libraries and compiled kernels are loaded.

Arguments: the problem, its changes as JSON and, optionally, about how many unknowns it should have.
"""

import json
import math
import sys
from typing import Any

from cases import Stopwatch

import agsfem
from agsfem.meshing.prepare import prepare

_LARGEST_TRIAL = 50_000
_REPEAT_WITHIN = 2.0
"""CPU seconds: a shorter run is made three times, and the median counts."""


def density_for(problem: str, changes: dict[str, Any], unknowns: int) -> float:
    """By meshing alone. A T6 brings four unknowns and a T15 sixteen. Their number grows as density²."""
    density, aim = 1.0, min(unknowns, _LARGEST_TRIAL)
    for _ in range(6):
        model, mesh, _ = prepare(agsfem.load(problem, changes | {"mesh.density": density}).expanded())
        found = {6: 4, 15: 16}[model.mesh.nodes_per_triangle] * len(mesh.triangles)
        if aim <= found <= 1.04 * aim:
            break
        density *= math.sqrt(1.02 * aim / found)
    # The margin is for boundaries, whose share of the elements falls as the mesh grows.
    return round(density * (1 if aim == unknowns else math.sqrt(1.06 * unknowns / aim)), 4)


def timed(problem: str, changes: dict[str, Any]) -> dict[str, Any]:
    watch = Stopwatch()
    result = agsfem.run(problem, changes)
    return {
        "solving": watch.read(),
        "finished": result.status == "solved",
        "reason": result.status,
        "unknowns": result.dofs,
        "changes": changes,
        "tolerance": f"{100 * agsfem.load(problem, changes).analysis.tolerance:g}%",
        **{key: getattr(result, key) for key in ("value", "lower", "upper", "elements")},
    }


def main(problem: str, changes: dict[str, Any], unknowns: int) -> None:
    agsfem.run(problem, changes | {"mesh.density": 0.5, "analysis.gap": 0.2})
    if unknowns:
        changes = changes | {"mesh.density": density_for(problem, changes, unknowns)}
    runs = [timed(problem, changes)]
    if runs[0]["solving"]["cpu"] < _REPEAT_WITHIN:
        runs += [timed(problem, changes) for _ in range(2)]
    print(json.dumps(sorted(runs, key=lambda run: run["solving"]["cpu"])[len(runs) // 2]))


if __name__ == "__main__":
    main(sys.argv[1], json.loads(sys.argv[2]), int(sys.argv[3]) if sys.argv[3:] else 0)
