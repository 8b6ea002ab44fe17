"""The problems that every program solves, and what each reports. Units are m, kN, kPa and degrees."""

import json
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

YOUNG_MODULUS, POISSON_RATIO = 1e5, 0.3


@dataclass(frozen=True)
class Case:
    """A half footing of width 2, a half door of width 1 under 3.33 of soil, or a 2:1 slope of height 10."""

    title: str
    problem: str
    unknowns: int
    unit_weight: float
    cohesion: float
    friction_angle: float
    dilation_angle: float
    force_unit: float = 1.0
    """The force on the half footing or door, over this, is the answer: Nc or the break-out factor."""
    reference: str = ""


CASES = {
    "prandtl": Case("Prandtl, φ = ψ = 30°", "footing", 5000, 0, 10, 30, 30, 10, "Nc is exactly 30.14"),
    "prandtl-psi0": Case("Prandtl, φ = 30°, ψ = 0", "footing", 5000, 0, 10, 30, 0, 10, "Nc is at most 30.14"),
    "trapdoor": Case("Trap-door, H/B = 3.33, φ = 35°, ψ = 0", "trapdoor", 5000, 20, 0, 35, 0, 33.3),
    "slope": Case("Griffiths & Lane's slope 1", "slope", 1700, 20, 10, 20, 0, reference="they give 1.4"),
}


def _cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


class Stopwatch:
    """Wall and CPU seconds since it was made, with those of child processes that have ended."""

    def __init__(self) -> None:
        self._wall, self._cpu = time.perf_counter(), _cpu_seconds()

    def read(self) -> dict[str, float]:
        return {"wall": time.perf_counter() - self._wall, "cpu": _cpu_seconds() - self._cpu}


def serve(solve: Callable[[Case, Callable[..., None]], None]) -> None:
    """Run the case named on the command line. `solve` calls its second argument with whatever it has so far.

    Each call prints a line of JSON, so that a program that is stopped at its limit has still left its state.
    """
    watch, state = Stopwatch(), {"finished": False}

    def report(**news: Any) -> None:
        state.update(news)
        print("\n" + json.dumps(state | {"solving": watch.read()}), flush=True)

    solve(CASES[sys.argv[1]], report)
