"""Zero-thickness Coulomb interfaces between pairs of nodes that start at the same point.

Integrating at the nodes keeps the tractions from oscillating. A closed contact is a pair of stiff springs.
"""

import math
from typing import NamedTuple

import numpy as np

from agsfem.arrays import Floats, Indices
from agsfem.elements.damping import Damper
from agsfem.elements.nodes import dofs_of, rightwards
from agsfem.model import Interface


class _State(NamedTuple):
    overlap: Floats
    """Elastic closure; a negative one is a gap."""
    stick: Floats
    """Elastic slip."""
    shear: Floats
    slip: Floats
    opening: Floats
    """By dilation."""


class Contact:
    """One face of an interface, as a Part.

    `pairs` (n, 2) are a node of the soil and the node that it faces; the soil lies to the left of the
    `tangents` (n, 2). `springs` (n, 2) are the normal and the shear stiffness in kPa/m.
    """

    symmetric = False

    def __init__(
        self, pairs: Indices, tangents: Floats, areas: Floats, springs: Floats, law: Interface
    ) -> None:
        self.pairs, self.dofs, self._areas = pairs, dofs_of(pairs), areas
        self.touching = np.ones(len(pairs), dtype=bool)
        """False where the soil on either side is absent."""
        self._axes = np.stack([-rightwards(tangents), tangents], axis=1)
        self._rows = np.concatenate([-self._axes, self._axes], axis=2)  # to closure and slip
        self._normal, self._shear = springs.T
        self._original = self._law = law
        self.state = self.trial = _State(*np.zeros((5, len(pairs))))
        self._tangent, self._elastic = np.zeros((2, len(pairs), 2, 2))
        self._motion, self._tractions = np.zeros((2, len(pairs), 2))
        self._damper = Damper(len(pairs))

    @property
    def areas(self) -> Floats:
        """The area over which each pair acts."""
        return self._areas * self.touching

    def weaken(self, factor: float) -> None:
        self._law = self._original.reduced(factor)

    def mobilised(self) -> float:
        return float(self._areas @ self.state.opening) if self._law.max_opening else 0.0

    def preload(self, stress: Floats) -> None:
        """Start with the tractions of the soil's stress (n, 4)."""
        tensor = stress[:, [[0, 3], [3, 1]]]
        pressure, shear = -np.einsum("nki,nij,nj->kn", self._axes, tensor, self._axes[:, 0])
        overlap = np.maximum(pressure, 0) / self._normal
        stick = shear / self._sticking(self._strength(overlap)[0])
        self.state = self.trial = _State(overlap, stick, shear, 0 * shear, 0 * shear)

    def _strength(self, overlap: Floats) -> tuple[Floats, Floats]:
        """The shear strength, and its derivative by the overlap.

        Adhesion fades over the tiny gap adhesion / stiffness, which keeps the law continuous.
        """
        slope = self._normal * np.where(overlap >= 0, math.tan(math.radians(self._law.friction_angle)), 1.0)
        strength = self._law.adhesion + slope * overlap
        return np.maximum(strength, 0), np.where(strength >= 0, slope, 0.0)

    def _sticking(self, strength: Floats) -> Floats:
        """Shear stiffness before slip."""
        if self._law.slip_distance is None:
            return self._shear
        return np.maximum(strength / self._law.slip_distance, 1e-9 * self._shear)

    def _sliding(self, overlap: Floats, stick: Floats, dilation: float) -> tuple[Floats, Floats, Floats]:
        """The return to the strength. Dilation may close a trial gap, so the end state picks the branch."""

        def flow_on(slope: Floats) -> Floats:
            excess = self._shear * stick - self._law.adhesion - slope * overlap
            return np.maximum(excess, 0) / (self._shear + dilation * slope)

        closed = self._normal * math.tan(math.radians(self._law.friction_angle))
        slope = np.where(overlap + dilation * flow_on(closed) >= 0, closed, self._normal)
        flow = flow_on(slope)
        slope = slope * (flow <= stick)
        hardness = self._shear + dilation * slope
        return np.minimum(flow, stick), -slope / hardness, self._shear / hardness

    def respond(self, increment: Floats) -> Floats:
        self._motion = np.einsum("nij,nj->ni", self._rows, increment[self.dofs]) * self.touching[:, None]
        closure, slip = self._motion.T
        overlap, stick = self.state.overlap + closure, self.state.stick + slip
        sense, distance = np.sign(stick), self._law.slip_distance
        dilation = math.tan(math.radians(self._law.dilation_angle))
        # The plastic slip, and its derivatives by the closure and by the size of the slip.
        if distance is None:
            flow, by_closure, by_slip = self._sliding(overlap, abs(stick), dilation)
        else:
            flow, by_closure, by_slip = np.maximum(abs(stick) - distance, 0), 0 * stick, 1 + 0 * stick
        by_closure, by_slip = by_closure * (flow > 0), by_slip * (flow > 0)
        room = (self._law.max_opening or math.inf) - self.state.opening
        opening, spent = np.minimum(dilation * flow, room), dilation * flow > room
        if distance is None and spent.any():
            strength, slope = self._strength(overlap + opening)
            flow = np.where(spent, np.maximum(abs(stick) - strength / self._shear, 0), flow)
            by_closure = np.where(spent, -slope / self._shear, by_closure)
            by_slip = np.where(spent, 1.0, by_slip)
        rising = dilation * ~spent
        overlap, stick = overlap + opening, stick - sense * flow
        d_overlap = np.column_stack([1 + rising * by_closure, rising * by_slip * sense])
        d_stick = np.column_stack([-sense * by_closure, 1 - by_slip])
        strength, slope = self._strength(overlap)
        sticking = self._sticking(strength)
        shear = sticking * stick
        self._tangent = np.empty_like(self._elastic)
        self._tangent[:, 0] = (self._normal * (overlap >= 0))[:, None] * d_overlap
        self._tangent[:, 1] = sticking[:, None] * d_stick
        if distance is not None:
            self._tangent[:, 1] += (slope * stick / distance)[:, None] * d_overlap
        self._elastic[:, 0, 0], self._elastic[:, 1, 1] = self._normal, sticking
        self.trial = _State(overlap, stick, shear, self.state.slip + slip, self.state.opening + opening)
        self._tractions = np.column_stack([self._normal * np.maximum(overlap, 0), shear])
        return np.einsum("nij,ni->nj", self._rows, self._tractions * self.areas[:, None])

    def stiffness(self, damping: float) -> Floats:
        # Blending away a share of the dilation would leave that share of the penalty to resist slip.
        dilating = self._tangent[:, :1, 1:] != 0
        stiff = np.where(dilating, self._tangent + self._elastic * [0, 1], self._elastic)
        response = self.state, self._motion, self._tractions, self._tangent
        blend = self._damper.blend(*response, stiff, damping) * self.areas[:, None, None]
        return self._rows.transpose(0, 2, 1) @ blend @ self._rows

    def values(self) -> dict[str, Floats]:
        """The accepted state at each pair."""
        overlap, _, shear, slip, _ = self.state
        pressure = self._normal * np.maximum(overlap, 0)
        return {
            "normal_stress": pressure,
            "shear_stress": shear,
            "slip": slip,
            "gap": np.maximum(-overlap, 0),
        }
