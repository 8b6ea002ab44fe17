"""Coulomb's law at each pair of a contact, compiled. Closure is positive, and angles enter as tangents."""

import numpy as np
from numba import njit

from agsfem.arrays import Floats

_compiled = njit(cache=True, error_model="numpy", nogil=True)


@_compiled
def _strength(overlap: float, normal: float, friction: float, adhesion: float) -> tuple[float, float]:
    """The shear strength, and its derivative by the overlap.

    Adhesion fades over the tiny gap adhesion / stiffness, which keeps the law continuous.
    """
    slope = normal * friction if overlap >= 0 else normal
    strength = adhesion + slope * overlap
    return (strength, slope) if strength >= 0 else (0.0, 0.0)


@_compiled
def _sliding(
    overlap: float, stick: float, normal: float, shear: float, law: tuple[float, float, float]
) -> tuple[float, float, float]:
    """The plastic slip that returns to the strength, and its derivatives by the overlap and the stick."""
    friction, adhesion, dilation = law
    slope = normal * friction
    flow = max(shear * stick - adhesion - slope * overlap, 0.0) / (shear + dilation * slope)
    if overlap + dilation * flow < 0:  # dilation may close a trial gap, so the end state picks the branch
        slope = normal
        flow = max(shear * stick - adhesion - slope * overlap, 0.0) / (shear + dilation * slope)
    if flow > stick:
        flow, slope = stick, 0.0
    return flow, -slope / (shear + dilation * slope), shear / (shear + dilation * slope)


@_compiled
def update_pairs(
    state: Floats,
    motion: Floats,
    springs: Floats,
    law: tuple[float, float, float],
    max_opening: float,
    slip_distance: float,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The new state, and the tractions (n, 2), tangents and elastic matrices (n, 2, 2) after a `motion`.

    A state (n, 4) is the elastic closure (a gap, if negative), the elastic slip, all the slip, and the
    opening by dilation. `law` is friction, adhesion and dilation. A `slip_distance` of zero means none.
    """
    friction, adhesion, dilation = law
    count = len(state)
    after, tractions = np.empty((count, 4)), np.empty((count, 2))
    tangent, elastic = np.empty((count, 2, 2)), np.zeros((count, 2, 2))
    for n in range(count):
        normal, shear = springs[n, 0], springs[n, 1]
        overlap, stick = state[n, 0] + motion[n, 0], state[n, 1] + motion[n, 1]
        sense = np.sign(stick)
        if slip_distance:
            flow, by_closure, by_slip = max(abs(stick) - slip_distance, 0.0), 0.0, 1.0
        else:
            flow, by_closure, by_slip = _sliding(overlap, abs(stick), normal, shear, law)
        if not flow > 0:
            by_closure = by_slip = 0.0
        opening, rising = dilation * flow, dilation
        if opening > max_opening - state[n, 3]:
            opening, rising = max_opening - state[n, 3], 0.0
            if not slip_distance:
                strength, slope = _strength(overlap + opening, normal, friction, adhesion)
                flow, by_closure, by_slip = max(abs(stick) - strength / shear, 0.0), -slope / shear, 1.0
        overlap, stick = overlap + opening, stick - sense * flow
        strength, slope = _strength(overlap, normal, friction, adhesion)
        sticking, gaining = shear, 0.0
        if slip_distance:
            sticking, gaining = max(strength / slip_distance, 1e-9 * shear), slope * stick / slip_distance
        pressing = normal if overlap >= 0 else 0.0
        closing, lifting = 1 + rising * by_closure, rising * by_slip * sense
        tangent[n, 0, 0], tangent[n, 0, 1] = pressing * closing, pressing * lifting
        tangent[n, 1, 0] = gaining * closing - sticking * sense * by_closure
        tangent[n, 1, 1] = gaining * lifting + sticking * (1 - by_slip)
        elastic[n, 0, 0], elastic[n, 1, 1] = normal, sticking
        tractions[n, 0], tractions[n, 1] = pressing * overlap, sticking * stick
        after[n, 0], after[n, 1] = overlap, stick
        after[n, 2], after[n, 3] = state[n, 2] + motion[n, 1], state[n, 3] + opening
    return after, tractions, tangent, elastic
