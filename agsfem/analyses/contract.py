"""The contract of an analysis (entry-point group `agsfem.analyses`)."""

from collections.abc import Callable
from typing import Protocol

from agsfem.meshing.mesh import Mesh
from agsfem.model import Answer, Model
from agsfem.results.result import Result

Progress = Callable[[str], None]
"""Takes one line that says how far a run has got."""


class Method(Protocol):
    """Answers `model.analysis.find`, starting from `mesh`.

    The model has no problem left to expand, and its supports, load lines and seismic direction are
    explicit. The method raises InputError only for a model that it cannot take. Any other ending,
    KeyboardInterrupt too, is a Result with its status and whatever was computed.
    """

    def __call__(self, model: Model, mesh: Mesh, progress: Progress) -> Result: ...


def answer_of(model: Model) -> Answer:
    """The name, unit and scale of the number that a run of this model reports."""
    if model.analysis.find == "factor_of_safety":
        return Answer(quantity="factor_of_safety")
    if model.analysis.find == "deformation":
        return Answer(quantity="max_displacement", unit="m")
    if model.answer:
        return model.answer
    if model.multiplied == "body":
        return Answer(quantity="collapse_force", unit="kN" if model.axisymmetric else "kN/m")
    return Answer(quantity="load_multiplier" if model.multiplied == "loads" else "gravity_multiplier")
