"""Following a path until the load stops changing. Failure to converge is never taken for collapse."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from agsfem.analyses.elastoplastic.newton import Iterate
from agsfem.analyses.elastoplastic.path import Ending, Path, reach

_FLAT = 0.003
"""The load may change by this share over the last half of the displacement."""
_FAR = 1e5
"""A load that still grows in proportion after this many first steps has no limit."""


@dataclass(frozen=True)
class Plateau:
    """The load over the last half of the displacement."""

    mean: float
    least: float
    greatest: float
    drift: float
    """The change of its trend line over that half."""


def onset(distances: list[float], loads: list[float]) -> float:
    """The displacement at which the load had first made nine tenths of its greatest change so far."""
    gains = np.maximum.accumulate(abs(np.array(loads) - loads[0]))
    return distances[max(int(np.argmax(gains >= 0.9 * gains[-1])), 1)]


def plateau(distances: list[float], loads: list[float], scale: float) -> Plateau | None:
    """The plateau at the end of a load curve, if it has one. Changes are judged against `scale`."""
    if sum(distance >= distances[-1] / 2 for distance in distances) < 3:
        return None
    at = np.linspace(0.5, 1, 51)
    load = np.interp(at * distances[-1], distances, loads)
    slope, offset = np.polyfit(at, load, 1)
    wobble = float(np.std(load - slope * at - offset))
    # A broad peak has no trend either, but it bends. Long after the onset, a bend is part of the wobble.
    bend = abs(load[17:34].mean() - (load[:17].mean() + load[34:].mean()) / 2)
    bend *= distances[-1] < 6 * onset(distances, loads)
    if max(abs(slope) / 2, 2 * bend) > max(_FLAT * scale, min(1.5 * wobble, 6 * _FLAT * scale)):
        return None
    return Plateau(float(load.mean()), float(load.min()), float(load.max()), float(slope / 2))


def follow(
    path: Path,
    first: float,
    observe: Callable[[Iterate], float],
    start: float,
    floor: float = 0.0,
    beyond: float = 0.0,
) -> Plateau:
    """Step on until the load that `observe` returns, which is `start` now, has a plateau.

    A path with an imposed motion is stepped in t; any other, in displacement. `first` is the first step.
    Changes of the load are judged against its own size, or against `floor` if that is more. No plateau
    counts until the displacement is `beyond` a distance.
    """
    driven, smooth = path.loading.motion is not None, path.system.symmetric
    distances, loads = [0.0], [start]
    size, failures = first, 0
    while True:
        found = path.to(path.t + size, 150) if driven else path.by(size, 60)
        if found is None:
            size, failures = size / 4, failures + 1
            if failures > 5:
                raise Ending(
                    "stalled", "No equilibrium was found, even in a tiny step. That is not collapse."
                )
            continue
        failures = 0
        distances.append(distances[-1] + (size if driven else reach(found.increment)))
        loads.append(observe(found))
        scale = max(abs(loads[-1]), 0.05 * max(map(abs, loads)), floor)
        if distances[-1] > max(4 * first, beyond) and (level := plateau(distances, loads, scale)):
            return level
        if distances[-1] > _FAR * first:
            halfway = np.interp(distances[-1] / 2, distances, loads)
            if abs(loads[-1] - start) > 1.8 * abs(halfway - start):
                raise Ending("unbounded", "The load grows in proportion to the displacement, without limit.")
        if smooth:
            longest = 0.35 * distances[-1]
        elif abs(loads[-1] - loads[-2]) / size * distances[-1] > 0.3 * abs(loads[-1] - start):
            longest = 0.25 * distances[-1]
        else:
            # Long steps iron out the wobble of a non-associated plateau, and raise it by several per cent.
            longest = max(0.14 * onset(distances, loads), 0.03 * distances[-1])
        size = min(size * min(max(math.sqrt(40 / path.newton.effort), 1.0), 2.0), max(longest, first))
