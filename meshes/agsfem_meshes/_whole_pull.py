"""A last step for a sheet that ends by sliding through soil at rest, where an increment shows nothing."""

from dataclasses import replace

import numpy as np

from agsfem.results.result import Result

_INCREMENTS = ("displacement_increment", "shear_strain_increment", "dissipation")


def end_with_whole_pull(result: Result) -> None:
    """Repeat the last state of an elastoplastic run, with its increments summed since the initial stress."""
    last = result.steps[-1]
    summed = {name: np.sum([step.fields[name] for step in result.steps[1:]], axis=0) for name in _INCREMENTS}
    result.steps.append(replace(last, label="the whole pull", fields=last.fields | summed))
