"""One step to equilibrium, by damped Newton iteration with relaxation.

With non-associated flow the consistent tangent is often singular or indefinite, and Newton's method
diverges. So the matrix is blended towards the elastic one, while the residual stays that of the true
material. A shear band that snaps through has no equilibrium near the start of the step: after a few
iterations the (admissible) stresses are accepted, and the search goes on from there under the same load.
Neither device changes the material, and a step counts only if its true residual is small.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from agsfem.analyses.elastoplastic.system import System
from agsfem.arrays import Floats
from agsfem.knobs import K


@dataclass(frozen=True)
class Loading:
    """What changes with the parameter t of a path. Vectors are full."""

    base: Floats
    """External forces at t = 0."""
    reference: Callable[[float, Floats, Floats], float]
    """The force that errors are measured against, from t, the internal forces and the increment."""
    forces: Floats | None = None
    """External forces per unit t."""
    motion: Floats | None = None
    """Imposed displacements per unit t."""
    weakens: bool = False
    """Strengths are divided by exp(t)."""

    def external(self, t: float) -> Floats:
        """The external forces."""
        return self.base if self.forces is None else self.base + t * self.forces


@dataclass(frozen=True)
class Iterate:
    """A trial end of a step."""

    t: float
    shift: Floats
    """The increment of the unknowns."""
    increment: Floats
    """The increment of the full displacement."""
    internal: Floats
    residual: Floats
    norm: float
    error: float


class Newton:
    """Iterates steps of one loading. The damping carries over from each step to the next."""

    def __init__(self, system: System, loading: Loading, tolerance: float) -> None:
        self._system, self._loading, self._tolerance = system, loading, tolerance
        self._damping = K["mu0"]
        self.effort = 0
        """The factorisations of the last step."""
        self.floor = 1e-300
        """The least force that errors are measured against, for loads that are, or fall back to, zero."""

    def step(
        self, start: float, t: float, shift: Floats, control: Floats | None, budget: int
    ) -> Iterate | None:
        """Equilibrium from the accepted state at `start`, beginning at the guess (t, shift).

        Without a `control`, t stays as it is. With one, t is an unknown and control · shift stays as it is.
        The system accepts the state that is found. If none is, it is left as it was.
        """
        system, saved = self._system, self._system.save()
        self._accepted = (start, 0 * shift, np.zeros(system.size))
        self.effort = fresh = 0
        now = self._evaluate(t, shift)
        while now.error > self._tolerance or not self.effort:
            if self.effort >= budget or self.effort - fresh > 25 or not math.isfinite(now.norm):
                system.restore(saved)
                self._damping = K["mu0"]
                return None
            self.effort += 1
            if not system.factorise(self._damping):
                self._damping = min(1.0, max(10 * self._damping, 1e-3))
                continue
            correct = self._corrector(now, control)
            if (
                self.effort - fresh >= (K["relax2"] if fresh else K["relax"])
                and now.error < K["near"]
                and not system.symmetric
            ):
                fresh = self.effort
                system.accept()
                self._accepted = (now.t, now.shift, now.increment)
            now = self._improve(now, correct)
        system.accept()
        self.floor = max(self.floor, 0.02 * self._loading.reference(now.t, now.internal, now.increment))
        return now

    def _evaluate(self, t: float, shift: Floats) -> Iterate:
        system, loading = self._system, self._loading
        since, moved, done = self._accepted
        increment = system.full(shift - moved)
        if loading.motion is not None:
            increment += (t - since) * loading.motion
        if loading.weakens:
            system.weaken(math.exp(t))
        internal = system.respond(increment)
        residual = system.reduced(loading.external(t) - internal)
        norm = math.sqrt(residual @ residual)
        increment += done
        error = norm / max(loading.reference(t, internal, increment), self.floor)
        return Iterate(t, shift, increment, internal, residual, norm, error)

    def _corrector(self, now: Iterate, control: Floats | None) -> Callable[[Floats], Floats]:
        """The map from a residual to the correction of the unknowns, with that of t appended."""
        system = self._system
        if control is None:
            return lambda residual: np.append(system.solve(residual), 0.0)
        if self._loading.forces is not None:
            rate = system.reduced(self._loading.forces)
        else:
            rate = (self._evaluate(now.t + 1e-6, now.shift).residual - now.residual) / 1e-6
        along = system.solve(rate)
        compliance = control @ along

        def correct(residual: Floats) -> Floats:
            change = system.solve(residual)
            dt = -(control @ change) / compliance if compliance else 0.0
            return np.append(change + dt * along, dt)

        return correct

    def _moved(self, now: Iterate, change: Floats) -> Iterate:
        if self._loading.weakens and abs(change[-1]) > 0.3:
            change = change * (0.3 / abs(change[-1]))
        return self._evaluate(now.t + change[-1], now.shift + change[:-1])

    def _improve(self, now: Iterate, correct: Callable[[Floats], Floats]) -> Iterate:
        """A Newton step with a line search, then accelerated steps on the same factors while they pay."""
        change, size = correct(now.residual), 1.0
        downhill = change[:-1] @ now.residual
        for _ in range(6):
            new = self._moved(now, size * change)
            if new.error < self._tolerance:
                break
            if self._system.symmetric and downhill > 0 and K["energy"]:
                uphill = -(change[:-1] @ new.residual)
                if uphill < K["energy"] * downhill:
                    break
                size *= max(downhill / (downhill + uphill), 0.25)
            elif new.norm < K["tol_up"] * now.norm:
                break
            else:
                size /= 2
        self._damping *= size ** -K["grow"] if size < 1 else K["shrink"] if new.norm < now.norm else K["up"]
        self._damping = min(
            max(self._damping, 1e-6 if self._system.symmetric else min(K["mumin"], K["prop"] * new.error)),
            1.0,
        )
        if K.get("trace"):
            print(f"   t {new.t:.5g} err {new.error:.2e} size {size:.2f} mu {self._damping:.1e}")
        return new
